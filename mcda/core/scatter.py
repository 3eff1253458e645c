"""The span of the centred data, rotated so that the within-class scatter is diagonal.

Every method works in these coordinates. That keeps projections out of directions in which the data does
not vary, and makes a solver's step independent of the number of rows.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcda._typing import Array
from mcda.core.moments import Moments
from mcda.errors import NotApplicableError

_EPS = np.finfo(float).eps
_WIDE_SCALES = 3e4  # past this ratio between columns, squaring would round the small ones away


@dataclass(frozen=True)
class Scatter:
    """Scatter statistics in an orthonormal basis of the data's span, of rank r.

    Attributes
    ----------
    present : (K,) which columns of the indicator matrix have rows; the others are left out.
    sizes : (K,) class sizes n_i.
    mean : (p,) the global mean m of Eq. 16.
    basis : (r, p) orthonormal rows. The null space of Sw comes first, by falling between-class scatter.
    within : (r,) the diagonal of Sw, rising.
    means : (K, r) class means minus ``mean``.
    """

    present: Array
    sizes: Array
    mean: Array
    basis: Array
    within: Array
    means: Array

    @classmethod
    def of(cls, moments: Moments) -> Scatter:
        present = np.flatnonzero(moments.sizes > 0)
        sizes, offsets = moments.sizes[present], moments.offsets[present]
        centre = sizes @ offsets / sizes.sum()
        means, mean = offsets - centre, moments.origin + centre
        between = np.sqrt(sizes)[:, None] * means

        within = moments.within
        diagonal = np.einsum("ij,ij->j", within, within) if moments.factored else np.diag(within)
        spread = np.sqrt(diagonal + (between**2).sum(axis=0))
        if not (spread.max() == 0 or 1e-60 < spread.max() < 1e60):  # the gradient takes fourth powers
            raise NotApplicableError("The values are too large or too small to compute with. Rescale them.")
        varies = spread > 4 * _EPS * np.abs(mean) * np.sqrt(sizes.sum())
        if not varies.any():
            raise NotApplicableError("All rows are equal (or there is 1 sample): there is nothing to project.")
        if not varies.all():
            within = within[:, varies] if moments.factored else within[np.ix_(varies, varies)]

        values, vectors = _diagonalise(within, moments.factored, between[:, varies], spread[varies])
        basis = np.zeros((len(vectors), len(mean)))
        basis[:, varies] = vectors
        return cls(present, sizes, mean, basis, values, means @ basis.T)

    @property
    def rank(self) -> int:
        return len(self.within)

    @property
    def null_rank(self) -> int:
        """Dimensions of the span in which no class has any spread: the room that NLDA has."""
        return int((self.within == 0).sum())

    @cached_property
    def between_factor(self) -> Array:
        """H, (K, r), with Sb = H'H."""
        return np.sqrt(self.sizes)[:, None] * self.means

    @cached_property
    def between(self) -> Array:
        return self.between_factor.T @ self.between_factor

    @cached_property
    def total(self) -> Array:
        return self.between + np.diag(self.within)

    @cached_property
    def mean_eigenvalue(self) -> float:
        """tr(St) / r: the unit of every regulariser, so that none depends on the data's own unit."""
        return float(self.within.sum() + (self.between_factor**2).sum()) / self.rank

    @cached_property
    def principal(self) -> tuple[Array, Array]:
        """Eigenvalues of St, falling, and its eigenvectors as rows."""
        if len(self.sizes) == 1:
            return self.within[::-1], np.eye(self.rank)[::-1]
        values, vectors = np.linalg.eigh(self.total)
        if values[0] > 1e-12 * values[-1]:
            return values[::-1], vectors.T[::-1]
        factor = np.vstack([np.diag(np.sqrt(self.within)), self.between_factor])
        _, singular, rows = np.linalg.svd(factor, full_matrices=False)
        return singular**2, rows

    def ordered(self, axes: Array) -> Array:
        """Orthonormal ``axes`` (k, r), turned within their span to falling between-class scatter."""
        projected = self.between_factor @ axes.T
        values, turn = np.linalg.eigh(projected.T @ projected)
        axes = turn.T[::-1] @ axes
        # Axes beyond the K-1 that separate the means tie at zero: order those by their own spread.
        idle = values[::-1] <= 1e-12 * values[-1]
        if idle.sum() > 1:
            rest = axes[idle]
            axes[idle] = np.linalg.eigh((rest * self.within) @ rest.T)[1].T[::-1] @ rest
        return axes

    def signed(self, axes: Array, *, by_classes: bool = True) -> Array:
        """Fix each axis's sign: outlying classes lie on the positive side, or else the largest weight does."""
        weights = axes @ self.basis
        size = np.abs(weights)
        largest = np.argmax(size >= size.max(axis=1, keepdims=True) * (1 - 1e-6), axis=1)
        signs = np.sign(weights[np.arange(len(axes)), largest])
        if by_classes:
            placed = self.means @ axes.T
            variance = (axes**2 @ self.within + self.sizes @ placed**2) / self.sizes.sum()
            skew = self.sizes @ (placed / np.sqrt(variance)) ** 3 / self.sizes.sum()
            signs = np.where(np.abs(skew) > 1e-4, np.sign(skew), signs)
        return axes * signs[:, None]


def _diagonalise(within: Array, factored: bool, between: Array, spread: Array) -> tuple[Array, Array]:
    """Eigenvalues of Sw over the span, rising, and its eigenvectors as rows."""
    if spread.max() < _WIDE_SCALES * spread.min():
        values, vectors, null = _range_and_null(within, factored, between)
    else:
        # Find the ranks on columns of equal scale, then the directions by an SVD, which squares nothing.
        scaled = within / spread if factored else within / np.outer(spread, spread)
        values, vectors, null = _range_and_null(scaled, factored, between / spread)
        _, singular, vectors = np.linalg.svd(np.sqrt(values)[:, None] * vectors * spread, full_matrices=False)
        values, vectors = singular[::-1] ** 2, vectors[::-1]
        null = _outside(between, vectors)[1][: len(null)]
    return np.concatenate([np.zeros(len(null)), values]), np.vstack([null, vectors])


def _range_and_null(within: Array, factored: bool, between: Array) -> tuple[Array, Array, Array]:
    values, vectors = np.linalg.eigh(within @ within.T if factored else within)
    noise = _EPS * max(within.shape[1], 100)
    between_size = (between**2).sum()
    real = values > noise * max(values[-1], noise * between_size)
    values, vectors = values[real], vectors[:, real].T
    if factored:
        vectors = (vectors / np.sqrt(values)[:, None]) @ within
        if len(values) and values[0] < 1e-7 * values[-1]:  # the Gram matrix has cost them their right angles
            vectors = np.linalg.qr(vectors[::-1].T)[0].T[::-1]
    singular, null = _outside(between, vectors)
    room = min(len(between) - 1, between.shape[1] - len(values))
    return values, vectors, null[singular**2 > noise * (values.max(initial=0) + between_size)][:room]


def _outside(rows: Array, basis: Array) -> tuple[Array, Array]:
    """Singular values and directions of what ``basis`` leaves of ``rows``."""
    if len(basis) == rows.shape[1]:
        return np.zeros(0), basis[:0]
    for _ in range(2):  # the second pass removes the rounding of the first
        rows = rows - rows @ basis.T @ basis
    _, singular, directions = np.linalg.svd(rows, full_matrices=False)
    return singular, directions
