"""Whether a table's first row names its columns. It does if any one of `RULES` says so."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcda._typing import Array
from mcda.data.cells import BLANK, NUMBER, TEXT, Cells, numeric_columns
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.trimming import wordy_rows
from mcda.data.vocabulary import has_id_name, label_rank


@dataclass(frozen=True)
class FirstRow:
    """A table's first row, seen against the rows below it."""

    cells: Cells
    hints: Hints

    @cached_property
    def names(self) -> list[str]:
        return self.cells[0].text()

    @cached_property
    def numeric(self) -> Array:
        """The columns that hold numbers below."""
        top = self.cells[:5000]
        return numeric_columns(top.kinds[1:], ~wordy_rows(top)[1:])

    @cached_property
    def worded(self) -> Array:
        """For each numeric column, whether text stands above it."""
        return self.cells.kinds[0, self.numeric] == TEXT

    @cached_property
    def under_numbers(self) -> Array:
        return self.numeric & (self.cells.kinds[0] == NUMBER)

    @cached_property
    def values(self) -> Array:
        """The numbers above numeric columns. They can be names too: 0, 1, 2, or years, or wavelengths."""
        return self.cells.numbers[0, self.under_numbers]

    @cached_property
    def text_columns(self) -> list[tuple[str, list[str]]]:
        return [(self.names[c], self.cells[1:, c].text()) for c in np.flatnonzero(~self.numeric)[:20]]

    @property
    def in_order(self) -> bool:
        return bool((np.diff(self.values) > 0).all() or (np.diff(self.values) < 0).all())

    @property
    def stands_out(self) -> bool:
        """Whether it has text above numbers, an empty corner, or a new word above every column of categories."""
        is_new = [name not in under for name, under in self.text_columns if len(set(under)) <= len(under) / 2]
        empty_corner = self.cells.kinds[0, 0] == BLANK and len(self.names) > 1
        return bool(self.worded.any() or empty_corner or (is_new and all(is_new)))


def holds_expected_names(row: FirstRow) -> bool:
    text = {name for name, kind in zip(row.names, row.cells.kinds[0], strict=True) if kind == TEXT}
    return bool(row.hints.columns & text) or row.hints.mostly_among(row.cells[0])


def text_above_numbers(row: FirstRow) -> bool:
    return bool(row.numeric.any() and row.worded.mean() >= 0.5)


def counts_from_zero(row: FirstRow) -> bool:
    """As pandas names columns that have no names."""
    return bool(len(row.values) >= 3 and row.values[0] == 0 and (np.diff(row.values) == 1).all())


def names_a_label_or_an_id(row: FirstRow) -> bool:
    for name, under in row.text_columns:
        is_known_name = label_rank(name) is not None or (has_id_name(name) and len(row.values) > 2)
        if is_known_name and name not in under and not any(map(str.isdigit, name)):
            return True
    return False


def stands_out_without_numbers(row: FirstRow) -> bool:
    return not len(row.values) and row.stands_out


def numbers_unlike_their_columns(row: FirstRow) -> bool:
    if len(row.values) < 3 or len(row.cells) < 9:
        return False
    below = row.cells.numbers[1:, row.under_numbers]
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    far_outside = np.abs(row.values - (low + high) / 2) > high - low
    is_no_sample = bool(row.hints.samples) and row.names[0] not in row.hints.samples
    return bool(far_outside.mean() >= 0.8) and (row.in_order or row.stands_out or is_no_sample)


def numbers_in_order(row: FirstRow) -> bool:
    return row.in_order and row.stands_out and (len(row.values) > 3 or not (row.values % 1).any())


RULES = (
    holds_expected_names,
    text_above_numbers,
    counts_from_zero,
    names_a_label_or_an_id,
    stands_out_without_numbers,
    numbers_unlike_their_columns,
    numbers_in_order,
)


def has_header(cells: Cells, hints: Hints) -> bool:
    if len(cells) == 1:
        return not (cells.kinds == NUMBER).any()
    row = FirstRow(cells, hints)
    return any(rule(row) for rule in RULES)
