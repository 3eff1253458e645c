"""How a study was laid out: its samples may be paired, and its classes ordered."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mcda._text import Alert, Note, Question, code_of, count, listing, quote
from mcda._typing import Array
from mcda.data.checks import examined
from mcda.data.dataset import Dataset
from mcda.data.label_order import on_a_scale
from mcda.data.options import Options
from mcda.data.sample_choice import with_samples_chosen
from mcda.data.vocabulary import names_a_scale
from mcda.errors import InputError


def with_design(data: Dataset, options: Options) -> Dataset:
    """The last step of reading, for every source."""
    if (chosen := with_samples_chosen(data, options)) is not data:
        data = examined(chosen) if len(chosen.classes) else chosen
    if data.multilabel or not len(data.classes):
        if options.paired or options.ordered:
            raise InputError("Paired samples and ordered classes need one class a row. Choose a label column.", "label")
        return data
    data = replace(data, notes=[note for note in data.notes if code_of(note) not in ("ordered", "paired")])
    data = _with_order(data, options.ordered)
    if options.paired and not data.paired:
        return _within_groups(data)
    if data.has_named_groups and not data.paired and _in_mixed_groups(data)[data.labelled].mean() > 0.8:
        text = (
            "Each group holds several classes, as in a before-and-after study. Comparing within groups can show "
            "more (--paired)."
        )
        return replace(data, notes=[*data.notes, Question(text, "paired", [True])])
    return data


def _with_order(data: Dataset, asked: bool | None) -> Dataset:
    is_declared = data.ordered or bool(getattr(data.label_dtype, "ordered", False))
    is_named = any(map(names_a_scale, data.label_columns))
    ordered = (is_declared or on_a_scale(data.classes, numbers=is_named)) if asked is None else asked
    if not ordered or len(data.classes) < 3:
        return replace(data, ordered=False)
    text = (
        f"The classes are taken as ordered, from {quote(data.classes[0])} to {quote(data.classes[-1])} (--no-ordered)."
    )
    return replace(data, ordered=True, notes=[*data.notes, Note(text, "ordered")])


def _in_mixed_groups(data: Dataset) -> Array:
    codes = pd.Series(np.where(data.labelled, data.codes, np.nan))
    return (codes.groupby(data.groups).transform("nunique") > 1).to_numpy()


def _classes_without_a_common_group(data: Dataset) -> list[str]:
    assert data.groups is not None
    holds = pd.crosstab(data.groups[data.labelled], data.codes[data.labelled]).to_numpy(float)
    apart = np.argwhere(holds.T @ holds == 0)
    return data.classes[apart[0]].tolist() if len(apart) else []


def _within_groups(data: Dataset) -> Dataset:
    """Each group's mean is subtracted. That uses no label, and a group is never split, so nothing leaks."""
    if not data.has_named_groups:
        raise InputError("Paired samples need a group: name the column of the subject that they share.", "group")
    if not (mixed := _in_mixed_groups(data)).any():
        raise InputError(
            "No group holds several classes, so there is nothing to compare within one. Do not pair.", "paired"
        )
    notes = [*data.notes, Note("Paired: each group's mean is subtracted from its rows.", "within_groups")]
    if not mixed.all():
        text = f"Left out, as their group has one class to compare: {count(int((~mixed).sum()), data.noun)}"
        notes.append(Alert(f"{text} ({listing(data.ids[~mixed], 5)}).", "unpaired"))
    data = data.take(np.flatnonzero(mixed))
    if apart := _classes_without_a_common_group(data):
        text = (
            f"No group holds both {quote(apart[0])} and {quote(apart[1])}, so pairing cannot compare them: a gap "
            "between them in a picture may come from their groups' other rows. Compare such classes without pairing."
        )
        notes.append(Alert(text, "no_common_group"))
    X = data.X - pd.DataFrame(data.X).groupby(data.groups).transform("mean").to_numpy()
    return examined(replace(data, X=X, paired=True, notes=notes))
