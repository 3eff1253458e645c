"""Where the labels come from: the samples' names if asked, else a second file, else a column, else the names."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from mcda._text import Note, Question, listing
from mcda._typing import Array
from mcda.data.infer.classes.joins import best_match, join_labels, sample_ids
from mcda.data.infer.classes.labels import Labels, NoLabelError, read_labels
from mcda.data.infer.classes.name_classes import classes_in, may_be_subjects
from mcda.data.infer.signs.name_kinds import STEMS
from mcda.data.options import Options
from mcda.data.table import Table
from mcda.errors import InputError


@dataclass(frozen=True)
class FoundLabels:
    labels: Labels
    rows: Array  # each sample's row in the second file
    own_columns: list[int] = field(default_factory=list)  # the table's columns that hold the labels
    joined_on: list[int] = field(default_factory=list)  # the one that joined the second file
    instead: list[str] | None = None  # where no label was found, what the user could choose


def find_labels(
    table: Table,
    second: Table | None,
    id_columns: list[int],
    taken: Collection[int],
    options: Options,
    notes: list[str],
) -> FoundLabels:
    """``taken`` are the columns that the user has given another role."""
    rows, nothing = np.arange(len(table.cells)), Labels(np.full(len(table.cells), "", dtype=object))
    if options.label is False:
        return FoundLabels(nothing, rows)
    in_names = None if second or not id_columns else classes_in(table.text(id_columns[0]))
    if options.label == STEMS and STEMS not in table.positions:
        return FoundLabels(_from_names(table, in_names, notes), rows)
    if second:
        return _joined(table, second, id_columns, options, notes)
    try:
        labels = read_labels(table, options, notes, taken)
    except NoLabelError as error:
        if in_names and not may_be_subjects(in_names):
            return FoundLabels(_from_names(table, in_names, notes, guessed=True), rows)
        return FoundLabels(nothing, rows, instead=[*([STEMS] if in_names else []), *error.choices[:5]])
    return FoundLabels(labels, rows, [table.positions[name] for name in labels.columns])


def _from_names(table: Table, classes: list[str] | None, notes: list[str], *, guessed: bool = False) -> Labels:
    if classes is None:
        raise InputError(
            f"The samples of {table.name} are not named by class, as WT_1 and KO_1 are. Choose a column.", "label"
        )
    text = f"The classes come from the samples' names: {listing(dict.fromkeys(filter(None, classes)), 6)}."
    notes.append(
        Question(text, "label", [False], code="classes_in_names") if guessed else Note(text, "classes_in_names")
    )
    return Labels(np.array(classes, dtype=object), columns=[STEMS])


def _joined(table: Table, second: Table, id_columns: list[int], options: Options, notes: list[str]) -> FoundLabels:
    keys = list(id_columns)
    if options.id_column is None and table.named:
        # A column that both files have may join them even if it repeats, as a patient's number does.
        keys += [c for c, name in enumerate(table.columns) if name in second.positions and c not in keys][:10]
    candidates = [ids for column in keys for ids in sample_ids(table.columns[column], table.text(column))]
    match = None if options.join == "order" else best_match(candidates, second)
    labels, rows = join_labels(table.name, len(table.cells), candidates, match, second, options, notes)
    return FoundLabels(labels, rows, joined_on=[c for c in keys if match and table.columns[c] == match.ours.title])
