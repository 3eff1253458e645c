"""Cells of the features that hold no number."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcda._text import Alert, Note, Question, count, listing, quote
from mcda.data.cells import MISSING, TEXT, Cells
from mcda.data.dataset import Dataset
from mcda.data.table import Table
from mcda.errors import InputError

_CODES = -9, -77, -88, -99, -999, -9999, 99, 999, 9999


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


def with_codes_as_missing(table: Table, codes: Sequence[float]) -> Table:
    if not codes or not (is_code := np.isin(table.cells.numbers, codes)).any():
        return table

    def emptied(cells: Cells) -> Cells:
        return replace(
            cells,
            numbers=np.where(is_code, np.nan, cells.numbers),
            kinds=np.where(is_code, np.int8(MISSING), cells.kinds),
        )

    note = Note(
        f"Read as missing: {listing((f'{code:g}' for code in codes), quoted=False)}, in "
        f"{count(int(is_code.sum()), 'cell')}.",
        "codes",
    )
    typed = table.with_bounds and emptied(table.with_bounds)
    return replace(table, cells=emptied(table.cells), with_bounds=typed, notes=[*table.notes, note])


def ask_about_codes(data: Dataset) -> list[str]:
    """Numbers that surveys and loggers write for "no value". Each must lie far outside every column that has it."""
    X, found = data.X[:: 1 + data.X.size // 2_000_000], []
    for code in _CODES:
        has = np.equal(X, code).any(axis=0)
        others = np.where(np.isin(X[:, has], _CODES), np.nan, X[:, has])
        low, high = np.fmin.reduce(others, initial=np.nan), np.fmax.reduce(others, initial=np.nan)
        is_far = (code < low - (high - low) / 2) | (code > high + 2 * (high - low)) | ((code < -9) & (low >= 0))
        if np.equal(X, code).sum() > (code > -99) and is_far.all():
            found.append((code, has))
    if not found:
        return []
    codes = tuple(code for code, _ in found)
    names = listing(np.array(data.feature_names)[np.any([has for _, has in found], axis=0)], 3)
    spelt = listing(codes, quoted=False)
    text = (
        f"Does {spelt} mean “no value”? It lies far from the other values of {names}, and counts as a number "
        f"(--missing-codes)."
    )
    return [Question(text, "missing_codes", [codes])]
