"""MATLAB files up to version 7, as named arrays."""

from mcda._typing import Array
from mcda.data.formats.isolated import run_worker
from mcda.data.formats.numpy_arrays import read_npz
from mcda.data.options import Layout
from mcda.errors import InputError, reading


def read_mat(name: str, content: bytes, layout: Layout | None = None) -> dict[str, Array]:
    if content.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(f"{name} is a MATLAB 7.3 (HDF5) file. In MATLAB, save it again with the option '-v7'.")
    with reading(name, "a MATLAB file"):
        packed = run_worker("matlab_worker.py", name, content)
    return {key[1:]: array for key, array in read_npz(name, packed).items()}
