"""Histograms of oriented gradients, for a batch at a time."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from mcda._typing import Array
from mcda.features.batch import grey_batch
from mcda.features.extractor import Extractor, Features, grid_names

CELL, BINS = 16, 9
_CHUNK_PIXELS = 2**15  # a chunk's temporaries stay in the processor's cache
_EDGES = np.tan(np.deg2rad([20, 40, 60, 80])) ** 2


def extractor(choice: Features) -> Extractor:
    return Extractor({"name": "hog"}, (80, 64), hog, grid_names("hog_y{}_x{}_cell{}_bin{}", 3, 4, 4, 9))


def hog(images: ArrayLike) -> Array:
    """HOG with 16-pixel cells, 2 x 2 blocks, 9 bins and L2-Hys, equal to scikit-image's.

    Parameters
    ----------
    images : array-like of shape (n, H, W)
        Grey, in 0..1. At 64 high and 80 wide there are 432 values.

    Returns
    -------
    ndarray of shape (n, d), ordered by block row, block column, cell row, cell column and bin

    Examples
    --------
    >>> hog(np.zeros((3, 64, 80))).shape
    (3, 432)
    """
    cells = cell_histograms(grey_batch(images, 2 * CELL))
    blocks = np.moveaxis(sliding_window_view(cells, (2, 2), axis=(1, 2)), 3, 5)
    blocks = blocks.reshape(*blocks.shape[:3], 4 * BINS)
    blocks = _normalised(np.minimum(_normalised(blocks), 0.2))
    return blocks.reshape(len(blocks), np.prod(blocks.shape[1:]))


def _normalised(blocks: Array) -> Array:
    return blocks / np.sqrt(np.vecdot(blocks, blocks) + 1e-10)[..., None]


def cell_histograms(images: Array) -> Array:
    """The mean gradient strength of each cell in each direction: (n, rows, columns, 9)."""
    n, height, width = images.shape
    step = max(1, _CHUNK_PIXELS // (height * width))
    rows, columns = height // CELL, width // CELL
    slots = _slots(step, height, width)
    size = (rows + 1) * (columns + 1) * BINS
    cells = np.empty((n, rows, columns, BINS))
    for start in range(0, n, step):
        chunk = np.ascontiguousarray(images[start : start + step])
        bins, strength = _votes(chunk)
        sums = np.bincount(slots[: chunk.size] + bins, strength, len(chunk) * size)
        cells[start : start + step] = sums.reshape(-1, rows + 1, columns + 1, BINS)[:, :rows, :columns]
    return cells / CELL**2


@lru_cache(maxsize=4)
def _slots(n: int, height: int, width: int) -> Array:
    """Where each pixel's histogram starts. Pixels beyond the last whole cell fall in a spare row or column."""
    image, y, x = np.ogrid[:n, :height, :width]
    return (((image * (height // CELL + 1) + y // CELL) * (width // CELL + 1) + x // CELL) * BINS).ravel()


def _votes(chunk: Array) -> tuple[Array, Array]:
    flat, width = chunk.ravel(), chunk.shape[2]
    across, down = np.empty(flat.shape), np.empty(flat.shape)
    np.subtract(flat[2:], flat[:-2], out=across[1:-1])
    np.subtract(flat[2 * width :], flat[: -2 * width], out=down[width:-width])
    across.reshape(chunk.shape)[:, :, :: width - 1] = 0
    down.reshape(chunk.shape)[:, :: chunk.shape[1] - 1] = 0

    # Comparing the squared slope with the bins' edges is several times faster than an arctangent.
    mirrored = across * down < 0
    strength, slope = across * across, down * down
    with np.errstate(all="ignore"):
        ratio = slope / strength
    bins = (ratio >= _EDGES[0]).view(np.int8)
    for edge in _EDGES[1:]:
        bins += (ratio >= edge).view(np.int8)
    bins += mirrored.view(np.int8) * (BINS - 1 - 2 * bins)
    strength += slope
    np.sqrt(strength, out=strength)

    if len(level := np.flatnonzero(mirrored & (ratio < 1e-24))):
        # Within rounding of horizontal, follow scikit-image to the letter: there 180 degrees is in no bin.
        angle = np.rad2deg(np.arctan2(down[level], across[level])) % 180
        bins[level] = np.minimum(angle // 20, BINS - 1)
        strength[level[angle >= 180]] = 0
    return bins, strength
