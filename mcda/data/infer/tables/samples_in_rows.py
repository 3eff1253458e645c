"""A table that has a row for each sample, and its margins: lines about the features, and columns about the samples."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mcda._text import Alert, Note, listing
from mcda._typing import Array
from mcda.data.cells import NUMBER
from mcda.data.infer.signs.name_kinds import are_features, best_quantity, blocks_by_affix, is_axis
from mcda.data.infer.tables.block import Block
from mcda.data.infer.tables.header import has_header
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.names import with_header
from mcda.data.infer.tables.producers import Producer, column_like, matching
from mcda.data.infer.tables.sample_columns import chosen_quantity
from mcda.data.options import Key, Layout
from mcda.data.sample_choice import named_by
from mcda.data.table import Margins, Table, unique_names
from mcda.data.vocabulary import names_a_peaks_place

_MANY = 20


def upright_table(table: Table, block: Block, producer: Producer | None, layout: Layout, hints: Hints) -> Table:
    table = with_header(table, has_header(block.cells, hints) if layout.header is None else layout.header)
    columns, margin = np.flatnonzero(block.numeric).tolist(), block.margin
    if margin.lines:
        table = replace(table, annotations=pd.DataFrame(margin.lines, index=table.columns))
        table.notes.append(Note(f"These lines describe the features: {listing(margin.lines, 6)}.", "annotations"))
    if margin.has_names:
        table = replace(table, candidates=margin.columns)
    if producer and producer.samples:
        measured = [column for column, name in enumerate(table.columns) if not matching(producer.facts, name)]
        table = replace(table, id_column=column_like(producer.samples, table.columns), candidates=measured)
    table = replace(table, margins=Margins.of(block.cells, "rows", int(table.named), table.candidates or columns))
    return _with_one_quantity(_with_lines_about_features_aside(table, hints), block, layout.view)


def _with_one_quantity(table: Table, block: Block, view: Key | None) -> Table:
    """Where each compound has its retention time or m/z beside its area, the areas alone are features."""
    if not table.named or table.candidates is not None or sum(map(names_a_peaks_place, table.columns[:200])) < 4:
        return table
    names = [name if is_usable else "" for name, is_usable in zip(table.columns, block.without_text, strict=True)]
    blocks = blocks_by_affix(names, np.ones(len(names), dtype=bool))
    if not any(map(names_a_peaks_place, titles := list(blocks))):
        return table
    title = chosen_quantity(table, titles, best_quantity(titles), view)
    columns = [blocks[title].get(column, name) for column, name in enumerate(table.columns)]
    kept = sorted({*range(len(columns))} - {c for other in titles if other != title for c in blocks[other]})
    return replace(
        table,
        columns=unique_names([columns[column] for column in kept], table.notes),
        cells=table.cells[:, kept],
        candidates=np.flatnonzero(np.isin(kept, list(blocks[title]))).tolist(),
        id_column=0 if table.id_column == 0 else None,
        views=titles,
    )


def _with_lines_about_features_aside(table: Table, hints: Hints) -> Table:
    """Those that the user names by their first cell, and a spectrum's axis under the header."""
    firsts, numeric = table.cells[:50, 0].text(), table.cells[:2000].numeric_columns()
    rows = np.flatnonzero(named_by(hints.annotations, firsts, table.name, "annotations", "line"))
    if not len(rows) and table.named and _starts_with_an_axis(table, numeric):
        rows = np.array([0])
    if not len(rows):
        return table
    lines = {firsts[row] or "axis": table.cells[row].text() for row in rows}
    text = f"Not samples, as they describe the features: {listing(lines)}, on {table.place(rows[0])}."
    kept, columns = ~np.isin(np.arange(len(table.cells)), rows), table.columns
    if isinstance(hints.feature_names, str) and hints.feature_names in lines:
        names = zip(lines[hints.feature_names], columns, numeric, strict=True)
        columns = unique_names([new if is_numeric and new else old for new, old, is_numeric in names], table.notes)
    return replace(
        table,
        columns=columns,
        cells=table.cells.rows(kept),
        places=table.places[kept],
        notes=[*table.notes, Alert(text, "annotations")],
        annotations=pd.DataFrame(lines, index=columns),
    )


def _starts_with_an_axis(table: Table, numeric: Array) -> bool:
    columns = np.flatnonzero(numeric & (table.cells.kinds[0] == NUMBER))
    if len(table.cells) < 4 or not is_axis(first := table.cells.numbers[0, columns]):
        return False
    below = table.cells.numbers[1:200, columns]
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    return bool((np.abs(first - (low + high) / 2) > 2 * (high - low)).mean() > 0.8)


def with_columns_about_samples_aside(table: Table) -> Table:
    """Beside many columns that are named as taxa, genes or wavelengths, the few other numbers are no such thing."""
    if table.candidates is not None or not table.named or len(table.columns) < _MANY:
        return table
    ends = [*table.columns[:200], *table.columns[200:][-200:]]
    wavelengths = pd.to_numeric(pd.Series(ends), errors="coerce").to_numpy(float)
    is_feature = are_features(ends) | (
        ~np.isnan(wavelengths) if is_axis(wavelengths[~np.isnan(wavelengths)][:100]) else False
    )
    if is_feature.sum() < max(_MANY, 0.7 * len(ends)):
        return table
    block = range(int(np.argmax(is_feature)), len(table.columns) - int(np.argmax(is_feature[::-1])))
    outside = [*range(block.start), *range(block.stop, len(table.columns))]
    if not any(table.cells[:, outside].numeric_columns()):
        return table
    return replace(table, candidates=block)
