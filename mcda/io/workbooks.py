"""Excel workbooks and Parquet files."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcda._text import listing, quote
from mcda.errors import InputError, reading
from mcda.io import limits
from mcda.io.cells import Cells, as_text
from mcda.io.options import Layout, pick
from mcda.io.sources import open_zip
from mcda.io.table import Sheet, Table, unique_names


def read_xlsx(name: str, content: bytes, layout: Layout) -> Sheet:
    import openpyxl

    with reading(name, "an Excel workbook", "Save it again as xlsx or CSV."), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        open_zip(name, content)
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
    return Sheet(name, cells, np.arange(len(cells)) + 1, notes, parts=titles)


def _has_numbers(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True, max_col=200), 50)
    return sum(sum(isinstance(value, int | float) for value in row) > 1 for row in rows) > 3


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
            parts.append(_parquet_column(name, column.combine_chunks()))
            width = parts[-1].kinds.shape[1]
            names += [title] if width == 1 else [f"{title}[{i}]" for i in range(width)]
    notes = ["Read as Parquet. Each row is a sample."]
    return Table(name, unique_names(names, notes), Cells.beside(parts), np.arange(table.num_rows) + 1, notes)


def _parquet_column(name: str, column: pa.Array) -> Cells:
    def is_number(kind: pa.DataType) -> bool:
        return pa.types.is_integer(kind) or pa.types.is_floating(kind)

    if pa.types.is_floating(column.type):
        return Cells.of_numbers(column.to_numpy(zero_copy_only=False)[:, None])
    if pa.types.is_list(column.type) or pa.types.is_large_list(column.type) or pa.types.is_fixed_size_list(column.type):
        lengths = pc.unique(pc.list_value_length(column)).to_pylist()
        if is_number(column.type.value_type) and len(lengths) == 1 and lengths[0]:  # an embedding
            return Cells.of_numbers(column.flatten().to_numpy(zero_copy_only=False).reshape(len(column), -1))
        return Cells.of_column(name, (";".join(map(as_text, tags or [])) for tags in column.to_pylist()))
    if is_number(column.type):
        numbers = column.to_numpy(zero_copy_only=False).astype(float)
        if not (np.abs(numbers) > 2**53).any():  # longer ids would lose digits
            return Cells.of_numbers(numbers[:, None])
    return Cells.of_column(name, column.to_pylist())
