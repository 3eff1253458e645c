"""Labels from a second file, matched to the samples by id or by order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcda._text import Alert, count, listing, quote
from mcda._typing import Array
from mcda.errors import InputError
from mcda.io.labels import Labels, read_labels
from mcda.io.options import Options, pick
from mcda.io.table import Table


def _id_columns(table: Table) -> dict[int, list[str]]:
    columns = {c: [text.replace("\\", "/") for text in table.text(c)] for c in range(min(len(table.columns), 20))}
    return {c: ids for c, ids in columns.items() if len(columns) > 1 and len(set(ids)) > 0.6 * len(ids)}


def best_match(keys: Sequence[list[str]], table: Table) -> tuple[int, int, int]:
    """How many ids are shared at most, and by which of ``keys`` and which column."""
    columns = _id_columns(table)
    matches = [(len(set(ids) & set(columns[c])), i, c) for i, ids in enumerate(keys) for c in columns]
    return max(matches, key=lambda match: match[0], default=(0, 0, 0))


def join_labels(
    name: str, n_samples: int, keys: Sequence[list[str]], table: Table, options: Options, notes: list[str]
) -> tuple[Labels, Array]:
    """The samples' labels, and each sample's row in ``table`` or -1.

    ``keys`` are the ways to name the samples: id columns, or an image's path, file name and stem.
    """
    notes += [f"{table.name}: {note}" for note in table.notes]
    columns = _id_columns(table)
    id_columns = list(columns)
    shared, which, id_column = best_match(keys, table)

    if shared and options.join != "order":
        ids, their_ids = keys[which], columns[id_column]
        table = replace(table, id_column=id_column)
        labels = read_labels(table, options, notes, _taken(table, options, [id_column]))
        rows = _by_id(name, ids, their_ids, table, labels, notes)
        return labels.at(rows), rows

    if options.join == "id" or (options.join is None and keys and id_columns):
        examples = (
            f" ({listing(keys[0], 2)} against {listing(columns[id_columns[0]], 2)})" if keys and id_columns else ""
        )
        raise InputError(
            f"{name} and {table.name} share no ids{examples}. Give both the same ids, or join them by order.",
            "join",
        )
    if len(table.cells) != n_samples:
        raise InputError(
            f"{name} has {count(n_samples, 'sample')} but {table.name} has {count(len(table.cells), 'label')}, and "
            "no ids join them. Give both an id column, or one label for each sample.",
            "join",
        )
    notes.append(f"Labels come from {table.name}, joined by order.")
    rows = np.arange(n_samples)
    return read_labels(table, options, notes, _taken(table, options, id_columns[:1])).at(rows), rows


def _taken(table: Table, options: Options, id_columns: list[int]) -> list[int]:
    group = (
        [pick(table.columns, options.group, "column", table.name, "group")] if options.group in table.columns else []
    )
    return id_columns + group


def _by_id(name: str, ids: list[str], their_ids: list[str], table: Table, labels: Labels, notes: list[str]) -> Array:
    row_of: dict[str, int] = {}
    for row, key in enumerate(their_ids):
        if np.any(labels.y[row_of.setdefault(key, row)] != labels.y[row]):
            raise InputError(
                f"{table.name} gives {quote(key)} different labels, on {table.place(row_of[key])} and "
                f"{table.place(row)}. Keep one; for several labels, write them in one cell as a;b.",
                "join",
            )
    notes.append(f"Labels come from {table.name}, joined by id.")
    if unlabelled := [key for key in ids if key not in row_of]:
        notes.append(Alert(f"Not found in {table.name}: {count(len(unlabelled), 'id')} ({listing(unlabelled, 50)})."))
    ours = set(ids)
    if unused := [key for key in row_of if key not in ours]:
        notes.append(f"Not found in {name}: {count(len(unused), 'id')} ({listing(unused, 50)}).")
    return np.array([row_of.get(key, -1) for key in ids])


def read_groups(table: Table, options: Options, rows: Array, notes: list[str]) -> Array | None:
    """The group column at ``rows``. A sample with no group is a group of its own."""
    if options.group is None:
        return None
    column = pick(table.columns, options.group, "column", table.name, "group")
    names = np.array([*table.text(column), ""])[rows]
    codes = np.unique(names, return_inverse=True)[1]
    groups = np.where(names == "", codes.max() + 1 + np.arange(len(rows)), codes)
    notes.append(
        f"Groups: {quote(table.columns[column])}, {len(np.unique(groups)):,} of them. "
        "No group falls on both sides of a split."
    )
    return groups
