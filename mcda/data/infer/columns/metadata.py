"""The columns that are neither feature nor label, as a data frame."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from mcda._text import quote
from mcda._typing import Array
from mcda.data.cells import NUMBER, TEXT, as_text
from mcda.data.dataset import Dataset, Role, Why
from mcda.data.infer.columns.groups import STEMS, noted_groups, stems
from mcda.data.options import Key, Options, pick
from mcda.data.table import Table
from mcda.data.vocabulary import names_a_batch


def frame_of(table: Table, columns: Iterable[int], rows: Array) -> pd.DataFrame:
    """These columns at ``rows``, where -1 is a row that the table lacks. Text stays as it was typed."""
    found = {}
    for column in columns:
        cells = table.cells[:, column]
        is_numeric = (cells.kinds == NUMBER).any() and not (cells.kinds == TEXT).any() and column not in table.nominal
        if is_numeric and table.columns[column] not in table.worded and not (np.abs(cells.numbers) > 2**53).any():
            values = np.append(cells.numbers, np.nan)[rows]
            found[table.columns[column]] = values if (values % 1).any() else values.astype(int)
        else:
            found[table.columns[column]] = np.array([text or None for text in (*cells.text(), "")], dtype=object)[rows]
    return pd.DataFrame(found, index=pd.RangeIndex(len(rows)))


def as_names(values: pd.Series) -> Array:
    """A column of a frame as text, with "" where it is missing."""
    return np.array([as_text(value) for value in values.astype(object).where(values.notna(), None)], dtype=object)


def with_groups_and_batches(data: Dataset, options: Options, second: Table | None, rows: Array) -> Dataset:
    """Add the other columns of a ``second`` file, in which ``rows`` are our samples; then find groups and batches."""
    metadata, roles, notes = data.metadata, dict(data.roles), list(data.notes)
    if second:
        # Our own column of ids has no claim to a name that the user takes from the second file.
        claimed = {options.group, options.batch} & set(second.columns) & set(metadata.columns)
        metadata = metadata.drop(columns=list(claimed))
        taken = {*data.label_columns, *roles} - claimed
        others = [c for c, name in enumerate(second.columns) if name not in taken]
        metadata = pd.concat([metadata.reindex(range(len(rows))), frame_of(second, others, rows)], axis=1)

    def named(key: Key | None, role: Role) -> str | None:
        if key is None:
            return None
        if asked := [name for name, given in roles.items() if (given.role, given.reason) == (role, Why.ASKED)]:
            return asked[0]
        return metadata.columns[pick(list(metadata.columns), key, "column", second.name if second else data.name, role)]

    groups = None
    if options.group == STEMS:
        groups = noted_groups(STEMS, stems(data.ids), notes)
    elif group := named(options.group, "group"):
        groups = noted_groups(group, as_names(metadata[group]), notes)
    guessed = (
        name for name in metadata.columns if names_a_batch(name) and 1 < metadata[name].nunique() <= len(rows) / 2
    )
    batch = named(options.batch, "batch") or next(
        (name for name in guessed if name not in roles or roles[name].role in ("batch", "group")), None
    )
    if batch:
        notes.append(f"Batches: {quote(batch)}, {metadata[batch].nunique():,} of them.")
    batches = as_names(metadata[batch]) if batch else None
    return replace(data, metadata=metadata, notes=notes, groups=groups, batches=batches, batch_column=batch)
