"""The paper's multi-label baselines. A label vector counts as its one-hot matrix."""

import numpy as np
from scipy import sparse

from mcda._typing import Array
from mcda.core.moments import Moments
from mcda.core.scatter import Scatter
from mcda.core.training import Training
from mcda.methods.base import Projection, discriminants, leading
from mcda.methods.validation import require_number


def _weighted(training: Training) -> Array:
    Y = training.indicator.toarray()
    return Y if training.weights is None else Y * training.weights[:, None]


class _OnCentredRows(Projection):
    """Works where X'X of the centred rows is diagonal: it is ``scatter.within``."""

    _multilabel = True

    def _space(self, training: Training) -> Scatter:
        return training.unlabelled_scatter

    @staticmethod
    def _cross(scatter: Scatter, training: Training) -> Array:
        """Y'X, (K, r)."""
        return _weighted(training).T @ (training.X - scatter.mean) @ scatter.basis.T


class MDDM(_OnCentredRows):
    """Dependence maximisation: the leading eigenvectors of X'HYY'HX, with H the centring matrix.

    Parameters
    ----------
    n_components : int, default=2
    """

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        return leading(self._cross(scatter, training), self.n_components, np.sqrt(scatter.within[-1]))


class MLSI(_OnCentredRows):
    """Multi-label informed latent semantic indexing: top(X'X, X'C^-1 X + g I).

    C = (1 - beta) XX' + beta YY' + eps I, with X centred and scaled so that tr(XX') = tr(YY').

    Parameters
    ----------
    n_components : int, default=2
    alpha : float, default=1.0
        eps, in units of the mean eigenvalue of X'X. As it shrinks MLSI tends to PCA.
    beta : float, default=0.5
        The labels' share of C, below 1.
    ridge : float, default=0.0
        g.
    """

    def __init__(self, n_components: int = 2, *, alpha: float = 1.0, beta: float = 0.5, ridge: float = 0.0) -> None:
        self.n_components = n_components
        self.alpha = alpha
        self.beta = beta
        self.ridge = ridge

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        require_number("alpha", self.alpha, 0, above=True)
        require_number("beta", self.beta, 0)
        require_number("1 - beta", 1 - self.beta, 0, above=True)
        require_number("ridge", self.ridge, 0)
        labels = training.indicator.T @ _weighted(training)
        unit = np.trace(labels) / scatter.within.sum()
        gram, cross = scatter.within * unit, self._cross(scatter, training) * np.sqrt(unit)
        eps, beta = self.alpha * gram.mean(), self.beta

        # Woodbury's identity twice, so that no n x n matrix is formed. B is (X'X)^-1/2 X'C^-1 X (X'X)^-1/2.
        inverse = 1 / ((1 - beta) * gram + eps)
        cross = cross / np.sqrt(gram)
        unexplained = labels - cross @ cross.T
        core = np.eye(len(labels)) + beta * (unexplained / eps + (cross * inverse) @ cross.T)
        B = np.diag(inverse + self.ridge / gram) - beta * (cross * inverse).T @ np.linalg.solve(core, cross * inverse)
        values, vectors = np.linalg.eigh(B)
        k = self.n_components
        return vectors.T[:k] / np.sqrt(np.abs(values[:k, None]) * gram)


class MLLS(_OnCentredRows):
    """Multi-label least squares, the shared subspace: QR of top(M^-1 X'YY'X M^-1, I - a M^-1).

    M = X'X/n + (a + b) I, with X centred and Y in -1/+1. There are at most K axes.

    Parameters
    ----------
    n_components : int, default=2
    alpha, beta : float, default=0.1
        a and b, in units of the mean eigenvalue of X'X/n.
    """

    def __init__(self, n_components: int = 2, *, alpha: float = 0.1, beta: float = 0.1) -> None:
        self.n_components = n_components
        self.alpha = alpha
        self.beta = beta

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        require_number("alpha", self.alpha, 0)
        require_number("beta", self.beta, 0)
        variances = scatter.within / scatter.mean_eigenvalue
        M = variances + self.alpha + self.beta
        whiten = np.sqrt(M / (variances + self.beta))
        # For centred X, coding Y as -1/+1 only doubles X'Y.
        axes = leading(self._cross(scatter, training) / M * whiten, self.n_components) * whiten
        return np.linalg.qr(axes.T)[0].T if len(axes) else axes


class MLDA(Projection):
    """Multi-label LDA: top(Sb, Sw + eps I) of Eqs. 14 to 16, with memberships spread over correlated labels.

    Row i has memberships (YC)_i / (its number of labels), where C holds the cosines between label columns.

    Parameters
    ----------
    n_components : int, default=2
    alpha : float, default=0.001
        eps, in units of the mean eigenvalue of St.
    """

    _multilabel = True

    def __init__(self, n_components: int = 2, *, alpha: float = 1e-3) -> None:
        self.n_components = n_components
        self.alpha = alpha

    def _space(self, training: Training) -> Scatter:
        def decompose() -> Scatter:
            Y = training.indicator
            overlap = Y.T @ _weighted(training)
            norms = np.sqrt(np.where(np.diag(overlap) > 0, np.diag(overlap), 1))
            memberships = Y @ (overlap / np.outer(norms, norms)) / np.maximum(Y.sum(axis=1), 1)[:, None]
            return Scatter.of(Moments.of(training.X, sparse.csr_array(memberships), training.weights))

        return training.shared("MLDA", decompose)

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        require_number("alpha", self.alpha, 0)
        within = scatter.within + self.alpha * scatter.mean_eigenvalue
        return discriminants(scatter.between_factor, within, self.n_components)
