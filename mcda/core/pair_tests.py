"""A permutation test for each pair of classes, adjusted for their number by Westfall and Young's step-down maxT."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations, islice

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.stats import rankdata

from mcda._typing import Array
from mcda.core.scores import balanced_accuracy
from mcda.core.shuffles import (
    FEW_FEATURES,
    LEVEL,
    ShuffleTest,
    are_repeated_measures,
    best_of,
    grams,
    held_out_hat,
    shuffles,
    sign_flips,
)
from mcda.core.training import Training
from mcda.core.units import in_mixed_groups, with_like_sizes, within_groups

_SHUFFLES = 399
_HALF = 1500  # rows of a class, at most, on either side of a split


@dataclass(frozen=True)
class PairTests:
    """For each of ``pairs`` (m, 2) of class codes: its balanced accuracy on unseen units, and its adjusted p-value.

    A pair that could not be tested has no score, and a p-value of 1.
    """

    pairs: Array
    scores: Array
    p_values: Array

    def alike(self, level: float) -> list[list[int]]:
        """The classes in sets, within each of which no two differ."""
        codes = np.unique(self.pairs)
        if len(codes) < 2:
            return [codes.tolist()]
        apart = np.where(self.p_values <= level, 2.0, np.nan_to_num(self.scores, nan=0.5))
        sets = fcluster(linkage(apart, "complete"), 1.5, "distance")
        return sorted(codes[sets == each].tolist() for each in np.unique(sets))


def pair_tests(
    X: Array, codes: Array, groups: Array, seed: int, *, paired: bool = False, gaps: Array | None = None
) -> PairTests:
    """``paired`` says that each group's mean has been subtracted. ``gaps`` marks values that were filled in."""
    rng, present = np.random.default_rng(seed), np.unique(codes)
    most = int(np.clip(500 // len(present), 40, 150)) if len(present) <= 50 else max(8, 2000 // len(present))
    members = {code: rng.permutation(np.flatnonzero(codes == code)) for code in present}
    if paired:  # the same subjects in every class
        members = {code: rows[np.argsort(groups[rows], kind="stable")] for code, rows in members.items()}
    some = np.concatenate([rows[:most] for rows in members.values()])
    shared = None if paired or gaps is not None else (list(grams(X[some])), _ranks(X[some]))
    pairs, tests, scores = list(combinations(present, 2)), [], []
    for first, second in pairs:
        places = np.flatnonzero(np.isin(codes[some], (first, second)))
        places = places[with_like_sizes(codes[some[places]], groups[some[places]], rng)]
        rows = some[places]
        if shared is None:
            rows, values = _on_their_own(X, codes, groups, rows, gaps, rng, paired=paired)
            own, own_ranks = list(islice(grams(values), 2 if paired else 3)) if len(rows) else [], _ranks(values)
        else:
            all_grams, ranks = shared
            own, own_ranks = [_centred(gram[np.ix_(places, places)], X.shape[1]) for gram in all_grams], ranks[places]
        statistics, score = _leaving_units_out(own, own_ranks, codes[rows] == second, groups[rows], rng)
        if min(len(members[first]), len(members[second])) > 2 * most and statistics:
            rows = np.r_[members[first][: 2 * _HALF], members[second][: 2 * _HALF]]
            rows, values = _on_their_own(X, codes, groups, rows, gaps, rng, paired=paired)
            statistics += _on_half(values, codes[rows] == second, groups[rows], rng)
        tests.append(best_of(statistics, _SHUFFLES))
        scores.append(score)
    return PairTests(np.array(pairs).reshape(-1, 2), np.array(scores), step_down(tests))


def _ranks(X: Array) -> Array:
    return rankdata(X, axis=0).astype(np.float32)


def _on_their_own(
    X: Array, codes: Array, groups: Array, rows: Array, gaps: Array | None, rng: np.random.Generator, *, paired: bool
) -> tuple[Array, Array]:
    """Two classes' rows and values, without the trace that the other classes leave in a group's mean or a median."""
    rows = rows[in_mixed_groups(codes[rows], groups[rows])] if paired else rows
    values = X[rows] if gaps is None else filled_at_random(X[rows], gaps[rows], rng)
    if paired and len(rows):
        values = within_groups(values, np.unique(groups[rows], return_inverse=True)[1])
    return rows, values


def filled_at_random(X: Array, gaps: Array, rng: np.random.Generator) -> Array:
    """With values drawn from the other rows, which carry no trace of the gaps."""
    X = X.copy()
    for column in np.flatnonzero(gaps.any(axis=0) & ~gaps.all(axis=0)):
        X[gaps[:, column], column] = rng.choice(X[~gaps[:, column], column], gaps[:, column].sum())
    return X


def _centred(gram: Array, n_features: int) -> Array:
    gram = gram - gram.mean(axis=0)
    gram -= gram.mean(axis=1, keepdims=True)
    return gram * min(len(gram), n_features) / max(np.trace(gram), 1e-9)


def _labellings(is_second: Array, groups: Array, rng: np.random.Generator) -> Array:
    """(n, 1 + shuffles), centred: the real one first."""
    if are_repeated_measures(is_second, groups):
        return within_groups(is_second[:, None].astype(np.float32), groups) * sign_flips(groups, rng, _SHUFFLES)
    Y = is_second[np.vstack([np.arange(len(groups)), shuffles(is_second, groups, rng, _SHUFFLES)]).T]
    return (Y - Y.mean(axis=0)).astype(np.float32)


def _leaving_units_out(
    own: list[Array], ranks: Array, is_second: Array, groups: Array, rng: np.random.Generator
) -> tuple[list[Array], float]:
    units = np.unique(groups, return_inverse=True)[1]
    if min(len(np.unique(units[is_second == side])) for side in (False, True)) < 2 or not own:
        return [], np.nan
    Y = _labellings(is_second, units, rng)
    held_out = [held_out_hat(gram, units).astype(np.float32) @ Y for gram in own]
    statistics = [np.einsum("ns,ns->s", each, Y).astype(float) for each in held_out]
    if ranks.shape[1] > FEW_FEATURES:
        ranks = ranks - ranks.mean(axis=0)
        statistics.append(np.abs(Y.T @ (ranks / np.maximum(ranks.std(axis=0), 1e-9))).max(axis=1).astype(float))
    along = sum(each[:, 0] / (each[:, 0].std() or 1) for each in held_out)
    # The cut leaves each side its share of the rows, and so takes no notice of any row's own label.
    answers = rankdata(along, "ordinal") > (~is_second).sum()
    return statistics, balanced_accuracy(is_second.astype(int), answers.astype(int))


def _on_half(X: Array, is_second: Array, groups: Array, rng: np.random.Generator) -> list[Array]:
    """Large classes can show a small difference: find it on half of the units, and test it on the others."""
    units = np.unique(groups, return_inverse=True)[1]
    held = (rng.permutation(units.max() + 1) % 2 == 0)[units]
    if min(len(np.unique(is_second[side])) for side in (held, ~held)) < 2:
        return []
    gap, variance = X[~held & is_second].mean(axis=0) - X[~held & ~is_second].mean(axis=0), X[~held].var(axis=0)
    along = X[held] @ np.divide(gap, variance, np.zeros_like(gap), where=variance > 0)
    return [rankdata(along) @ _labellings(is_second[held], np.unique(units[held], return_inverse=True)[1], rng)]


def step_down(tests: list[ShuffleTest]) -> Array:
    """Each test is held against the best shuffled result among itself and all weaker ones."""
    if not tests:
        return np.zeros(0)
    weakest_first = np.argsort([test.real for test in tests], kind="stable")
    best = np.maximum.accumulate([tests[each].shuffled for each in weakest_first])
    adjusted = [
        ShuffleTest(tests[each].real, shuffled).p_value for each, shuffled in zip(weakest_first, best, strict=True)
    ]
    return np.maximum.accumulate(adjusted[::-1])[::-1][np.argsort(weakest_first)]


def with_alike_merged(training: Training, seed: int) -> Training:
    """Classes that these rows cannot tell apart share the label of the first, unless that leaves only one."""
    groups = np.arange(len(training.X)) if training.groups is None else training.groups
    sets = pair_tests(training.X, training.labels, groups, seed).alike(LEVEL)
    merged = np.arange(len(training.classes))
    for codes in sets:
        merged[codes] = codes[0]
    return replace(training, labels=merged[training.labels]) if 1 < len(sets) < len(training.present) else training
