"""Lists written in a cell: vectors such as "[0.1, 0.2]" become columns, and "['a', 'b']" are tags."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, chain

import numpy as np

from mcda import limits
from mcda._text import quote
from mcda._typing import Array
from mcda.data.cells import BLANK, MISSING, TEXT, Cells
from mcda.data.label_types import holds_intervals
from mcda.data.table import Table
from mcda.data.vocabulary import label_rank
from mcda.errors import InputError

_WRAPPED = re.compile(r"(?s)(?:(?:np\.)?array\(|tensor\()?[\[({]+(.*?)[\])}]+(?:, ?\w+=[\w.':]+\)?)*")
_ITEM = re.compile(r""""((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|([^,\s][^,]*)""")
_HALF_OPEN = re.compile(r"\([^()\[\],]+,[^()\[\],]+\]|\[[^()\[\],]+,[^()\[\],]+\)")  # an interval, as (0, 5]
_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")


def insides(values: list[str]) -> list[str] | None:
    """What stands between the brackets of each value. None unless all that are not empty are lists."""
    found = []
    for value in values:
        match = _WRAPPED.fullmatch(_SCALAR.sub(r"\1", value) if "np." in value else value)
        if value and (not match or _HALF_OPEN.fullmatch(value)):
            return None
        found.append(match[1] if match else "")
    return found if any(found) else None


def tags_in(inside: str) -> list[str]:
    return [next(filter(None, match.groups()), "") for match in _ITEM.finditer(inside)]


def with_vectors_as_columns(table: Table) -> Table:
    kinds = table.cells.kinds
    may_be_lists = (kinds == TEXT).any(axis=0) & np.isin(kinds[:50], (TEXT, BLANK, MISSING)).all(axis=0)
    found = {
        column: vectors
        for column in np.flatnonzero(may_be_lists).tolist()
        if label_rank(table.columns[column]) is None and (vectors := _vectors(table, column)) is not None
    }
    return _expanded(table, found) if found else table


def _vectors(table: Table, column: int) -> Array | None:
    if holds_intervals(table.dtypes.get(table.columns[column])):
        return None
    cells = table.cells[:, column]
    rows = np.flatnonzero(cells.kinds == TEXT)
    first = insides(cells[rows[:1]].text())
    if (
        not first
        or not re.fullmatch(r"([-+\d.eE,;\s\[\]]|nan|NaN|null)+", first[0])
        or not (listed := insides(cells[rows].text()))
    ):
        return None
    title = quote(table.columns[column])
    limits.check("CELLS", len(cells) * len(_items(first[0])), table.name)
    vectors = np.full((len(cells), len(_items(first[0]))), np.nan)
    for row, items in zip(rows.tolist(), map(_items, listed), strict=True):
        if "..." in items:
            raise InputError(
                f"{table.name}, {table.place(row)}: the list in {title} was saved with “...” in place of most of its "
                "values. Save the table again with each array turned into a list, or as Parquet."
            )
        try:
            vectors[row] = np.array(items or np.nan, dtype=float).reshape(vectors.shape[1] if items else 1)
        except ValueError:
            if re.search(r"\d\.\d", first[0]):
                raise InputError(
                    f"{table.name}, {table.place(row)}: the list in {title} is not {vectors.shape[1]} numbers, as the "
                    "first is. Mend that cell, or empty it."
                ) from None
            return None  # whole numbers in lists of any length are tags
    return vectors


def _items(inside: str) -> list[str]:
    return re.sub(r"[,;\[\]]", " ", inside).replace("null", "nan").split()


def _expanded(table: Table, found: dict[int, Array]) -> Table:
    """All at once, so that the table is copied once however many columns hold lists."""
    titles, parts, notes, done = [[title] for title in table.columns], [], list(table.notes), 0
    for column, vectors in found.items():
        title, width = table.columns[column], vectors.shape[1]
        titles[column] = [f"{title}[{i}]" for i in range(width)]
        parts += [table.cells[:, done:column], Cells.of_numbers(vectors)]
        notes.append(f"The lists in {quote(title)} are read as {width:,} columns.")
        done = column + 1
    starts = [0, *accumulate(map(len, titles))]

    def moved(columns: Iterable[int]) -> list[int]:
        return [new for column in columns for new in range(starts[column], starts[column + 1])]

    return replace(
        table,
        columns=list(chain.from_iterable(titles)),
        cells=Cells.beside([*parts, table.cells[:, done:]]),
        notes=notes,
        labels=moved(table.labels),
        id_column=None if table.id_column is None else moved([table.id_column])[0],
        candidates=None if table.candidates is None else moved(table.candidates),
        nominal=moved(table.nominal),
    )
