"""Naming a table's columns from its header and its rows from its first column, without units and totals."""

from dataclasses import replace

import numpy as np

from mcda._text import Alert, listing
from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.infer.tables.trimming import summary_rows, wordy_rows
from mcda.data.table import Table, unique_names
from mcda.data.vocabulary import label_rank
from mcda.errors import InputError


def with_header(table: Table, named: bool) -> Table:
    table, notes = replace(table, named=named), table.notes
    # The margins of a turned table have been set aside, so all that is left of it are samples.
    wordy = wordy_rows(table.cells) & (table.margins is None)
    keep, corner = ~wordy, None
    names = "There is no header."
    if named:
        top = _row_of_names(table.cells, wordy)
        header = table.cells[top].text()
        corner = header[0] = header[0].removeprefix("#").strip() or header[0]
        table = replace(table, columns=unique_names(header, notes))
        names = f"Names come from {table.place(top)}."
        keep[top] = wordy[top] = False
        if _dashes_for_units(table.cells, top + 1):
            keep[top + 1], wordy[top + 1] = False, True
    notes.append(f"Each {'column' if table.place_word == 'column' else 'row'} is a sample. {names}")
    return _with_row_names(_samples(table, keep, wordy), unnamed_first=corner == "")


def _row_of_names(cells: Cells, wordy: Array) -> int:
    """Of several rows of text above the numbers (names, descriptions, units), the most varied names them."""
    return max(range(max(1, min(int(np.argmin(wordy)), 5))), key=lambda row: len(set(cells[row].text())))


def _dashes_for_units(cells: Cells, row: int) -> bool:
    return cells.kinds.shape[1] > 2 and len(cells) > row and set(cells[row].text()) - {""} == {"-"}


def _samples(table: Table, keep: Array, wordy: Array) -> Table:
    """The rows to ``keep``, without totals, and a note on each that goes."""
    word, places = table.place_word, table.places
    if summaries := summary_rows(table.cells, keep):
        table.notes.append(Alert(f"Left out, as a total: {word} {listing(places[-summaries:], quoted=False)}."))
        keep[-summaries:] = False
    if wordy.any():
        where = listing(places[wordy], quoted=False)
        table.notes.append(Alert(f"Left out, as text where the numbers belong: {word} {where}."))
    if not keep.any():
        raise InputError(
            f"{table.name} has a header but no rows below it. Add the data, or choose another file.", "header"
        )
    return replace(table, cells=table.cells.rows(keep), places=places[keep])


def _with_row_names(table: Table, *, unnamed_first: bool) -> Table:
    """The first column names the rows if it has no name itself, or if it was the header of samples in columns."""
    turned = table.place_word == "column"
    if not (unnamed_first or (turned and table.named)):
        return table
    cells, first, distinct = table.cells, table.columns[0], len(set(table.text(0)))
    if distinct == len(cells) > 1:
        if turned and label_rank(first) is None and "sample" not in table.columns:
            first = "sample"  # the corner cell names the features below it, not the samples beside it
        return replace(table, columns=[first, *table.columns[1:]], id_column=0)
    is_index = unnamed_first and cells[:, :1].numeric_columns()[0] and not (cells.numbers[:, 0] % 1 > 0).any()
    return replace(table, id_column=0) if is_index and distinct >= min(len(cells), 8) else table  # it may repeat
