"""MCDA's objective (Eq. 10), its gradient (Eq. 11), the rule for gamma, and the optimality gap.

Projections are held as rows, G' in the paper's notation, and in batches: (B, k, r).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from mcda._typing import Array
from mcda.core.scatter import Scatter


@dataclass(frozen=True)
class Objective:
    """J(G) = gamma tr(G'SwG) + sum over pairs of n_i n_j / |G'(m_i - m_j)|^2.

    Attributes
    ----------
    within : (r,) the diagonal of Sw.
    means : (K, r) class means.
    pair_weights : (K, K) n_i n_j; zero on the diagonal and for pairs that share a mean.
    """

    within: Array
    means: Array
    pair_weights: Array

    @classmethod
    def of(cls, scatter: Scatter) -> Objective:
        variance = scatter.mean_eigenvalue * scatter.rank / scatter.sizes.sum()
        apart = cdist(scatter.means, scatter.means, "sqeuclidean") > 1e-18 * variance
        return cls(scatter.within, scatter.means, np.outer(scatter.sizes, scatter.sizes) * apart)

    @property
    def coincident(self) -> Array:
        """The pairs (i, j), i < j, left out of the sum because no projection can part them."""
        return np.argwhere(np.triu(self.pair_weights == 0, 1))

    @cached_property
    def _floor(self) -> Array:
        # Keeps left-out pairs from dividing 0 by 0, and a collided pair huge but finite.
        return np.where(self.pair_weights > 0, 1e-30, 1.0) * (self.means**2).sum(axis=1).max()

    def closest(self, points: Array) -> float:
        """The least squared distance between class means ``points`` (K, k), over the pairs in the sum."""
        return float(cdist(points, points, "sqeuclidean")[self.pair_weights > 0].min())

    def balanced_gamma(self) -> float:
        """The gamma that makes both terms equal at G = I (section IX-A)."""
        closeness = self._pairs(self.means.T[None])[0][0]
        # Where no class has any spread, gamma multiplies zero: any finite value serves.
        return float(closeness / (self.within.sum() or (self.means**2).sum()))

    def evaluate(self, axes: Array, gamma: Array) -> tuple[Array, Array]:
        """The two terms of J, (B, 2), and its gradient, (B, k, r), each member with its own gamma."""
        batch, k, rank = axes.shape
        placed = (axes.reshape(-1, rank) @ self.means.T).reshape(batch, k, -1)
        terms = np.empty((batch, 2))
        terms[:, 1], pull = self._pairs(placed)
        force = placed * pull.sum(axis=1)[:, None] - placed @ pull
        gradient = axes * (2 * gamma[:, None, None] * self.within)
        terms[:, 0] = np.einsum("bkr,bkr->b", gradient, axes) / 2
        gradient -= ((2 * force).reshape(batch * k, -1) @ self.means).reshape(axes.shape)
        return terms, gradient

    def gap(self, axes: Array, gamma: float) -> float:
        """An upper bound on J(axes) - min J.

        J is convex in P = GG' with gradient A = gamma Sw - M'LM, so no projection lies below the tangent
        plane at P, and that plane is lowest at the k smallest eigenvectors of A.
        """
        slope = self.slope(axes, gamma)
        lowest = np.linalg.eigvalsh(slope)[: len(axes)].sum()
        return max(float(np.vdot(axes @ slope, axes) - lowest), 0.0)

    def slope(self, axes: Array, gamma: float) -> Array:
        """A, (r, r): the gradient of J with respect to P = GG'."""
        pull = self._pairs((axes @ self.means.T)[None])[1][0]
        slope = self.means.T @ ((pull - np.diag(pull.sum(axis=0))) @ self.means)
        slope[np.diag_indices_from(slope)] += gamma * self.within
        return slope

    def restricted(self, subspace: Array) -> tuple[Objective, Array]:
        """J inside the span of the orthonormal rows ``subspace``, and the basis that it is written in."""
        within, turn = np.linalg.eigh((subspace * self.within) @ subspace.T)
        basis = turn.T @ subspace
        return Objective(np.maximum(within, 0), self.means @ basis.T, self.pair_weights), basis

    def _pairs(self, placed: Array) -> tuple[Array, Array]:
        """For class means ``placed`` (B, k, K): the sum of n_i n_j / d_ij, and the matrix n_i n_j / d_ij^2."""
        if len(placed) == 1:
            points = np.ascontiguousarray(placed[0].T)
            distances = cdist(points, points, "sqeuclidean")[None]
        else:
            # One product for the whole batch. It rounds very close pairs, so final answers are run alone.
            squares = (placed**2).sum(axis=1, keepdims=True)
            ones = np.ones_like(squares)
            left = np.concatenate([-2 * placed, squares, ones], axis=1)
            distances = left.transpose(0, 2, 1) @ np.concatenate([placed, ones, squares], axis=1)
        np.maximum(distances, self._floor, out=distances)
        pull = self.pair_weights / distances
        closeness = pull.sum(axis=(1, 2)) / 2
        pull /= distances
        return closeness, pull
