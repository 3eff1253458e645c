"""A table with a row for each sample and feature, pivoted to a row for each sample."""

from itertools import permutations

import numpy as np
import pandas as pd

from mcda import limits
from mcda._text import Alert, Note, Question, count, quote
from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.infer.signs.name_kinds import look_like_features, look_like_samples
from mcda.data.infer.tables.producers import column_like, producer_of
from mcda.data.options import Key, pick
from mcda.data.table import Table, unique_names
from mcda.data.vocabulary import has_id_name, heads_features, label_rank, names_a_group, names_an_axis, words
from mcda.errors import InputError

_MOST_COLUMNS = 15
_VALUES = {"value", "values", "intensity", "abundance", "count", "counts", "expression", "concentration", "area", "tpm"}
_VARIABLES = {"variable", "analyte", "marker", "parameter", "measure", "item", "question", "assay", "lipid", "cytokine"}


def pivoted(table: Table, asked: tuple[Key, ...] | bool | None) -> Table:
    if asked is False or not table.named or table.place_word == "column":
        return table
    if isinstance(asked, tuple):
        sample, feature, value = (pick(table.columns, key, "column", table.name, "pivot") for key in asked)
        return _wide(table, sample, feature, value, sure=True)
    if (producer := producer_of(table.columns)) and producer.long:
        found = [column for pattern in producer.long if (column := column_like(pattern, table.columns)) is not None]
        return _wide(table, found[0], found[1], found[2], sure=True) if len(found) == 3 else table
    if guess := _guess(table):
        return _wide(table, *guess[:3], sure=guess[3])
    if asked:
        raise InputError(
            f"Name the three columns of {table.name} to pivot: the samples, the features, the values.", "pivot"
        )
    return table


def _codes(table: Table, column: int) -> Array:
    return pd.factorize(np.array(table.text(column), dtype=object))[0]


def _is_constant(values: Array, within: Array) -> bool:
    return bool((values == values[np.unique(within, return_index=True)[1]][within]).all())


def _guess(table: Table) -> tuple[int, int, int, bool] | None:
    """Two columns that cross, and the only one that varies with both. And whether it is clear which is the sample."""
    numeric, n_rows = table.cells[:2000].numeric_columns(), len(table.cells)
    if not 3 <= len(table.columns) <= _MOST_COLUMNS or n_rows < 12:
        return None
    is_measured = numeric & (table.cells.numbers[:2000] % 1 > 0).any(axis=0)
    if is_measured.sum() > 3:
        return None
    codes, found = [_codes(table, column) for column in range(len(table.columns))], []
    keys = [column for column, own in enumerate(codes) if 3 <= own.max() + 1 <= n_rows / 3]
    for sample, feature in permutations(keys, 2):
        n_samples, n_features = codes[sample].max() + 1, codes[feature].max() + 1
        if (
            not n_rows <= n_samples * n_features <= 2 * n_rows
            or len(np.unique(codes[sample] * n_features + codes[feature])) < n_rows
        ):
            continue
        of_samples = [c for c in range(len(codes)) if _is_constant(codes[c], codes[sample])]
        varying = [c for c in range(len(codes)) if c not in of_samples and not _is_constant(codes[c], codes[feature])]
        values = [c for c in varying if numeric[c] and not (np.diff(table.cells.numbers[:, c]) == 1).all()]
        named = [c for c in values if _VALUES & set(words(table.columns[c]))]
        is_variable = _names_features(table, feature)
        if len(values) == 1 or (named and is_variable):
            merit = (
                2 * is_variable
                + 2 * _names_samples(table, sample)
                + any(label_rank(table.columns[c]) is not None for c in of_samples if c != sample)
            )
            # A class that varies within the sample means that the rows are the samples, as visits are.
            if not any(label_rank(table.columns[c]) is not None for c in (feature, *varying) if not is_variable):
                found.append((merit, sample, feature, (named or values)[0]))
    found.sort(key=lambda each: -each[0])
    if not found:
        return None
    merit, sample, feature, value = found[0]
    return sample, feature, value, merit >= 2 and all(other[0] < merit or other[1] == sample for other in found[1:])


def _names_features(table: Table, column: int) -> bool:
    name = table.columns[column]
    return (
        heads_features(name)
        or names_an_axis(name)
        or bool(_VARIABLES & set(words(name)))
        or look_like_features(table.text(column))
    )


def _names_samples(table: Table, column: int) -> bool:
    name = table.columns[column]
    return not heads_features(name) and (
        has_id_name(name) or names_a_group(name) or look_like_samples(table.text(column))
    )


def _wide(table: Table, sample: int, feature: int, value: int, *, sure: bool) -> Table:
    titles = [quote(table.columns[column]) for column in (sample, feature, value)]
    if len({sample, feature, value}) < 3 or not table.cells[:, [value]].numeric_columns()[0]:
        raise InputError(f"{titles[2]} must hold numbers, and the three columns must differ. Choose others.", "pivot")
    rows, columns = _codes(table, sample), _codes(table, feature)
    first_rows, first_columns = (np.unique(codes, return_index=True)[1] for codes in (rows, columns))
    limits.check("CELLS", len(first_rows) * len(first_columns), table.name)
    cells, notes = pd.Series(table.cells.numbers[:, value]).groupby([rows, columns]), list(table.notes)
    values = cells.mean().unstack().reindex(index=range(len(first_rows)), columns=range(len(first_columns)))
    text = f"A long table, pivoted: a sample is a {titles[0]}, a feature a {titles[1]}, and the values are {titles[2]}"
    notes.append(
        Note(f"{text} (--no-pivot).", "pivoted")
        if sure
        else Question(f"{text}. Is that right (--pivot, --no-pivot)?", "pivot", [False])
    )
    if n_repeated := int((cells.nunique() > 1).sum()):
        notes.append(
            Alert(
                f"{count(n_repeated, 'feature')} of a sample came with several values. Their mean is used.", "averaged"
            )
        )
    others = {c: _codes(table, c) for c in range(min(len(table.columns), 80)) if c not in (sample, feature, value)}
    of_samples = [sample, *(column for column, codes in others.items() if _is_constant(codes, rows))]
    of_features = [
        column for column, codes in others.items() if column not in of_samples and _is_constant(codes, columns)
    ]
    names = unique_names([*(table.columns[c] for c in of_samples), *table.cells[first_columns, feature].text()], notes)
    about = {table.columns[column]: table.cells[first_columns, column].text() for column in of_features}
    return Table(
        table.name,
        names,
        Cells.beside([table.cells[np.ix_(first_rows, np.array(of_samples))], Cells.of_numbers(values.to_numpy())]),
        table.places[first_rows],
        notes,
        table.place_word,
        parts=table.parts,
        id_column=0,
        candidates=range(len(of_samples), len(names)),
        index=None if table.index is None else pd.Index(table.cells[first_rows, sample].text(), name=names[0]),
        dtypes={name: dtype for name, dtype in table.dtypes.items() if name in names[: len(of_samples)]},
        annotations=pd.DataFrame(about, index=names[len(of_samples) :]) if about else None,
    )
