"""Data frames, arrays and AnnData objects as tables, so that they get the same roles and checks as files."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from scipy import sparse

from mcda import limits
from mcda._text import count, listing, quote
from mcda.data.cells import Cells
from mcda.data.formats.annotations import with_annotations
from mcda.data.formats.views import check_view, view_named
from mcda.data.infer.values.bounds import with_bounds_as_numbers
from mcda.data.infer.values.lists import with_vectors_as_columns
from mcda.data.label_types import label_as_text, type_of
from mcda.data.options import Key
from mcda.data.table import Table, numbered, spare_name, unique_names
from mcda.errors import InputError


def as_pandas(data: Any) -> Any:
    """Polars, Arrow and Hugging Face objects know how to become pandas', so none of them need be imported."""
    if type(data).__name__ == "LazyFrame":
        data = data.collect()
    return data.to_pandas() if hasattr(data, "to_pandas") else data


def is_anndata(data: Any) -> bool:
    return all(hasattr(data, part) for part in ("obs", "var_names", "obsm", "layers"))


def is_numbered(index: pd.Index) -> bool:
    """Whether it is what pandas gives to rows or columns that have no names: 0, 1, 2 and so on."""
    return isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1)


def table_of_frame(frame: pd.DataFrame, name: str = "The data frame", *, named: bool = True) -> Table:
    """An index that is more than row numbers comes along as columns, which describe the samples."""
    if frame.empty:
        raise InputError(f"{name} is empty. Give a row for each sample and a column for each feature.")
    notes: list[str] = []
    titles = [" ".join(map(str, title)) if isinstance(title, tuple) else str(title) for title in frame.columns]
    table = table_of_columns(frame, unique_names(titles, notes) if named else numbered(len(titles)), name)
    pairs = zip(frame.columns if named else (), table.columns, strict=False)
    not_text = {key: title for key, title in reversed(list(pairs)) if not isinstance(key, str | bool)}
    table = replace(table, notes=notes, named=named, index=frame.index, titles=not_text)
    index = frame.index
    if index.nlevels > 1 or index.name is not None or index.dtype.kind not in "iu":
        levels = [(index.names[level], index.get_level_values(level)) for level in range(index.nlevels)]
        own = {title or spare_name(["index"], titles): values for title, values in levels if title not in frame.columns}
        if own:
            n_own = len(table.columns)
            table = with_columns(table, table_of_columns(pd.DataFrame(own), list(map(str, own)), name))
            table = replace(table, id_column=n_own if index.nlevels == 1 and index.is_unique else None)
    return with_bounds_as_numbers(with_vectors_as_columns(table))


def table_of_columns(frame: pd.DataFrame, titles: list[str], name: str) -> Table:
    parts, start = [], 0
    for is_float, run in groupby(dtype.kind == "f" for dtype in frame.dtypes):
        block = frame.iloc[:, start : start + len(list(run))]
        start += block.shape[1]
        parts += [_numbers(block)] if is_float else _other_columns(block, name)
    dtypes = {
        title: type_of(frame.iloc[:, column]) if dtype == np.dtype(object) else dtype
        for column, (title, dtype) in enumerate(zip(titles, frame.dtypes, strict=True))
    }
    nominal = [i for i, dtype in enumerate(frame.dtypes) if isinstance(dtype, pd.CategoricalDtype)]
    cells = parts[0] if len(parts) == 1 else Cells.beside(parts)
    return Table(name, titles, cells, np.arange(len(frame)), place_word="position", nominal=nominal, dtypes=dtypes)


def _numbers(block: pd.DataFrame) -> Cells:
    return Cells.of_numbers(block.to_numpy(dtype=float, na_value=np.nan))


