"""Tests by shuffling labels, with the group as the unit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np
from scipy.special import gammaln
from scipy.stats import rankdata
from scipy.stats.contingency import crosstab

from mcda._typing import Array
from mcda.core.kernel import typical_distance
from mcda.core.neighbours import squared_distances
from mcda.core.scores import balancing_weights
from mcda.core.units import in_mixed_groups, within_groups

LEVEL = 0.05
MOST_ROWS = 500
_MOST_CONTRASTS = 12
FEW_FEATURES, _MARKERS = 30, 3
_FEW_ROWS = 30
_ENOUGH_TO_FLIP = 7  # groups; with fewer, their signs could not give a small enough p-value
Kind = Literal["any", "place", "trend", "ordered"]
_MOST_ANSWERS = 3000
_SHUFFLES = 999  # enough for a Bonferroni correction over every method


@dataclass(frozen=True)
class ShuffleTest:
    """A statistic on the ``real`` labels and on ``shuffled`` ones."""

    real: float
    shuffled: Array

    @property
    def p_value(self) -> float:
        return float(1 + (self.shuffled >= self.real - 1e-6).sum()) / (1 + len(self.shuffled))


def shuffles(labels: Array, groups: Array, rng: np.random.Generator, count: int) -> Array:
    """(count, n): whose label each row gets. Groups that have one label swap labels whole; others shuffle within."""
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    mixed = in_mixed_groups(labels, groups)
    whole, rows = np.unique(group[~mixed]), np.flatnonzero(mixed)
    donors = np.tile(first.astype(np.int32), (count, 1))
    donors[:, whole] = rng.permuted(donors[:, whole], axis=1)
    sources = donors[:, group]
    by_group = rows[np.argsort(group[rows], kind="stable")]
    sources[:, by_group] = rows[np.argsort(group[rows] + rng.random((count, len(rows))), axis=1)]
    return sources


def least_p_value(labels: Array, groups: Array) -> float:
    """What the best result can earn: one in the number of labellings that `shuffles` can tell apart."""
    cells = crosstab(groups, labels).count if len(np.unique(groups)) < 40 else np.ones((40, 2))
    is_mixed = (cells > 0).sum(axis=1) > 1
    counts = np.vstack([cells[is_mixed], (cells[~is_mixed] > 0).sum(axis=0)])
    labellings = gammaln(counts.sum(axis=1) + 1).sum() - gammaln(counts + 1).sum()
    # Classes of equal sizes can swap their names without changing the result.
    namings = gammaln(np.unique(counts, axis=1, return_counts=True)[1] + 1).sum()
    return float(np.exp(namings - labellings))


def held_out_test(truth: Array, predicted: Array, groups: Array, seed: int) -> ShuffleTest:
    """Exact on one split: the held-out labels are shuffled against fixed predictions. It counts balanced accuracy."""
    rng = np.random.default_rng(seed)
    some = sample_rows(truth, rng, _MOST_ANSWERS)
    truth, predicted = truth[some], predicted[some]

    def score(labels: Array) -> float:
        return float((balancing_weights(labels) * (labels == predicted)).sum())

    sources = shuffles(truth, groups[some], rng, _SHUFFLES)
    return ShuffleTest(score(truth), np.array([score(truth[source]) for source in sources]))


def cross_validated_test(truth: Array, predicted: Array, groups: Array, seed: int) -> ShuffleTest:
    """The same across folds, with the null variance doubled.

    Two rows in different folds each help to classify the other, so every chance agreement counts twice.
    """
    test = held_out_test(truth, predicted, groups, seed)
    middle = test.shuffled.mean()
    return ShuffleTest(test.real, middle + np.sqrt(2) * (test.shuffled - middle))


def signal_test(
    X: Array, labels: Array, groups: Array, seed: int, count: int = 199, *, kind: Kind = "any", linear: bool = False
) -> ShuffleTest:
    """Is there anything to find? Ridge regression's held-out scores are HY, so each shuffle is one product.

    The statistic is the best of four, each in units of its spread over the shuffles: regressions on the features as
    they are, standardised, and through a kernel; and the strongest single features, which find a few markers.
    The ``kind`` "place" leaves out the kernel, which also sees spread. "trend" looks along the order of the labels,
    and "ordered" both ways; ``linear`` leaves the kernel out of those too.
    """
    rng = np.random.default_rng(seed)
    some = sample_rows(labels, rng)
    X, labels, units = X[some], labels[some], np.unique(groups[some], return_inverse=True)[1]
    if not units.any():  # one group: its rows are all that there is to shuffle
        units = np.arange(len(X))
    count = max(count, _SHUFFLES) if len(X) <= _FEW_ROWS else count  # as their least p-value lies near 5%
    sources = np.vstack([np.arange(len(X)), shuffles(labels, units, rng, count)]).T
    contrasts = [] if kind == "trend" else [_contrasts(labels, rng)]
    contrasts += [rankdata(labels)[:, None].astype(np.float32)] if kind in ("trend", "ordered") else []
    if are_repeated_measures(labels, units):
        signs = sign_flips(units, rng, count)[..., None]
        labellings = [within_groups(Y, units)[:, None] * signs for Y in contrasts]
    else:
        labellings = [Y[sources] - Y[sources].mean(axis=0) for Y in contrasts]
    n_grams = 2 if kind == "place" or linear else 3
    hats = [held_out_hat(gram, units).astype(np.float32) for gram in islice(grams(X), n_grams)]
    return best_of([each for Y in labellings for each in _agreements(X, hats, Y)], count)


def are_repeated_measures(labels: Array, groups: Array) -> bool:
    """Whether most rows are in groups that hold several classes, and there are enough of those to flip."""
    if labels.ndim > 1:
        return False
    is_mixed = in_mixed_groups(labels, groups)
    return bool(is_mixed.mean() > 0.5 and len(np.unique(groups[is_mixed])) >= _ENOUGH_TO_FLIP)


def sign_flips(units: Array, rng: np.random.Generator, count: int) -> Array:
    """(n, 1 + count), ones first. Visits close in time are alike, so a shuffle among them would claim too much.

    Reversing the sign of all of a subject's differences keeps their correlation.
    """
    signs = rng.choice(np.array([-1, 1], np.float32), (units.max() + 1, count))
    return np.column_stack([np.ones(len(units), np.float32), signs[units]])


def either(first: ShuffleTest, second: ShuffleTest) -> ShuffleTest:
    """Whether one of two tests from `best_of` finds something, allowing for there being two."""
    count = min(len(first.shuffled), len(second.shuffled))
    return ShuffleTest(max(first.real, second.real), np.maximum(first.shuffled[:count], second.shuffled[:count]))


def best_of(statistics: Iterable[Array], count: int) -> ShuffleTest:
    """Each statistic is given for the real labels and then for ``count`` shuffles."""
    varying = [each for each in statistics if each.std() > 1e-4 * np.abs(each).max()]
    standard = [(each - each.mean()) / each.std() for each in varying]
    best = np.max(standard, axis=0).round(3) if standard else np.zeros(count + 1)
    return ShuffleTest(float(best[0]), best[1:])


def _agreements(X: Array, hats: list[Array], Y: Array) -> Iterator[Array]:
    """Each statistic for every labelling in ``Y`` (n, labellings, contrasts)."""
    for hat in hats:
        yield np.einsum("nsk,nsk->s", (hat @ Y.reshape(len(X), -1)).reshape(Y.shape), Y).astype(float)
    if X.shape[1] > FEW_FEATURES:
        yield _strongest_features(X, Y)


def _strongest_features(X: Array, Y: Array) -> Array:
    """The sum of the largest few sums of squares between the classes, on ranks."""
    strongest = np.zeros((Y.shape[1], 0), np.float32)
    for start in range(0, X.shape[1], 1000):
        ranks = rankdata(X[:, start : start + 1000], axis=0).astype(np.float32)
        ranks = (ranks - ranks.mean(axis=0)) / np.maximum(ranks.std(axis=0), 1e-9)
        between = ((Y.reshape(len(X), -1).T @ ranks).reshape(*Y.shape[1:], -1) ** 2).sum(axis=1)
        strongest = np.sort(np.hstack([strongest, between]), axis=1)[:, -_MARKERS:]
    return strongest.sum(axis=1, dtype=float)


def sample_rows(labels: Array, rng: np.random.Generator, most: int = MOST_ROWS) -> Array:
    """At most so many rows, from every class in turn, so that a rare one keeps all its rows."""
    order = rng.permutation(len(labels))
    if labels.ndim == 1:
        by_class = order[np.argsort(labels[order], kind="stable")]
        turn = np.arange(len(labels)) - np.searchsorted(labels[by_class], labels[by_class])
        # Three at a time: with hundreds of classes, one row of each would show nothing.
        order = by_class[np.argsort(turn // 3, kind="stable")]
    return np.sort(order[:most])


def _contrasts(labels: Array, rng: np.random.Generator) -> Array:
    Y = labels.astype(float) if labels.ndim == 2 else (labels[:, None] == np.unique(labels)).astype(float)
    Y /= np.sqrt(np.maximum(Y.mean(axis=0), 1e-9))
    if Y.shape[1] > _MOST_CONTRASTS:
        Y = Y @ rng.normal(size=(Y.shape[1], _MOST_CONTRASTS))
    return Y.astype(np.float32)


def grams(X: Array) -> Iterator[Array]:
    """Each scaled so that a ridge of 1 is its mean eigenvalue."""
    X = X[:, np.ptp(X, axis=0) > 0]
    if not X.size:
        return
    X = X - X.mean(axis=0)
    X /= np.abs(X).max()
    standard = X / np.maximum(X.std(axis=0), 1e-150)
    for rows in (X, standard):
        gram = rows @ rows.T
        yield gram * min(rows.shape) / np.trace(gram)
    squared = squared_distances(standard, standard)
    kernel = np.exp(-squared / typical_distance(squared))
    kernel -= kernel.mean(axis=0)
    kernel -= kernel.mean(axis=1, keepdims=True)
    yield kernel * len(X) / np.trace(kernel)


def held_out_hat(gram: Array, units: Array) -> Array:
    """Each unit is left out alone. Larger folds would favour the labellings that happen to be balanced within them."""
    inverse, hat = np.linalg.inv(gram + np.eye(len(gram))), np.eye(len(gram))
    is_single = np.bincount(units)[units] == 1
    hat[is_single] -= inverse[is_single] / np.diag(inverse)[is_single, None]
    for unit in np.unique(units[~is_single]):
        rows = np.flatnonzero(units == unit)
        hat[rows] -= np.linalg.solve(inverse[np.ix_(rows, rows)], inverse[rows])
    return hat
