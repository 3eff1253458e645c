"""A table to a dataset: which columns are features, what is missing, and what names the rows."""

import numpy as np

from mcda._text import listing, quote
from mcda._typing import Array
from mcda.data.cells import NUMBER, TEXT
from mcda.data.dataset import Dataset, checked, refuse_huge, with_duplicates_grouped
from mcda.data.infer import column_signs
from mcda.data.infer.feature_rules import Survey, guess_features
from mcda.data.infer.joins import Ids, best_match, join_labels, read_groups
from mcda.data.infer.labels import Labels, read_labels
from mcda.data.infer.missing_values import handle_missing
from mcda.data.options import Key, Options, pick
from mcda.data.table import Table
from mcda.data.vocabulary import has_id_name
from mcda.errors import InputError


@np.errstate(over="ignore", invalid="ignore")  # the guesses meet numbers of any size
def table_dataset(table: Table, options: Options, label_table: Table | None = None) -> Dataset:
    notes, n = list(table.notes), len(table.cells)
    counters = column_signs.row_numbers(table.cells.numbers)
    named_id = _position(table, options.id_column, "id_column")
    id_columns = named_id or _id_columns(table, counters)
    groups_are_theirs = label_table is not None and options.group in label_table.columns
    taken = [] if groups_are_theirs else _position(table, options.group, "group")

    rows, joined_on = np.arange(n), list[int]()
    if options.label is False:
        labels = Labels(np.full(n, "", dtype=object))
    elif label_table:
        labels, rows, joined_on = _joined(table, label_table, id_columns, options, notes)
        id_columns.sort(key=lambda column: column not in joined_on)
    else:
        labels = read_labels(table, options, notes, taken + named_id)
        label_columns = [table.columns.index(name) for name in labels.columns]
        taken += label_columns
        id_columns = [column for column in id_columns if column not in label_columns]
    if label_table and groups_are_theirs:
        groups = read_groups(label_table, options, rows, notes)
    else:
        groups = read_groups(table, options, np.arange(n), notes)

    features = _features(Survey(table, labels, id_columns[:1] + joined_on, counters), options, taken, notes)
    ids = table.text(id_columns[0]) if id_columns else [str(row + 1) for row in range(n)]
    if id_columns:
        notes.append(f"Rows are named by {quote(table.columns[id_columns[0]])}.")
    data = Dataset(
        X=np.ascontiguousarray(table.cells.numbers[:, features]),
        y=labels.y,
        ids=np.array(ids, dtype=object),
        feature_names=[table.columns[column] for column in features],
        notes=notes,
        name=table.name,
        label_names=list(labels.names),
        groups=groups,
        label_columns=tuple(labels.columns),
    )
    data = handle_missing(data, table, features, options.missing)
    refuse_huge(data)
    if options.label is False:
        return data
    data = checked(data, "Choose another column as the label.")
    return with_duplicates_grouped(data, np.array([hash(row.tobytes()) for row in data.X]), "row")


def _position(table: Table, key: Key | None, setting: str) -> list[int]:
    return [] if key is None else [pick(table.columns, key, "column", table.name, setting)]


def _joined(
    table: Table, label_table: Table, id_columns: list[int], options: Options, notes: list[str]
) -> tuple[Labels, Array, list[int]]:
    """The labels, each sample's row in ``label_table``, and our column that joined them, if one did."""
    keys = list(id_columns)
    if options.id_column is None and table.named:
        # A column that both files have may join them even if it repeats, as a patient's number does.
        keys += [c for c, name in enumerate(table.columns) if name in label_table.columns and c not in keys][:10]
    candidates = [Ids(table.columns[column], table.text(column)) for column in keys]
    match = None if options.join == "order" else best_match(candidates, label_table)
    labels, rows = join_labels(table.name, len(table.cells), candidates, match, label_table, options, notes)
    return labels, rows, [column for column in keys if match and table.columns[column] == match.ours.title]


def _features(survey: Survey, options: Options, taken: list[int], notes: list[str]) -> list[int]:
    table = survey.table
    if excluded := [column for key in options.exclude for column in table.find(key, "exclude")]:
        notes.append(f"Left out of the features, as asked: {listing(table.columns[c] for c in excluded)}.")
    if options.columns is None:
        return guess_features(survey, taken + excluded, notes)
    lookup: dict[Key, list[int]] = {name: [i] for i, name in enumerate(table.columns)}
    chosen = (column for key in options.columns for column in lookup.get(key) or table.find(key, "columns"))
    return _chosen_features(table, [c for c in dict.fromkeys(chosen) if c not in excluded], taken, notes)


def _id_columns(table: Table, counters: Array) -> list[int]:
    """Columns that could name the rows, likeliest first."""
    numeric = table.cells.numeric_columns()
    named = [c for c, name in enumerate(table.columns) if table.named and has_id_name(name)]
    declared = [] if table.id_column is None else [table.id_column]
    found = []
    for column in dict.fromkeys(
        [*named[:10], *declared, *np.flatnonzero(~numeric)[:10], *np.flatnonzero(counters)[:3]]
    ):
        text = table.text(column)
        if len(set(text)) == len(text) and not column_signs.is_date("", table.cells[:, column]):
            found.append(int(column))
    return found


def _chosen_features(table: Table, columns: list[int], taken: list[int], notes: list[str]) -> list[int]:
    if clash := [table.columns[column] for column in columns if column in taken]:
        notes.append(f"Left out of the features, as the label or the group: {listing(clash)}.")
    columns = [column for column in columns if column not in taken]
    if not columns:
        raise InputError(f"No column of {table.name} is chosen as a feature. Choose at least one.", "columns")
    kinds = table.cells.kinds[:, columns]
    if (text := (kinds == TEXT).any(axis=0) & ~(kinds == NUMBER).any(axis=0)).any():
        names = listing(table.columns[column] for column in np.array(columns)[text])
        raise InputError(f"{table.name} has no numbers in {names}. Choose numeric columns as features.", "columns")
    return columns
