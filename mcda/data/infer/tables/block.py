"""The block of measurements in a sheet. What lies above it and beside it annotates its columns and its rows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcda._typing import Array
from mcda.data.cells import BLANK, NUMBER, TEXT, Cells, numeric_columns
from mcda.data.infer.tables.top_margin import TopMargin

_MOST_LINES_ABOVE = 60


@dataclass(frozen=True)
class Block:
    """It starts at the row ``top``, and ``numeric`` are the columns that hold numbers from there on."""

    cells: Cells
    top: int
    numeric: Array
    margin: TopMargin

    @classmethod
    def of(cls, cells: Cells, margin: TopMargin | None = None) -> Block:
        head = cells.kinds[: 3 * _MOST_LINES_ABOVE]
        lower = cells.kinds[min(len(head) // 3 + 1, len(head) - 1) :][:3000]
        numeric = numeric_columns(lower)
        wordy = (head[: len(head) // 3 + 1, numeric] == TEXT).sum(axis=1) > numeric.sum() / 2
        # Lines of numbers above the block, such as ages, leave the features' annotations empty.
        beside = ~numeric & ((lower != BLANK).mean(axis=0) > 0.95) & (np.arange(len(numeric)) < np.argmax(numeric))
        is_bare = (head[: len(wordy), beside] == BLANK).sum(axis=1) >= max(1, beside.sum() - 1)
        above = np.flatnonzero(
            wordy | (np.logical_and.accumulate(is_bare | wordy | (np.arange(len(wordy)) == 0)) & is_bare)
        )
        top = int(above[-1]) + 1 if len(above) else 0
        numeric = numeric_columns(cells.kinds[max(top, min(1, len(cells) - 1)) :][:20_000])
        return cls(cells, top, numeric, margin or TopMargin())

    @cached_property
    def header(self) -> list[str]:
        return self.cells[0].text()

    @cached_property
    def without_text(self) -> Array:
        """The columns of numbers, and those that are empty, as a sample's is in which nothing was found."""
        return self.numeric | ~(self.cells.kinds[1:] == TEXT).any(axis=0)

    @cached_property
    def left(self) -> Array:
        """The columns of text that stand before the first of numbers."""
        return np.arange(np.argmax(self.numeric) if self.numeric.any() else 0)

    def down(self, column: int) -> list[str]:
        """A sample of a column's text, below the header."""
        return self.cells[max(self.top, 1) :: 1 + len(self.cells) // 300, column].text()

    @cached_property
    def logs(self) -> Array:
        """A sample of the numeric columns, on a scale on which large and small features compare."""
        values = self.cells.numbers[max(self.top, 1) :: 1 + len(self.cells) // 500][:, self.numeric]
        typical = np.abs(values[np.nan_to_num(values) != 0])
        return np.arcsinh(values / (np.quantile(typical, 0.1) if len(typical) else 1))

    @cached_property
    def shares_of_variance(self) -> tuple[float, float]:
        """That lies between the rows, and between the columns. Features differ in level far more than samples do."""
        values = self.logs[:, :: 1 + self.logs.shape[1] // 500]
        if min(values.shape) < 4 or (known := ~np.isnan(values)).sum() < 20:
            return 0.0, 0.0
        values = np.where(known, values - values[known].mean(), 0)
        total = (values**2).sum() or 1
        rows, columns = ((values.sum(axis) ** 2 / np.maximum(known.sum(axis), 1)).sum() / total for axis in (1, 0))
        return float(rows), float(columns)

    def strangers(self, columns: Array) -> Array:
        """Those at either end of these ``columns`` that do not rise and fall from row to row as the others do."""
        values = self.logs[:, np.searchsorted(np.flatnonzero(self.numeric), columns)]
        values = np.where(values == 0, np.nan, values)
        if len(columns) < 5 or len(values) < 20:
            return columns[:0]
        known = ~np.isnan(values)
        centred = np.where(known, values - np.nansum(values, axis=0) / np.maximum(known.sum(axis=0), 1), 0)
        usual = np.median(centred, axis=1)[:, None] * known
        agreement = (centred * usual).sum(axis=0) / np.maximum(
            np.linalg.norm(centred, axis=0) * np.linalg.norm(usual, axis=0), 1e-12
        )
        is_strange = (agreement < 0.3) & (np.median(agreement) > 0.7)
        at_an_end = np.logical_and.accumulate(is_strange) | np.logical_and.accumulate(is_strange[::-1])[::-1]
        return columns[at_an_end]

    @property
    def has_header(self) -> bool:
        """Whether the first line can name samples: it has words above the numbers, or a corner that is no number."""
        return bool(self.top or (len(self.left) and self.cells.kinds[0, 0] != NUMBER))
