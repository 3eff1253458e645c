"""Whether a table is long, and which of its columns hold the samples, the features and the values."""

import re
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd

from mcda._typing import Array
from mcda.data.infer.signs.name_kinds import look_like_features, look_like_samples
from mcda.data.table import Table
from mcda.data.vocabulary import has_id_name, heads_features, label_rank, names_a_group, names_an_axis, words

_MOST_COLUMNS = 15
# The likeliest first. Where one of `TALLIES` has no line, nothing was counted.
TALLIES = "count", "counts", "reads", "percent"
_VALUES = (
    "value",
    "values",
    "npx",
    "ct",
    "cq",
    "intensity",
    "abundance",
    "expression",
    "concentration",
    "area",
    "tpm",
    *TALLIES,
)
_VARIABLES = {"variable", "analyte", "marker", "parameter", "measure", "item", "question", "assay", "lipid", "cytokine"}
_PARTS = {"peptide", "sequence", "charge", "fragment", "ion", "isotope", "adduct", "transition"}
_SAMPLE = re.compile(r"(sample|file|run|replicate)( ?(id|name))?|name")


@dataclass(frozen=True)
class LongColumns:
    """It may take several columns to name a feature, such as a peptide and its fragment."""

    sample: int
    features: list[int]
    value: int
    sure: bool = True


def long_columns(table: Table) -> LongColumns | None:
    return _by_their_names(table) or _by_their_values(table)


def codes_of(table: Table, *columns: int) -> Array:
    return pd.factorize(np.array(names_in(table, *columns), dtype=object))[0]


def names_in(table: Table, *columns: int) -> list[str]:
    texts = [table.text(column) for column in columns]
    return texts[0] if len(texts) == 1 else [" ".join(parts) for parts in zip(*texts, strict=True)]


def is_constant(values: Array, within: Array) -> bool:
    return bool((values == values[np.unique(within, return_index=True)[1]][within]).all())


def _by_their_names(table: Table) -> LongColumns | None:
    """Columns that are named as the sample, the feature and the value, whatever else the table has."""
    if len(table.columns) > 5 * _MOST_COLUMNS:
        return None
    names, numeric = [words(name) for name in table.columns], table.cells[:2000].numeric_columns()
    samples = [c for c, name in enumerate(names) if _SAMPLE.fullmatch(" ".join(name))]
    features = [c for c, name in enumerate(table.columns) if not numeric[c] and _heads_a_long_tables_features(name)]
    values = [c for c, name in enumerate(names) if numeric[c] and set(name) & set(_VALUES)]
    if not (samples and features and values):
        return None
    sample, feature = (max(some, key=lambda column: codes_of(table, column).max()) for some in (samples, features))
    value = min(values, key=lambda c: (len(names[c]), min(_VALUES.index(w) for w in names[c] if w in _VALUES)))
    rows = codes_of(table, sample)
    features = _completed(table, rows, feature, value)
    columns = codes_of(table, *features)
    # A few lines for one pair are replicates. Many are cells or events, and so the samples themselves.
    least = max(5 * (rows.max() + 1), 2 * (columns.max() + 1), len(rows) / 4)
    if rows.max() < 2 or _n_pairs(rows, columns) < least:
        return None
    # A class that varies within the sample means that the rows are the samples.
    labels = [codes_of(table, c) for c, name in enumerate(table.columns) if label_rank(name) is not None]
    is_long = all(is_constant(codes, rows) or is_constant(codes, columns) for codes in labels)
    return LongColumns(sample, features, value) if is_long else None


def _n_pairs(rows: Array, columns: Array) -> int:
    return len(np.unique(rows * (columns.max() + 1) + columns))


def _completed(table: Table, rows: Array, feature: int, value: int) -> list[int]:
    """The ``feature`` column, and those named as a part of it, as long as a sample has it on several lines."""
    features = [feature]
    for column, name in enumerate(table.columns):
        n_pairs = _n_pairs(rows, codes_of(table, *features)) if _PARTS & set(words(name)) else len(rows)
        if n_pairs < len(rows) and column != value and _n_pairs(rows, codes_of(table, *features, column)) > n_pairs:
            features.append(column)
    return features


def _heads_a_long_tables_features(name: str) -> bool:
    parts = [word for word in words(name) if word not in ("name", "id")]
    return heads_features(name) or words(name) == ["target", "name"] or (len(parts) == 1 and parts[0] in _VARIABLES)


def _by_their_values(table: Table) -> LongColumns | None:
    """Two columns that cross, and the only one that varies with both."""
    numeric, n_rows = table.cells[:2000].numeric_columns(), len(table.cells)
    if not 3 <= len(table.columns) <= _MOST_COLUMNS or n_rows < 12:
        return None
    is_measured = numeric & (table.cells.numbers[:2000] % 1 > 0).any(axis=0)
    if is_measured.sum() > 3:
        return None
    codes, found = [codes_of(table, column) for column in range(len(table.columns))], []
    keys = [column for column, own in enumerate(codes) if 3 <= own.max() + 1 <= n_rows / 3]
    for sample, feature in permutations(keys, 2):
        n_samples, n_features = codes[sample].max() + 1, codes[feature].max() + 1
        if not n_rows <= n_samples * n_features <= 2 * n_rows or _n_pairs(codes[sample], codes[feature]) < n_rows:
            continue
        of_samples = [c for c in range(len(codes)) if is_constant(codes[c], codes[sample])]
        varying = [c for c in range(len(codes)) if c not in of_samples and not is_constant(codes[c], codes[feature])]
        values = [c for c in varying if numeric[c] and not (np.diff(table.cells.numbers[:, c]) == 1).all()]
        named = [c for c in values if set(_VALUES) & set(words(table.columns[c]))]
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
    is_clear = merit >= 2 and all(other[0] < merit or other[1] == sample for other in found[1:])
    return LongColumns(sample, [feature], value, is_clear)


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
