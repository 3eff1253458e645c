"""Studies whose truth is known. Each takes a seed and the size of a true effect, and gives `mcda.explore` its input."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcda._typing import Array
from mcda.core.selection import ranked

Study = tuple[Array, Array, dict[str, Any]]


def plain(seed: int, effect: float, sizes: tuple[int, ...] = (20,) * 4, n_features: int = 200) -> Study:
    """The first class is higher in the first ten features. The file is sorted by class."""
    y = np.arange(len(sizes)).repeat(sizes)
    X = np.random.default_rng(seed).normal(size=(len(y), n_features))
    X[y == 0, :10] += effect
    return X, y, {}


def heavy_tails(seed: int, effect: float) -> Study:
    X, y, options = plain(seed, effect, (30, 30, 10))
    return np.exp(X), y, options


def patients(seed: int, effect: float) -> Study:
    X, y, _ = plain(seed, effect, (8,) * 3)
    group = np.arange(len(y)).repeat(4)
    return X[group] + 0.5 * np.random.default_rng([seed, 1]).normal(size=X[group].shape), y[group], {"group": group}


def paired(seed: int, effect: float) -> Study:
    X, y, _ = plain(seed, effect, (12, 12))
    subject = np.tile(np.arange(12), 2)
    return X + 3 * np.random.default_rng([seed, 1]).normal(size=X.shape)[subject], y, {"group": subject, "paired": True}


def ordered(seed: int, effect: float) -> Study:
    """Ages as classes."""
    rng = np.random.default_rng(seed)
    age, X = rng.integers(20, 50, 90), rng.normal(size=(90, 50))
    X[:, :10] += effect * (age[:, None] - 35) / 30
    return X, age, {"ordered": True}


def sparse_counts(seed: int, effect: float) -> Study:
    """Nine values in ten are zero, and one class is small."""
    rng, y = np.random.default_rng(seed), np.arange(3).repeat((10, 44, 6))
    present = np.full((len(y), 200), 0.1)
    present[y == 0, :10] += effect / 2
    return (rng.random(present.shape) < present) * (1.0 + rng.negative_binomial(1, 0.05, present.shape)), y, {}


def skewed_and_small(seed: int, effect: float) -> Study:
    X, y, options = plain(seed, 2 * effect, (5, 20))
    return np.exp(X), y, options


def unequal_groups(seed: int, effect: float) -> Study:
    """One class's patients have two skewed rows each, and the other's ten."""
    group = np.arange(30).repeat([2] * 15 + [10] * 15)
    X = np.exp(plain(seed, effect, (30, 150), 100)[0])
    return X, (group >= 15).astype(int), {"group": group}


def time_course(seed: int, effect: float) -> Study:
    """Each visit resembles the one before. The first differs, if any does."""
    X = np.random.default_rng(seed).normal(size=(12, 4, 100))
    for visit in range(1, 4):
        X[:, visit] = 0.7 * X[:, visit - 1] + np.sqrt(1 - 0.7**2) * X[:, visit]
    X[:, 0, :10] += effect
    options = {"group": np.arange(12).repeat(4), "paired": True, "ordered": True}
    return X.reshape(48, -1), np.tile(np.arange(4), 12), options


def partly_paired(seed: int, effect: float) -> Study:
    """Twelve controls, who differ if any do, and fifteen patients before and after."""
    X, y, _ = plain(seed, 1.5 * effect, (12, 15, 15), 100)
    group = np.r_[np.arange(27), np.arange(12, 27)]
    return X + np.random.default_rng([seed, 1]).normal(size=X.shape)[group], y, {"group": group}


def short_list(seed: int, effect: float) -> Study:
    return *plain(seed, effect, (20, 20), 2000)[:2], {"select": 10}


CLEAN: dict[str, Callable[[int, float], Study]] = {
    "4 classes of 20, 200 features": plain,
    "10 classes of 12": lambda seed, effect: plain(seed, effect, (12,) * 10, 40),
    "4 against 4": lambda seed, effect: plain(seed, 2 * effect, (4, 4)),
    "6 against 6": lambda seed, effect: plain(seed, 2 * effect, (6, 6)),
    "lognormal, 30 + 30 + 10": heavy_tails,
    "lognormal, 5 against 20": skewed_and_small,
    "sparse counts, 10 + 44 + 6": sparse_counts,
    "30 patients of 2 or 10 rows": unequal_groups,
    "24 patients of 4 rows": patients,
    "12 subjects, paired": paired,
    "12 subjects, 4 correlated visits": time_course,
    "15 paired patients and 12 controls": partly_paired,
    "30 ages, ordered": ordered,
    "the best 10 of 2,000, by select": short_list,
}


def spread(seed: int, effect: float = 0, sizes: tuple[int, ...] = (30, 30), n_features: int = 10) -> Study:
    """The first class varies twice as much."""
    X, y, _ = plain(seed, effect / 2, sizes, n_features)
    return X * np.where(y, 1, 2)[:, None], y, {}


def drift(seed: int) -> Study:
    X, y, _ = plain(seed, 0, (30, 30), 50)
    return X + np.linspace(0, 1.5, len(y))[:, None] * np.random.default_rng([seed, 1]).normal(size=50), y, {}


def random_walk(seed: int) -> Study:
    X, y, _ = plain(seed, 0, (30, 30), 50)
    return X + 0.15 * np.random.default_rng([seed, 1]).normal(size=X.shape).cumsum(axis=0), y, {}


def preselected(seed: int) -> Study:
    X, y, _ = plain(seed, 0, (20, 20), 5000)
    return X[:, ranked(X, y)[:30]], y, {}


def unnamed_patients(seed: int) -> Study:
    rng = np.random.default_rng(seed)
    patient = rng.permutation(np.arange(12).repeat(5))
    return rng.normal(size=(12, 20))[patient] + 0.7 * rng.normal(size=(60, 20)), patient % 2, {}


def missing_in_one_class(seed: int) -> Study:
    X, y, _ = plain(seed, 0, (30, 30), 20)
    X[(np.random.default_rng([seed, 1]).random(X.shape) < 0.4) & (y == 1)[:, None]] = np.nan
    return X, y, {}


TRAPS: dict[str, tuple[Callable[[int], Study], str]] = {
    "a steady drift": (drift, "drift"),
    "a random walk": (random_walk, "drift"),
    "the best 30 of 5,000 noise features": (preselected, "preselected"),
    "12 patients of 5 rows, unsorted and unnamed": (unnamed_patients, "hidden_groups"),
    "values missing in one class": (missing_in_one_class, "missing_by_class"),
}