def _other_columns(block: pd.DataFrame, name: str) -> list[Cells]:
    if all(dtype.kind in "iu" for dtype in block.dtypes):
        cells = _numbers(block)
        if not (np.abs(cells.numbers) > 2**53).any():  # longer ids would lose digits
            return [cells]
    if block.shape[1] > 1:
        return [cells for i in range(block.shape[1]) for cells in _other_columns(block.iloc[:, [i]], name)]
    return [Cells.of_column(name, map(_cell_text, block.iloc[:, 0].tolist()))]


def _cell_text(value: Any) -> str:
    if isinstance(value, np.ndarray | list | tuple | set):
        return str(np.asarray(list(value)).tolist())
    return label_as_text(value)


def with_columns(table: Table, more: Table) -> Table:
    """``more`` describes the same samples in the same order. Its columns are no features unless asked for."""
    if len(more.cells) != len(table.cells):
        refuse_length(more, len(table.cells))
    if clash := set(more.columns) & set(table.columns):
        raise InputError(f"{table.name} has a column {listing(clash)} of its own. Name that, or rename the one given.")
    n_own = len(table.columns)
    return replace(
        table,
        columns=table.columns + more.columns,
        cells=Cells.beside([table.cells, more.cells]),
        with_bounds=table.with_bounds and Cells.beside([table.with_bounds, more.cells]),
        candidates=range(n_own) if table.candidates is None else table.candidates,
        nominal=[*table.nominal, *(n_own + column for column in more.nominal)],
        dtypes={**table.dtypes, **more.dtypes},
        origins=more.origins,
    )


def refuse_length(given: Table, n_samples: int) -> NoReturn:
    raise InputError(
        f"There are {count(n_samples, 'sample')}, but {count(len(given.cells), 'value')} in {listing(given.columns)}. "
        "Give one for each sample, in the same order."
    )


def frame_of_array(data: Any) -> pd.DataFrame:
    try:
        array = _dense(data)
    except ValueError:
        raise InputError("The rows differ in length. Give every sample the same features.") from None
    if array.dtype.names:
        return pd.DataFrame(array)
    if array.ndim != 2 or array.dtype.kind == "c":
        raise InputError(
            f"The array has shape {array.shape} and type {array.dtype}. Give real numbers, with a row for each sample "
            "and a column for each feature; give images as a list of Pillow images."
        )
    return pd.DataFrame(array, copy=False)


def _dense(matrix: Any) -> Any:
    if sparse.issparse(matrix):
        limits.check("CELLS", int(np.prod(matrix.shape, dtype=float)), "The sparse matrix, made dense,")
        return matrix.toarray()
    return np.ma.filled(matrix.astype(float), np.nan) if np.ma.isMaskedArray(matrix) else np.asarray(matrix)


def table_of_anndata(data: Any, view: Key | None) -> Table:
    name, views = "The AnnData object", {} if data.X is None else {"X": data.X}
    views |= {f"{part}/{key}": matrix for part in ("layers", "obsm") for key, matrix in getattr(data, part).items()}
    views.pop("layers/None", None)  # X again
    if (raw := getattr(data, "raw", None)) is not None:
        views["raw"] = raw.X
    chosen = view_named(name, list(views), view)
    if sparse.issparse(views[chosen]):
        check_view(name, chosen, {key: matrix.shape for key, matrix in views.items()})
    X, owner = _dense(views[chosen]), None if chosen.startswith("obsm/") else raw if chosen == "raw" else data
    features = [f"{chosen[5:]}{i + 1}" for i in range(X.shape[1])] if owner is None else owner.var_names
    frame = pd.concat([data.obs, pd.DataFrame(X, index=data.obs.index, columns=list(features))], axis=1)
    table = table_of_frame(frame, name)
    notes = [f"Read as AnnData. Features: {quote(chosen)}.", *table.notes]
    start = (
        len(with_vectors_as_columns(table_of_columns(data.obs, list(data.obs), name)).columns) if data.obs.size else 0
    )
    table = replace(table, notes=notes, candidates=range(start, start + X.shape[1]), parts=list(views))
    return with_annotations(table, dict(getattr(owner, "var", {}).items()))
