"""What a file holds, to a table with a row for each sample."""

import re
from dataclasses import replace

from mcda._typing import Array
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.layout import find_table
from mcda.data.infer.tables.long_tables import pivoted
from mcda.data.infer.tables.named_arrays import arrange
from mcda.data.infer.tables.samples_in_rows import with_columns_about_samples_aside
from mcda.data.infer.values.bounds import with_bounds_as_numbers
from mcda.data.infer.values.lists import with_vectors_as_columns
from mcda.data.infer.values.missing_values import with_codes_as_missing
from mcda.data.infer.values.rating_scales import with_anchors_as_numbers, with_scales
from mcda.data.options import Layout, Options
from mcda.data.table import Sheet, Table
from mcda.errors import reading


def table_of(name: str, contents: Sheet | Table | dict[str, Array], layout: Layout, hints: Hints) -> Table:
    """The part that depends on the file's layout alone."""
    if isinstance(contents, dict):
        with reading(name, "arrays of numbers and text"):
            contents = arrange(name, contents, layout)
    table = find_table(contents, layout, hints) if isinstance(contents, Sheet) else contents
    table = replace(table, cells=table.cells.without_formula_guards(), columns=list(map(_unguarded, table.columns)))
    return with_bounds_as_numbers(with_vectors_as_columns(table))


def shaped(table: Table, options: Options) -> Table:
    """What is then done to every table, from a file or from memory."""
    if table.index is not None:  # a file's have been read already
        table = replace(table, cells=with_anchors_as_numbers(table.cells, table.notes, 0))
    table = pivoted(with_codes_as_missing(table, options.missing_codes), options.pivot)
    table = with_scales(table, options.scales, {options.label, options.group, options.batch, options.id_column})
    return with_columns_about_samples_aside(table)


def _unguarded(name: str) -> str:
    return re.sub(r"^'(?=\s*[-=+@])", "", name)
