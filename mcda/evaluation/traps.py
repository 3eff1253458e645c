"""Designs that make noise look real: drift, features that were selected beforehand, and gaps that follow the class."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import stats

from mcda._text import Caution, listing, quote
from mcda._typing import Array
from mcda.core.pair_tests import filled_at_random
from mcda.core.scaling import f_statistics
from mcda.core.shuffles import LEVEL, ShuffleTest, sample_rows, signal_test
from mcda.core.units import Units
from mcda.data.vocabulary import words
from mcda.evaluation.significance import rows_to_test
from mcda.evaluation.study import Study

_ALARM = 0.01
_CELLS_AT_ONCE = 10_000_000
_DRIFT_SHARE = 0.4  # of the gap between classes. A steady drift covers all of it, and a random walk three quarters.
_LUCK = 1e-7  # the p-value that the best features among very many reach by chance


def drift(study: Study) -> Iterator[Caution]:
    X, codes, groups = rows_to_test(study)
    for source, times in _orders(study):
        order = np.argsort(times[study.distinct_rows], kind="stable")
        # A group is measured in one go, and counts as one.
        turns = pd.factorize(groups[order])[0][np.argsort(order)]
        units = Units.of(X[:, :: 1 + X.shape[1] // 2000], codes, turns)
        in_turn = np.argsort(units.groups, kind="stable")
        some = in_turn[:: 1 + len(in_turn) // 2000]
        if _in_sequence(units.codes[in_turn]) and _could_be_drift(units.X[some], units.codes[some], study.seed):
            yield Caution(
                f"The classes follow each other in {source}, and within each the features drift in that order. If it "
                "is the order of measuring, drift alone could part the classes. Measure them interleaved, or correct "
                "the drift by control samples.",
                "drift",
                explains=True,
            )
            return


def _orders(study: Study) -> Iterator[tuple[str, Array]]:
    data = study.data
    for name, values in list(data.metadata.items())[:50]:
        if {"date", "datetime", "timestamp", "order", "injection"} & set(words(str(name))) and values.nunique() > 5:
            is_number = values.dtype.kind in "fiu"
            times = values if is_number else pd.to_datetime(values, errors="coerce", format="mixed", utc=True)
            if times.notna().mean() > 0.9:
                yield quote(name), times.rank(na_option="bottom").to_numpy()
    yield "the file", np.arange(len(data.X))


def _in_sequence(codes: Array) -> bool:
    changes, by_chance = (
        (codes[1:] != codes[:-1]).sum(),
        len(codes) * (1 - ((np.bincount(codes) / len(codes)) ** 2).sum()),
    )
    return bool(changes <= max(len(np.unique(codes)) - 1, by_chance / 4))


def _could_be_drift(X: Array, codes: Array, seed: int) -> bool:
    """Whether the rows of each class move, in turn, from the class before towards the class after.

    A real difference is a step between classes. Slow change within one that goes in other directions explains nothing.
    """
    ranks = stats.rankdata(X, axis=0)
    ranks = ranks[:, np.argsort(-f_statistics(ranks, codes))[:50]]  # drift in the others does not part the classes
    runs = np.split(ranks / np.maximum(ranks.std(axis=0), 1e-9), np.flatnonzero(np.diff(codes)) + 1)
    rng, moved, gaps = np.random.default_rng(seed), np.zeros(400), 0.0
    for before, after in pairwise(runs):
        if min(len(before), len(after)) < 3:
            continue
        gap = after.mean(axis=0) - before.mean(axis=0)
        gaps += gap @ gap - sum(run.var(axis=0, ddof=1).sum() / len(run) for run in (before, after))
        for run in (before, after):
            places = np.arange(len(run)) - (len(run) - 1) / 2
            orders = np.vstack([places, rng.permuted(np.tile(places, (len(moved) - 1, 1)), axis=1)])
            moved += orders @ (run @ gap) / (places @ places) * len(run) / 2  # from the run's middle to its end
    is_drifting = moved[0] > 0 and ShuffleTest(moved[0], moved[1:]).p_value <= _ALARM
    return bool(is_drifting and moved[0] > _DRIFT_SHARE * gaps)


def preselected_features(study: Study) -> Iterator[Caution]:
    """The best of many noise features are all about equally good, and none is better than luck allows."""
    X, codes, groups = rows_to_test(study)
    units = Units.of(X, codes, np.unique(groups, return_inverse=True)[1])
    X, varying, n_classes = units.X, np.flatnonzero(np.ptp(units.X, axis=0) > 0), len(np.unique(units.codes))
    if len(varying) < 5 or len(X) <= n_classes or n_classes < 2 or units.are_paired:
        return
    blocks = np.array_split(varying, min(len(varying), 1 + X.size // _CELLS_AT_ONCE))
    F = np.concatenate([f_statistics(X[:, block], units.codes) for block in blocks])
    p_values = stats.f.sf(F, n_classes - 1, len(X) - n_classes)
    # True effects of one size would scatter more: the root of F has a standard deviation of about 1.
    is_even = F.min() > np.median(F) / 2 and np.sqrt((n_classes - 1) * F).std() < 0.5
    is_like_luck = p_values.max() < LEVEL and np.median(p_values) > _LUCK and is_even
    if is_like_luck and not _are_one_feature(X[:, varying[:300]], units.codes):
        yield Caution(
            "Every feature differs between the classes, and all about equally, as when the best of many were picked "
            "by these labels. That makes even noise look perfect. Load all the features, and let each fold pick its "
            "own (--select).",
            "preselected",
            explains=True,
        )


def _are_one_feature(X: Array, codes: Array) -> bool:
    """Features that go closely together have equal F statistics without any selection."""
    residuals = X - pd.DataFrame(X).groupby(codes).transform("mean").to_numpy()
    return bool(
        np.nanmedian(np.abs(np.corrcoef(residuals.T + 1e-12 * np.arange(len(X))))) > max(0.4, 1.5 / np.sqrt(len(X)))
    )


def gaps_that_follow_the_class(study: Study) -> Iterator[Caution]:
    (X, codes, groups), rng = rows_to_test(study), np.random.default_rng(study.seed)
    some = sample_rows(codes, rng)
    X, codes, groups, gaps = X[some], codes[some], groups[some], np.isnan(study.data.X[study.distinct_rows[some]])
    columns = np.flatnonzero(gaps.any(axis=0) & ~gaps.all(axis=0))
    if gaps.sum() < 4 or not len(columns):
        return
    if signal_test(gaps[:, columns].astype(float), codes, groups, study.seed, kind="place").p_value > _ALARM:
        return
    explains = signal_test(filled_at_random(X, gaps, rng), codes, groups, study.seed).p_value > LEVEL
    worst = columns[np.argsort(-f_statistics(gaps[:, columns].astype(float), codes))[:2]]
    yield Caution(
        f"Values are missing more often in some classes, most of all in "
        f"{listing(study.data.feature_names[c] for c in worst)}. "
        + ("The gaps alone could part the classes. " if explains else "That may flatter the scores. ")
        + "Find out why they are missing, or leave those features out.",
        "missing_by_class",
        explains=explains,
    )
