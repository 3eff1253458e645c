"""A quick way through large text files in which every line is a row, and all rows are equally long."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from mcda._typing import Array

_LEAST_BYTES, _MOST_COLUMNS = 100_000, 3000


def split_regular(text: str, separator: str) -> tuple[pa.Array, Array] | None:
    """The fields, and where each stands, as `Cells.of_strings` takes them. None for any other file."""
    width = text.count(separator, 0, max(text.find("\n"), 0)) + 1
    if len(text) < _LEAST_BYTES or not 1 < width <= _MOST_COLUMNS or separator == " " or not separator.isascii():
        return None
    has_quotes = '"' in text
    if has_quotes and ' "' in text:  # Arrow would not take that for the start of a quotation
        return None
    names = [str(column) for column in range(width)]
    try:
        table = csv.read_csv(
            pa.BufferReader(text.encode(errors="replace")),
            csv.ReadOptions(column_names=names, block_size=2**23),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    n = table.num_rows
    if has_quotes and n != text.count("\n") + (not text.endswith("\n")):  # a field runs over several lines
        return None
    # The header goes apart, so that what follows is column after column of bare numbers.
    head = [column[:1] for column in table.columns]
    strings = pa.concat_arrays([chunk for part in (*head, *table[1:].columns) for chunk in part.chunks])
    codes = np.empty((n, width), dtype=np.int32, order="F")
    codes[0], codes[1:] = np.arange(width), np.arange(width, n * width, dtype=np.int32).reshape(width, n - 1).T
    has_spaces = not text.isascii() or " " in text or (separator != "\t" and "\t" in text)
    return pc.utf8_trim_whitespace(strings) if has_spaces else strings, codes
