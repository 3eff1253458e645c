"""Text files with commas, semicolons, tabs, bars or spaces between their fields."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from mcda import limits
from mcda._text import quote
from mcda.data.cells import Cells
from mcda.data.encoding import decode, doubts_about
from mcda.data.formats.regular_text import is_large, read_regular
from mcda.data.options import Layout
from mcda.data.table import Sheet
from mcda.errors import InputError

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "spaces": " "}
# Tabs hardly ever occur by accident, and spaces often do.
_TRUST = {"\t": 1.5, ";": 1.1, ",": 1.0, "|": 1.1, " ": 0.6}
_NUMBER = re.compile(r"\s*[-+−$€£(]{0,2}\.?\d+([.,']\d+|[ \u00a0]\d{3}){0,4}\.?([eE][-+]?\d+)?\s?[%€)]?\s*")
_EXCELS_HINT = r'(?i)"?sep=([^\r\n"])"?[^\r\n]*'
_LIST = re.compile(r"""(?<=")\[[^"]*\](?=")|\[[-+\d.eE ,\[]+\]+""")
_GLUED = re.compile(r"^-?[\d.]+[,;| \t]|[,;| \t]-?[\d.]+$")  # a number that another separator would set free


def read_delimited(name: str, content: bytes, layout: Layout) -> Sheet:
    if (
        layout.encoding is None
        and content.isascii()
        and b"\0" not in content
        and (sheet := _regular(name, content, "utf-8", layout))
    ):
        return sheet  # without so much as decoding it
    text, encoding = decode(name, content, layout.encoding)
    doubts = [] if layout.encoding else doubts_about(encoding, text)
    if not content.isascii() and (sheet := _regular(name, text.encode(errors="replace"), encoding, layout)):
        return replace(sheet, notes=[*sheet.notes[:1], *doubts, *sheet.notes[1:]])
    separator = _given_separator(layout.separator)
    if declared := re.match(_EXCELS_HINT, text):
        separator, text = separator or declared[1], text[declared.end() :]
    text = _unwrapped(text)
    separator = separator or _guess_separator(text)
    _check_size(name, text, separator)
    return _split_any(name, text, separator, layout, [_how(encoding, separator), *doubts])


def _how(encoding: str, separator: str) -> str:
    spelled = next((word for word, mark in SEPARATORS.items() if mark == separator), quote(separator))
    return f"Encoding: {encoding}. Separator: {spelled}."


def _regular(name: str, content: bytes, encoding: str, layout: Layout) -> Sheet | None:
    start = content[:500_000].decode(errors="replace")
    if (
        not is_large(content)
        or re.match(_EXCELS_HINT, start)
        or re.search(r"[\x00-\x08]", start[:100_000])
        or _unwrapped(start) != start
    ):
        return None
    separator = _given_separator(layout.separator) or _guess_separator(start)
    notes = [_how(encoding, separator)]
    cells = read_regular(name, content, separator, notes, layout.decimal)
    return (
        None
        if cells is None
        else Sheet(name, cells, np.arange(len(cells)) + 1, notes, np.full(len(cells), cells.kinds.shape[1]))
    )


def _split_any(name: str, text: str, separator: str, layout: Layout, notes: list[str]) -> Sheet:
    lines: list[int] = []
    widths: list[int] = []

    def rows() -> Iterator[list[str]]:
        reader, line = _reader(_lines(text), separator, exact=_single_spaces(text, separator)), 1
        try:
            for row in reader:
                if reader.line_num > line and _swallows_rows(row, separator, max(widths[-3:], default=2)):
                    raise csv.Error
                lines.append(line)
                widths.append(len(row))
                line = reader.line_num + 1
                yield row
        except csv.Error:
            raise InputError(
                f"{name}, line {line:,}: a quotation mark opens a field that runs on over the rows below, or the "
                "field is too long. Close or remove the mark, or choose another separator.",
                "separator",
            ) from None

    cells = Cells.of_rows(name, rows(), notes, layout.decimal, separator)
    return Sheet(name, cells, np.array(lines), notes, np.array(widths))


