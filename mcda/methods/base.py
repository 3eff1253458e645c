"""What all projections share: validation, the fitted attributes and ``transform``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin, clone
from sklearn.utils import Tags, check_array
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from mcda._text import count
from mcda._typing import Array
from mcda.core.scatter import Scatter
from mcda.core.training import Training
from mcda.errors import NotApplicableError

Parameters = dict[str, Any]


class Projection(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """A linear projection: ``transform(X) == (X - mean_) @ components_.T``.

    A method implements ``_axes``, in the coordinates of the data's span.
    """

    _supervised = True
    _multilabel = False

    def __init__(self, n_components: int = 2) -> None:
        self.n_components = n_components

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Fit the projection.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
            Class labels. Multi-label methods also take a 0/1 matrix of shape (n_samples, n_labels).
        sample_weight : array-like of shape (n_samples,), default=None
            A row of weight 2 counts as two such rows.

        Raises
        ------
        NotApplicableError
            If the method has fewer than ``n_components`` informative axes on this data.
        """
        return self._fit(self._training(X, y, sample_weight))

    def transform(self, X: Any) -> Array:
        """Project ``X`` (n_samples, n_features) to shape (n_samples, n_components)."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        return (X - self.mean_) @ self.components_.T

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        """The informative axes as rows, best first: ``n_components`` of them, or as many as there are."""
        raise NotImplementedError

    def _space(self, training: Training) -> Scatter:
        return training.scatter

    def _fit(self, training: Training, *, strict: bool = True) -> Self:
        """Fit on shared decompositions. Unless ``strict``, fewer axes than asked for will do."""
        self._check_parameters()
        if training.labels.ndim == 2 and not self._multilabel and training.labels.sum(axis=1).max() > 1:
            raise NotApplicableError(
                f"{type(self).__name__} needs one class a row, and these rows have several labels. "
                "Use MCDA, MLDA, MDDM, MLLS or MLSI."
            )
        if self._supervised:
            require_classes(len(training.present))
            self.classes_ = training.classes
        scatter = self._space(training)
        return self._keep(scatter, self._axes(scatter, training), strict=strict)

    def _keep(self, scatter: Scatter, axes: Array, *, strict: bool) -> Self:
        if len(axes) < (self.n_components if strict else 1):
            remedy = f" Ask for at most {len(axes)} with n_components." if len(axes) else ""
            raise NotApplicableError(self._shortfall(scatter, len(axes)) + remedy)
        self.components_ = scatter.signed(axes[: self.n_components], by_classes=self._supervised) @ scatter.basis
        self.mean_ = scatter.mean
        self.n_features_in_ = len(scatter.mean)
        return self

    def _shortfall(self, scatter: Scatter, found: int) -> str:
        classes = f"K = {len(scatter.sizes)} classes, " if len(scatter.sizes) > 1 else ""
        return (
            f"{type(self).__name__} has {count(found, 'informative axis', 'informative axes')} here, "
            f"not {self.n_components} ({classes}n_features = {len(scatter.mean):,}, rank {scatter.rank:,})."
        )

    def _path(self, training: Training, grid: Sequence[Parameters]) -> Iterator[Array]:
        """The components at each point of ``grid``. A method may share work between them."""
        for parameters in grid:
            yield clone(self).set_params(**parameters)._fit(training, strict=False).components_

    def _check_parameters(self) -> None:
        require_number("n_components", self.n_components, 1, whole=True)

    def _training(self, X: Any, y: Any, sample_weight: Any, *, reset: bool = True) -> Training:
        if not self._supervised:
            X = validate_data(self, X, dtype=np.float64, reset=reset)
            y = np.zeros(len(X), dtype=int)
        else:
            X, y = validate_data(self, X, y, dtype=np.float64, multi_output=True, reset=reset)
        labels, classes = encode(y)
        if sample_weight is None:
            return Training(X, labels, classes)
        weights = check_weights(sample_weight, len(X))
        used = weights > 0
        return Training(X[used], labels[used], classes, weights[used])

    @property
    def _n_features_out(self) -> int:
        return len(self.components_)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "components_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = self._supervised
        return tags


def encode(y: Any) -> tuple[Array, Array]:
    """Class codes and classes of a label vector; a 0/1 matrix is kept, and its columns are the classes."""
    y = y.toarray() if sparse.issparse(y) else np.asarray(y)
    if y.ndim == 2 and y.shape[1] > 1:
        if not np.isin(y, (0, 1)).all():
            raise ValueError("A two-dimensional y must hold only 0 and 1, one column a label.")
        return y.astype(np.int8), np.arange(y.shape[1])
    y = column_or_1d(y, warn=True)
    classes, codes = np.unique(y, return_inverse=True)
    check_classification_targets(classes[:20] if (y.dtype.kind in "iuUb") else y)
    return codes, classes


def check_weights(sample_weight: Any, n_rows: int) -> Array:
    weights = check_array(sample_weight, ensure_2d=False, dtype=np.float64, input_name="sample_weight")
    if weights.shape != (n_rows,):
        raise ValueError(f"sample_weight has shape {weights.shape}; it needs one weight a row, ({n_rows},).")
    if (weights < 0).any() or not weights.any():
        raise ValueError("Sample weights must not be negative, and must not all be zero.")
    return weights


def require_classes(n_classes: int) -> None:
    if n_classes < 2:
        raise NotApplicableError(
            f"The labels hold {count(n_classes, 'class', 'classes')}; a supervised projection needs two or more."
        )


def require_number(name: str, value: Any, least: float, *, whole: bool = False, above: bool = False) -> None:
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and least <= value < np.inf) or (above and value == least):
        kind = "a whole number" if whole else "a finite number"
        raise ValueError(f"{name} must be {kind} {'above' if above else 'of at least'} {least}, not {value!r}.")


def leading(factor: Array, k: int, reference: float = 0.0) -> Array:
    """Up to k leading eigenvectors of factor'factor, as rows, without those of eigenvalue zero.

    ``reference`` is a singular value that would count as large, for a factor that may be all rounding.
    """
    _, singular, rows = np.linalg.svd(factor, full_matrices=False)
    return rows[singular > 1e-8 * singular.max(initial=reference)][:k]


def discriminants(between_factor: Array, diagonal: Array, k: int) -> Array:
    """top(Sb, B) for a diagonal B, with g'Bg = 1. Where B is zero its pseudo-inverse leaves the axis out."""
    whiten = 1 / np.sqrt(np.where(diagonal > 0, diagonal, np.inf))
    return leading(between_factor * whiten, k, reference=1e-2) * whiten
