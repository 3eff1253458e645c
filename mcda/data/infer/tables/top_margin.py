"""Lines beside the header that describe the block's columns, as MS-DIAL, SomaScan and Perseus write them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mcda._text import listing
from mcda._typing import Array
from mcda.data.cells import BLANK, NUMBER, TEXT, numeric_columns
from mcda.data.infer.signs.name_kinds import names_a_quantity
from mcda.data.infer.tables.header_lines import carried_on
from mcda.data.table import Sheet, unique_names

_MOST_LINES = 150
_STATISTIC = re.compile(r"(?i)average|mean|median|st ?dev|sd|sem|cv")
_TAGGED = re.compile(r"#!\{(?:[CN]:)?(.+?)\}(.*)")


@dataclass(frozen=True)
class TopMargin:
    """``lines`` have a cell for each column of the sheet, by their titles. ``columns`` are those of the block.

    ``has_names`` says that the columns' names stood in the margin, so that all columns before them are a margin too.
    """

    lines: dict[str, list[str]] = field(default_factory=dict)
    columns: Sequence[int] = ()
    has_names: bool = False
    of_samples: bool = False  # the file itself says that the columns are samples

    def at(self, columns: Array) -> "TopMargin":
        """For the sheet with only these columns."""
        lines = {title: [line[column] for column in columns] for title, line in self.lines.items()}
        return replace(self, lines=lines, columns=np.flatnonzero(np.isin(columns, self.columns)).tolist())


def without_top_margin(sheet: Sheet) -> tuple[Sheet, TopMargin]:
    return _tagged_lines(sheet) or _lines_above_the_header(sheet) or (sheet, TopMargin())


def _tagged_lines(sheet: Sheet) -> tuple[Sheet, TopMargin] | None:
    """Below the header, "#!{Type}E" starts the line of types, in which E marks a column of values."""
    lines: dict[str, list[str]] = {}
    for row in range(1, min(len(sheet.cells) - 1, _MOST_LINES)):
        if not (tag := _TAGGED.fullmatch(sheet.cells[row, :1].text()[0])):
            break
        lines[tag[1]] = [tag[2], *sheet.cells[row, 1:].text()]
    if "Type" not in lines:
        return None
    body = sheet.rows(np.r_[0, len(lines) + 1 : len(sheet.cells)])
    columns = [column for column, kind in enumerate(lines.pop("Type")) if kind == "E"]
    return body, TopMargin(lines, columns, of_samples=True)


def _lines_above_the_header(sheet: Sheet) -> tuple[Sheet, TopMargin] | None:
    """They start only where the block does, which leaves the top left corner empty."""
    if not (corner := _empty_corner(sheet.cells.kinds[:_MOST_LINES])):
        return None
    cells, (rows, header, start) = sheet.cells, corner
    below = cells.kinds[header + 1 :][:2000]
    numeric = numeric_columns(below)
    has_titles = not numeric[start]
    holds_values = numeric | (~(below == TEXT).any(axis=0) & (below != BLANK).any(axis=0))
    run = np.flatnonzero(np.logical_and.accumulate(holds_values[start + has_titles :])) + start + has_titles
    if len(run) < 4 or (cells.kinds[header, run] == NUMBER).any():
        return None
    titles = [(has_titles and cells[row, [start]].text()[0]) or f"line {sheet.lines[row]}" for row in rows]
    lines = {
        title: _across(cells[row].text(), run, merged=not has_titles)
        for title, row in zip(unique_names(titles, []), rows, strict=True)
    }
    columns = [c for c in run.tolist() if not any(_STATISTIC.fullmatch(line[c]) for line in lines.values())]
    names = cells[header].text()
    has_names = not any(names[column] for column in columns)
    if len(columns) < 4 or not (distinct := _distinct_names(names, lines, columns)):
        return None
    body = sheet.rows(slice(header, None))
    others = sheet.lines[np.setdiff1d(np.flatnonzero((cells.kinds[:header] != BLANK).any(axis=1)), rows)]
    notes = [f"Left out, as a title: line {listing(others, quoted=False)}."] if len(others) else []
    cells = body.cells if distinct == names else body.cells.with_text(0, distinct)
    return replace(body, cells=cells, notes=[*body.notes, *notes]), TopMargin(lines, columns, has_names)


def _empty_corner(kinds: Array) -> tuple[list[int], int, int] | None:
    """The lines of the margin, the header, and the column in which the margin starts."""
    filled = kinds != BLANK
    starts, widths = np.argmax(filled, axis=1), filled.sum(axis=1)
    if not (is_indented := starts >= 2).any():
        return None
    first = int(np.argmax(is_indented))
    # Empty lines and short remarks may stand between them.
    header = first + int(np.argmax((~is_indented & (widths >= min(3, starts[first])))[first:]))
    rows = np.flatnonzero(is_indented[:header])
    if not len(rows) or header > len(kinds) - 3 or widths[rows].max() < 2:
        return None
    start = int(starts[rows].min())
    follows_data = (kinds[:first] == NUMBER).sum(axis=1).max(initial=0) > 2
    return None if follows_data or (kinds[header, :start] == TEXT).mean() < 0.9 else (rows.tolist(), header, start)


def _across(line: list[str], columns: Array, *, merged: bool) -> list[str]:
    """The cells above these neighbouring columns, and no others."""
    before, own, after = line[: columns[0]], line[columns[0] : columns[-1] + 1], line[columns[-1] + 1 :]
    return [""] * len(before) + (carried_on(own) if merged else own) + [""] * len(after)


def _distinct_names(names: list[str], lines: dict[str, list[str]], columns: list[int]) -> list[str] | None:
    """The header, completed from the line of the margin that tells the columns apart. That line leaves ``lines``."""
    times = Counter(names[column] for column in columns)
    if len(times) == len(columns):
        return names
    for title, line in lines.items():
        completed = list(names)
        for column in columns:
            if times[names[column]] > 1:
                completed[column] = ": ".join(filter(None, (line[column], names[column])))
        # "leaf" above "length" is no quantity above a sample: those are levels of one name.
        if len({completed[c] for c in columns}) == len(columns) and ("" in times or any(map(names_a_quantity, line))):
            del lines[title]
            return completed
    return None