def _given_separator(separator: str | None) -> str | None:
    if separator is None:
        return None
    separator = {**SEPARATORS, "space": " ", "\\t": "\t"}.get(separator, separator)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(
            f"{quote(separator)} cannot separate fields. Give one character, or one of: {', '.join(SEPARATORS)}.",
            "separator",
        )
    return separator


def _lines(text: str) -> Iterator[str]:
    # Through UTF-8, as StringIO would hold four bytes a character.
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline="")


def _reader(lines: Iterable[str], separator: str, *, exact: bool = False) -> Any:
    if separator == " " and not exact:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=not exact)


def _single_spaces(text: str, separator: str) -> bool:
    """Whether two spaces hold an empty field between them, as pandas writes, instead of lining columns up."""
    if separator != " ":
        return False
    try:
        exact, padded = ({len(row) for row in _reader(_sample(text), " ", exact=way)} for way in (True, False))
    except csv.Error:
        return False
    return len(exact) == 1 < len(padded) and exact == {max(padded)}


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a field of several lines holds what look like whole rows of numbers."""
    inner = (line.split(separator) for field in row if field[:1] != "[" for line in field.splitlines()[1:])
    return any(len(fields) >= max(width, 2) and any(map(_NUMBER.fullmatch, fields)) for fields in inner)


def _sample(text: str) -> list[str]:
    start = _LIST.sub("0", text[:500_000])  # what separates the items of a list says nothing of the file
    lines = [line for line in islice(_lines(start), 300) if line.strip()]
    return [line for line in lines if not line.startswith("#")] or lines


def _unwrapped(text: str) -> str:
    """Excel quotes each whole line when it saves a file that it had opened as one column."""
    whole_line, sample = re.compile(r'^"((?:[^"\r\n]|"")*+)"(?=\r?$)', re.MULTILINE), _sample(text)
    splits = (line.split(mark) for line in sample for mark in ",;\t")
    if all(map(whole_line.match, sample)) and any(len(row) > 2 and _NUMBER.fullmatch(row[1]) for row in splits):
        return whole_line.sub(lambda match: match[1].replace('""', '"'), text)
    return text


def _guess_separator(text: str) -> str:
    """The separator that cuts the lines into equally many fields, and most cleanly into numbers."""
    sample = _sample(text)
    sample = sample[: max(30, 30_000 // max(len(sample[0]), 1))] if sample else sample  # long lines say enough sooner

    def score(separator: str) -> float:
        try:
            rows = list(_reader(sample, separator))
        except csv.Error:
            return 0
        if not rows:
            return 0
        width, times = max(Counter(map(len, rows)).items(), key=lambda item: (item[1], item[0]))
        fields = [field for row in rows if len(row) == width for field in row[:100] if field.strip()]
        clean = sum(1 if _NUMBER.fullmatch(f) else -0.8 * bool(_GLUED.search(f)) for f in fields)
        numeric = max(clean, 0) / max(len(fields), 1)
        return (width > 1) * times / len(rows) * (numeric + 0.1) * _TRUST[separator]

    scores = {separator: score(separator) for separator in _TRUST}
    if any(_cuts_header_and_rows_alike(sample, mark) for mark in _TRUST if mark != " "):
        scores[" "] = 0  # the spaces are inside the fields, as in "w1,cultivar 1"
    best = max(scores, key=scores.__getitem__)
    # One column of names with spaces in them, as in a file of labels, is one column.
    return best if scores[best] > (0.1 if best == " " else 0) else ","


def _cuts_header_and_rows_alike(sample: list[str], separator: str) -> bool:
    try:
        header, *rows = list(_reader(sample, separator)) or [[]]
    except csv.Error:
        return False
    has_numbers = any(_NUMBER.fullmatch(word.strip("\"'")) for field in header for word in field.split())
    return len(header) > 1 and not has_numbers and {len(row) for row in rows} == {len(header)}


def _check_size(name: str, text: str, separator: str) -> None:
    if separator != " ":
        limits.check("CELLS", text.count(separator) + text.count("\n"), name)
    elif sample := _sample(text):
        limits.check("CELLS", text.count("\n") * int(np.median([len(line.split()) for line in sample])), name)
