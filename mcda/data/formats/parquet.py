"""Parquet. A column of equally long lists of numbers becomes that many columns."""

import io

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcda import limits
from mcda.data.cells import Cells, as_text
from mcda.data.options import Layout
from mcda.data.table import Table, unique_names
from mcda.data.vocabulary import label_rank
from mcda.errors import InputError, reading


def read_parquet(name: str, content: bytes, layout: Layout | None = None) -> Table:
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
