"""Headers of more than one line: Orange's names, types and flags, and names on several levels."""

import re
from dataclasses import replace

import numpy as np

from mcda._text import listing
from mcda.data.cells import BLANK, NUMBER
from mcda.data.table import Sheet, Table, unique_names

_ORANGE_TYPE = re.compile(r"[cdst]?|continuous|discrete|string|time|text|basket|\S+( \S+)+")
_ORANGE_FLAG = re.compile(r"[cmiw]|class|meta|ignore|weight|\S+=\S*")


def with_header_lines_read(sheet: Sheet) -> Sheet | Table:
    """A table if the header declares the columns; else the sheet, with its levels of names joined if it has any."""
    filled = (sheet.cells.kinds[:40] != BLANK).sum(axis=1)
    lines = np.flatnonzero(filled)
    for titles in range(min(6, len(lines))):
        top = lines[titles : titles + 8]
        # Nearly every sheet fails on its first lines, before any copy is made.
        if orange_table(sheet.rows(top)) or with_levels_joined(head := sheet.rows(top)) is not head:
            body = sheet.rows(np.r_[lines[titles:], len(filled) : len(sheet.cells)])
            if titles:
                where = listing(sheet.lines[lines[:titles]], quoted=False)
                body = replace(body, notes=[*body.notes, f"Left out, as a title: line {where}."])
            return orange_table(body) or with_levels_joined(body)
        if filled[lines[titles]] > max(2, filled.max() / 2):
            break
    return sheet


def orange_table(sheet: Sheet) -> Table | None:
    if len(sheet.cells) < 4:
        return None
    types = [text.lower() for text in sheet.cells[1].text()]
    if not {"c", "d", "continuous", "discrete"} & set(types) or not all(map(_ORANGE_TYPE.fullmatch, types)):
        return None
    flags = [set(text.lower().split()) for text in sheet.cells[2].text()]
    has_flags = all(_ORANGE_FLAG.fullmatch(flag) for some in flags for flag in some)
    if not has_flags and not {"continuous", "discrete"} & set(types):
        return None
    flags, start = (flags, 3) if has_flags else ([set() for _ in types], 2)  # an empty line of flags is gone by now
    rows = start + np.flatnonzero((sheet.cells.kinds[start:] != BLANK).any(axis=1))
    if not len(rows):
        return None
    notes = [*sheet.notes, "Read with Orange's three header lines: names, types and flags."]
    aside = {"m", "meta", "i", "ignore", "w", "weight"}
    return Table(
        sheet.name,
        unique_names(sheet.cells[0].text(), notes),
        sheet.cells[rows],
        sheet.lines[rows],
        notes,
        "line",
        parts=sheet.parts,
        labels=[i for i, some in enumerate(flags) if some & {"c", "class"}],
        candidates=[i for i, some in enumerate(flags) if not some & aside and types[i] not in ("t", "time")],
        nominal=[i for i, kind in enumerate(types) if kind in ("d", "discrete") or " " in kind],
    )


def with_levels_joined(sheet: Sheet) -> Sheet:
    """ "leaf" above "length" becomes "leaf length", where no level names the columns by itself."""
    cells = sheet.cells
    has_numbers = (cells.kinds[:6] == NUMBER).any(axis=1)
    is_index_name = (cells.kinds[:6, 1:] == BLANK).all(axis=1)
    ends = (
        np.flatnonzero(is_index_name)
        if is_index_name[2:4].any() and cells.kinds[0, 0] == BLANK
        else np.flatnonzero(has_numbers | is_index_name)
    )
    if not len(ends) or not 2 <= (depth := int(ends[0])) <= 3 or len(cells) < depth + 3:
        return sheet
    *upper, lowest = (cells[row].text() for row in range(depth))
    if any(_all_differ(level) for level in (*upper, lowest)) or len(set(upper[0]) - {""}) < 2:
        return sheet
    levels = [*map(carried_on, upper), lowest]
    names = [" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*levels, strict=True)]
    if not _all_differ(names) or (
        lowest[0] and upper[0][0] and not is_index_name[depth] and _all_differ(cells[depth:, 0].text())
    ):
        return sheet  # the lines have names of their own, as annotations above samples in columns do
    last = depth if is_index_name[depth] else depth - 1
    names[0] = cells[depth, :1].text()[0] if is_index_name[depth] else names[0]
    note = f"The names join the levels on line {listing(sheet.lines[:depth], quoted=False)}."
    widths = None if sheet.widths is None else sheet.widths[last:]
    return replace(
        sheet,
        cells=cells[last:].with_text(0, names),
        lines=sheet.lines[last:],
        widths=widths,
        notes=[*sheet.notes, note],
    )


def _all_differ(level: list[str]) -> bool:
    return len(set(level[1:])) == len(level[1:]) and "" not in level[1:]


def carried_on(level: list[str]) -> list[str]:
    """A cell merged over several columns holds its text in the first alone."""
    carried = level[:1]
    for text in level[1:]:
        carried.append(text or carried[-1])
    return carried
