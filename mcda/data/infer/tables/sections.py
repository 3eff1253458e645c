"""One small table after another, each below a title such as "Compound 2: Alanine", joined into one long table."""

import re
from dataclasses import replace

import numpy as np

from mcda._text import Note, quote
from mcda.data.cells import BLANK, NUMBER, Cells, tally
from mcda.data.table import Sheet

_TITLE = re.compile(r"(\D+?)\s*\d*\s*:\s*(.+)")


def with_sections_joined(sheet: Sheet) -> Sheet:
    """The titles become a column. Every section must start with the same header."""
    cells = sheet.cells
    if not (tally(cells.kinds[:2000] != BLANK, 1) == 1).any():
        return sheet
    filled = tally(cells.kinds != BLANK, 1)
    lines = np.flatnonzero(filled)
    is_header = (filled[lines] > 2) & (tally(cells.kinds == NUMBER, 1)[lines] == 0)
    starts = np.flatnonzero((filled[lines[:-1]] == 1) & is_header[1:])
    titles = [_TITLE.fullmatch("".join(cells[row].text())) for row in lines[starts]]
    headers = {tuple(cells[row].text()) for row in lines[starts + 1]}
    found = [title for title in titles if title]
    if len(found) < max(3, len(titles)) or len(headers) > 1 or len({title[1] for title in found}) > 1:
        return sheet
    places = np.setdiff1d(np.arange(starts[0], len(lines)), np.r_[starts, starts[1:] + 1])
    names = [found[section][2] for section in np.searchsorted(starts, places[1:]) - 1]
    body, key = sheet.rows(lines[places]), found[0][1]
    text = (
        f"The file's {len(starts):,} sections are joined from line {body.lines[0]} on, with their titles as "
        f"{quote(key)}."
    )
    joined = Cells.beside([body.cells, Cells.of_column(sheet.name, [key, *names])])
    return replace(body, cells=joined, widths=None, notes=[*body.notes, Note(text, "sections")])
