"""What fields do to their measurements before they compare them. None of it looks at labels."""

import numpy as np

from mcda._typing import Array

TITLES = {
    "log": "natural logarithms",
    "logcpm": "log2(1 + counts per million)",
    "snv": "standard normal variates: each row has mean 0 and standard deviation 1",
    "clr": "centred log-ratios",
}


def log_offset(X: Array) -> tuple[float, float]:
    """What is added so that zeros have a logarithm, and the least value that is ever taken one of."""
    positive = X[X > 0]
    floor = float(positive.min()) / 2 if len(positive) else 1.0
    if not (X == 0).any():
        return 0.0, floor
    offset = floor if (positive % 1).any() else 1.0
    return offset, offset


def transformed(name: str, X: Array, offset: float, floor: float) -> Array:
    """Missing values stay missing, and have no say in their row's sum, mean or spread."""
    if name == "logcpm":
        totals = np.nansum(X, axis=1, keepdims=True)
        return np.log2(1 + 1e6 * X / np.where(totals > 0, totals, 1))
    if name == "snv":
        centred, n_known = _centred(X)
        spread = np.sqrt(np.nansum(centred**2, axis=1, keepdims=True) / np.maximum(n_known - 1, 1))
        return centred / np.where(spread > 0, spread, 1)
    logs = np.log(np.maximum(X + offset, floor))
    return logs if name == "log" else _centred(logs)[0]


def _centred(X: Array) -> tuple[Array, Array]:
    n_known = (~np.isnan(X)).sum(axis=1, keepdims=True)
    return X - np.nansum(X, axis=1, keepdims=True) / np.maximum(n_known, 1), n_known
