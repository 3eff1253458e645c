"""A table with a row for each sample and feature, pivoted to a row for each sample."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mcda import limits
from mcda._text import Alert, Note, Question, count, listing, quote
from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.infer.tables.long_columns import TALLIES, LongColumns, codes_of, is_constant, long_columns, names_in
from mcda.data.infer.tables.producers import column_like, producer_of
from mcda.data.options import Key, pick
from mcda.data.table import Table, unique_names
from mcda.data.vocabulary import words
from mcda.errors import InputError


def pivoted(table: Table, asked: tuple[Key, ...] | bool | None) -> Table:
    if asked is False or not table.named or table.place_word == "column":
        return table
    if isinstance(asked, tuple):
        sample, feature, value = (pick(table.columns, key, "column", table.name, "pivot") for key in asked)
        return _wide(table, LongColumns(sample, [feature], value))
    if (producer := producer_of(table.columns)) and producer.long:
        found = [column for pattern in producer.long if (column := column_like(pattern, table.columns)) is not None]
        return _wide(table, LongColumns(found[0], [found[1]], found[2])) if len(found) == 3 else table
    if guess := long_columns(table):
        return _wide(table, guess)
    if asked:
        raise InputError(
            f"Name the three columns of {table.name} to pivot: the samples, the features, the values.", "pivot"
        )
    return table


def _wide(table: Table, long: LongColumns) -> Table:
    named, notes = {long.sample, *long.features, long.value}, list(table.notes)
    sample, value = quote(table.columns[long.sample]), quote(table.columns[long.value])
    if len(named) < 3 or not table.cells[:, [long.value]].numeric_columns()[0]:
        raise InputError(f"{value} must hold numbers, and the three columns must differ. Choose others.", "pivot")
    feature = listing(table.columns[column] for column in long.features)
    text = f"A long table, pivoted: a sample is a {sample}, a feature a {feature}, and the values are {value}"
    if long.sure:
        notes.append(Note(f"{text} (--no-pivot).", "pivoted"))
    else:
        notes.append(Question(f"{text}. Is that right (--pivot, --no-pivot)?", "pivot", [False]))

    rows, columns = codes_of(table, long.sample), codes_of(table, *long.features)
    first_rows, first_columns = (np.unique(codes, return_index=True)[1] for codes in (rows, columns))
    limits.check("CELLS", len(first_rows) * len(first_columns), table.name)
    values = _values(table, long.value, rows, columns, notes)
    others = {c: codes_of(table, c) for c in range(min(len(table.columns), 80)) if c not in named}
    of_samples = [long.sample, *(column for column, codes in others.items() if is_constant(codes, rows))]
    of_features = [c for c, codes in others.items() if c not in of_samples and is_constant(codes, columns)]
    if unused := [table.columns[c] for c in others if c not in of_samples and c not in of_features]:
        text = f"Left out, as only one column can hold the values: {listing(unused, 6)} (--pivot)."
        notes.append(Note(text, "other_values"))
    features = names_in(replace(table, cells=table.cells[first_columns]), *long.features)
    names = unique_names([*(table.columns[c] for c in of_samples), *features], notes)
    about = {table.columns[column]: table.cells[first_columns, column].text() for column in of_features}
    return Table(
        table.name,
        names,
        Cells.beside([table.cells[np.ix_(first_rows, np.array(of_samples))], Cells.of_numbers(values)]),
        table.places[first_rows],
        notes,
        table.place_word,
        parts=table.parts,
        id_column=0,
        candidates=range(len(of_samples), len(names)),
        index=None if table.index is None else pd.Index(table.cells[first_rows, long.sample].text(), name=names[0]),
        dtypes={name: dtype for name, dtype in table.dtypes.items() if name in names[: len(of_samples)]},
        annotations=pd.DataFrame(about, index=names[len(of_samples) :]) if about else None,
    )


def _values(table: Table, value: int, rows: Array, columns: Array, notes: list[str]) -> Array:
    cells = pd.Series(table.cells.numbers[:, value]).groupby([rows, columns])
    values, is_absent = cells.mean().unstack().to_numpy(), cells.size().unstack().isna().to_numpy()
    if is_absent.any() and set(TALLIES) & set(words(table.columns[value])) and not (values <= 0).any():
        values = np.where(is_absent, 0.0, values)
        text = (
            f"The file lists no zeros, so a feature that has no line for a sample is 0 there ({is_absent.sum():,} "
            f"times)."
        )
        notes.append(Note(text, "absent_is_zero"))
    if n_repeated := int((cells.nunique() > 1).sum()):
        text = f"{count(n_repeated, 'feature')} of a sample came with several values. Their mean is used."
        notes.append(Alert(text, "averaged"))
    return values
