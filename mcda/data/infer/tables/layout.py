"""Finding the table in a sheet: its titles, its header and which way the samples run."""

from dataclasses import replace

import numpy as np

from mcda._text import Alert, Note, Question, listing
from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.infer.tables.block import Block
from mcda.data.infer.tables.header import has_header
from mcda.data.infer.tables.header_lines import with_header_lines_read
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.orientation import weighed
from mcda.data.infer.tables.producers import Producer, producer_of
from mcda.data.infer.tables.samples_in_columns import Turning
from mcda.data.infer.tables.samples_in_rows import with_lines_about_features_aside
from mcda.data.infer.tables.trimming import summary_rows, trim, wordy_rows
from mcda.data.infer.values.rating_scales import with_anchors_as_numbers
from mcda.data.options import Layout
from mcda.data.table import Margins, Sheet, Table, numbered, unique_names
from mcda.data.vocabulary import label_rank
from mcda.errors import InputError


@np.errstate(over="ignore", invalid="ignore")  # the guesses meet numbers of any size
def find_table(sheet: Sheet, layout: Layout, hints: Hints) -> Table:
    if layout.header is not False and not layout.skip_rows and layout.samples != "columns":
        if isinstance(found := with_header_lines_read(sheet), Table):
            return found
        sheet = found
    notes = list(sheet.notes)
    cells, lines, columns = trim(sheet, layout, notes)
    cells = with_anchors_as_numbers(cells, notes)
    block = Block.of(cells)
    producer = producer_of(block.header) if layout.header is not False and layout.samples != "rows" else None
    if producer:
        notes.append(Note(f"Read as a table from {producer.name}.", "producer"))
    if _way(block, producer, layout, hints, notes) == "rows":
        word = "row" if sheet.widths is None else "line"
        table = Table(sheet.name, numbered(len(columns)), cells, lines, notes, word, parts=sheet.parts)
        table = _with_header(table, has_header(cells, hints) if layout.header is None else layout.header)
        margins = Margins.of(cells, "rows", int(table.named), np.flatnonzero(block.numeric).tolist())
        return replace(with_lines_about_features_aside(table, hints), margins=margins)
    table = Table(
        sheet.name, [f"row {line}" for line in lines], cells.T, columns + 1, notes, "column", parts=sheet.parts
    )
    if layout.header is False or not (block.has_header or producer or hints.sample_columns):
        named = has_header(table.cells, hints) if layout.header is None else layout.header
        return _with_annotations_aside(_with_header(table, named))
    turning = Turning(sheet.name, block, producer, hints, notes)
    turning.choose_samples(layout.view)
    cells, rows, kept, annotations, margins = turning.reduced()
    table = replace(table, columns=[table.columns[row] for row in rows], cells=cells.T, places=columns[kept] + 1)
    table = _with_header(replace(table, annotations=annotations, margins=margins, views=turning.views), True)
    return replace(table, candidates=range(block.top, len(rows))) if block.top > 1 else _with_annotations_aside(table)


def _way(block: Block, producer: Producer | None, layout: Layout, hints: Hints, notes: list[str]) -> str:
    if layout.samples or producer or hints.sample_columns:
        return layout.samples or ("rows" if producer and producer.long else "columns")
    way, is_close, reasons = weighed(block, hints)
    if is_close:
        other = "rows" if way == "columns" else "columns"
        doubt = f"Check the layout: samples are read as {way}, but they could be the {other} (--samples {other})."
        notes.append(Question(doubt, "samples", [way, other], close=True))
    elif way == "columns" and reasons:
        notes.append(Note(f"The table is turned, as {listing(reasons, quoted=False)} (--samples rows).", "turned"))
    return way


def _with_header(table: Table, named: bool) -> Table:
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


def _with_annotations_aside(table: Table) -> Table:
    """Above a long list of features, all down to the last line of text describes the samples, numbers too."""
    texts = np.flatnonzero(~table.cells[:, :30].numeric_columns())
    if not len(texts) or len(table.columns) < 4 * (texts[-1] + 1) or texts[-1] > 2 * len(texts):
        return table
    return replace(table, candidates=range(texts[-1] + 1, len(table.columns)))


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
