"""How a fitted method places rows, held as plain arrays so that it can be saved."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from mcda._typing import Array
from mcda.core.neighbours import nearest, squared_distances


@dataclass(frozen=True)
class Axes:
    """A linear projection: ``mean`` (p,) and ``components`` (k, p)."""

    mean: Array
    components: Array

    def __call__(self, X: Array) -> Array:
        return (X - self.mean) @ self.components.T


@dataclass(frozen=True)
class Kernel:
    """exp(-sharpness |x - landmark|^2) for each of the ``landmarks`` (m, p), which are training rows."""

    landmarks: Array
    sharpness: float

    def __call__(self, X: Array) -> Array:
        values = squared_distances(X, self.landmarks)
        values *= -self.sharpness
        return np.exp(values, out=values)


@dataclass(frozen=True)
class Layout:
    """Points ``anchors`` (n, k) and their ``positions`` in a picture. Further points join their neighbours."""

    anchors: Array
    positions: Array

    def __call__(self, points: Array) -> Array:
        near = self.positions[nearest(self.anchors, points, 10)]
        by_rank = 1 / np.sqrt(np.arange(near.shape[1]) + 1)

        def pull(at: Array) -> Array:
            return by_rank / (1 + ((near - at[:, None]) ** 2).sum(axis=2))

        # Neighbours may lie in several clusters. Their mean would fall between those, so climb to the densest.
        density = [pull(near[:, rank]).sum(axis=1) for rank in range(near.shape[1])]
        at = near[np.arange(len(near)), np.argmax(density, axis=0)]
        for _ in range(10):
            weights = pull(at)
            at = np.einsum("nr,nrd->nd", weights, near) / weights.sum(axis=1, keepdims=True)
        return at


@dataclass(frozen=True)
class Odds:
    """Class probabilities softmax(-sharpness |z - mean|^2), for ``means`` (K, k) of the classes ``codes``.

    ``reach`` is a point's usual distance from the middle.
    """

    codes: Array
    means: Array
    sharpness: float
    reach: float

    def __call__(self, points: Array, n_classes: int) -> Array:
        probabilities = np.zeros((len(points), n_classes))
        probabilities[:, self.codes] = self._among_ours(points)
        return probabilities

    def _among_ours(self, points: Array) -> Array:
        return softmax(-self.sharpness * squared_distances(points[:, : self.means.shape[1]], self.means), axis=1)

    def beside(self, points: Array, probabilities: Array | None = None) -> Array:
        """Points with the roots of their probabilities, for a layout.

        Among many classes, a point's distances are mostly noise along the axes of classes that it is nowhere
        near. The probabilities ignore those axes, and are flat where the labels mean nothing.
        """
        probabilities = self._among_ours(points) if probabilities is None else probabilities
        return np.hstack([0.3 * points / self.reach, np.sqrt(probabilities)])


@dataclass(frozen=True)
class Curved:
    """A nonlinear placement: rows go through ``kernel``, ``axes`` and ``layout``, as far as it has those."""

    axes: Axes
    kernel: Kernel | None = None
    layout: Layout | None = None
    odds: Odds | None = None

    def space(self, X: Array) -> Array:
        """The coordinates before the layout."""
        return np.vstack([self.axes(self.kernel(rows) if self.kernel else rows) for rows in _blocks(X)])

    def flatten(self, points: Array) -> Array:
        if self.layout is None:
            return points
        return self.layout(self.odds.beside(points) if self.odds else points)

    def __call__(self, X: Array) -> Array:
        return self.flatten(self.space(X))


def _blocks(X: Array) -> list[Array]:
    return np.split(X, range(2000, len(X), 2000))  # bounds the memory of a kernel's values
