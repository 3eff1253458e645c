"""NumPy and MATLAB files, as named arrays."""

import io
import math
import subprocess
import sys
from typing import IO

import numpy as np

from mcda._text import listing
from mcda._typing import Array
from mcda.errors import InputError, reading
from mcda.io import limits, matlab_worker
from mcda.io.sources import open_zip


def read_npy(name: str, content: bytes) -> dict[str, Array]:
    with reading(name, "a NumPy array"):
        shape, dtype = _header(io.BytesIO(content))
        limits.check("CELLS", math.prod(shape), name)
        limits.check("BYTES", math.prod(shape) * dtype.itemsize, name)
        if dtype.hasobject:
            raise _pickled(name)
        return {"the array": np.load(io.BytesIO(content), allow_pickle=False)}


def read_npz(name: str, content: bytes) -> dict[str, Array]:
    with reading(name, "a NumPy archive"):
        archive = open_zip(name, content)
        headers = {file: _header(archive.open(file)) for file in archive.namelist() if file.endswith(".npy")}
        limits.check("CELLS", sum(math.prod(shape) for shape, _ in headers.values()), name)
        limits.check("BYTES", sum(math.prod(shape) * dtype.itemsize for shape, dtype in headers.values()), name)
        if pickled := [file[:-4] for file, (_, dtype) in headers.items() if dtype.hasobject]:
            raise _pickled(f"{name}, in {listing(pickled)},")
        return {file[:-4]: np.lib.format.read_array(archive.open(file), allow_pickle=False) for file in headers}


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    first = np.lib.format.read_magic(stream) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0)(stream)
    return shape, dtype


def _pickled(what: str) -> InputError:
    return InputError(
        f"{what} holds pickled Python objects, which can run code and are never loaded. "
        "Save numbers as floats, and labels with y.astype(str)."
    )


def read_mat(name: str, content: bytes) -> dict[str, Array]:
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
