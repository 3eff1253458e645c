"""What is checked of every dataset before it is handed over."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mcda import limits
from mcda._text import Alert, Question, count, listing, quote
from mcda._typing import Array
from mcda.data.dataset import Dataset
from mcda.errors import InputError


def with_duplicates_grouped(data: Dataset, content: Array, noun: str) -> Dataset:
    """Flag rows of equal ``content`` and tie them into one group: a copy in the test rows proves nothing."""
    _, first, kind = np.unique(content, return_index=True, return_inverse=True)
    original = first[kind]
    copies = np.flatnonzero(original != np.arange(len(kind)))
    if not len(copies) or (data.images is None and is_coarse(data.X, len(copies))):
        return data
    groups = kind = np.unique(original, return_inverse=True)[1]  # by row, as ``content`` may be a salted hash
    if data.groups is not None:
        given = np.unique(data.groups, return_inverse=True)[1] + len(first)
        links = sparse.coo_array((np.ones(len(kind)), (kind, given)), shape=(given.max() + 1,) * 2)
        groups = connected_components(links, directed=False)[1][kind]
    pairs = [f"{quote(data.ids[row])} = {quote(data.ids[original[row]])}" for row in copies]
    alike = "" if data.images else ", in every feature"
    note = (
        f"{noun.title()}s that are duplicates of an earlier one{alike}: {len(copies):,} "
        f"({listing(pairs, 4, quoted=False)}). Copies are kept, and never fall on both sides of a split."
    )
    return replace(data, groups=groups, notes=[*data.notes, note if data.images is None else Alert(note)])


def row_digests(X: Array) -> Array:
    """A number for each row, the same for equal rows: a weighted sum of their bits, which may overflow."""
    weights = np.random.default_rng(0).integers(2**63, size=X.shape[1], dtype=np.uint64) * np.uint64(2) + np.uint64(1)
    quick = np.ascontiguousarray(X).view(np.uint64) @ weights
    # Whole numbers differ only in their top bits, so rows that seem equal get a real hash.
    _, kind, times = np.unique(quick, return_inverse=True, return_counts=True)
    alike = np.flatnonzero(times[kind] > 1)
    quick[alike] = [hash(X[row].tobytes()) % 2**64 for row in alike]
    return quick


def is_coarse(X: Array, n_copies: int) -> bool:
    """Whether the features have so few values that different samples are bound to be equal in all of them."""
    times = [np.unique(column, return_counts=True)[1] for column in X[:2000, :200].T]
    chance_of_a_pair = np.prod([((counts / counts.sum()) ** 2).sum() for counts in times])
    by_chance = len(X) * (len(X) - 1) / 2 * chance_of_a_pair
    # Features go together, so chance gives more equal rows than that product says.
    return bool(n_copies > len(X) / 2 or by_chance >= max(0.2, n_copies / 50))


def without_labels(data: Dataset, why: str, choices: Sequence[str] = ()) -> Dataset:
    note = Question(f"No labels: {why} Only PCA and t-SNE can draw data without them.", "label", choices)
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
    noun = "row" if data.images is None else "image"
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
        notes.append(Alert(f"No label on {count((~labelled).sum(), noun)} ({which}): projected, but not fitted."))
    sizes = data.y.sum(axis=0) if data.multilabel else np.bincount(data.codes[labelled])
    if (rare := sizes < 5).any():
        notes.append(
            f"Classes of fewer than five {noun}s, too few to be tested in every fold: {listing(classes[rare])}."
            + ("" if data.multilabel or sizes.min() > 1 else f" A class of one {noun} is fitted and never tested.")
        )
    return replace(data, notes=notes)
