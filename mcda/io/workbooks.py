"""Excel workbooks and Parquet files."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcda._text import listing, quote
from mcda.errors import InputError, reading
from mcda.io import limits
from mcda.io.cells import Cells, as_text
from mcda.io.options import Layout, pick
from mcda.io.roles import label_rank
from mcda.io.sources import open_zip
from mcda.io.table import Sheet, Table, unique_names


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


def read_parquet(name: str, content: bytes) -> Table:
    import pyarrow.parquet as pq

    with reading(name, "Parquet"):
        file = pq.ParquetFile(io.BytesIO(content))
        groups = [file.metadata.row_group(i) for i in range(file.metadata.num_row_groups)]
        limits.check("CELLS", sum(g.column(c).num_values for g in groups for c in range(g.num_columns)), name)
        limits.check("BYTES", sum(group.total_byte_size for group in groups), name)
        table = file.read()
        if not table.num_rows or not table.num_columns:
            raise InputError(f"{name} is empty. Choose a file with a row for each sample.")
        names, parts = [], []
        for title, column in zip(table.column_names, table.columns, strict=True):
            parts.append(_parquet_column(name, title, column.combine_chunks()))
            width = parts[-1].kinds.shape[1]
            names += [title] if width == 1 else [f"{title}[{i}]" for i in range(width)]
    notes = ["Read as Parquet. Each row is a sample."]
    return Table(name, unique_names(names, notes), Cells.beside(parts), np.arange(table.num_rows) + 1, notes)


def _parquet_column(name: str, title: str, column: pa.Array) -> Cells:
    def is_number(kind: pa.DataType) -> bool:
        return pa.types.is_integer(kind) or pa.types.is_floating(kind)

    if pa.types.is_floating(column.type):
        return Cells.of_numbers(column.to_numpy(zero_copy_only=False)[:, None])
    if pa.types.is_list(column.type) or pa.types.is_large_list(column.type) or pa.types.is_fixed_size_list(column.type):
        lengths = pc.unique(pc.list_value_length(column)).drop_null().to_pylist()
        if is_number(column.type.value_type) and len(lengths) == 1 and lengths[0] and label_rank(title) is None:
            limits.check("CELLS", len(column) * lengths[0], name)
            embedding, known = np.full((len(column), lengths[0]), np.nan), np.asarray(column.is_valid(), dtype=bool)
            embedding[known] = column.flatten().to_numpy(zero_copy_only=False).reshape(known.sum(), -1)
            return Cells.of_numbers(embedding)
        return Cells.of_column(name, (";".join(map(as_text, tags or [])) for tags in column.to_pylist()))
    if is_number(column.type):
        numbers = column.to_numpy(zero_copy_only=False).astype(float)
        if not (np.abs(numbers) > 2**53).any():  # longer ids would lose digits
            return Cells.of_numbers(numbers[:, None])
    return Cells.of_column(name, column.to_pylist())
