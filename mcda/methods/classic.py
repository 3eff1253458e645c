"""The three methods that the paper draws beside MCDA."""

import numpy as np

from mcda._text import count
from mcda._typing import Array
from mcda.core.scatter import Scatter
from mcda.core.training import Training
from mcda.methods.base import Projection, discriminants


class PCA(Projection):
    """Principal component analysis: the leading eigenvectors of the total scatter. Labels are ignored.

    Parameters
    ----------
    n_components : int, default=2

    Attributes
    ----------
    components_ : ndarray of shape (n_components, n_features), with orthonormal rows
    mean_ : ndarray of shape (n_features,)

    Examples
    --------
    >>> PCA(1).fit_transform([[0, 5], [1, 5], [2, 5]]).ravel()
    array([-1.,  0.,  1.])
    """

    _supervised = False
    _multilabel = True

    def _space(self, training: Training) -> Scatter:
        return training.scatter if training.labels.ndim == 1 else training.unlabelled_scatter

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        return scatter.principal[1][: self.n_components]


class LDA(Projection):
    """Linear discriminant analysis (Eq. 4): the leading eigenvectors of pinv(Sw) Sb.

    Axes are scaled to unit variance within classes. There are at most K-1 of them.

    Parameters
    ----------
    n_components : int, default=2

    Attributes
    ----------
    components_ : ndarray of shape (n_components, n_features)
    mean_ : ndarray of shape (n_features,)
    classes_ : ndarray of shape (n_classes,)
    """

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        n, n_classes = scatter.sizes.sum(), len(scatter.sizes)
        freedom = n - n_classes if n > n_classes else n
        return discriminants(scatter.between_factor, scatter.within, self.n_components) * np.sqrt(freedom)

    def _shortfall(self, scatter: Scatter, found: int) -> str:
        if found or not scatter.null_rank:
            return super()._shortfall(scatter, found)
        return (
            "The class means differ only along directions in which no class has any spread, and LDA's "
            "pseudo-inverse discards those. NLDA and MCDA use them."
        )


class NLDA(Projection):
    """Null-space LDA (Eq. 5): the most between-class scatter among directions with none within classes.

    Such directions usually exist only when n_features > n_samples - n_classes; ``fit`` raises
    ``NotApplicableError`` otherwise.

    Parameters
    ----------
    n_components : int, default=2

    Attributes
    ----------
    components_ : ndarray of shape (n_components, n_features), with orthonormal rows
    mean_ : ndarray of shape (n_features,)
    classes_ : ndarray of shape (n_classes,)
    """

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        return np.eye(min(self.n_components, scatter.null_rank), scatter.rank)

    def _shortfall(self, scatter: Scatter, found: int) -> str:
        n, n_classes, p = round(scatter.sizes.sum()), len(scatter.sizes), len(scatter.mean)
        numbers = f"n = {n:,} fitted rows, K = {n_classes:,} classes and p = {count(p, 'feature')}"
        if found:
            return f"With {numbers}, NLDA's null space has {count(found, 'dimension')}, not {self.n_components}."
        varying = f", and the data varies in only {count(scatter.rank, 'direction')}" if p > n - n_classes else ""
        return (
            "NLDA needs a direction in which no class has any spread. That usually takes more features than "
            f"n − K = {n - n_classes:,}. Here there are {numbers}{varying}."
        )
