"""The margins of a table that has a row for each sample: lines about the features, and columns about the samples."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mcda._text import Alert, listing
from mcda._typing import Array
from mcda.data.cells import NUMBER
from mcda.data.infer.signs.name_kinds import are_features, is_axis
from mcda.data.infer.tables.hints import Hints
from mcda.data.sample_choice import named_by
from mcda.data.table import Table, unique_names

_MANY = 20


def with_lines_about_features_aside(table: Table, hints: Hints) -> Table:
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
