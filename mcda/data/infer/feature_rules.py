"""Which columns are features: all but those for which one of `RULES` gives a reason."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcda._text import Alert, listing
from mcda._typing import Array
from mcda.data.cells import NUMBER, TEXT
from mcda.data.infer import column_signs
from mcda.data.infer.labels import Labels
from mcda.data.table import Table
from mcda.data.vocabulary import has_id_name, may_name_ids, mentions_time
from mcda.errors import InputError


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
    def copies(self) -> Array:
        return column_signs.label_copies(self.table.cells.numbers, self.table.columns, self.labels.y)


def holds_no_numbers(survey: Survey, column: int) -> str | None:
    if survey.numeric[column]:
        return None
    cells = survey.table.cells[:, column]
    if not np.isin(cells.kinds, (TEXT, NUMBER)).any():
        return "empty"
    return "a date" if column_signs.is_date(survey.table.columns[column], cells) else "text"


def names_the_rows(survey: Survey, column: int) -> str | None:
    return "an id" if column in survey.ids or column == survey.table.id_column else None


def named_as_an_id(survey: Survey, column: int) -> str | None:
    name, numbers = survey.table.columns[column], survey.table.cells.numbers[:, column]
    if not survey.whole[column]:
        return None
    return (
        "an id" if has_id_name(name) or (may_name_ids(name) and len(np.unique(numbers)) == len(numbers) >= 20) else None
    )


def counts_the_rows(survey: Survey, column: int) -> str | None:
    return "a row number" if survey.counters[column] else None


def holds_dates_as_numbers(survey: Survey, column: int) -> str | None:
    name, cells = survey.table.columns[column], survey.table.cells
    may_be_one = cells.numbers[0, column] > 19e6 or mentions_time(name)
    return "a date" if may_be_one and column_signs.is_date(name, cells[:, column]) else None


def copies_the_label(survey: Survey, column: int) -> str | None:
    return "a copy of the label" if survey.copies[column] else None


RULES = holds_no_numbers, names_the_rows, named_as_an_id, counts_the_rows, holds_dates_as_numbers, copies_the_label


def guess_features(survey: Survey, taken: list[int], notes: list[str]) -> list[int]:
    table, by_reason = survey.table, defaultdict(list)
    for column in sorted(set(table.candidates or range(len(table.columns))) - set(taken)):
        by_reason[next((reason for rule in RULES if (reason := rule(survey, column))), None)].append(column)
    features = by_reason.pop(None, [])
    left_out = "; ".join(f"as {why}: {listing(table.columns[c] for c in some)}" for why, some in by_reason.items())
    if not features:
        raise InputError(
            f"{table.name} has no numeric column to use as a feature{f' (left out {left_out})' if left_out else ''}. "
            "Add columns of measurements, or check the separator and the decimal mark.",
            "columns",
        )
    if left_out:
        note = f"Left out of the features, {left_out}."
        notes.append(note if by_reason == {"an id": sorted(set(survey.ids))} else Alert(note))
    whole = [column for column in features if survey.whole[column]]
    if suspects := column_signs.parting_codes(table.cells.numbers, whole, survey.labels.y):
        notes.append(
            Alert(
                f"The whole numbers in {listing(table.columns[column] for column in suspects)} part all the classes "
                "by themselves. If they are ids and not measurements, leave them out (exclude)."
            )
        )
    return features
