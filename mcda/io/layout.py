"""Finding the table in a sheet: its titles, its header and which way the samples run."""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, replace

import numpy as np

from mcda._text import Alert, count, listing
from mcda._typing import Array
from mcda.errors import InputError
from mcda.io.cells import BLANK, NUMBER, TEXT, Cells
from mcda.io.options import Layout
from mcda.io.roles import has_id_name, is_mostly_text, label_rank, looks_like_labels
from mcda.io.table import Sheet, Table, numbered, unique_names

_TOTALS = {"total", "totals", "sum", "grand total", "average", "mean", "summe", "gesamt", "mittelwert", "moyenne"}
_STATISTICS = {*_TOTALS, "sd", "std", "stdev", "sem", "se", "median", "min", "max", "count", "n", "cv"}


@dataclass(frozen=True)
class Hints:
    """Names known from elsewhere to belong to columns (a label, a model's features) or to samples."""

    columns: Set[str] = frozenset()
    samples: Set[str] = frozenset()
    n_samples: int = 0

    def mostly_among(self, line: Cells) -> bool:
        """Whether a row or a column holds most of the expected names."""
        return len(self.columns) > 1 and len(self.columns & set(line.text())) >= max(2, 0.8 * len(self.columns))


@np.errstate(over="ignore", invalid="ignore")  # the guesses meet numbers of any size
def find_table(sheet: Sheet, layout: Layout, hints: Hints) -> Table:
    notes = list(sheet.notes)
    cells, lines, columns = _trim(sheet, layout, notes)
    in_columns = layout.samples == "columns" or (layout.samples is None and _samples_in_columns(cells, hints))
    place_word = "column" if in_columns else "row" if sheet.widths is None else "line"
    cells, places = (cells.T, columns + 1) if in_columns else (cells, lines)

    has_header = _has_header(cells, hints) if layout.header is None else layout.header
    names = [f"row {line}" for line in lines] if in_columns else numbered(len(columns))
    wordy = _wordy_rows(cells)
    keep = ~wordy
    if has_header:
        # Of several rows of text above the numbers (names, descriptions, units), the most varied names them.
        top = max(range(max(1, min(int(np.argmin(wordy)), 5))), key=lambda row: len(set(cells[row].text())))
        header = cells[top].text()
        if len(header) > 2 and len(cells) > top + 1 and set(cells[top + 1].text()) - {""} == {"-"}:  # no units
            keep[top + 1], wordy[top + 1] = False, True
        header[0] = header[0].removeprefix("#").strip() or header[0]
        names, keep[top], wordy[top] = unique_names(header, notes), False, False
    notes.append(
        f"Each {'column' if in_columns else 'row'} is a sample. "
        + (f"Names come from {place_word} {places[top]}." if has_header else "There is no header.")
    )
    if summaries := _summary_rows(cells, keep):
        notes.append(Alert(f"Left out, as a total: {place_word} {listing(places[-summaries:], quoted=False)}."))
        keep[-summaries:] = False
    if wordy.any():
        where = listing(places[wordy], quoted=False)
        notes.append(Alert(f"Left out, as text where the numbers belong: {place_word} {where}."))
    if not keep.any():
        raise InputError(
            f"{sheet.name} has a header but no rows below it. Add the data, or choose another file.", "header"
        )

    cells = cells[keep]
    table = Table(sheet.name, names, cells, places[keep], notes, place_word, has_header, sheet.parts)
    unnamed_first = has_header and not header[0]
    if (unnamed_first or (in_columns and has_header)) and len(set(table.text(0))) == len(cells) > 1:
        # Across, the corner cell names the features below it, not the samples beside it.
        first = "sample" if in_columns and label_rank(names[0]) is None and "sample" not in names else names[0]
        return replace(table, columns=[first, *names[1:]], id_column=0)
    if unnamed_first and cells[:, :1].numeric_columns()[0] and not (cells.numbers[:, 0] % 1 > 0).any():
        return replace(table, id_column=None if len(set(table.text(0))) < min(len(cells), 8) else 0)  # it may repeat
    return table


