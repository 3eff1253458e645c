"""MATLAB files up to version 7, as named arrays."""

import subprocess
import sys

from mcda import limits
from mcda._typing import Array
from mcda.data.formats import matlab_worker
from mcda.data.formats.numpy_arrays import read_npz
from mcda.data.options import Layout
from mcda.errors import InputError, reading


def read_mat(name: str, content: bytes, layout: Layout | None = None) -> dict[str, Array]:
    if content.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(f"{name} is a MATLAB 7.3 (HDF5) file. In MATLAB, save it again with the option '-v7'.")
    with reading(name, "a MATLAB file"):
        command = [sys.executable, "-P", matlab_worker.__file__, str(limits.limit("CELLS"))]
        done = subprocess.run(command, input=content, capture_output=True, timeout=120, check=False)
        last_words = (done.stderr.decode(errors="replace").strip().splitlines() or ["it is damaged"])[-1]
        if done.returncode == matlab_worker.TOO_LARGE:
            limits.check("CELLS", int(last_words), name)
        if done.returncode:
            raise ValueError(last_words.partition(": ")[2] or last_words)
    return {key[1:]: array for key, array in read_npz(name, done.stdout).items()}
