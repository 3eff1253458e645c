"""Cells of the features that hold no number."""

from dataclasses import replace

import numpy as np

from mcda._text import Alert, count, listing, quote
from mcda.data.cells import TEXT
from mcda.data.dataset import Dataset
from mcda.data.table import Table
from mcda.errors import InputError


def handle_missing(data: Dataset, table: Table, features: list[int], missing: str) -> Dataset:
    gaps = np.isnan(data.X)
    if not gaps.any():
        return data
    notes = list(data.notes)
    strays = np.argwhere(gaps & (table.cells.kinds[:, features] == TEXT))
    if len(strays):
        places = [
            f"{quote(table.cells[row : row + 1, features[column]].text()[0])} on {table.place(row)} "
            f"in {quote(data.feature_names[column])}"
            for row, column in strays[:8]
        ]
        more = f", and {len(strays) - 8:,} more" if len(strays) > 8 else ""
        notes.append(Alert(f"Not a number, and so counted as missing: {'; '.join(places)}{more}."))
    rows, per_column = np.flatnonzero(gaps.any(axis=1)), gaps.sum(axis=0)
    columns = (f"{quote(data.feature_names[c])} ({per_column[c]:,})" for c in np.flatnonzero(per_column))
    account = (
        f"{count(int(gaps.sum()), 'missing value')} in {count(len(rows), 'row')}: in {listing(columns, quoted=False)}, "
        f"on {table.place_word} {listing(table.places[rows], quoted=False)}. "
        + ("Those rows are dropped." if missing == "drop" else "Fitting fills them with the training rows' medians.")
    )
    if missing != "drop" and (empty := gaps.all(axis=1)).any():
        account += f" All values are missing on {table.place_word} {listing(table.places[empty], quoted=False)}."
    data = replace(data, notes=[*notes, Alert(account)])
    if missing == "drop" and len(rows) == len(gaps):
        raise InputError(
            f"Every row of {table.name} has a missing value, so dropping them leaves nothing. Fill them instead, "
            f"or leave out {quote(data.feature_names[per_column.argmax()])}.",
            "missing",
        )
    return data.take(np.flatnonzero(~gaps.any(axis=1))) if missing == "drop" else data
