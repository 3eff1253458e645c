"""A sheet with its samples in columns, turned. The other columns name and annotate the features."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mcda._text import Note, count, listing
from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.infer.tables.block import Block
from mcda.data.infer.tables.header import has_header
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.names import with_header
from mcda.data.infer.tables.producers import Producer, column_like
from mcda.data.infer.tables.sample_columns import SampleColumns, sample_columns
from mcda.data.infer.tables.trimming import summary_rows
from mcda.data.options import Layout, pick
from mcda.data.table import Margins, Table, unique_names

_UNCOUNTED = re.compile(
    r"__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|N_(unmapped|multimapping|noFeature|ambiguous)"
)
_COORDINATES = " ?chr(om|omosome)?", "(chrom)?start", "(chrom)?end"


def turned_table(table: Table, block: Block, producer: Producer | None, layout: Layout, hints: Hints) -> Table:
    """``table`` has all of the block's cells, turned."""
    if layout.header is False or not (block.has_header or producer or hints.sample_columns):
        named = has_header(table.cells, hints) if layout.header is None else layout.header
        return _with_annotations_aside(with_header(table, named))
    samples = sample_columns(table, block, producer, layout.view, hints)
    columns, named_by = list(samples.names), _names_column(table.name, block, samples, producer, hints)
    names = _names_of_lines(block, named_by, columns[0])
    rows = _rows_that_stay(block, names, producer, table.notes)
    names = [names[row] for row in rows]

    body = block.cells[np.ix_(rows, np.array(columns))]
    if list(samples.names.values()) != [block.header[column] for column in columns]:
        body = body.with_text(0, list(samples.names.values()))
    table = replace(
        table,
        columns=[table.columns[row] for row in rows],
        cells=Cells.beside([Cells.of_column(table.name, names), body]).T,
        places=table.places[[named_by or 0, *columns]],
        annotations=_annotations(block, samples, named_by, rows, names, table.notes),
        margins=Margins.of(block.cells, "columns", block.top, columns, named_by),
        views=list(samples.views),
    )
    table = with_header(table, True)
    table = replace(table, candidates=range(block.top, len(rows))) if block.top > 1 else _with_annotations_aside(table)
    return _with_top_margin(table, block, columns)


def _names_column(
    name: str, block: Block, samples: SampleColumns, producer: Producer | None, hints: Hints
) -> int | None:
    """Of the annotations, the one that names the features."""
    header, cells = block.header, block.cells
    others = [column for column in range(len(header)) if column not in samples.names]
    if hints.feature_names is not None:
        return pick(header, hints.feature_names, "column", name, "feature_names")
    if expected := [column for column in others[:30] if hints.mostly_among(cells[:, column])]:
        return expected[0]
    for pattern in producer.names if producer else ():
        if (column := column_like(pattern, header)) is not None:
            return column
    leading = [column for column in others if column < min(samples.names)]
    texts = [column for column in leading if not block.numeric[column]][:8]
    candidates = texts or leading[:1] or [column for column in others if not block.numeric[column]][:1]
    return max(candidates, key=lambda column: len(set(cells[:, column].text())), default=None)


def _names_of_lines(block: Block, named_by: int | None, first_sample: int) -> list[str]:
    cells = block.cells
    numbered = ["", *(f"row {row + 1}" for row in range(1, len(cells)))]
    names = numbered if named_by is None else cells[:, named_by].text()
    chromosome, start, end = (column_like(pattern, block.header[:8]) for pattern in _COORDINATES)
    if named_by == chromosome and None not in (chromosome, start, end):  # regions that have no other names
        regions = zip(names, cells[:, start].text(), cells[:, end].text(), strict=True)
        names = [names[0], *[f"{name}:{first}-{last}" for name, first, last in regions][1:]]
    for row in range(1, block.top):  # a line about the samples may have its title in any cell of the margin
        names[row] = names[row] or next(filter(None, cells[row, :first_sample].text()), "")
    return names


def _rows_that_stay(block: Block, names: Sequence[str], producer: Producer | None, notes: list[str]) -> Array:
    stays = np.ones(len(names), dtype=bool)
    for why, mask in _no_features(block, names, producer):
        if len(rows := np.flatnonzero(mask[1:]) + 1):
            some = listing((names[row] for row in rows.tolist()), 3)
            notes.append(Note(f"Left out, as {why}: {count(len(rows), 'feature')} ({some}).", "features_left_out"))
            stays[rows] = False
    return np.flatnonzero(stays)


def _no_features(block: Block, names: Sequence[str], producer: Producer | None) -> Iterator[tuple[str, Array]]:
    """Each reason to leave rows out, and those rows."""
    yield "counts of reads that belong to no gene", np.array([bool(_UNCOUNTED.fullmatch(name)) for name in names])
    if len(rows := np.arange(len(names))) > 20:  # among few features, "mean" may well be one
        yield "a total", rows >= len(rows) - summary_rows(block.cells, rows >= block.top)
    if producer and (producer.flags or producer.junk):
        flagged = np.array([bool(re.fullmatch(producer.junk, name)) for name in block.cells[:, 0].text()])
        for column in (column_like(pattern, block.header) for pattern in producer.flags):
            flagged |= column is not None and np.array(block.cells[:, column].text()) == "+"
        yield producer.junk_is, flagged
    if producer and producer.lineage:
        parents = {name.rpartition(producer.lineage)[0] for name in names}
        yield "sums of the taxa below them", np.array([name in parents for name in names])


def _annotations(
    block: Block, samples: SampleColumns, named_by: int | None, rows: Array, names: list[str], notes: list[str]
) -> pd.DataFrame | None:
    header, times = block.header, Counter(block.header)
    used = {named_by, *samples.names, *(column for view in samples.views.values() for column in view)}
    others = [column for column in range(len(header)) if column not in used]
    if titles := listing(dict.fromkeys(header[column] or "unnamed" for column in others), 6):
        notes.append(Note(f"Not samples, as they describe the features: {titles}.", "annotations"))
    # A column that every sample has, such as a flag, says nothing about a feature by itself.
    kept = [column for column in others if times[header[column]] == 1][:30]
    found = {header[column] or "description": block.cells[rows[1:], column].text() for column in kept}
    return pd.DataFrame(found, index=unique_names(names, [])[1:]) if found else None


def _with_top_margin(table: Table, block: Block, columns: list[int]) -> Table:
    """Its lines become columns that describe the samples."""
    if not (lines := block.margin.lines):
        return table
    kept = columns[: len(table.cells)]  # a total at the end has gone
    about = [Cells.of_column(table.name, [line[column] for column in kept]) for line in lines.values()]
    return replace(
        table,
        columns=unique_names([*table.columns, *lines], []),
        cells=Cells.beside([table.cells, *about]),
        candidates=table.candidates or range(1, len(table.columns)),
    )


def _with_annotations_aside(table: Table) -> Table:
    """Above a long list of features, all down to the last line of text describes the samples, numbers too."""
    texts = np.flatnonzero(~table.cells[:, :30].numeric_columns())
    if not len(texts) or len(table.columns) < 4 * (texts[-1] + 1) or texts[-1] > 2 * len(texts):
        return table
    return replace(table, candidates=range(texts[-1] + 1, len(table.columns)))
