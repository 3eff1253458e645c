"""Excel workbooks (xlsx)."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import IO, Any

import numpy as np
import pyarrow.compute as pc

from mcda import limits
from mcda._text import listing, quote
from mcda.data.cells import Cells, as_text
from mcda.data.options import Layout, pick
from mcda.data.sources import open_zip
from mcda.data.table import Sheet
from mcda.errors import reading


def is_xlsx(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in content


def read_xlsx(name: str, content: bytes, layout: Layout) -> Sheet:
    import openpyxl

    with reading(name, "an Excel workbook", "Save it again as xlsx or CSV."), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        archive = open_zip(name, content)
        sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        titles = [sheet.title for sheet in sheets]
        if layout.sheet is None:
            visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
            sheet = next((sheet for sheet in visible if _has_numbers(sheet)), visible[0])
        else:
            sheet = sheets[pick(titles, layout.sheet, "sheet", name, "sheet")]
        others = [title for title in titles if title != sheet.title]
        notes = [f"Sheet: {quote(sheet.title)}." + (f" Not read: {listing(others)}." if others else "")]

        if (sheet.max_row or 0) < 2**20 and (sheet.max_column or 0) < 2**14:  # else whole columns were styled
            limits.check("CELLS", (sheet.max_row or 0) * (sheet.max_column or 0), name)
        sheet.reset_dimensions()  # some programs understate them
        cells = Cells.of_rows(name, _rows(sheet), notes, layout.decimal)
        cells = replace(cells, strings=pc.replace_substring_regex(cells.strings, r"^(-?\d+\.\d{3})e0$", r"\1"))
        _fill_merged(cells, archive.open(sheet._worksheet_path), notes)
    return Sheet(name, cells, np.arange(len(cells)) + 1, notes, parts=titles)


def _has_numbers(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True, max_col=200), 50)
    return sum(sum(bool(re.fullmatch(r"-?[\d.,]+(e.*)?", str(value))) for value in row) > 1 for row in rows) > 3


def _fill_merged(cells: Cells, xml: IO[bytes], notes: list[str]) -> None:
    """A cell merged down over rows, as a class often is, counts for each. Streaming, openpyxl does not tell."""
    from openpyxl.utils import column_index_from_string

    merged, tail = set(), b""
    while chunk := xml.read(2**20):
        merged |= set(re.findall(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"', tail + chunk))
        tail = chunk[-100:]
    for letters, first, last in merged:
        column = column_index_from_string(letters.decode()) - 1
        if column < cells.kinds.shape[1] and int(first) <= len(cells):
            for array in (cells.numbers, cells.kinds, cells.codes):
                array[int(first) : int(last), column] = array[int(first) - 1, column]
    if merged:
        notes.append("A cell that is merged over several rows counts for each of them.")


def _rows(sheet: Any) -> Iterator[list[str]]:
    for row in sheet.iter_rows(values_only=True):
        # The exponent marks a true number, so that 1.234 is not taken for a thousand among decimal commas.
        text = [f"{value!r}e0" if _torn(value) else as_text(value) for value in row]
        while text and not text[-1]:
            text.pop()
        yield text


def _torn(value: Any) -> bool:
    return isinstance(value, float) and 1 <= abs(value) < 1000 and repr(value)[-4:-3] == "."
