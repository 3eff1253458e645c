"""A whole dataset on one map: where each sample lies, what it looks like, and how far to believe that."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import orthogonal_procrustes

from mcda._text import listing, percent
from mcda._typing import Array, Progress
from mcda.core.neighbours import nearest, squared_distances
from mcda.core.placement import Curved
from mcda.core.scores import is_uneven
from mcda.data.dataset import Dataset
from mcda.errors import NotApplicableError
from mcda.evaluation.assessment import Assessment, cautions_of, confusion_of, own_signal, rival_explanations
from mcda.evaluation.preparation import Preparation
from mcda.evaluation.study import Picture, Study
from mcda.methods.honest_map import MCDAMap

_USUAL = 0.99  # the share of fitted rows whose distance to their nearest neighbour counts as usual


@dataclass(frozen=True)
class Placed:
    """New rows on a map. A row is ``novel`` if it is unlike anything fitted, whatever its probabilities say."""

    positions: Array
    points: Array
    probabilities: Array
    novel: Array


@dataclass(frozen=True, eq=False, repr=False)
class Atlas:
    """`MCDAMap` of every row of a dataset.

    Attributes
    ----------
    codes : (n,) the classes that it was fitted on, -1 for none.
    positions, points : (n, 2) on the map, and (n, about K-1) before the layout.
    probabilities : (n, K) by a fit that never saw the row's label.
    tested : (n,) whether the row has a label that other rows could test.
    turn : (2, 2) applied after ``place``, so that a refit faces the way the last map did.
    belief, cautions : one sentence on how far to believe it, and some on what may flatter it.
    """

    codes: Array
    positions: Array
    points: Array
    probabilities: Array
    tested: Array
    turn: Array
    preparation: Preparation
    place: Curved
    belief: str
    cautions: list[str]

    @classmethod
    def of(
        cls,
        data: Dataset,
        *,
        standardise: bool | None = None,
        like: Array | None = None,
        progress: Progress | None = None,
    ) -> Atlas:
        """``like`` is an earlier map's ``positions`` of the same rows, whose arrangement is kept."""
        if data.multilabel:
            raise NotApplicableError(
                "The map needs one class a row, and this data has several. Choose one label column."
            )
        if len(data.classes) < 2:
            raise NotApplicableError(f"The map needs two classes, and {data.name} lacks them. Choose or add labels.")
        study = Study(data, standardise=standardise, hold_out=False)
        everything = replace(study.training, X=study.X, labels=data.codes, groups=data.groups)
        fitted = MCDAMap(progress=progress).fit_training(everything, start=like)
        positions, turn = fitted.embedding_, np.eye(2)
        if like is not None:
            turn = orthogonal_procrustes(positions - positions.mean(axis=0), like - like.mean(axis=0))[0]
        return cls(
            data.codes,
            positions @ turn,
            fitted.points_,
            fitted.probabilities_,
            fitted.cross_fitted_,
            turn,
            study.preparation,
            fitted.placement_,
            _belief(study, fitted.probabilities_, fitted.cross_fitted_, fitted.placement_),
            [*cautions_of(study), *_untested(data, fitted.cross_fitted_)],
        )

    @classmethod
    def of_picture(cls, study: Study, picture: Picture, fitted: MCDAMap) -> Atlas:
        """From a study's own picture. Its held-out rows are placed as new ones are."""
        place, n_classes = fitted.placement_, len(study.data.classes)
        assert place.odds
        points, tested = place.space(study.X), study.held.copy()
        probabilities = place.odds(points, n_classes)
        points[study.fitted], probabilities[study.fitted] = fitted.points_, fitted.probabilities_
        tested[study.fitted] = fitted.cross_fitted_
        belief = _belief(study, probabilities, tested, place)
        arrays = study.data.codes, picture.coordinates, points, probabilities, tested, np.eye(2)
        return cls(*arrays, study.preparation, place, belief, cautions_of(study))

    @cached_property
    def confidence(self) -> Array:
        """The probability of each row's own label; NaN where it is not ``tested``."""
        return np.where(self.tested, self.probabilities[np.arange(len(self.codes)), self.codes], np.nan)

    @property
    def doubts(self) -> Array:
        """The labelled rows, the most doubtful first and the untested last."""
        order = np.argsort(self.confidence, kind="stable")
        return order[self.codes[order] >= 0]

    def confused_pairs(self) -> list[tuple[int, int, int, int]]:
        """Two classes, and how often each is taken for the other. The most confused come first."""
        likeliest = self.probabilities[self.tested].argmax(axis=1)
        counts = confusion_of(self.codes[self.tested], likeliest, self.probabilities.shape[1])
        pairs = np.argwhere(np.triu(counts + counts.T, 1)).tolist()
        return sorted(((a, b, int(counts[a, b]), int(counts[b, a])) for a, b in pairs), key=lambda p: -p[2] - p[3])

    def typical(self, code: int, count: int = 4) -> list[int]:
        """The rows nearest to the middle of a class."""
        members = np.flatnonzero(self.codes == code)
        middle = np.median(self.points[members], axis=0)
        return members[np.argsort(np.linalg.norm(self.points[members] - middle, axis=1))[:count]].tolist()

    def placed(self, X: Array) -> Placed:
        """New rows, with the features of the dataset."""
        assert self.place.odds and self.place.kernel
        X, landmarks = self.preparation.apply(X), self.place.kernel.landmarks
        points = self.place.space(X)
        gaps = np.linalg.norm(X - landmarks[nearest(landmarks, X, 1)[:, 0]], axis=1)
        probabilities = self.place.odds(points, self.probabilities.shape[1])
        return Placed(self.place.flatten(points) @ self.turn, points, probabilities, gaps > _usual_gap(landmarks))


