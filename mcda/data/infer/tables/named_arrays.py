"""Named arrays to a table: which holds the features, and which their labels."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mcda._text import Note, listing, quote
from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.infer.signs.column_signs import looks_like_labels
from mcda.data.options import Layout, pick
from mcda.data.table import Sheet, Table, numbered, unique_names
from mcda.data.vocabulary import has_id_name, label_rank, side_of, words
from mcda.errors import InputError

_FEATURE_NAMES = ("feature_names", "columns")
_NOT_LABELS = {"fold", "folds", "split", "groups", "batch", "subject", "mask", "index"}


def arrange(name: str, arrays: dict[str, Array], layout: Layout) -> Table | Sheet:
    """The features with every array that has a value for each sample. A lone matrix is a sheet like any."""
    _refuse_other_archives(name, arrays)
    if layout.view is None and (split := _of_positional_split(name, arrays)):
        return split
    arrays = {key: array for key, array in arrays.items() if array.size > 1}
    if len(arrays) == 1 and (lone := next(iter(arrays.values()))).dtype.names:
        return _of_records(name, lone)
    arrays = {key: array for key, array in arrays.items() if array.dtype.kind in "biufUS"}
    vectors = {key: array.ravel() for key, array in arrays.items() if array.size == max(array.shape)}
    matrices = {key: a.reshape(len(a), -1) for key, a in arrays.items() if key not in vectors}
    if not matrices and len(vectors) > 1:
        return _of_columns(name, vectors)
    if not matrices and vectors:
        key, vector = vectors.popitem()
        matrices = {key: vector[None] if is_one_sample(arrays[key]) else vector[:, None]}

    marks = {key: matrix for key, matrix in matrices.items() if is_label_matrix(key, matrix)}
    views = [key for key in matrices if key not in marks] or list(matrices)
    view = _choose_view(name, views, matrices, layout)
    vectors = {key: vector for key, vector in vectors.items() if same_part(key, view)}
    marks = {key: matrix for key, matrix in marks.items() if key != view and same_part(key, view)}
    notes = [f"Features: {quote(view)}, {' × '.join(map(str, arrays[view].shape))}."]
    X = _samples_first(arrays[view], matrices[view], vectors, marks, layout, notes)
    if X is None:
        return Sheet(name, _cells(name, matrices[view]), np.arange(len(matrices[view])) + 1, notes, parts=views)
    return _with_labels(name, X, vectors, marks, notes, views)


def _refuse_other_archives(name: str, arrays: dict[str, Array]) -> None:
    if {"indptr", "indices", "format"} <= arrays.keys():
        raise InputError(f"{name} is a SciPy sparse matrix. Save it dense: numpy.savez(file, X=X.toarray(), y=y).")
    if {"header", "known"} <= arrays.keys():
        raise InputError(f"{name} is a model file, not data. Open it in Explore's tab New data, or with mcda apply.")


def _of_positional_split(name: str, arrays: dict[str, Array]) -> Table | None:
    """``np.savez(file, X_train, y_train, X_test, y_test)``, or in the order of ``train_test_split``."""
    if arrays.keys() != {f"arr_{i}" for i in range(4)}:
        return None
    for order in ("0123", "0213"):
        keys = [f"arr_{i}" for i in order]
        X, y, X_test, y_test = (arrays[key] for key in keys)
        if _is_labelled(X, y) and _is_labelled(X_test, y_test) and X.shape[1:] == X_test.shape[1:]:
            text = (
                f"The arrays have no names, so {keys[0]} and {keys[1]} are taken for the training rows and their "
                f"labels, and {keys[2]} and {keys[3]} for the {len(X_test):,} test rows and theirs."
            )
            both, labels = np.concatenate([X, X_test]), np.concatenate([y.ravel(), y_test.ravel()])
            table = _with_labels(name, both.reshape(len(both), -1), {"y": labels}, {}, [Note(text, "split")], [])
            return replace(table, held_out=np.arange(len(both)) >= len(X))
    return None


def _is_labelled(X: Array, y: Array) -> bool:
    is_matrix = X.ndim > 1 and X.dtype.kind in "biuf" and X.size > len(X)
    return is_matrix and y.dtype.kind in "biufUS" and y.shape in ((len(X),), (len(X), 1))


def is_one_sample(array: Array) -> bool:
    """Whether a lone vector is a row of measurements, and not a file of labels."""
    return array.shape[:-1] == (1,) and bool(array.dtype.kind == "f" and (array % 1 > 0).any())


def is_label_matrix(key: str, matrix: Array) -> bool:
    return _rank(key) is not None and bool(np.isin(matrix, (-1, 0, 1)).all())


def same_part(key: str, view: str) -> bool:
    """y_test does not belong to x_train, although they may be equally long."""
    return _part(view) is None or _part(key) in (None, _part(view))


def _samples_first(
    array: Array, X: Array, vectors: dict[str, Array], marks: dict[str, Array], layout: Layout, notes: list[str]
) -> Array | None:
    """``array``, or its matrix ``X``, with a row for each label. None if no other array says which way it lies."""
    lengths = {len(v) for key, v in vectors.items() if not key.endswith("names") and not _all_different(v)}
    lengths |= {max(matrix.shape) for matrix in marks.values()}
    if array.ndim > 2 and len(X) not in lengths and array.shape[-1] in lengths:  # MATLAB's images
        notes.append("The last axis counts the samples.")
        return np.moveaxis(array, -1, 0).reshape(array.shape[-1], -1)
    if _names(vectors, _FEATURE_NAMES, X.shape[1]):
        lengths.add(len(X))
    if not lengths & set(X.shape):
        return None
    turned = layout.samples == "columns" or (layout.samples is None and len(X) not in lengths)
    notes.append(f"Each {'column' if turned else 'row'} is a sample.")
    return X.T if turned else X


def _of_records(name: str, records: Array) -> Table:
    notes: list[str] = []
    fields = records.dtype.names or ()
    cells = Cells.beside([_cells(name, records[field].reshape(records.size, -1)[:, :1]) for field in fields])
    return Table(name, unique_names(fields, notes), cells, np.arange(records.size) + 1, notes)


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
                if _rank(key) is None:
                    notes.append(f"No variable is named like a label, so {quote(key)} is a guess.")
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
