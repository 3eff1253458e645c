"""The columns that labels given beside the data were made from, as ``t`` is for ``y = frame.t == 2``."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mcda._text import Alert, listing
from mcda._typing import Array
from mcda.data.dataset import ColumnRole, Why
from mcda.data.infer.classes.labels import Labels
from mcda.data.options import Options
from mcda.data.table import Table

LABEL_SOURCE = ColumnRole("metadata", Why.LABEL_SOURCE, 0.8)
_MOST_VALUES, _MOST_SOURCES, _FIRST_ROWS = 50, 3, 200


def label_origins(table: Table, labels: Labels, roles: list[ColumnRole], options: Options) -> set[int]:
    """Only among what could become a feature: a batch or a group that gives the label away must keep its role."""
    names = [table.origins[title] for title in labels.columns if title in table.origins]
    if not names:
        return set()
    numeric = [column for column, role in enumerate(roles) if role.role == "feature"]
    categorical = [column for column, role in enumerate(roles) if role.reason == Why.CATEGORY]
    are_encoded = options.categories or (options.categories is None and not numeric)
    named = named_sources(table, names, labels.y) & {*numeric, *categorical}
    return named or recoded_sources(table, numeric + categorical if are_encoded else numeric, labels.y)


def named_sources(table: Table, names: Collection[Any], y: Array) -> set[int]:
    """The columns that have one of the labels' ``names``, which pandas keeps through a comparison or a cut."""
    texts = {" ".join(name.split()).casefold() for name in names if isinstance(name, str)}
    found = {column for column, title in enumerate(table.columns) if title.casefold() in texts}
    rows, codes = _classes(y)
    for name in names:
        column = table.positions.get(table.titles.get(name, str(name)))
        if column is None or name is None or isinstance(name, str):
            continue
        # The one column of any file without a header is called 0, so a number needs the values to agree.
        values = _values(table, column)[rows]
        n_runs = np.count_nonzero(np.diff(codes[np.argsort(values, kind="stable")])) + 1
        if n_runs <= min(2 * len(set(codes)), len(rows) / 4) or _chance_of_recoding(values, codes) < 0.01:
            found.add(column)
    return found


def recoded_sources(table: Table, columns: list[int], y: Array) -> set[int]:
    """Those of ``columns`` with a few values that each belong to one class, unless that is usual for this data."""
    rows, codes = _classes(y)
    if len(set(codes)) < 2:
        return set()
    # The first rows rule out most columns for little work: equal numbers in different classes, or too many numbers.
    first = table.cells.numbers[rows[:_FIRST_ROWS]][:, columns]
    order = np.argsort(first, axis=0)
    steps = np.diff(np.take_along_axis(first, order, axis=0), axis=0)
    mixed = ((steps == 0) & (np.diff(codes[order], axis=0) != 0)).any(axis=0)
    few = (steps > 0).sum(axis=0) < min(_MOST_VALUES, len(rows) / 2)
    found = {
        column
        for column in np.array(columns, dtype=int)[few & ~mixed].tolist()
        if _chance_of_recoding(_values(table, column)[rows], codes) * len(columns) < 0.001
    }
    return found if len(found) <= _MOST_SOURCES and len(found) < len(columns) else set()


def source_notes(names: Sequence[str]) -> list[str]:
    text = (
        f"Left out of the features, as the labels seem to be made from it: {listing(names)}. "
        "If it is a measurement in its own right, name it in include."
    )
    return [Alert(text, "label_source")] if names else []


def _classes(y: Array) -> tuple[Array, Array]:
    """The rows that have a label, and a code for each. A set of several labels counts as one class."""
    if y.ndim == 2:
        return np.arange(len(y)), np.unique(y, axis=0, return_inverse=True)[1].ravel()
    rows = np.flatnonzero(y != "")
    return rows, pd.factorize(y[rows])[0]


def _values(table: Table, column: int) -> Array:
    numbers = table.cells.numbers[:, column]
    return pd.factorize(np.array(table.text(column)))[0] if np.isnan(numbers).all() else numbers


def _chance_of_recoding(values: Array, codes: Array) -> float:
    """The probability that random labels would be a function of ``values``; 1 if these labels are none."""
    _, first, which, sizes = np.unique(values, return_index=True, return_inverse=True, return_counts=True)
    if not 1 < len(first) <= _MOST_VALUES or (codes[first][which] != codes).any():
        return 1.0
    shares = np.bincount(codes) / len(codes)
    return float((shares[:, None] ** sizes).sum(axis=0).prod())
