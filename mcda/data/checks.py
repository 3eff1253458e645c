"""What is checked of every dataset, wherever it came from. To check one again changes nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcda import _moved, limits
from mcda._duplicates import find_copies, first_equal, joined
from mcda._text import Alert, Note, Question, code_of, count, listing, quote
from mcda._typing import Array
from mcda.data.copy_sets import copy_sets, summary
from mcda.data.dataset import Dataset
from mcda.data.infer.columns.groups import with_likely_groups
from mcda.data.infer.columns.leaks import leak_notes
from mcda.data.table import unique_names
from mcda.errors import InputError

_moved.keep_old_names(__name__)
_FINDINGS = {"unlabelled", "thin_classes", "copies", "equal_by_chance", "likely_group", "leak"}


def examined(data: Dataset, remedy: str = "Give other labels.") -> Dataset:
    """``data`` with its copies grouped and a note on each finding, or an `InputError` if nothing could be fitted."""
    earlier = data.notes
    data = with_distinct_ids(replace(data, notes=[note for note in earlier if code_of(note) not in _FINDINGS]))
    data = with_likely_groups(with_duplicates_grouped(checked(data, remedy)))
    found = data.notes + (leak_notes(data) if data.images is None else [])
    still_true = set(found)
    return replace(data, notes=list(dict.fromkeys([*(note for note in earlier if note in still_true), *found])))


def with_duplicates_grouped(data: Dataset, content: Array | None = None, noun: str | None = None) -> Dataset:
    """Tie copies into one group: a copy in the test rows proves nothing. Rows of equal ``content`` are copies too."""
    originals, n_by_chance = find_copies(data.X)
    for known in (content, data.copies):
        if known is not None and len(known) == len(originals):
            originals = first_equal(joined(originals, known))
    copies, nouns = np.flatnonzero(originals != np.arange(len(originals))), f"{(noun or data.noun).title()}s"
    if not len(copies):
        chance = f"{nouns} that equal an earlier one: {n_by_chance:,}. With so few values, that is chance, not copying."
        notes = [Note(chance, "equal_by_chance")] if n_by_chance else []
        return replace(data, copies=originals, notes=data.notes + notes)
    pairs = [f"{quote(data.ids[row])} = {quote(data.ids[originals[row]])}" for row in copies]
    kind = "or near-duplicates of an earlier one" if data.images else "of an earlier one, in every feature"
    sets = summary(copy_sets(replace(data, copies=originals)))
    text = (
        f"{nouns} that are duplicates {kind}: {len(copies):,} "
        f"({listing(pairs, 2 if data.images else 4, quoted=False)}). Copies are kept, and never fall on both sides "
        f"of a split. "
        f"Explore’s Data tab and the report list the {sets}"
    )
    note = (Alert if data.images or len(copies) > len(originals) / 10 else Note)(text, "copies")
    return replace(data, copies=originals, groups=joined(data.groups, originals), notes=[*data.notes, note])


def with_copies_known(data: Dataset) -> Dataset:
    """For a dataset that may have been made by hand."""
    is_known = data.copies is not None and len(data.copies) == len(data.X)
    return data if is_known else with_duplicates_grouped(data)


def with_distinct_ids(data: Dataset) -> Dataset:
    """Corrections go by id, so each row needs its own."""
    ids = data.ids.tolist()
    if len(set(ids)) == len(ids):
        return data
    distinct = unique_names([name or "no id" for name in ids], [])
    changed = [new for old, new in zip(ids, distinct, strict=True) if old != new]
    note = Alert(f"Some ids repeat, so they are numbered: {listing(changed, 4)}.", "repeated_ids")
    return replace(data, ids=np.array(distinct, dtype=object), notes=[*data.notes, note])


def without_labels(data: Dataset, why: str, choices: Sequence[str] = ()) -> Dataset:
    note = Question(
        f"No labels: {why} Only PCA and t-SNE can draw data without them.", "label", choices, code="no_labels"
    )
    return replace(data, y=np.full(len(data.X), "", dtype=object), notes=[note, *data.notes])


def refuse_huge(data: Dataset) -> None:
    if (huge := np.fmax(np.fmax.reduce(data.X), -np.fmin.reduce(data.X)) > 1e50).any():
        raise InputError(
            f"{data.name} has values above 1e50 in {listing(np.array(data.feature_names)[huge])}, too large to "
            "compute with. Divide them by a constant, or empty the cells if they stand for missing values.",
            "columns",
        )


def checked(data: Dataset, remedy: str) -> Dataset:
    """``data`` with notes on thin classes, or an `InputError` if nothing could be fitted on it."""
    noun = data.noun
    classes, labelled = data.classes, data.labelled
    limits.check("CLASSES", len(classes), data.name)
    if len(classes) < 2 or not labelled.any():
        found = f"only one class, {quote(classes[0])}" if labelled.any() else "no labels"
        raise InputError(f"{data.name} has {found}. At least two classes are needed. {remedy}", "label")
    X = data.X if labelled.all() else data.X[labelled]
    if not any((np.fmax.reduce(rows) > np.fmin.reduce(rows)).any() for rows in (X[:10], X)):
        raise InputError(
            f"All {noun}s of {data.name} have the same features, so there is nothing to project. "
            "Choose features that vary, or check that this is the right file.",
            "columns",
        )
    notes = list(data.notes)
    if not labelled.all():
        which = listing(data.ids[~labelled], 5)
        text = f"No label on {count((~labelled).sum(), noun)} ({which}): projected, but not fitted."
        notes.append(Alert(text, "unlabelled"))
    sizes = data.y.sum(axis=0) if data.multilabel else np.bincount(data.codes[labelled])
    if (rare := sizes < 5).any():
        text = f"Classes of fewer than five {noun}s, too few to be tested in every fold: {listing(classes[rare])}."
        text += "" if data.multilabel or sizes.min() > 1 else f" A class of one {noun} is fitted and never tested."
        notes.append(Note(text, "thin_classes"))
    return replace(data, notes=notes)
