"""The one search that every method with a parameter gets: 3-NN accuracy over folds of the training rows."""

from collections.abc import Sequence

import numpy as np
from joblib import Parallel, delayed

from mcda._typing import Array
from mcda.core.neighbours import correctness, predict
from mcda.core.training import Fold
from mcda.errors import NotApplicableError
from mcda.methods.base import Parameters, Projection


def search(
    estimator: Projection, grid: Sequence[Parameters], folds: Sequence[Fold], n_jobs: int | None = None
) -> tuple[int, Array]:
    """The best point of ``grid``, and the accuracies (len(grid), len(folds)).

    Among equals the middle one wins, as the farthest from where accuracy falls off. So with no usable fold,
    the grid's middle is chosen.
    """
    by_fold = Parallel(n_jobs)(delayed(_score)(estimator, grid, fold) for fold in folds)
    scores = np.reshape(by_fold, (len(folds), len(grid))).T
    totals = np.nansum(scores, axis=1)
    best = np.flatnonzero(totals >= totals.max() - 1e-12)
    return int(best[(len(best) - 1) // 2]), scores


def _score(estimator: Projection, grid: Sequence[Parameters], fold: Fold) -> Array:
    training = fold.training
    try:
        path = list(estimator._path(training, grid))
    except NotApplicableError:  # so few rows that this fold has nothing to fit
        return np.full(len(grid), np.nan)
    axes, ends = np.vstack(path).T, np.cumsum([len(components) for components in path])[:-1]
    known, queries = (np.split(X @ axes, ends, axis=1) for X in (training.X, fold.held_X))
    predictions = (predict(k, training.labels, q) for k, q in zip(known, queries, strict=True))
    return np.array([correctness(fold.held_labels, predicted).mean() for predicted in predictions])
