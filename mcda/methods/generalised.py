"""The four-step framework of section X: one function, four transfer functions."""

import numpy as np

from mcda._typing import Array
from mcda.core.scatter import Scatter
from mcda.core.training import Training
from mcda.methods.base import Projection, leading
from mcda.methods.validation import require_number


class _FourSteps(Projection):
    _orthogonal = False

    def _transfer(self, eigenvalues: Array) -> Array:
        raise NotImplementedError

    def _axes(self, scatter: Scatter, training: Training) -> Array:
        eigenvalues, vectors = scatter.principal
        whiten = 1 / np.sqrt(self._transfer(eigenvalues))
        large = np.sqrt(eigenvalues[0]) * whiten[0]
        axes = (leading(scatter.between_factor @ vectors.T * whiten, scatter.rank, large) * whiten) @ vectors
        axes = _break_ties(axes, scatter)[: self.n_components]
        return np.linalg.qr(axes.T)[0].T if self._orthogonal and len(axes) else axes


def _break_ties(axes: Array, scatter: Scatter) -> Array:
    """Without a ridge, all axes in the null space of Sw score 1. Order them as a vanishing ridge would."""
    between = ((scatter.between_factor @ axes.T) ** 2).sum(axis=0)
    tied = (np.abs(between - 1) < 1e-9) & (axes**2 @ scatter.within < 1e-9)
    if tied.sum() > 1:
        axes[tied] = np.linalg.eigh(axes[tied] @ axes[tied].T)[1].T @ axes[tied]
    return axes


class ULDA(_FourSteps):
    """Uncorrelated LDA: top(Sb, St), with G'StG = I, so that the projected features are uncorrelated.

    Parameters
    ----------
    n_components : int, default=2
    """

    def _transfer(self, eigenvalues: Array) -> Array:
        return eigenvalues


class RLDA(_FourSteps):
    """Regularised LDA: top(Sb, St + mu I). It tends to ULDA as mu shrinks.

    Parameters
    ----------
    n_components : int, default=2
    alpha : float, default=1.0
        mu, in units of the mean eigenvalue of St.
    """

    def __init__(self, n_components: int = 2, *, alpha: float = 1.0) -> None:
        self.n_components = n_components
        self.alpha = alpha

    def _transfer(self, eigenvalues: Array) -> Array:
        require_number("alpha", self.alpha, 0)
        return eigenvalues + self.alpha * eigenvalues.mean()


class OLDA(RLDA):
    """Orthogonal LDA: RLDA's axes made orthonormal by QR. With ``alpha=0`` they span ULDA's subspace.

    Parameters
    ----------
    n_components : int, default=2
    alpha : float, default=0.0
        mu, in units of the mean eigenvalue of St.
    """

    _orthogonal = True

    def __init__(self, n_components: int = 2, *, alpha: float = 0.0) -> None:
        super().__init__(n_components, alpha=alpha)


class OCM(_FourSteps):
    """Orthogonal centroid method: the leading eigenvectors of Sb.

    Parameters
    ----------
    n_components : int, default=2
    """

    def _transfer(self, eigenvalues: Array) -> Array:
        return np.ones_like(eigenvalues)
