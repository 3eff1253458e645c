"""What stands round a table and is no part of it: titles, comments, footnotes and totals."""

from dataclasses import dataclass

import numpy as np

from mcda._text import Alert, count, listing
from mcda._typing import Array
from mcda.data.cells import BLANK, NUMBER, TEXT, Cells, numeric_columns, tally
from mcda.data.options import Layout
from mcda.data.table import Sheet
from mcda.errors import InputError

_TOTALS = {"total", "totals", "sum", "grand total", "average", "mean", "summe", "gesamt", "mittelwert", "moyenne"}
_STATISTICS = {*_TOTALS, "sd", "std", "stdev", "sem", "se", "median", "min", "max", "count", "n", "cv"}


def trim(sheet: Sheet, layout: Layout, notes: list[str]) -> tuple[Cells, Array, Array]:
    """The cells without titles, comments, footnotes and empty margins, with their line and column numbers."""
    filled = tally(sheet.cells.kinds != BLANK, 1)
    rows = np.flatnonzero((filled > 0) & (sheet.lines > (layout.skip_rows or 0)))
    if not len(rows):
        raise InputError(f"{sheet.name} is empty. Choose a file with a row for each sample.", "skip_rows")
    aside = _asides(sheet, rows, guess_titles=layout.skip_rows is None)
    if aside.any():
        where = listing(sheet.lines[rows[aside]], quoted=False)
        notes.append(f"Left out, as a title, comment or footnote: line {where}.")
        rows = rows[~aside]
    if empty := int((filled[rows[0] : rows[-1]] == 0).sum()):
        notes.append(f"Skipped {count(empty, 'empty row')}.")

    cells, lines = sheet.cells.rows(np.isin(np.arange(len(filled)), rows)), sheet.lines[rows]
    if sheet.widths is not None and len(rows) > 1:
        _align(sheet.name, cells, lines, sheet.widths[rows], notes)
    columns = np.flatnonzero((cells.kinds != BLANK).any(axis=0))
    return cells if len(columns) == cells.kinds.shape[1] else cells[:, columns], lines, columns


def _asides(sheet: Sheet, rows: Array, *, guess_titles: bool) -> Array:
    lines = Lines.of(sheet, rows)
    if lines.marked.all():
        return ~lines.marked
    comment = comments(lines)
    title = titles(lines, comment)
    body = int(np.argmin(title))
    comment[body] = False  # "# x,y,label", as NumPy writes a header
    aside = comment | title | footnotes(lines, comment)
    if not guess_titles:
        aside[: body + 1] = False
    return aside & ~aside.all()


@dataclass(frozen=True)
class Lines:
    """For each line: its first cell, and how many cells it has, fills, and fills with numbers."""

    sheet: Sheet
    rows: Array
    first: Cells
    widths: Array
    filled: Array
    numbers: Array
    marked: Array  # starts as a comment does

    @classmethod
    def of(cls, sheet: Sheet, rows: Array) -> "Lines":
        kinds = sheet.cells.kinds if len(rows) == len(sheet.cells) else sheet.cells.kinds[rows]
        filled, numbers = tally(kinds != BLANK, 1), tally(kinds == NUMBER, 1)
        first = sheet.cells[rows, np.argmax(kinds != BLANK, axis=1) if (kinds[:, 0] == BLANK).any() else 0]
        marked = np.zeros(len(rows), dtype=bool)
        odd = np.flatnonzero((first.kinds == TEXT) & ((numbers < np.median(numbers)) | (numbers == 0)))
        marked[odd] = [text.startswith(("#", "//", "% ")) for text in first[odd].text()]
        widths = np.zeros(len(rows)) if sheet.widths is None else sheet.widths[rows]
        return cls(sheet, rows, first, widths, filled, numbers, marked)

    def usual(self, counts: Array) -> float:
        return float(np.median(counts[~self.marked]))

    @property
    def misshapen(self) -> Array:
        return self.widths != self.usual(self.widths)

    @property
    def short(self) -> Array:
        usual = self.usual(self.filled)
        unlike_a_row = self.misshapen | (self.numbers == 0) | (self.filled <= usual / 3)
        return (self.filled < 0.75 * usual) & (self.first.kinds == TEXT) & unlike_a_row


def comments(lines: Lines) -> Array:
    """Lines that start with a comment's mark and do not have the shape of a row."""
    lacks_numbers = (lines.numbers == 0) & (lines.usual(lines.numbers) > 0)
    return lines.marked & (lines.misshapen | lacks_numbers | (lines.filled < lines.usual(lines.filled) / 2))