def _summary_rows(cells: Cells, keep: Array) -> int:
    """How many rows at the foot hold totals or statistics: so named, or the sum of the rows above."""
    if keep.sum() < 4:
        return 0
    found: list[str] = []
    for row in range(len(cells) - 1, max(len(cells) - 7, 2), -1):
        worded = np.flatnonzero(cells.kinds[row] == TEXT)[:3]
        for column, text in zip(worded, cells[row, worded].text(), strict=True):
            # "Average" may be a class, beside "Low" and "High".
            if (word := text.lower().rstrip(" :.")) in _STATISTICS and cells[:, column].text().count(text) == 1:
                found.append(word)
                break
        else:
            break
    if _TOTALS & set(found):  # "Max" alone may be a name
        return len(found)
    above, last = cells.numbers[:-1, :50][keep[:-1]], cells.numbers[-1, :50]
    sums = np.isclose(np.nansum(above, axis=0), last, rtol=1e-3, atol=0) & (last > np.fmax.reduce(above))
    return int(sums.sum() >= max(2, 0.8 * np.isfinite(last).sum()))


def _trim(sheet: Sheet, layout: Layout, notes: list[str]) -> tuple[Cells, Array, Array]:
    """The cells without titles, comments, footnotes and empty margins, with their line and column numbers."""
    filled = (sheet.cells.kinds != BLANK).sum(axis=1)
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

    cells, lines = sheet.cells[rows], sheet.lines[rows]
    if sheet.widths is not None and len(rows) > 1:
        _align(sheet.name, cells, lines, sheet.widths[rows], notes)
    columns = np.flatnonzero((cells.kinds != BLANK).any(axis=0))
    return cells if len(columns) == cells.kinds.shape[1] else cells[:, columns], lines, columns


def _asides(sheet: Sheet, rows: Array, *, guess_titles: bool) -> Array:
    kinds = sheet.cells.kinds[rows]
    filled, numbers = (kinds != BLANK).sum(axis=1), (kinds == NUMBER).sum(axis=1)
    first = sheet.cells[rows, np.argmax(kinds != BLANK, axis=1)]
    marked = np.zeros(len(rows), dtype=bool)
    odd = np.flatnonzero((first.kinds == TEXT) & ((numbers < np.median(numbers)) | (numbers == 0)))
    marked[odd] = [text.startswith(("#", "//", "% ")) for text in first[odd].text()]
    if marked.all():
        return ~marked
    usual, usual_numbers = np.median(filled[~marked]), np.median(numbers[~marked])
    widths = np.zeros(len(rows)) if sheet.widths is None else sheet.widths[rows]
    misshapen = widths != np.median(widths[~marked])
    comment = marked & (misshapen | ((numbers == 0) & (usual_numbers > 0)) | (filled < usual / 2))

    short = (filled < 0.75 * usual) & (first.kinds == TEXT) & (misshapen | (numbers == 0) | (filled <= usual / 3))
    # Between spaces, a title may have more words than the table has columns.
    long = misshapen & (filled > usual + 1) & (numbers <= usual_numbers / 2) & (np.roll(numbers, -1) == 0)
    above_numbers = np.roll(numbers >= max(usual_numbers, 1), -1)
    header_like = (filled >= max(usual - 1, 2)) & (numbers == 0) & above_numbers
    title = np.logical_and.accumulate((comment | short | long) & ~(header_like & (filled <= usual)))
    body = int(np.argmin(title))
    comment[body] = False  # "# x,y,label", as NumPy writes a header
    lone = short & (numbers == 0) & (filled == 1)
    for row in np.flatnonzero(lone)[-5:]:  # a sample with nothing but its class is no footnote
        column = int(np.argmax(kinds[row] != BLANK))
        lone[row] = first[row : row + 1].text()[0] not in sheet.cells[rows[~lone], column].text()
    footnote = np.logical_and.accumulate((comment | lone)[::-1])[::-1]
    aside = comment | footnote | title
    if not guess_titles:
        aside[: body + 1] = False
    return aside & ~aside.all()


def _align(name: str, cells: Cells, lines: Array, widths: Array, notes: list[str]) -> None:
    """Check that rows are equally long, and move R's header, which lacks a name for the row names."""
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


def _wordy_rows(cells: Cells) -> Array:
    """Rows with text in most of the numeric columns: units, a repeated header, a sample's call flags."""
    is_text, is_number = cells.kinds == TEXT, cells.kinds == NUMBER
    numbers = is_number.sum(axis=1)
    numeric = cells[numbers >= max(numbers.max() / 2, 1)].numeric_columns()
    return (is_text[:, numeric].sum(axis=1) > numeric.sum() / 2) & (numeric.sum() > 1)


