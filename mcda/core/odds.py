"""Class probabilities from distances to the class means."""

import numpy as np
from scipy.optimize import minimize_scalar

from mcda._typing import Array
from mcda.core.neighbours import squared_distances
from mcda.core.training import indicator_matrix


def class_means(points: Array, codes: Array, n_classes: int) -> Array:
    members = indicator_matrix(codes, n_classes)
    return members.T @ points / np.maximum(members.sum(axis=0), 1)[:, None]


def distances_out_of_fold(points: Array, codes: Array, folds: Array) -> Array:
    """(n, K) squared distances to the class means of the other folds, so that no row pulls its own class near."""
    distances = np.empty((len(points), codes.max() + 1))
    for fold in np.unique(folds):
        held = folds == fold
        distances[held] = squared_distances(points[held], class_means(points[~held], codes[~held], codes.max() + 1))
    return distances


def fit_sharpness(distances: Array, codes: Array) -> tuple[float, float]:
    """The t that makes the labels likeliest under softmax(-t distances), and their mean negative log-likelihood."""
    step = max(1, distances.size // 500_000)
    distances, codes = distances[::step], codes[::step]
    excess = distances - distances.min(axis=1, keepdims=True)
    unit = excess.mean() or 1.0
    excess = excess / unit
    own = excess[np.arange(len(codes)), codes].mean()

    def loss(log_sharpness: float) -> float:
        sharpness = np.exp(log_sharpness)
        return float(sharpness * own + np.log(np.exp(-sharpness * excess).sum(axis=1)).mean())

    # The upper bound keeps probabilities apart, and so rows in order, where no row is wrong.
    best = minimize_scalar(loss, bounds=(-6, 4), method="bounded", options={"xatol": 0.05})
    return float(np.exp(best.x) / unit), float(best.fun)
