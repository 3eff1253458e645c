"""Finding the table in a sheet: its titles, its block of measurements, and which way the samples run."""

import re

import numpy as np

from mcda._text import Note, Question, listing
from mcda.data.cells import Cells
from mcda.data.infer.tables.block import Block
from mcda.data.infer.tables.header_lines import with_header_lines_read
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.orientation import weighed
from mcda.data.infer.tables.producers import Producer, producer_of
from mcda.data.infer.tables.samples_in_columns import turned_table
from mcda.data.infer.tables.samples_in_rows import upright_table
from mcda.data.infer.tables.sections import with_sections_joined
from mcda.data.infer.tables.spectra import spectra_table
from mcda.data.infer.tables.top_margin import TopMargin, without_top_margin
from mcda.data.infer.tables.trimming import trim
from mcda.data.infer.values.rating_scales import with_anchors_as_numbers
from mcda.data.options import Layout
from mcda.data.table import Sheet, Table, numbered


@np.errstate(over="ignore", invalid="ignore")  # the guesses meet numbers of any size
def find_table(sheet: Sheet, layout: Layout, hints: Hints) -> Table:
    margin = TopMargin()
    if layout.header is not False and not layout.skip_rows and sheet.cells.kinds.size:
        if layout.samples != "rows" and (spectra := spectra_table(sheet)):
            return spectra
        sheet, margin = without_top_margin(with_sections_joined(sheet))
        found = sheet if margin.columns or layout.samples == "columns" else with_header_lines_read(sheet)
        if isinstance(found, Table):
            return found
        sheet = found

    notes = list(sheet.notes)
    cells, lines, columns = trim(sheet, layout, notes)
    block = Block.of(with_anchors_as_numbers(_with_header_unquoted(cells), notes), margin.at(columns))
    producer = None if layout.header is False else producer_of(block.header)
    if producer and layout.samples in (None, producer.way):
        notes.append(Note(f"Read as a table from {producer.name}.", "producer"))
    else:
        producer = None

    if _way(block, producer, layout, hints, notes) == "rows":
        word = "row" if sheet.widths is None else "line"
        table = Table(sheet.name, numbered(len(columns)), block.cells, lines, notes, word, parts=sheet.parts)
        return upright_table(table, block, producer, layout, hints)
    titles = [f"row {line}" for line in lines]
    table = Table(sheet.name, titles, block.cells.T, columns + 1, notes, "column", parts=sheet.parts)
    return turned_table(table, block, producer, layout, hints)


def _with_header_unquoted(cells: Cells) -> Cells:
    """Single quotes round every name are no part of them."""
    quoted = re.compile(r"#?'(.*)'")
    if not quoted.fullmatch(cells[0, :1].text()[0]):
        return cells
    names = [match[1] for name in cells[0].text() if (match := quoted.fullmatch(name))]
    return cells.with_text(0, names) if len(names) == cells.kinds.shape[1] else cells


def _way(block: Block, producer: Producer | None, layout: Layout, hints: Hints, notes: list[str]) -> str:
    if layout.samples or producer or hints.sample_columns or block.margin.of_samples:
        return layout.samples or (producer.way if producer else "columns")
    way, is_close, reasons = weighed(block, hints)
    if is_close:
        other = "rows" if way == "columns" else "columns"
        doubt = f"Check the layout: samples are read as {way}, but they could be the {other} (--samples {other})."
        notes.append(Question(doubt, "samples", [way, other], close=True))
    elif way == "columns" and reasons:
        notes.append(Note(f"The table is turned, as {listing(reasons, quoted=False)} (--samples rows).", "turned"))
    return way