def titles(lines: Lines, comment: Array) -> Array:
    """The lines from the top down to the first that could be the header or a row."""
    filled, numbers, below = lines.filled, lines.numbers, np.roll(lines.numbers, -1)
    usual, usual_numbers = lines.usual(filled), lines.usual(numbers)
    # Between spaces, a title may have more words than the table has columns.
    long = lines.misshapen & (filled > usual + 1) & (numbers <= usual_numbers / 2) & (below == 0)
    fits_columns = (filled >= max(usual - 1, 2)) & (filled <= usual)
    header_like = fits_columns & (numbers == 0) & (below >= max(usual_numbers, 1))
    corners = lines.sheet.cells.kinds[lines.rows, 0]
    header_like |= (
        fits_columns & ~lines.misshapen & (corners == BLANK) & (np.roll(corners, -1) != BLANK) & (numbers == 0)
    )  # R's
    return np.logical_and.accumulate((comment | lines.short | long) & ~header_like)


def footnotes(lines: Lines, comment: Array) -> Array:
    """The last lines, as long as each is a comment or a lone piece of text."""
    cells, lone = lines.sheet.cells, lines.short & (lines.numbers == 0) & (lines.filled == 1)
    for row in np.flatnonzero(lone)[-5:]:  # a sample with nothing but its class is no footnote
        column = int(np.argmax(cells.kinds[lines.rows[row]] != BLANK))
        lone[row] = lines.first[row : row + 1].text()[0] not in cells[lines.rows[~lone], column].text()
    return np.logical_and.accumulate((comment | lone)[::-1])[::-1]


def _align(name: str, cells: Cells, lines: Array, widths: Array, notes: list[str]) -> None:
    """Check that rows are equally long, and move R's header, which lacks a name for the row names."""
    if (widths == widths[0]).all():
        return
    used = cells.kinds.shape[1] - np.argmax(cells.kinds[:, ::-1] != BLANK, axis=1)
    usual = int(np.bincount(widths[1:]).argmax())
    if widths[0] == usual - 1 and np.median(used[1:]) == usual and (cells.kinds[0] == TEXT).any():
        for array in (cells.numbers, cells.kinds, cells.codes):
            array[0] = np.roll(array[0], 1)
        widths = np.r_[usual, widths[1:]]
    room = max(usual, int(widths[0])) if (cells.kinds[0] == NUMBER).sum() == 0 else usual
    room = min(room, max(int(used[0]), int(np.median(used)))) if (widths > usual).any() else room
    if len(long := np.flatnonzero((used > room) & (widths > usual))):
        raise InputError(
            f"{name}, line {lines[long[0]]:,}, has {used[long[0]]} fields where the others have {room}. Put quotes "
            "round text that contains the separator, choose another separator, or skip the lines above the table.",
            "separator",
        )
    if len(short := np.flatnonzero(widths < min(room, np.median(used)))):
        where = listing(lines[short], quoted=False)
        notes.append(Alert(f"Too few fields on line {where}: the last columns count as missing. Check those lines."))


def wordy_rows(cells: Cells) -> Array:
    """Rows with text in most of the numeric columns: units, a repeated header, a sample's call flags."""
    numbers = tally(cells.kinds == NUMBER, 1)
    numeric = numeric_columns(cells.kinds, numbers >= max(numbers.max() / 2, 1))
    return (tally((cells.kinds == TEXT) & numeric, 1) > numeric.sum() / 2) & (numeric.sum() > 1)


def summary_rows(cells: Cells, keep: Array) -> int:
    """How many rows at the foot hold totals or statistics."""
    if keep.sum() < 4:
        return 0
    return rows_named_as_statistics(cells) or int(last_row_is_the_sum(cells, keep))


def rows_named_as_statistics(cells: Cells) -> int:
    found = []
    for row in range(len(cells) - 1, max(len(cells) - 7, 2), -1):
        if not (word := _statistic(cells, row)):
            break
        found.append(word)
    return len(found) if _TOTALS & set(found) else 0  # "Max" alone may be a name


def _statistic(cells: Cells, row: int) -> str | None:
    worded = np.flatnonzero(cells.kinds[row] == TEXT)[:3]
    for column, text in zip(worded, cells[row, worded].text(), strict=True):
        # "Average" may be a class, beside "Low" and "High".
        if (word := text.lower().rstrip(" :.")) in _STATISTICS and cells[:, column].text().count(text) == 1:
            return word
    return None


def last_row_is_the_sum(cells: Cells, keep: Array) -> bool:
    last = cells.numbers[-1, :50]
    if (last > np.fmax.reduce(cells.numbers[:-1][-200:, :50][keep[:-1][-200:]], initial=-np.inf)).sum() < 2:
        return False  # the rows just above it rule that out for little work
    above = cells.numbers[:-1, :50][keep[:-1]]
    sums = np.isclose(np.nansum(above, axis=0), last, rtol=1e-3, atol=0) & (last > np.fmax.reduce(above))
    return bool(sums.sum() >= max(2, 0.8 * np.isfinite(last).sum()))
