"""The one shape that every kind of input takes."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mcda import limits
from mcda._text import Alert, count, listing, natural_key, quote
from mcda._typing import Array
from mcda.errors import InputError

if TYPE_CHECKING:
    from mcda.data.sources import Source


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Samples with their labels, and an account of how they were read.

    Attributes
    ----------
    X : (n, p) a table's values as typed, NaN where missing, or the images' features.
    y : (n,) labels as text, "" for a row without one; or (n, K) zeros and ones for several labels a row.
    ids : (n,) each row's name: an id, a file name or a row number.
    feature_names : p names.
    notes : every guess that was made and everything that was left out, a sentence each.
    label_names : the K names of the columns of a two-dimensional ``y``.
    groups : (n,) or None. Rows with equal values never fall on both sides of a split.
    held_out : (n,) or None. The test rows, where the files came with a split.
    """

    X: Array
    y: Array
    ids: Array
    feature_names: list[str]
    notes: list[str] = field(default_factory=list)
    name: str = "The data"
    label_names: list[str] = field(default_factory=list)
    groups: Array | None = None
    held_out: Array | None = None
    label_columns: tuple[str, ...] = ()
    images: list[Source] | None = None
    extractor: dict[str, str] | None = None

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {len(self.X)} x {self.X.shape[1]}, {len(self.classes)} classes)"

    @property
    def multilabel(self) -> bool:
        return self.y.ndim == 2

    @cached_property
    def labelled(self) -> Array:
        return self.y.sum(axis=1) > 0 if self.multilabel else self.y != ""

    @cached_property
    def classes(self) -> Array:
        """The classes in reading order, or the labels' names."""
        names = self.label_names if self.multilabel else sorted(set(self.y.tolist()) - {""}, key=natural_key)
        return np.array(names, dtype=object)

    @cached_property
    def codes(self) -> Array:
        """Positions in ``classes``, -1 for no label; or the 0/1 matrix."""
        if self.multilabel:
            return self.y
        position = {name: i for i, name in enumerate(self.classes)}
        return np.array([position.get(label, -1) for label in self.y.tolist()], dtype=int)

    @cached_property
    def label_text(self) -> Array:
        return label_text(self.codes, self.classes)

    def take(self, rows: Array) -> Dataset:
        """The rows at these positions."""
        return replace(
            self,
            X=self.X[rows],
            y=self.y[rows],
            ids=self.ids[rows],
            groups=None if self.groups is None else self.groups[rows],
            held_out=None if self.held_out is None else self.held_out[rows],
            images=None if self.images is None else [self.images[row] for row in rows],
        )

    def having(self, classes: Collection[str]) -> tuple[Array, Array]:
        """Masks of these classes, and of the rows that have one of them."""
        wanted = np.array([name in classes for name in self.classes], dtype=bool)
        return wanted, self.y[:, wanted].sum(axis=1) > 0 if self.multilabel else self.labelled & wanted[self.codes]

    def only(self, classes: Collection[str]) -> Dataset:
        """The rows that have one of these classes."""
        wanted, rows = self.having(classes)
        some = (
            replace(self, y=self.y[:, wanted], label_names=self.classes[wanted].tolist()) if self.multilabel else self
        )
        return some.take(np.flatnonzero(rows))


def label_text(codes: Array, classes: Array) -> Array:
    """Each row's class, or its labels joined by semicolons."""
    if codes.ndim == 2:
        return np.array([";".join(classes[row > 0]) for row in codes], dtype=object)
    return np.append(classes, "")[codes]


def with_duplicates_grouped(data: Dataset, content: Array, noun: str) -> Dataset:
    """Flag rows of equal ``content`` and tie them into one group: a copy in the test rows proves nothing."""
    _, first, kind = np.unique(content, return_index=True, return_inverse=True)
    original = first[kind]
    copies = np.flatnonzero(original != np.arange(len(kind)))
    # Where most rows repeat, the features are coarse and equal rows are different samples.
    if not len(copies) or (data.images is None and len(first) < len(kind) / 2):
        return data
    groups = kind = np.unique(original, return_inverse=True)[1]  # by row, as ``content`` may be a salted hash
    if data.groups is not None:
        given = np.unique(data.groups, return_inverse=True)[1] + len(first)
        links = sparse.coo_array((np.ones(len(kind)), (kind, given)), shape=(given.max() + 1,) * 2)
        groups = connected_components(links, directed=False)[1][kind]
    pairs = [f"{quote(data.ids[row])} = {quote(data.ids[original[row]])}" for row in copies]
    note = (
        f"Exact duplicates of an earlier {noun}: {len(copies):,} ({listing(pairs, 4, quoted=False)}). "
        "Copies are kept, and never fall on both sides of a split."
    )
    return replace(data, groups=groups, notes=[*data.notes, note if data.images is None else Alert(note)])


def refuse_huge(data: Dataset) -> None:
    if (huge := np.fmax.reduce(np.abs(data.X)) > 1e50).any():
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
    X = data.X[labelled]
    if not (np.fmax.reduce(X) > np.fmin.reduce(X)).any():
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
