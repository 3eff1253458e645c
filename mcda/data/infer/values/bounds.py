"""Values beyond what could be measured: "<0.05", "<LOD", "-Inf". They are extremes, never middling."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mcda._text import Alert, code_of, listing, quote
from mcda._typing import Array
from mcda.data.cells import HIGH, LOW, NUMBER, TEXT, Cells
from mcda.data.table import Table


def with_bounds_as_numbers(table: Table, learnt: Mapping[int, Array] | None = None) -> Table:
    """``learnt`` gives the least and largest value of some columns in a model's training data, to be used instead."""
    cells, learnt = table.with_bounds or table.cells, learnt or {}
    if not len(columns := np.flatnonzero((cells.kinds >= LOW).any(axis=0))):
        return table
    numbers, kinds, found = cells.numbers.copy(), cells.kinds.copy(), []
    for column in columns:
        rows = np.flatnonzero(kinds[:, column] >= LOW)
        measured = learnt.get(int(column), numbers[kinds[:, column] == NUMBER, column])
        typed = cells[rows, column].text()
        values = np.array(
            [bound_value(text, kind == HIGH, measured) for text, kind in zip(typed, kinds[rows, column], strict=True)]
        )
        if np.isnan(values).any() or not (column in learnt or _holds_measurements(cells[:, column], typed)):
            kinds[rows, column] = TEXT
            continue
        numbers[rows, column], kinds[rows, column] = values, NUMBER
        found.append(
            f"{len(rows):,} in {quote(table.columns[column])} ({quote(typed[0] or 'infinite')} as {values[0]:.4g})"
        )
    notes = [note for note in table.notes if code_of(note) != "bounds"]
    notes += [Alert(f"Values beyond a limit: {listing(found, 4, quoted=False)}.", "bounds")] if found else []
    return replace(table, cells=Cells(numbers, kinds, cells.codes, cells.strings), notes=notes, with_bounds=cells)


def extremes_of(X: Array, table: Table, columns: list[int]) -> Array:
    """(2, columns): the least and largest values that were measured, without stand-ins. ``X`` holds those columns."""
    measured = X if table.with_bounds is None else table.with_bounds.numbers[:, columns]
    return np.array([np.fmin.reduce(measured, initial=np.nan), np.fmax.reduce(measured, initial=np.nan)])


def _holds_measurements(column: Cells, typed: list[str]) -> bool:
    """Not so a column of ranges, as "<18", "18-65" and ">65" are; nor the two classes "<5" and ">5"."""
    n_numbers, n_words = (column.kinds == NUMBER).sum(), (column.kinds == TEXT).sum()
    return bool(n_words <= (n_numbers + len(typed)) / 8) and (bool(n_numbers) or len(set(typed)) == 1)


def bound_value(text: str, is_high: bool, measured: Array) -> float:
    """Half a lower limit, as is the custom. Where no limit is given, the column's extreme stands for it."""
    stated = re.search(r"[-+]?\d*[.,]?\d+(e[-+]?\d+)?$", text.lower())
    if stated:
        limit = float(stated[0].replace(",", "."))
    elif len(measured):
        limit = float(measured.max() if is_high else measured.min())
    else:
        return np.nan
    is_logarithm = not text or "inf" in text.lower()
    return limit if is_high or is_logarithm or limit <= 0 else limit / 2
