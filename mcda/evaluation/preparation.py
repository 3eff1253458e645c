"""Filling missing values and standardising, both learnt from the training rows alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mcda._typing import Array
from mcda.data.dataset import Dataset


@dataclass(frozen=True)
class Preparation:
    """Each (p,): what stands in for a missing value, and then what is subtracted and divided by."""

    fill: Array
    centre: Array
    scale: Array

    @classmethod
    def of(cls, X: Array, standardise: bool) -> Preparation:
        gaps = np.isnan(X)
        fill = np.median(X, axis=0)
        for column in np.flatnonzero(gaps.any(axis=0)):
            known = X[~gaps[:, column], column]
            fill[column] = np.median(known) if len(known) else 0
        if not standardise:
            return cls(fill, np.zeros_like(fill), np.ones_like(fill))
        X = np.where(gaps, fill, X)
        spread = _spread(X)
        return cls(fill, X.mean(axis=0), np.where(spread > 0, spread, 1))

    def apply(self, X: Array) -> Array:
        if (gaps := np.isnan(X)).any():
            X = np.where(gaps, self.fill, X)
        return (X - self.centre) / self.scale if self.centre.any() or (self.scale != 1).any() else X


def _spread(X: Array) -> Array:
    """Standard deviations that ignore gaps, do not overflow, and are exactly zero for a constant."""
    size = np.fmax.reduce(np.abs(X), initial=np.finfo(float).tiny)
    spread = np.ma.masked_invalid(X / size).std(axis=0).filled(0)
    return np.where(spread > 1e-14, spread * size, 0)


def scales_differ(data: Dataset) -> bool:
    """Whether a table's columns differ so much in spread that it should be standardised."""
    if data.images is not None:
        return False
    spreads = _spread(data.X[:: max(1, len(data.X) // 5000)])
    spreads = spreads[spreads > 0]
    if not len(spreads):
        return False
    # Among many columns, such as pixels, a few nearly constant ones say nothing about units.
    return bool(spreads.max() > 10 * (spreads.min() if len(spreads) < 50 else np.median(spreads)))
