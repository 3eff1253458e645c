"""What all methods share, and what the linear ones do."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from mcda._text import count
from mcda._typing import Array
from mcda.core.placement import Axes
from mcda.core.scatter import Scatter
from mcda.core.training import Training
from mcda.errors import NotApplicableError
from mcda.methods.validation import check_weights, dense, encode, refuse_missing_labels, require_classes, require_number

Parameters = dict[str, Any]


class Reducer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """A method that is fitted on a `Training` and places rows by its ``placement_``."""

    _supervised = True
    _multilabel = False

    def __init__(self, n_components: int = 2) -> None:
        self.n_components = n_components

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Fit the method.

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
        return self.fit_training(self._training(X, y, sample_weight))

    def fit_training(self, training: Training, *, strict: bool = True) -> Self:
        """Fit on checked rows, whose decompositions methods share. Unless ``strict``, fewer axes will do."""
        raise NotImplementedError

    def transform(self, X: Any) -> Array:
        """Place ``X`` (n_samples, n_features): shape (n_samples, n_components)."""
        rows = self._new_rows(X)
        return self.placement_(rows)

    def _new_rows(self, X: Any) -> Array:
        check_is_fitted(self)
        return dense(validate_data(self, X, dtype=np.float64, accept_sparse="csr", reset=False))

    def _admit(self, training: Training) -> None:
        """Check the parameters, and that this kind of labels will do."""
        self._check_parameters()
        if training.labels.ndim == 2 and not self._multilabel and training.labels.sum(axis=1).max() > 1:
            raise NotApplicableError(
                f"{type(self).__name__} needs one class a row, and these rows have several labels. "
                "Use MCDA, MLDA, MDDM, MLLS or MLSI."
            )
        if self._supervised:
            require_classes(len(training.present))
            self.classes_ = training.classes
        self.n_features_in_ = training.X.shape[1]

    def _check_parameters(self) -> None:
        require_number("n_components", self.n_components, 1, whole=True)

    def _training(self, X: Any, y: Any, sample_weight: Any, *, reset: bool = True) -> Training:
        if not self._supervised:
            X = validate_data(self, X, dtype=np.float64, accept_sparse="csr", reset=reset)
            y = np.zeros(X.shape[0], dtype=int)
        else:
            refuse_missing_labels(y)
            X, y = validate_data(self, X, y, dtype=np.float64, multi_output=True, accept_sparse="csr", reset=reset)
        X, (labels, classes) = dense(X), encode(y)
        if sample_weight is None:
            return Training(X, labels, classes)
        weights = check_weights(sample_weight, len(X))
        used = weights > 0
        return Training(X[used], labels[used], classes, weights[used])

    @property
    def _n_features_out(self) -> int:
        return self.placement_(np.zeros((1, self.n_features_in_))).shape[1]

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "placement_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = self._supervised
        tags.input_tags.sparse = True
        return tags


class Projection(Reducer):
    """A linear projection: ``transform(X) == (X - mean_) @ components_.T``.

    A method implements ``_axes``, in the coordinates of the data's span.
    """

    @property
    def placement_(self) -> Axes:
        return Axes(self.mean_, self.components_)

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        """The informative axes as rows, best first: ``n_components`` of them, or as many as there are."""
        raise NotImplementedError

    def _space(self, training: Training) -> Scatter:
        return training.scatter

    def fit_training(self, training: Training, *, strict: bool = True) -> Self:
        self._admit(training)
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
