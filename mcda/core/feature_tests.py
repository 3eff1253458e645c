"""A test for each feature, with the group as the unit. Missing values are passed over."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import stats

from mcda._typing import Array
from mcda.core.shuffles import LEVEL
from mcda.core.units import Units, means_by, within_groups

_RANKS_FROM = 30  # units; with fewer, a test on ranks could not reach the small p-values that many features need
_SHUFFLES, _MOST_SHUFFLED, _MOST_PRODUCTS = 199, 2000, 2_000_000_000
_CELLS_AT_ONCE = 5_000_000

Test = Callable[[Array, Array], Array]  # from values (n, p) and labellings (m, n) to p-values (m, p)


def by_ranks(units: Units, *, ordered: bool) -> bool:
    return not units.are_paired and (ordered or len(units.X) >= _RANKS_FROM)


def p_values(units: Units, *, ordered: bool = False) -> tuple[Array, str]:
    """Each feature's, and the test's usual name. A feature that does not vary has NaN."""
    X, codes = units.X, np.unique(units.codes, return_inverse=True)[1]
    varies, are_two = np.fmax.reduce(X) > np.fmin.reduce(X), codes.max() < 2
    with np.errstate(divide="ignore", invalid="ignore"):
        if units.are_paired:
            name = "paired t-test" if are_two else "repeated-measures ANOVA with the Greenhouse–Geisser correction"
            found = _paired_test(X, codes, units.groups, ordered=ordered)
            return np.where(varies, found, np.nan), "t-test of the subjects’ slopes" if ordered else name
        test: Test
        if ordered:
            test, name = _spearman, "test of Spearman’s rank correlation"
        elif by_ranks(units, ordered=ordered):
            test, name = _kruskal_wallis, "Mann–Whitney U test" if are_two else "Kruskal–Wallis test"
        else:
            test, name = _anova, "Student’s t-test" if are_two else "one-way ANOVA"
        values = _ranks(X) if by_ranks(units, ordered=ordered) else X
        found = np.where(varies, test(values, codes[None])[0], np.nan)
        null = _shuffled(test, values, np.flatnonzero(~np.isnan(found)), codes, np.random.default_rng(0))
        cautious = None if ordered else _with_unequal_variances(X, codes)
    if _is_too_bold(null, int(varies.sum())):
        as_small = np.searchsorted(null, found * (1 + 1e-9), "right") / len(null)
        found, name = np.maximum(found, as_small), f"{name}, calibrated by permutations"
    if cautious is not None:
        found = np.where(np.isnan(cautious), found, np.maximum(found, cautious))
        name += ", with Brown and Forsythe’s correction for unequal variances"
    return found, name


def _with_unequal_variances(X: Array, codes: Array) -> Array | None:
    """P-values that allow for it, if the small classes vary more in most features. A pooled variance is then too small.

    The degrees of freedom come from all features together. A feature's own are too many
    just where luck shrinks its variance.
    """
    if not np.ptp(np.bincount(codes)):
        return None
    (between,), total, (n_classes,), n = _sums_of_squares(X, codes[None])
    pooled = (total - between) / (n - n_classes)
    means, sizes = means_by(X, codes)
    variances = means_by((X - means[codes]) ** 2, codes)[0] * sizes / (sizes - 1)
    parts = np.where(sizes > 1, variances, pooled) * (1 - sizes / n) * (sizes > 0)
    ratios = parts.sum(axis=0) / (n_classes - 1) / pooled
    usable = np.isfinite(ratios) & (pooled > 1e-12 * total)
    if stats.binom.sf((ratios[usable] > 1.05).sum() - 1, usable.sum(), 0.5) > 0.01:
        return None
    shares = (parts[:, usable] / pooled[usable]).mean(axis=1)
    freedom = shares.sum() ** 2 / (shares**2 / np.maximum(np.bincount(codes) - 1, 1)).sum()
    return stats.f.sf(between / parts.sum(axis=0), n_classes - 1, freedom)


def _shuffled(test: Test, values: Array, tested: Array, codes: Array, rng: np.random.Generator) -> Array:
    """The p-values that some of the ``tested`` features get with shuffled labels, in order."""
    most = min(_MOST_SHUFFLED, _MOST_PRODUCTS // (_SHUFFLES * len(codes) * (codes.max() + 1)))
    if not len(some := rng.permutation(tested)[:most]):
        return np.zeros(0)
    null = test(values[:, some], rng.permuted(np.tile(codes, (_SHUFFLES, 1)), axis=1))
    return np.sort(null[~np.isnan(null)])


def _is_too_bold(null: Array, n_features: int) -> bool:
    """Whether shuffled labels get clearly too many small p-values, as with skewed values and a small class."""
    cuts = np.minimum(LEVEL, LEVEL / max(n_features, 1) * np.array([1, 10, 100]))
    return bool((np.searchsorted(null, cuts, "right") > stats.poisson.isf(0.01, 1.1 * cuts * len(null) + 1e-9)).any())


def _sums_of_squares(X: Array, labellings: Array) -> tuple[Array, Array, Array, Array]:
    """Between the classes, for each labelling, and in all; and the numbers of classes and of values."""
    known = (~np.isnan(X)).astype(float)
    centred = np.nan_to_num(X - np.nansum(X, axis=0) / known.sum(axis=0))
    between, n_classes = np.zeros((2, len(labellings), X.shape[1]))
    for code in range(labellings.max() + 1):
        rows = np.flatnonzero((labellings == code).any(axis=0))
        members = (labellings[:, rows] == code).astype(float)
        sizes = members @ known[rows]
        between += (members @ centred[rows]) ** 2 / np.maximum(sizes, 1)
        n_classes += sizes > 0
    return between, np.einsum("np,np->p", centred, centred), n_classes, known.sum(axis=0)


def _anova(X: Array, labellings: Array) -> Array:
    between, total, n_classes, n = _sums_of_squares(X, labellings)
    F = between / (n_classes - 1) / (np.maximum(total - between, 0) / (n - n_classes))
    found = stats.f.sf(F, n_classes - 1, n - n_classes)
    # Without any spread within classes F is infinite, although chance can sort a few counts so.
    is_sorted = total - between <= 1e-12 * total
    found[is_sorted] = stats.chi2.sf(((n - 1) * between / total)[is_sorted], n_classes[is_sorted] - 1)
    return found


def _ranks(X: Array) -> Array:
    return np.where(np.isnan(X), np.nan, stats.rankdata(np.where(np.isnan(X), np.inf, X), axis=0))


def _kruskal_wallis(ranks: Array, labellings: Array) -> Array:
    between, total, n_classes, n = _sums_of_squares(ranks, labellings)
    return stats.chi2.sf((n - 1) * between / total, n_classes - 1)


def _spearman(ranks: Array, labellings: Array) -> Array:
    """The classes are ranked once, among all units, whichever values are missing."""
    known, order = (~np.isnan(ranks)).astype(float), stats.rankdata(labellings, axis=1)
    n = known.sum(axis=0)
    centred = np.nan_to_num(ranks - np.nansum(ranks, axis=0) / n)
    spread = np.sqrt(order**2 @ known - (order @ known) ** 2 / n)
    r = order @ centred / spread / np.linalg.norm(centred, axis=0)
    return 2 * stats.t.sf(np.abs(r) * np.sqrt((n - 2) / np.maximum(1 - r**2, 1e-12)), n - 2)


def _paired_test(X: Array, codes: Array, groups: Array, *, ordered: bool) -> Array:
    """Each group is one observation, of how its classes lie round its own mean. So its visits may be correlated."""
    shape, found = (groups.max() + 1, codes.max() + 1), []
    for block in np.array_split(X, min(X.shape[1], 1 + shape[0] * shape[1] * X.shape[1] // _CELLS_AT_ONCE), axis=1):
        means, sizes = means_by(block, groups)
        changes = np.zeros((block.shape[1], *shape))
        changes[:, groups, codes] = np.nan_to_num(block - means[groups]).T
        if ordered:
            changes = changes @ np.arange(shape[1], dtype=float)[:, None]
        found.append(_mean_is_zero(changes, (sizes > 1).T))
    return np.concatenate(found)


def _mean_is_zero(changes: Array, counts: Array) -> Array:
    """The F test on ``changes`` (p, groups, k), with Greenhouse and Geisser's degrees of freedom."""
    n = counts.sum(axis=1)
    mean = changes.sum(axis=1) / n[:, None]
    residuals = np.nan_to_num(changes - mean[:, None]) * counts[..., None]
    if residuals.shape[1] > residuals.shape[2]:
        residuals = residuals.transpose(0, 2, 1)
    scatter = residuals @ residuals.transpose(0, 2, 1)
    explained, error = n * (mean**2).sum(axis=1), np.trace(scatter, axis1=1, axis2=2)
    freedom = error**2 / (scatter**2).sum(axis=(1, 2))
    found = stats.f.sf(explained / (error / (n - 1)), freedom, (n - 1) * freedom)
    # The same change in every group is what a sign test can judge.
    return np.where(error > 1e-12 * explained, found, np.where(explained > 0, 2.0 ** (1 - n), np.nan))


