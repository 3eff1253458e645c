"""GIST: the energy of a bank of Gabor filters over a coarse grid."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from mcda._typing import Array
from mcda.features.batch import grey_batch
from mcda.features.extractor import Extractor, Features, grid_names

FREQUENCIES = (0.3, 0.15, 0.075, 0.0375)  # cycles a pixel
ORIENTATIONS, GRID = 8, 4
_MARGIN = 16  # mirrored round the image, so that the FFT does not join opposite edges


def extractor(choice: Features) -> Extractor:
    return Extractor({"name": "gist"}, (96, 96), gist, grid_names("gist_scale{}_angle{}_y{}_x{}", 4, 8, 4, 4))


def gist(images: ArrayLike) -> Array:
    """512 values an image: 4 scales, 8 orientations and a 4 x 4 grid, in that order.

    Scale s answers to ``0.3 / 2**s`` cycles a pixel. Orientation o answers to waves that travel at
    ``o * 22.5`` degrees from the x axis towards the y axis, which points down. Each image is first given zero
    mean and unit contrast.

    Parameters
    ----------
    images : array-like of shape (n, H, W)
        Grey, in 0..1.

    Examples
    --------
    >>> gist(np.zeros((2, 64, 64))).shape
    (2, 512)
    """
    batch = grey_batch(images, GRID)
    n, height, width = batch.shape
    bank = _bank(height + 2 * _MARGIN, width + 2 * _MARGIN)
    down, across = _averager(height), _averager(width)
    features = np.empty((n, len(bank) * GRID**2))
    for row, image in enumerate(batch):
        padded = np.pad((image - image.mean()) / (image.std() + 0.01), _MARGIN, mode="symmetric")
        responses = fft.ifft2(fft.fft2(padded.astype(np.float32)) * bank, overwrite_x=True)
        features[row] = (down @ np.abs(responses[:, _MARGIN:-_MARGIN, _MARGIN:-_MARGIN]) @ across.T).ravel()
    return features


@lru_cache(maxsize=2)
def _bank(height: int, width: int) -> Array:
    fy, fx = fft.fftfreq(height)[:, None], fft.fftfreq(width)
    radius, angle = np.hypot(fy, fx), np.arctan2(fy, fx)
    filters = []
    for frequency in FREQUENCIES:
        for orientation in range(ORIENTATIONS):
            turn = (angle - np.pi * orientation / ORIENTATIONS + np.pi) % (2 * np.pi) - np.pi
            # Neighbouring filters cross at a little over half their height.
            filters.append(np.exp(-4.5 * (radius / frequency - 1) ** 2 - 14 * turn**2) * (radius > 0))
    return np.array(filters, dtype=np.float32)


def _averager(length: int) -> Array:
    member = np.arange(length) * GRID // length == np.arange(GRID)[:, None]
    return (member / member.sum(axis=1, keepdims=True)).astype(np.float32)