def _usual_gap(landmarks: Array) -> float:
    distinct = np.unique(landmarks, axis=0)
    squared = squared_distances(distinct, distinct)
    np.fill_diagonal(squared, np.inf)
    return float(np.quantile(np.sqrt(squared.min(axis=1)), _USUAL))


def _untested(data: Dataset, tested: Array) -> list[str]:
    names = [name for name in data.classes if not tested[data.y == name].any()]
    if not names:
        return []
    return [f"Left out of the score, and never suggested, as each has only one sample or group: {listing(names)}."]


def _belief(study: Study, probabilities: Array, tested: Array, place: Curved) -> str:
    data, rows = study.data, np.flatnonzero(tested)
    found = Assessment(
        method="MCDAMap",
        rows=rows,
        truth=data.codes[rows],
        predicted=probabilities[rows].argmax(axis=1)[None],
        groups=None if data.groups is None else data.groups[rows],
        cross_validated=True,
        test=max([own_signal(study), *rival_explanations(study)], key=lambda test: test.p_value),
        n_classes=len(data.classes),
        uneven=is_uneven(data.codes[rows]),
        cautions=[],
    )
    score, (low, high), chance = found.shown
    right = f"{percent(score)} right ({100 * low:.0f}–{percent(high)}{', balanced' if found.uneven else ''}"
    evidence = f"Each {study.noun} was placed by a fit that never saw its label, and such fits get {right}"
    evidence += f"; guessing {chance:.0%})"
    if found.real and place.layout:
        return f"{evidence}: believe who is near whom, but not the sizes of clusters or the far distances."
    if found.real:
        return f"{evidence}: the classes overlap about as much as they seem to."
    if score > chance and own_signal(study).p_value < found.p_value:
        return f"{evidence}, but batches or groups alone could explain that: do not believe the classes yet."
    return f"{evidence}, which luck could explain: nothing here shows that the classes differ."


def with_shuffled_labels(data: Dataset) -> Dataset:
    """Whole groups swap labels, as in the test of luck."""
    return replace(Study(data, standardise=False, hold_out=False).shuffled(0).data, given=None)
