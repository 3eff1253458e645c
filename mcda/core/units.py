"""The independent units of a study: a group counts once, however many rows it has."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from mcda._typing import Array
from mcda.core.training import indicator_matrix


@dataclass(frozen=True)
class Units:
    """A row for each group and class: its mean values, its class, and its group."""

    X: Array
    codes: Array
    groups: Array

    @classmethod
    def of(cls, X: Array, codes: Array, groups: Array) -> Units:
        """Paired if most groups hold several classes, and every class is among those. Else a group keeps one class."""
        cells, first, cell, sizes = np.unique(
            np.column_stack([groups, codes]), axis=0, return_index=True, return_inverse=True, return_counts=True
        )
        group = np.unique(cells[:, 0], return_inverse=True)[1]
        is_mixed = np.bincount(group) > 1
        is_paired = is_mixed.mean() > 0.5 and np.isin(cells[:, 1], cells[is_mixed[group], 1]).all()
        kept = is_mixed[group] if is_paired else with_one_class_a_group(codes, groups)[first]
        if sizes.max() > 1:
            means = means_by(X, cell.ravel())[0][kept]
        else:  # averaging takes several copies of X, and a row on its own is its own mean
            rows = first[kept]
            means = np.asarray(X if np.array_equal(rows, np.arange(len(X))) else X[rows], dtype=float)
        return cls(means, cells[kept, 1], np.unique(group[kept], return_inverse=True)[1])

    @property
    def are_paired(self) -> bool:
        return self.groups.max() + 1 < len(self.groups)


def means_by(X: Array, codes: Array) -> tuple[Array, Array]:
    """Each code's means, and how many known values each rests on."""
    members, known = indicator_matrix(codes, codes.max() + 1).T, ~np.isnan(X)
    sizes = members @ known.astype(float)
    return members @ np.where(known, X, 0) / np.where(sizes > 0, sizes, np.nan), sizes


def within_groups(values: Array, units: Array) -> Array:
    """Each row's distance from its group's mean."""
    return (values - means_by(values, units)[0][units]).astype(values.dtype)


def in_mixed_groups(codes: Array, groups: Array) -> Array:
    """A mask of the rows whose group holds several classes, or several sets of labels."""
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    differs = codes != codes[first[group]]
    return np.isin(group, group[differs.any(axis=1) if codes.ndim == 2 else differs])


def with_one_class_a_group(codes: Array, groups: Array) -> Array:
    """A mask of the rows of each group's commonest class. A tie goes to the class that has the fewest groups so far."""
    kept = ~in_mixed_groups(codes, groups)
    n_groups = np.bincount(codes[kept][np.unique(groups[kept], return_index=True)[1]], minlength=codes.max() + 1)
    mixed = np.flatnonzero(~kept)
    for places in pd.Series(mixed).groupby(groups[mixed]).indices.values():
        rows = mixed[places]
        present, sizes = np.unique(codes[rows], return_counts=True)
        code = present[np.lexsort((n_groups[present], -sizes))[0]]
        n_groups[code] += 1
        kept[rows[codes[rows] == code]] = True
    return kept


def with_like_sizes(codes: Array, groups: Array, rng: np.random.Generator) -> Array:
    """A mask that leaves every class's groups equally large, if their size goes with the class.

    The mean of two skewed values is distributed unlike that of ten, which a test would take for a difference.
    """
    _, first, group, sizes = np.unique(groups, return_index=True, return_inverse=True, return_counts=True)
    if not np.ptp(sizes) or in_mixed_groups(codes, groups).mean() > 0.5:
        return np.ones(len(codes), dtype=bool)
    by_class = [np.flatnonzero(codes[first] == code) for code in np.unique(codes[first])]
    if len(by_class) < 2 or stats.kruskal(*(sizes[own] for own in by_class)).pvalue > 0.05:
        return np.ones(len(codes), dtype=bool)
    most = np.empty_like(sizes)
    for own in by_class:
        shares = (stats.rankdata(sizes[own], "ordinal") - 0.5) / len(own)
        most[own] = np.min([np.quantile(sizes[other], shares, method="inverted_cdf") for other in by_class], axis=0)
    turn = pd.Series(rng.random(len(group))).groupby(group).rank().to_numpy()
    return turn <= most[group]