def _has_header(cells: Cells, hints: Hints) -> bool:
    first, body = cells[0], cells[1:]
    names = first.text()
    if not len(body):
        return not (first.kinds == NUMBER).any()
    if hints.columns & {name for name, kind in zip(names, first.kinds, strict=True) if kind == TEXT}:
        return True
    if hints.mostly_among(first):
        return True
    numeric = body[~_wordy_rows(cells)[1:]].numeric_columns()
    worded = first.kinds[numeric] == TEXT
    if numeric.any() and worded.mean() >= 0.5:
        return True
    # Numbers can be names too: 0, 1, 2, or years, or wavelengths.
    values = first.numbers[numeric & (first.kinds == NUMBER)]
    steps = np.diff(values)
    if len(values) >= 3 and values[0] == 0 and (steps == 1).all():
        return True
    news = []
    for column in np.flatnonzero(~numeric)[:20]:
        under = body[:, column].text()
        telling_name = label_rank(names[column]) is not None or (has_id_name(names[column]) and len(values) > 2)
        if telling_name and names[column] not in under and not any(map(str.isdigit, names[column])):
            return True
        if len(set(under)) <= len(under) / 2:
            news.append(names[column] not in under)
    in_order = bool((steps > 0).all() or (steps < 0).all())
    if not len(values):
        return bool(worded.any()) or (bool(news) and all(news)) or (first.kinds[0] == BLANK and len(names) > 1)
    telling = worded.any() or first.kinds[0] == BLANK or (bool(news) and all(news))
    below = body.numbers[:, numeric & (first.kinds == NUMBER)]
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    foreign = len(values) >= 3 and len(body) >= 8 and (np.abs(values - (low + high) / 2) > high - low).mean() >= 0.8
    if foreign and (in_order or telling or (hints.samples and names[0] not in hints.samples)):
        return True
    return in_order and bool(telling) and (len(values) > 3 or not (values % 1).any())


def _samples_in_columns(cells: Cells, hints: Hints) -> bool:
    n_rows, n_columns = cells.kinds.shape
    if hints.mostly_among(cells[:, 0]) and not hints.mostly_among(cells[0]):
        return True
    if n_rows == 1 or n_columns < 4:
        return n_rows == 1 and n_columns > 3 and looks_like_labels(cells[0])
    across, down = cells[0].text(), cells[:, 0].text()
    if hints.columns & set(across):
        return False
    if hints.columns & {name for name in down if not name.isdecimal()}:
        return True
    if hints.samples:
        columns = (set(cells[:, column].text()) for column in (0, 1, 2, -1))
        hits = len(hints.samples & set(across))
        if hits >= n_columns / 3 and hits > max(len(hints.samples & column) for column in columns):
            return True
    if hints.n_samples and (fits := [size - hints.n_samples in (0, 1) for size in (n_rows, n_columns)]) != [False] * 2:
        return not fits[0]

    named = (c for c, name in enumerate(across) if label_rank(name) is not None)
    if any(looks_like_labels(cells[1:, column]) for column in named):
        return False
    # A flag column after every sample, as microarray software writes it.
    name, times = Counter(across).most_common(1)[0]
    if times >= max(3, n_columns / 3) and is_mostly_text(cells[1:, across.index(name)]):
        return True
    for row in (*range(min(3, n_rows)), -1):
        if label_rank(down[row]) is not None and looks_like_labels(cells[row, 1:]):
            return True

    values, runs = np.unique(cells.numbers[0], return_counts=True)
    in_runs = len(values) > 2 and runs.min() > 1 and (np.diff(cells.numbers[0]) >= 0).all()
    if in_runs and looks_like_labels(cells[0]):
        return True
    texts = np.flatnonzero(~cells[1:].numeric_columns())[:20]
    repeats = Counter(across[1:])  # gene,ctl,ctl,ctl,trt,trt,trt
    headed_by_classes = len(repeats) > 1 and min(repeats.values()) > 2 and (cells.kinds[0, 1:] == TEXT).all()
    if headed_by_classes and set(texts) <= {0} and len(set(down)) == n_rows:
        return True
    if any(looks_like_labels(cells[1:, column]) for column in (0, -1, *texts)):
        return False
    rows = [row for row in range(min(3, n_rows)) if row == 0 or is_mostly_text(cells[row, 1:])]
    return not hints.n_samples and any(looks_like_labels(cells[row, 1:]) for row in rows)
