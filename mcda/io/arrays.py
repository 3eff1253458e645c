"""NumPy and MATLAB files: named arrays, of which one holds the features and another the labels."""

import io
import math
import subprocess
import sys
from collections.abc import Iterable
from typing import IO

import numpy as np

from mcda._text import listing, quote
from mcda._typing import Array
from mcda.errors import InputError, reading
from mcda.io import limits, matlab_worker
from mcda.io.cells import Cells
from mcda.io.options import Layout, pick
from mcda.io.roles import has_id_name, label_rank, looks_like_labels
from mcda.io.sources import open_zip
from mcda.io.table import Sheet, Table, numbered, unique_names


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


def arrange(name: str, arrays: dict[str, Array], layout: Layout) -> Table | Sheet:
    """The features with every array that has a value for each sample. A lone matrix is a sheet like any."""
    arrays = {key: array for key, array in arrays.items() if array.size > 1}
    if len(arrays) == 1 and (lone := next(iter(arrays.values()))).dtype.names:
        notes: list[str] = []
        cells = Cells.beside([_cells(name, lone[field].reshape(lone.size, -1)[:, :1]) for field in lone.dtype.names])
        return Table(name, unique_names(lone.dtype.names, notes), cells, np.arange(lone.size) + 1, notes)
    arrays = {key: array for key, array in arrays.items() if array.dtype.kind in "biufUS"}
    vectors = {key: array.ravel() for key, array in arrays.items() if array.size == max(array.shape)}
    matrices = {key: a.reshape(len(a), -1) for key, a in arrays.items() if key not in vectors}
    marks = {key: m for key, m in matrices.items() if label_rank(key) is not None and np.isin(m, (-1, 0, 1)).all()}
    views = [key for key in matrices if key not in marks] or list(matrices)
    if not views and len(vectors) == 1:  # a file of labels
        views, matrices, vectors = list(vectors), {key: v[:, None] for key, v in vectors.items()}, {}

    view = _choose_view(name, views, matrices, layout)
    X, notes = matrices[view], [f"Features: {quote(view)}, {' × '.join(map(str, arrays[view].shape))}."]
    marks.pop(view, None)
    lengths = {len(v) for key, v in vectors.items() if not key.endswith("names") and not _all_different(v)}
    lengths |= {max(m.shape) for m in marks.values()}
    if not lengths & set(X.shape):
        return Sheet(name, _cells(name, X), np.arange(len(X)) + 1, notes, parts=views)
    if layout.samples == "columns" or (layout.samples is None and len(X) not in lengths):
        X = X.T
    notes.append(f"Each {'row' if X is matrices[view] else 'column'} is a sample.")
    return _with_labels(name, X, vectors, marks, notes, views)


def _choose_view(name: str, views: list[str], matrices: dict[str, Array], layout: Layout) -> str:
    if not views:
        raise InputError(f"{name} holds no matrix of numbers. Save the features as X and the labels as y.")
    if layout.view is not None:
        return views[pick(views, layout.view, "matrix", name, "view")]
    usual = [key for key in views if key.lower() in ("x", "fea", "data", "features")]
    if len(views) > 1 and len(usual) != 1:
        shapes = (f"{key} ({' × '.join(map(str, matrices[key].shape))})" for key in views)
        raise InputError(
            f"{name} holds several matrices: {listing(shapes, quoted=False)}. Choose the view.", "view", views
        )
    return (usual or views)[0]


def _with_labels(
    name: str,
    X: Array,
    vectors: dict[str, Array],
    marks: dict[str, Array],
    notes: list[str],
    views: list[str],
) -> Table:
    n, p = X.shape
    names = _names(vectors, ("feature_names", "columns"), p) or numbered(p)
    parts, ids = [_cells(name, X)], None
    labels: list[int] = []
    for key, matrix in marks.items():
        if n in matrix.shape and not labels:
            matrix = matrix if len(matrix) == n else matrix.T
            width = matrix.shape[1]
            labels = list(range(len(names), len(names) + width))
            names += _names(vectors, ("label_names", "class_names"), width) or [f"{key}{i + 1}" for i in range(width)]
            parts.append(Cells.of_numbers(matrix > 0))
    for key in sorted(vectors, key=lambda key: (label_rank(key) is None, label_rank(key))):
        if len(vectors[key]) == n and not key.endswith("names"):
            parts.append(_cells(name, vectors[key][:, None]))
            if not labels and (label_rank(key) is not None or looks_like_labels(parts[-1][:, 0])):
                labels = [len(names)]
            elif ids is None and has_id_name(key.removesuffix("s")):
                ids = len(names)
            names.append(key)
    cells, places = Cells.beside(parts), np.arange(n) + 1
    columns = unique_names(names, notes)
    return Table(name, columns, cells, places, notes, "sample", False, views, labels, ids, range(p))


def _names(vectors: dict[str, Array], keys: Iterable[str], length: int) -> list[str]:
    return next((vectors[key].astype(str).tolist() for key in keys if len(vectors.get(key, ())) == length), [])


def _all_different(vector: Array) -> bool:
    return len(np.unique(vector)) == len(vector)


def _cells(name: str, matrix: Array) -> Cells:
    if matrix.dtype.kind in "biuf":
        return Cells.of_numbers(matrix)
    text = np.char.decode(matrix, errors="replace") if matrix.dtype.kind == "S" else matrix.astype(str)
    return Cells.of_rows(name, ([cell.encode().decode() for cell in row] for row in text.tolist()), [], ".")
