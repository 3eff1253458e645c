"""A quick way through large files of plain text in which every line is a row, and all rows are equally long."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from mcda import limits
from mcda.data.cells import BLANK, NUMBER, Cells

_LEAST_BYTES, _MOST_COLUMNS, _SAMPLE = 100_000, 3000, 300
_MEASUREMENT = re.compile(rb"-?\d+\.\d+([eE][-+]?\d+)?")


def is_large(content: bytes) -> bool:
    return len(content) >= _LEAST_BYTES


def read_regular(name: str, content: bytes, separator: str, notes: list[str], decimal: str | None) -> Cells | None:
    """The cells of UTF-8 ``content``, or None if it is not such a file."""
    head = [line.split(separator.encode()) for line in content[: 2**20].splitlines()[:-1][:_SAMPLE]]
    if len(head) < 3 or not 1 < len(head[0]) <= _MOST_COLUMNS or separator not in ",;\t|":
        return None
    has_quotes = b'"' in content
    if has_quotes and b' "' in content:  # Arrow would not take that for the start of a quotation
        return None
    if len(content) > limits.limit("CELLS"):  # a cell takes a byte at least
        limits.check("CELLS", _count(content, "\n") * len(head[0]), name)
    # With no comma in any cell, a point can only be the decimal mark.
    has_points = decimal != "," and separator != ";" and (not has_quotes if separator == "," else b"," not in content)
    measured = _measured(head) if has_points else []
    header, _, _ = content[: 2**20].partition(b"\n")
    top = _parse(header + b"\n", separator, len(head[0]), [])
    body = memoryview(content)[len(header) + 1 :]
    rest = _parse(body, separator, len(head[0]), measured)
    if rest is None or not all(pc.all(pc.is_finite(rest[column])).as_py() for column in measured):
        rest, measured = _parse(body, separator, len(head[0]), []), []
    if top is None or rest is None or top.num_rows != 1:
        return None
    if has_quotes and rest.num_rows + 1 != _count(content, "\n") + (not content.endswith(b"\n")):
        return None  # a field runs over several lines
    return _cells(name, top, rest, measured, notes, decimal, separator)


def _count(content: bytes, mark: str) -> int:
    every = np.frombuffer(content, np.uint8)
    return sum(
        int(np.count_nonzero(every[start : start + 2**18] == ord(mark))) for start in range(0, len(every), 2**18)
    )


def _measured(head: list[list[bytes]]) -> list[int]:
    """Columns whose spelling will never matter: fractions, too varied to be a label, and not first, as an id is."""
    if any(len(row) != len(head[0]) for row in head):
        return []
    columns = enumerate(zip(*head[1:], strict=True))
    return [
        i
        for i, column in columns
        if i and len(set(column)) > len(column) / 2 and all(map(_MEASUREMENT.fullmatch, column[:20]))
    ]


def _parse(content: bytes | memoryview, separator: str, width: int, measured: list[int]) -> pa.Table | None:
    types = {str(column): pa.large_string() for column in range(width)} | {
        str(column): pa.float64() for column in measured
    }
    try:
        return csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)),
            csv.ReadOptions(column_names=list(types), block_size=2**21),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=types, null_values=[""]),
        )
    except pa.ArrowInvalid:
        return None


def _cells(
    name: str, top: pa.Table, rest: pa.Table, measured: list[int], notes: list[str], decimal: str | None, separator: str
) -> Cells:
    n, width = rest.num_rows + 1, rest.num_columns
    spelled = sorted(set(range(width)) - set(measured))
    # The header goes apart, so that what follows is column after column of bare numbers.
    parts = [*top.columns, *(rest[column] for column in spelled)]
    strings = pc.utf8_trim_whitespace(pa.concat_arrays([chunk for part in parts for chunk in part.chunks]))
    codes = np.empty((n, len(spelled)), dtype=np.int32, order="F")
    codes[0], codes[1:] = spelled, np.arange(width, len(strings)).reshape(len(spelled), n - 1).T
    typed = Cells.of_strings(name, strings, codes, notes, decimal, separator)
    if not measured:
        return typed
    names = Cells.of_strings(name, strings[:width], np.arange(width, dtype=np.int32)[None], [], ".", separator)
    cells = Cells(
        np.empty((n, width), order="F"),
        np.full((n, width), NUMBER, np.int8, "F"),
        np.full((n, width), -1, np.int32, "F"),
        typed.strings,
    )
    for column in measured:
        np.concatenate(
            [chunk.to_numpy(zero_copy_only=False) for chunk in rest[column].chunks], out=cells.numbers[1:, column]
        )
        if rest[column].null_count:
            cells.kinds[np.isnan(cells.numbers[:, column]), column] = BLANK
    for part in ("numbers", "kinds", "codes"):
        getattr(cells, part)[:1] = getattr(names, part)
        getattr(cells, part)[:, spelled] = getattr(typed, part)
    return cells
