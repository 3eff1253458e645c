"""Class sizes, class means and within-class scatter: the statistics that merge across chunks of rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from scipy import sparse

from mcda._typing import Array

_BLOCK_ROWS = 5000  # bounds the memory that centring takes
_MOST_CANCELLED = 4


@dataclass(frozen=True)
class Moments:
    """Eqs. 15, 16 and 19, which for one-hot labels are Eq. 2 and its means.

    Attributes
    ----------
    origin : (p,) a row of the data. Means are kept relative to it, so a large offset costs no precision.
    sizes : (K,) summed weights of each class.
    offsets : (K, p) class means minus ``origin``.
    within : Sw itself, (p, p); or while there are fewer rows than features, a factor F with Sw = F'F.
    """

    origin: Array
    sizes: Array
    offsets: Array
    within: Array

    @property
    def factored(self) -> bool:
        return self.within.shape[0] < self.within.shape[1]

    @classmethod
    def of(cls, X: Array, indicator: sparse.csr_array, weights: Array | None = None) -> Moments:
        """The moments of rows ``X``, whose class memberships are the rows of ``indicator`` (n, K)."""
        origin = np.array(X[0 if weights is None else np.argmax(weights > 0)], dtype=float)
        if weights is None and _is_tall_with_one_label(X, indicator) and (direct := _near_zero(X, origin, indicator)):
            return direct
        step = max(_BLOCK_ROWS, X.shape[1])
        blocks = (slice(start, start + step) for start in range(0, len(X), step))
        parts = (_block(X[b], origin, indicator[b], None if weights is None else weights[b]) for b in blocks)
        return reduce(cls.merge, parts)

    def merge(self, other: Moments) -> Moments:
        """The moments of both sets of rows, by the pairwise update: no large sums are subtracted."""
        sizes = self.sizes + other.sizes
        share = other.sizes / np.where(sizes > 0, sizes, 1)
        step = other.offsets - self.offsets + (other.origin - self.origin)
        shared = self.sizes * share
        correction = np.sqrt(shared[shared > 0, None]) * step[shared > 0]
        within = _compact(np.vstack([correction, *(m.within for m in (self, other) if m.factored)]))
        for part in (self, other):
            if not part.factored:
                within = _square(within) + part.within
        return Moments(self.origin, sizes, self.offsets + share[:, None] * step, within)

    def placed(self, positions: Array, n_classes: int) -> Moments:
        """The same moments among ``n_classes`` classes, of which ours are those at ``positions``."""
        sizes, offsets = np.zeros(n_classes), np.zeros((n_classes, len(self.origin)))
        sizes[positions], offsets[positions] = self.sizes, self.offsets
        return replace(self, sizes=sizes, offsets=offsets)


def _compact(factor: Array) -> Array:
    return factor if factor.shape[0] < factor.shape[1] else factor.T @ factor


def _square(within: Array) -> Array:
    return within.T @ within if within.shape[0] < within.shape[1] else within


def _is_tall_with_one_label(X: Array, indicator: sparse.csr_array) -> bool:
    return len(X) > X.shape[1] and bool((np.diff(indicator.indptr) == 1).all() and (indicator.data == 1).all())


def _block(X: Array, origin: Array, indicator: sparse.csr_array, weights: Array | None) -> Moments:
    weighted = indicator if weights is None else sparse.diags_array(weights) @ indicator
    sizes = weighted.sum(axis=0)
    if _is_tall_with_one_label(X, indicator):
        return _tall_block(X, origin, indicator.indices, weighted, sizes)
    rows = np.subtract(X, origin, order="C")
    offsets = weighted.T @ rows / np.where(sizes > 0, sizes, 1)[:, None]

    memberships = indicator.sum(axis=1)
    shares = sparse.diags_array(1 / np.where(memberships > 0, memberships, 1)) @ indicator
    rows -= shares @ offsets
    rows *= np.sqrt(weighted.sum(axis=1))[:, None]
    if np.diff(indicator.indptr).max() > 1:
        # A row with several labels was centred on the average of its classes' means. What that leaves out
        # depends on the means alone, so K extra rows stand in for one row per (sample, label) pair.
        values, vectors = np.linalg.eigh(np.diag(sizes) - (weighted.T @ shares).toarray())
        real = values > 1e-12 * sizes.max()
        rows = np.vstack([rows, (vectors[:, real] * np.sqrt(values[real])).T @ offsets])
    return Moments(origin, sizes, offsets, _compact(rows))


def _near_zero(X: Array, origin: Array, indicator: sparse.csr_array) -> Moments | None:
    """Sw as X'X less the means' share, with no copy of the rows. None if that would cancel more than two bits.

    It serves standardised features and most embeddings. A sample of the rows spares other data the product.
    """
    if X.dtype != np.float64 or not X.flags.c_contiguous:  # the products below would copy it
        return None
    sample = X[:: 1 + len(X) // 200]
    squares = (sample**2).mean(axis=0)
    if (squares > _MOST_CANCELLED * sample.var(axis=0)).any():
        return None
    sizes = indicator.sum(axis=0)
    means = indicator.T @ X / np.where(sizes > 0, sizes, 1)[:, None]
    weighted_means = np.sqrt(sizes)[:, None] * means
    if (squares > _MOST_CANCELLED * (squares - (weighted_means**2).sum(axis=0) / len(X))).any():
        return None
    gram = X.T @ X
    within = gram - weighted_means.T @ weighted_means
    if (np.diag(gram) > _MOST_CANCELLED * np.diag(within)).any():
        return None
    return Moments(origin, sizes, (means - origin) * (sizes > 0)[:, None], within)


def _tall_block(X: Array, origin: Array, codes: Array, weighted: sparse.csr_array, sizes: Array) -> Moments:
    """One label a row, in two passes fewer: memory, not arithmetic, is what a stream of rows waits for.

    Rows are centred on a member of their class instead of its mean. That is near enough for the correction
    to cancel nothing.
    """
    weights, anchors = weighted.sum(axis=1), np.tile(origin, (len(sizes), 1))
    heaviest_last = np.argsort(weights, kind="stable")
    member = np.full(len(sizes), -1)
    member[codes[heaviest_last]] = heaviest_last
    anchors[member >= 0] = X[member[member >= 0]]
    rows = np.empty(X.shape)
    for start in range(0, len(X), 64):
        some = slice(start, start + 64)
        np.subtract(X[some], anchors[codes[some]], out=rows[some])
    drift = weighted.T @ rows / np.where(sizes > 0, sizes, 1)[:, None]
    if (weights != 1).any():
        rows *= np.sqrt(weights)[:, None]
    correction = np.sqrt(sizes)[:, None] * drift
    return Moments(origin, sizes, anchors - origin + drift, rows.T @ rows - correction.T @ correction)
