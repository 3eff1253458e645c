"""The preparation that a table's values call for. It is suggested, never applied."""

import numpy as np

from mcda._text import Question
from mcda._typing import Array
from mcda.data.infer.signs.name_kinds import look_like_features, numbered_family


def are_compositions(X: Array, names: list[str]) -> bool:
    """Shares of a whole, or the sparse counts of taxa."""
    if X.shape[1] < 4 or X.min() < 0:
        return False
    totals = X.sum(axis=1)
    sums_to_a_whole = any(np.allclose(totals, whole, rtol=0.02) for whole in (1, 100)) and (X % 1).any()
    taxa = np.mean([name.lower().startswith(("otu", "asv", "zotu", "k__", "d__", "g__", "s__")) for name in names])
    return bool(
        sums_to_a_whole
        or taxa > 0.5
        or (are_counts(X, names) and (X == 0).mean() > 0.6 and np.median(totals / (X > 0).sum(axis=1).clip(1)) > 20)
    )


def _are_uneven_counts(X: Array) -> bool:
    means = X.mean(axis=0)
    return bool(
        X.shape[1] >= 20 and X.min() >= 0 and not (X % 1).any() and X.max() > 255 and X.max() > 20 * np.median(means)
    )


def are_counts(X: Array, names: list[str]) -> bool:
    """Whole numbers over orders of magnitude, as reads of genes are."""
    has_rare_ones = np.min(X, where=X > 0, initial=np.inf) <= 20  # which rounded intensities lack
    return _are_uneven_counts(X) and bool(has_rare_ones) and _are_of_one_kind(names)


def _are_of_one_kind(names: list[str]) -> bool:
    """Whole numbers of many sizes are also what a table of ages, salaries and ratings holds."""
    return len(names) >= 100 or look_like_features(names) or bool(numbered_family(names).mean() > 0.9)


def are_spectra(X: Array, names: list[str]) -> bool:
    """Each column all but repeats its neighbour."""
    if X.shape[1] < 30 or not (spread := X.std(axis=0)).all():
        return False
    standard = (X - X.mean(axis=0)) / spread
    return bool(np.quantile((standard[:, 1:] * standard[:, :-1]).mean(axis=0), 0.2) > 0.97)


def are_intensities(X: Array, names: list[str]) -> bool:
    """Positive, with a long tail in most columns."""
    if X.shape[1] < 3 or X.min() < 0 or (X == 0).mean() > 0.3:
        return False
    low, middle, high = np.quantile(X, [0.05, 0.5, 0.95], axis=0)
    return bool(((high > 10 * low) & (high - middle > 3 * (middle - low))).mean() > 0.5)


RULES = {
    are_compositions: ("clr", "shares of a whole", "centred log-ratios"),
    are_counts: ("logcpm", "counts of reads", "log counts per million"),
    are_spectra: ("snv", "spectra", "standard normal variates (SNV)"),
    are_intensities: ("log", "intensities with a long tail", "logarithms"),
}


def suggest_transform(X: Array, names: list[str]) -> list[str]:
    some = X[:: max(1, len(X) // 300)]
    some = some[~np.isnan(some).all(axis=1)]
    if len(some) < 4 or not some.size:
        return []
    some = np.where(np.isnan(some), np.nan_to_num(np.fmin.reduce(some)), some)
    for rule, (transform, kind, title) in RULES.items():
        if rule(some, names) and (transform == "snv" or not (X < 0).any()):
            advice = f"These look like {kind}, which are usually compared as {title} (--transform {transform})."
            return [Question(advice, "transform", [transform])]
    return []
