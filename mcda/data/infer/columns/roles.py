"""Every column gets a role, with a reason: from the first of `RULES` that has something to say about it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcda._typing import Array
from mcda.data.cells import NUMBER, TEXT
from mcda.data.dataset import ColumnRole, Why
from mcda.data.infer.classes.labels import Labels
from mcda.data.infer.columns import leaks
from mcda.data.infer.signs import column_signs
from mcda.data.table import Table
from mcda.data.vocabulary import has_id_name, may_name_ids, mentions_time, names_a_batch, names_a_group


@dataclass(frozen=True)
class Survey:
    """What is known of a table's columns, each fact found for all columns at once."""

    table: Table
    labels: Labels
    ids: list[int]
    counters: Array

    @cached_property
    def numeric(self) -> Array:
        return self.table.cells.numeric_columns()

    @cached_property
    def whole(self) -> Array:
        return ~np.asarray((self.table.cells.numbers[:50] % 1 > 0).any(axis=0))

    @cached_property
    def named(self) -> set[int]:
        """The columns whose names are worth reading: text, and whole numbers. A fraction is a measurement."""
        return set(np.flatnonzero(self.whole | ~self.numeric).tolist())

    @cached_property
    def copies(self) -> Array:
        return leaks.label_copies(self.table.cells.numbers, self.table.columns, self.labels.y)

    @cached_property
    def measured(self) -> set[int]:
        return set(range(len(self.table.columns)) if self.table.candidates is None else self.table.candidates)

    def repeats(self, column: int) -> bool:
        """Whether it holds names or whole numbers that each stand on several rows."""
        return 1 < len(set(self.table.text(column))) <= 0.7 * len(self.table.cells)


CATEGORY, PROSE, MAYBE_GROUP = Why.CATEGORY, Why.PROSE, Why.MAYBE_GROUP
FEATURE = ColumnRole("feature", "numbers", 0.9)


def names_the_rows(survey: Survey, column: int) -> ColumnRole | None:
    is_id = column in survey.ids or column == survey.table.id_column
    return ColumnRole("id", Why.ID, 0.9) if is_id else None


def named_as_a_batch(survey: Survey, column: int) -> ColumnRole | None:
    could_be = survey.table.named and column in survey.named and names_a_batch(survey.table.columns[column])
    return ColumnRole("batch", "a batch", 0.8) if could_be and survey.repeats(column) else None


def named_as_a_group(survey: Survey, column: int) -> ColumnRole | None:
    could_be = survey.table.named and column in survey.named and names_a_group(survey.table.columns[column])
    return ColumnRole("metadata", MAYBE_GROUP, 0.5) if could_be and survey.repeats(column) else None


def set_aside_by_the_file(survey: Survey, column: int) -> ColumnRole | None:
    return None if column in survey.measured else ColumnRole("metadata", Why.DESCRIPTION)


def holds_no_numbers(survey: Survey, column: int) -> ColumnRole | None:
    if survey.numeric[column] and column not in survey.table.nominal:
        return None
    cells = survey.table.cells[:, column]
    if not np.isin(cells.kinds, (TEXT, NUMBER)).any():
        return ColumnRole("metadata", "empty")
    if column_signs.is_date(survey.table.columns[column], cells):
        return ColumnRole("metadata", "a date", 0.9)
    if column_signs.looks_like_prose(cells):
        return ColumnRole("metadata", PROSE, 0.7)
    is_category = column_signs.looks_like_categories(cells) and not has_id_name(survey.table.columns[column])
    return ColumnRole("metadata", CATEGORY if is_category else "text", 0.7)


def named_as_an_id(survey: Survey, column: int) -> ColumnRole | None:
    name, numbers = survey.table.columns[column], survey.table.cells.numbers[:, column]
    if column not in survey.named:
        return None
    is_id = has_id_name(name) or (may_name_ids(name) and len(np.unique(numbers)) == len(numbers) >= 20)
    return ColumnRole("metadata", Why.ID, 0.8) if is_id else None


def counts_the_rows(survey: Survey, column: int) -> ColumnRole | None:
    counts = survey.counters[column] and survey.table.columns[column] not in survey.table.worded
    return ColumnRole("metadata", "a row number", 0.8) if counts else None


def holds_dates_as_numbers(survey: Survey, column: int) -> ColumnRole | None:
    name, cells = survey.table.columns[column], survey.table.cells
    may_be_one = cells.numbers[0, column] > 19e6 or mentions_time(name)
    return (
        ColumnRole("metadata", "a date", 0.8) if may_be_one and column_signs.is_date(name, cells[:, column]) else None
    )


def copies_the_label(survey: Survey, column: int) -> ColumnRole | None:
    return (
        ColumnRole("metadata", "a copy of the label", 0.8) if survey.whole[column] and survey.copies[column] else None
    )


RULES = (
    names_the_rows,
    named_as_a_batch,
    named_as_a_group,
    set_aside_by_the_file,
    holds_no_numbers,
    named_as_an_id,
    counts_the_rows,
    holds_dates_as_numbers,
    copies_the_label,
)


def guess_role(survey: Survey, column: int) -> ColumnRole:
    return next((role for rule in RULES if (role := rule(survey, column))), FEATURE)
