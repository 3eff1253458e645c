"""Named arrays to a table: which holds the features, and which their labels."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from mcda._text import listing, quote
from mcda._typing import Array
from mcda.errors import InputError
from mcda.io.cells import Cells
from mcda.io.naming import side_of
from mcda.io.options import Layout, pick
from mcda.io.roles import has_id_name, label_rank, looks_like_labels, words
from mcda.io.table import Sheet, Table, numbered, unique_names

_FEATURE_NAMES = ("feature_names", "columns")
_NOT_LABELS = {"fold", "folds", "split", "groups", "batch", "subject", "mask", "index"}


def arrange(name: str, arrays: dict[str, Array], layout: Layout) -> Table | Sheet:
    """The features with every array that has a value for each sample. A lone matrix is a sheet like any."""
    if {"indptr", "indices", "format"} <= arrays.keys():
        raise InputError(f"{name} is a SciPy sparse matrix. Save it dense: numpy.savez(file, X=X.toarray(), y=y).")
    if {"header", "components", "known"} <= arrays.keys():
        raise InputError(f"{name} is a model file, not data. Open it in Explore's tab New data, or with mcda apply.")
    arrays = {key: array for key, array in arrays.items() if array.size > 1}
    if len(arrays) == 1 and (lone := next(iter(arrays.values()))).dtype.names:
        notes: list[str] = []
        cells = Cells.beside([_cells(name, lone[field].reshape(lone.size, -1)[:, :1]) for field in lone.dtype.names])
        return Table(name, unique_names(lone.dtype.names, notes), cells, np.arange(lone.size) + 1, notes)
    arrays = {key: array for key, array in arrays.items() if array.dtype.kind in "biufUS"}
    vectors = {key: array.ravel() for key, array in arrays.items() if array.size == max(array.shape)}
    matrices = {key: a.reshape(len(a), -1) for key, a in arrays.items() if key not in vectors}
    marks = {key: m for key, m in matrices.items() if _rank(key) is not None and np.isin(m, (-1, 0, 1)).all()}
    views = [key for key in matrices if key not in marks] or list(matrices)
    if not views and len(vectors) == 1:  # a file of labels, or one sample
        key, vector = vectors.popitem()
        one_row = arrays[key].shape[:-1] == (1,) and bool(vector.dtype.kind == "f" and (vector % 1 > 0).any())
        views, matrices = [key], {key: vector[None] if one_row else vector[:, None]}
    elif not views and vectors:
        return _of_columns(name, vectors)

    view = _choose_view(name, views, matrices, layout)
    X, notes = matrices[view], [f"Features: {quote(view)}, {' × '.join(map(str, arrays[view].shape))}."]
    # y_test does not belong to x_train, although they may be equally long.
    foreign = {key for key in arrays if _part(view) and _part(key) not in (None, _part(view))}
    vectors = {key: vector for key, vector in vectors.items() if key not in foreign}
    marks = {key: matrix for key, matrix in marks.items() if key not in {view, *foreign}}
    lengths = {len(v) for key, v in vectors.items() if not key.endswith("names") and not _all_different(v)}
    lengths |= {max(m.shape) for m in marks.values()}
    if arrays[view].ndim > 2 and len(X) not in lengths and arrays[view].shape[-1] in lengths:  # MATLAB's images
        X = np.moveaxis(arrays[view], -1, 0).reshape(arrays[view].shape[-1], -1)
        return _with_labels(name, X, vectors, marks, [*notes, "The last axis counts the samples."], views)
    if _names(vectors, _FEATURE_NAMES, X.shape[1]):
        lengths.add(len(X))
    if not lengths & set(X.shape):
        return Sheet(name, _cells(name, X), np.arange(len(X)) + 1, notes, parts=views)
    if layout.samples == "columns" or (layout.samples is None and len(X) not in lengths):
        X = X.T
    notes.append(f"Each {'row' if X is matrices[view] else 'column'} is a sample.")
    return _with_labels(name, X, vectors, marks, notes, views)


def _of_columns(name: str, vectors: dict[str, Array]) -> Table:
    n = Counter(map(len, vectors.values())).most_common(1)[0][0]
    columns = [key for key, vector in vectors.items() if len(vector) == n]
    notes = ["Each variable is a column."]
    if others := [key for key in vectors if key not in columns]:
        notes.append(f"Not read, as of another length: {listing(others)}.")
    cells = Cells.beside([_cells(name, vectors[key][:, None]) for key in columns])
    return Table(name, columns, cells, np.arange(n) + 1, notes, "sample")


def _part(key: str) -> str | None:
    """The word in a name that says to which part of a split it belongs."""
    return next((word for word in words(key) if side_of(word)), None)


def _rank(key: str) -> int | None:
    """`label_rank`, also of ``y_train``, ``test.y`` and ``irisTargets``."""
    rank = label_rank(key)
    return label_rank(next((w for w in reversed(words(key)) if not side_of(w)), "")) if rank is None else rank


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
    given = _names(vectors, _FEATURE_NAMES, p)
    names = list(given or numbered(p))
    parts, ids = [_cells(name, X)], None
    labels: list[int] = []
    for key, matrix in marks.items():
        if n in matrix.shape and not labels:
            matrix = matrix if len(matrix) == n else matrix.T
            width = matrix.shape[1]
            labels = list(range(len(names), len(names) + width))
            names += _names(vectors, ("label_names", "class_names"), width) or [f"{key}{i + 1}" for i in range(width)]
            parts.append(Cells.of_numbers(matrix > 0))
    for key in sorted(vectors, key=lambda key: (_rank(key) is None, _rank(key), bool(_NOT_LABELS & set(words(key))))):
        if len(vectors[key]) == n and not key.endswith("names"):
            parts.append(_cells(name, vectors[key][:, None]))
            if not labels and (_rank(key) is not None or looks_like_labels(parts[-1][:, 0])):
                labels = [len(names)]
                notes += [f"No variable is named like a label, so {quote(key)} is a guess."] * (_rank(key) is None)
            elif ids is None and has_id_name(key.removesuffix("s")):
                ids = len(names)
            names.append(key)
    cells, places = Cells.beside(parts), np.arange(n) + 1
    columns = unique_names(names, notes)
    return Table(name, columns, cells, places, notes, "sample", bool(given), views, labels, ids, range(p))


def _names(vectors: dict[str, Array], keys: Iterable[str], length: int) -> list[str]:
    return next((vectors[key].astype(str).tolist() for key in keys if len(vectors.get(key, ())) == length), [])


def _all_different(vector: Array) -> bool:
    return len(np.unique(vector)) == len(vector)


def _cells(name: str, matrix: Array) -> Cells:
    if matrix.dtype.kind in "biuf":
        return Cells.of_numbers(matrix)
    text = np.char.decode(matrix, errors="replace") if matrix.dtype.kind == "S" else matrix.astype(str)
    return Cells.of_rows(name, ([cell.encode().decode() for cell in row] for row in text.tolist()), [], ".")