def q_values(p: Array) -> Array:
    """By Benjamini and Hochberg, among the features that were tested."""
    found, tested = np.full(len(p), np.nan), ~np.isnan(p)
    found[tested] = stats.false_discovery_control(p[tested]) if tested.any() else []
    return found


def effects(units: Units, *, ordered: bool = False) -> tuple[Array, Array, Array, Array]:
    """The highest class; its mean, and the other units'; and their difference as Cohen's d, or if paired as d_z.

    A test on ranks goes with the class of the highest mean rank, which one far value cannot change.
    """
    present, codes = np.unique(units.codes, return_inverse=True)
    X = within_groups(units.X, units.groups) if units.are_paired else units.X
    with np.errstate(divide="ignore", invalid="ignore"):
        heights = means_by(_ranks(X) if by_ranks(units, ordered=ordered) else X, codes)[0]
        highest = np.nan_to_num(heights, nan=-np.inf).argmax(axis=0)
        inside = codes[:, None] == highest

        def two_means(values: Array) -> list[Array]:
            return [means_by(np.where(side, values, np.nan), 0 * codes)[0][0] for side in (inside, ~inside)]

        (between,), total, (n_classes,), n = _sums_of_squares(X, codes[None])
        variance = np.maximum(total - between, 0) / (n - n_classes - (units.groups.max() if units.are_paired else 0))
        top, rest = two_means(X)
        cohen = (top - rest) / np.sqrt(2 * variance if units.are_paired else variance)
        top, rest = two_means(units.X)
    return present[highest], top, rest, cohen
