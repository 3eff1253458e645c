"""A table to a dataset: which columns are features, what is missing, and what names the rows."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mcda._text import Alert, count, listing, quote
from mcda._typing import Array
from mcda.errors import InputError
from mcda.io import roles
from mcda.io.cells import NUMBER, TEXT
from mcda.io.dataset import Dataset, checked, refuse_huge, with_duplicates_grouped
from mcda.io.joining import Ids, best_match, join_labels, read_groups
from mcda.io.labels import Labels, read_labels
from mcda.io.options import Key, Options, pick
from mcda.io.table import Table


@np.errstate(over="ignore", invalid="ignore")  # the guesses meet numbers of any size
def table_dataset(table: Table, options: Options, label_table: Table | None = None) -> Dataset:
    notes, n = list(table.notes), len(table.cells)

    def position(key: Key, setting: str) -> int:
        return pick(table.columns, key, "column", table.name, setting)

    counters = roles.row_numbers(table.cells.numbers)
    id_columns = (
        _id_columns(table, counters) if options.id_column is None else [position(options.id_column, "id_column")]
    )
    group_is_ours = options.group is not None and (label_table is None or options.group not in label_table.columns)
    taken = [position(options.group, "group")] if group_is_ours and options.group is not None else []

    rows, joined_on = np.arange(n), []
    if options.label is False:
        labels = Labels(np.full(n, "", dtype=object))
    elif label_table is None:
        labels = read_labels(table, options, notes, taken + id_columns[: options.id_column is not None])
    else:
        # A column that both files have may join them even if it repeats, as a patient's number does.
        shared = [c for c, name in enumerate(table.columns) if table.named and name in label_table.columns]
        keys = dict.fromkeys(id_columns + shared[:10] * (options.id_column is None))
        candidates = [Ids(table.columns[column], table.text(column)) for column in keys]
        match = None if options.join == "order" else best_match(candidates, label_table)
        labels, rows = join_labels(table.name, n, candidates, match, label_table, options, notes)
        key = match and match.ours.title
        id_columns.sort(key=lambda column: table.columns[column] != key)
        joined_on = [column for column in keys if table.columns[column] == key]
    if group_is_ours or label_table is None:
        groups = read_groups(table, options, np.arange(n), notes)
    else:
        groups = read_groups(label_table, options, rows, notes)
    label_columns = [] if label_table else [table.columns.index(name) for name in labels.columns]
    taken += label_columns
    if excluded := [column for key in options.exclude for column in table.find(key, "exclude")]:
        notes.append(f"Left out of the features, as asked: {listing(table.columns[c] for c in excluded)}.")

    id_columns = [column for column in id_columns if column not in label_columns]
    if options.columns is None:
        features = _guess_features(table, labels, taken + excluded, id_columns[:1] + joined_on, counters, notes)
    else:
        lookup: dict[Key, list[int]] = {name: [i] for i, name in enumerate(table.columns)}
        chosen = (c for key in options.columns for c in lookup.get(key) or table.find(key, "columns"))
        features = _chosen_features(table, [c for c in dict.fromkeys(chosen) if c not in excluded], taken, notes)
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
    data = _handle_missing(data, table, features, options.missing)
    refuse_huge(data)
    if options.label is False:
        return data
    data = checked(data, "Choose another column as the label.")
    return with_duplicates_grouped(data, np.array([hash(row.tobytes()) for row in data.X]), "row")


def _id_columns(table: Table, counters: Array) -> list[int]:
    """Columns that could name the rows, likeliest first."""
    numeric = table.cells.numeric_columns()
    named = [c for c, name in enumerate(table.columns) if table.named and roles.has_id_name(name)]
    declared = [] if table.id_column is None else [table.id_column]
    found = []
    for column in dict.fromkeys(
        [*named[:10], *declared, *np.flatnonzero(~numeric)[:10], *np.flatnonzero(counters)[:3]]
    ):
        text = table.text(column)
        if len(set(text)) == len(text) and not roles.is_date("", table.cells[:, column]):
            found.append(int(column))
    return found


def _guess_features(
    table: Table, labels: Labels, taken: list[int], ids: list[int], counters: Array, notes: list[str]
) -> list[int]:
    cells, numeric = table.cells, table.cells.numeric_columns()
    copies = roles.label_copies(cells.numbers, table.columns, labels.y)
    whole: Array = ~np.asarray((cells.numbers[:50] % 1 > 0).any(axis=0))
    late = cells.numbers[0] > 19e6

    def reason(column: int) -> str | None:
        name = table.columns[column]
        if not numeric[column]:
            if not np.isin(cells.kinds[:, column], (TEXT, NUMBER)).any():
                return "empty"
            return "a date" if roles.is_date(name, cells[:, column]) else "text"
        if column in ids or column == table.id_column or (whole[column] and roles.has_id_name(name)):
            return "an id"
        if whole[column] and roles.may_name_ids(name) and len(np.unique(cells.numbers[:, column])) == len(cells) >= 20:
            return "an id"
        if counters[column]:
            return "a row number"
        if (late[column] or roles.mentions_time(name)) and roles.is_date(name, cells[:, column]):
            return "a date"
        return "a copy of the label" if copies[column] else None

    by_reason = defaultdict(list)
    for column in sorted(set(table.candidates or range(len(table.columns))) - set(taken)):
        by_reason[reason(column)].append(column)
    features = by_reason.pop(None, [])
    left_out = [f"as {why}: {listing(table.columns[c] for c in columns)}" for why, columns in by_reason.items()]
    if not features:
        raise InputError(
            f"{table.name} has no numeric column to use as a feature"
            + (f" (left out {'; '.join(left_out)})" if left_out else "")
            + ". Add columns of measurements, or check the separator and the decimal mark.",
            "columns",
        )
    if left_out:
        note = f"Left out of the features, {'; '.join(left_out)}."
        notes.append(note if by_reason == {"an id": sorted(set(ids))} else Alert(note))
    if suspects := roles.parting_codes(cells.numbers, [column for column in features if whole[column]], labels.y):
        notes.append(
            Alert(
                f"The whole numbers in {listing(table.columns[column] for column in suspects)} part all the classes "
                "by themselves. If they are ids and not measurements, leave them out (exclude)."
            )
        )
    return features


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


def _handle_missing(data: Dataset, table: Table, features: list[int], missing: str) -> Dataset:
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
