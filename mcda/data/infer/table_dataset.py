"""A table to a dataset: each column gets its role, and the features are prepared."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mcda._text import quote
from mcda._typing import Array
from mcda.data.checks import examined, refuse_huge, with_distinct_ids, without_labels
from mcda.data.dataset import ColumnRole, Dataset, Role, Why
from mcda.data.infer.classes.finding import find_labels
from mcda.data.infer.columns.feature_choice import Chosen, choose_features, find_all
from mcda.data.infer.columns.groups import STEMS
from mcda.data.infer.columns.label_origins import LABEL_SOURCE, label_origins
from mcda.data.infer.columns.metadata import frame_of, with_groups_and_batches
from mcda.data.infer.columns.roles import Survey, guess_role
from mcda.data.infer.columns.suggestions import suggest_transform
from mcda.data.infer.signs import column_signs
from mcda.data.infer.values.bounds import extremes_of
from mcda.data.infer.values.missing_values import ask_about_codes, handle_missing
from mcda.data.options import Key, Options, pick
from mcda.data.recipe import Recipe
from mcda.data.table import Table, category_names
from mcda.data.vocabulary import has_id_name


@np.errstate(over="ignore", invalid="ignore")  # the guesses meet numbers of any size
def table_dataset(
    table: Table, options: Options, label_table: Table | None = None, recipe: Recipe | None = None
) -> Dataset:
    """With a ``recipe``, ``options.columns`` are its columns in its order, and nothing is learnt from them."""
    notes, n, independent = list(table.notes), len(table.cells), options.group is False
    options = replace(options, group=None) if independent else options
    counters = column_signs.row_numbers(table.cells.numbers)
    declared = _declared(table, options, label_table)
    id_columns = _position(table, options.id_column, "id_column") or _id_columns(table, counters)

    wanted = find_all(table, (*options.include, *(() if options.text is None else (options.text,))), "include")
    found = find_labels(table, label_table, id_columns, [*declared, *wanted], options, notes)
    labels = found.labels
    declared |= dict.fromkeys(found.own_columns, labels.role)
    id_columns = sorted((c for c in id_columns if c not in found.own_columns), key=lambda c: c not in found.joined_on)

    survey = Survey(table, labels, id_columns[:1] + found.joined_on, counters)
    roles, chosen = _roles_and_features(survey, declared, options, recipe, notes)
    if id_columns:
        notes.append(f"Rows are named by {quote(table.columns[id_columns[0]])}.")
    data = Dataset(
        X=_by_rows(table.cells.numbers, chosen.numeric),
        y=labels.y,
        ids=np.array(table.text(id_columns[0]) if id_columns else list(map(str, range(1, n + 1))), dtype=object),
        feature_names=[table.columns[column] for column in chosen.numeric],
        notes=notes,
        name=table.name,
        label_names=list(labels.names),
        label_columns=tuple(labels.columns),
        metadata=frame_of(
            table, [c for c, role in enumerate(roles) if role.role not in ("feature", "label")], np.arange(n)
        ),
        roles=dict(zip(table.columns, roles, strict=True)),
        independent=independent,
        index=table.index,
        label_dtype=labels.dtype
        or (table.dtypes.get(labels.columns[0]) if len(labels.columns) == 1 and labels.y.ndim == 1 else None),
        annotations=table.annotations,
        missing_codes=options.missing_codes,
        held_out=table.held_out if options.split_folders else None,
    )
    data = replace(data, extremes=extremes_of(data.X, table, chosen.numeric))
    data = with_groups_and_batches(data, options, label_table if options.label is not False else None, found.rows)
    data = with_distinct_ids(_prepared(data, table, chosen, options, recipe))
    if found.instead is not None:
        why = f"no column of {table.name} looks like a class label. Name one (--label), or add a file of labels."
        return without_labels(data, why, found.instead)
    return data if options.label is False else examined(data, "Choose another column as the label.")


def _roles_and_features(
    survey: Survey, declared: dict[int, ColumnRole], options: Options, recipe: Recipe | None, notes: list[str]
) -> tuple[list[ColumnRole], Chosen]:
    table = survey.table
    roles = [declared.get(column) or guess_role(survey, column) for column in range(len(table.columns))]
    for column in label_origins(table, survey.labels, roles, options):
        roles[column] = LABEL_SOURCE
    if recipe:
        return roles, Chosen.of_recipe(recipe, find_all(table, options.columns or (), "columns"), roles)
    taken = {column for column, role in declared.items() if role.role != "id"}
    return roles, choose_features(survey, roles, taken, options, notes)


def _by_rows(numbers: Array, columns: list[int]) -> Array:
    """These columns in C's order, a block at a time: from Fortran's, one step would miss the cache on every cell."""
    X = np.empty((len(numbers), len(columns)))
    step = max(1, 2**16 // max(len(columns), 1))
    for start in range(0, len(X), step):
        X[start : start + step] = numbers[start : start + step, columns]
    return X


def _declared(table: Table, options: Options, label_table: Table | None) -> dict[int, ColumnRole]:
    elsewhere = {STEMS, *(label_table.columns if label_table else ())}
    named: list[tuple[Role, Key | None, str]] = [
        ("id", options.id_column, "id_column"),
        ("batch", None if options.batch in elsewhere else options.batch, "batch"),
        ("group", None if options.group in elsewhere else options.group, "group"),
    ]
    return {c: ColumnRole(role, Why.ASKED) for role, key, setting in named for c in _position(table, key, setting)}


def _prepared(data: Dataset, table: Table, chosen: Chosen, options: Options, recipe: Recipe | None) -> Dataset:
    categorical = {table.columns[column]: category_names(table, column) for column in chosen.categorical}
    prose = {table.columns[column]: table.text(column) for column in chosen.prose}
    if not (recipe or options.transform or categorical or prose):
        data = handle_missing(data, table, chosen.numeric, options.missing)
        refuse_huge(data)
        advice = (
            [] if options.label is False else [*ask_about_codes(data), *suggest_transform(data.X, data.feature_names)]
        )
        return replace(data, notes=data.notes + advice)
    data = handle_missing(
        replace(data, typed=pd.DataFrame(categorical | prose, index=range(len(data.X)))),
        table,
        chosen.numeric,
        options.missing,
    )
    refuse_huge(data)
    assert data.typed is not None
    categorical, prose = ({name: data.typed[name].tolist() for name in some} for some in (categorical, prose))
    if recipe is None:
        recipe = Recipe.learnt(data.feature_names, data.X, options.transform, categorical, prose, options.text_features)
    texts = dict(zip(recipe.text_columns, (categorical | prose).values(), strict=True))
    typed = pd.concat(
        [pd.DataFrame(data.X, columns=recipe.numeric), pd.DataFrame(texts, index=data.typed.index)], axis=1
    )
    notes = list(data.notes)
    X = recipe.apply(data.X, texts, notes)
    return replace(data, X=X, feature_names=recipe.feature_names, notes=notes, recipe=recipe, typed=typed)


def _position(table: Table, key: Key | None, setting: str) -> list[int]:
    return [] if key is None else [pick(table.columns, table.titles.get(key, key), "column", table.name, setting)]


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
        cells = table.cells[:, column]
        is_prose = column not in (*named, *declared) and column_signs.looks_like_prose(cells)
        if len(set(text)) == len(text) and not is_prose and not column_signs.is_date("", cells):
            found.append(int(column))
    return found
