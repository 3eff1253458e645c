"""The one search that every method with a parameter gets: 3-NN accuracy over folds of the training rows."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from sklearn.base import clone

from mcda._typing import Array
from mcda.core.neighbours import correctness, predict
from mcda.core.scores import balanced_accuracy
from mcda.core.training import Fold, Training
from mcda.errors import NotApplicableError
from mcda.methods.base import Parameters
from mcda.methods.interface import Place, axes_of, fit_on, placement

SCORINGS: dict[str, Callable[[Array, Array], float]] = {
    "accuracy": lambda truth, predicted: float(correctness(truth, predicted).mean()),
    "balanced_accuracy": balanced_accuracy,
}


def search(
    estimator: Any,
    grid: Sequence[Parameters],
    folds: Sequence[Fold],
    n_jobs: int | None = None,
    scoring: str = "accuracy",
) -> tuple[int, Array]:
    """The best point of ``grid``, and the accuracies (len(grid), len(folds)).

    Among equals the middle one wins, as the farthest from where accuracy falls off. So with no usable fold,
    the grid's middle is chosen.
    """
    by_fold = Parallel(n_jobs)(delayed(_score)(estimator, grid, fold, scoring) for fold in folds)
    scores = np.reshape(by_fold, (len(folds), len(grid))).T
    totals = np.nansum(scores, axis=1)
    best = np.flatnonzero(totals >= totals.max() - 1e-12)
    return int(best[(len(best) - 1) // 2]), scores


def _placements(estimator: Any, training: Training, grid: Sequence[Parameters]) -> Iterator[Place]:
    """A fit at each point of ``grid``. A method with a ``path`` shares work between them."""
    if hasattr(estimator, "path"):
        return estimator.path(training, grid)
    return (placement(fit_on(clone(estimator).set_params(**point), training)) for point in grid)


def _score(estimator: Any, grid: Sequence[Parameters], fold: Fold, scoring: str) -> Array:
    training = fold.training
    try:
        places = list(_placements(estimator, training, grid))
    except NotApplicableError:  # so few rows that this fold has nothing to fit
        return np.full(len(grid), np.nan)
    known, queries = place_all(places, training.X), place_all(places, fold.held_X)
    predictions = (predict(k, training.labels, q) for k, q in zip(known, queries, strict=True))
    return np.array([SCORINGS[scoring](fold.held_labels, predicted) for predicted in predictions])


def place_all(places: Sequence[Place], X: Array) -> list[Array]:
    """Coordinates by each, up to a shift. Linear ones take a single product."""
    components = [axes.components for place in places if (axes := axes_of(place))]
    if len(components) < len(places):
        return [place(X) for place in places]
    return np.split(X @ np.vstack(components).T, np.cumsum([len(some) for some in components])[:-1], axis=1)
