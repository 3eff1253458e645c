"""All that evaluation, plots and models ask of a method. Any scikit-learn transformer can answer."""

from collections.abc import Callable
from typing import Any

from mcda._typing import Array
from mcda.core.placement import Axes
from mcda.core.training import Training

Place = Callable[[Array], Array]  # prepared rows to coordinates


def fit_on(estimator: Any, training: Training) -> Any:
    """Fit, on the decompositions that all methods share if it can use them. Fewer axes than asked for will do."""
    if hasattr(estimator, "fit_training"):
        return estimator.fit_training(training, strict=False)
    return estimator.fit(training.X, training.labels)


def placement(estimator: Any) -> Place:
    """What places new rows: plain arrays where the method has them, and else its ``transform``."""
    return getattr(estimator, "placement_", estimator.transform)


def axes_of(place: Place) -> Axes | None:
    """The axes of a linear method. Any other has none."""
    return place if isinstance(place, Axes) else None


def fitted_points(estimator: Any) -> Array | None:
    """Where the fitted rows are drawn, if that is not where `placement` puts them."""
    return getattr(estimator, "embedding_", None)
