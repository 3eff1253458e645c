"""Features and weights drawn on the image's own grid."""

import numpy as np
from PIL import Image, ImageDraw

from mcda._typing import Array

_CELL = 40
_WARM, _COOL = np.array([213, 94, 0]), np.array([0, 114, 178])


def draw(extractor: str, values: Array, *, signed: bool = False) -> Image.Image | None:
    """One row of features, or of ``signed`` weights. None for features that have no place in the image."""
    if extractor == "pixels":
        grid = values.reshape(32, 32) / (np.abs(values).max() or 1)
        pixels = _tint(grid) if signed else np.repeat(255 * values.reshape(32, 32, 1), 3, axis=2)
        return Image.fromarray(pixels.astype(np.uint8)).resize((192, 192), Image.Resampling.NEAREST)
    if extractor == "hog":
        return _strokes(_hog_cells(values), (np.arange(9) + 0.5) * np.pi / 9, signed)
    if extractor == "gist":
        return _strokes(values.reshape(4, 8, 4, 4).sum(axis=0).transpose(1, 2, 0), np.arange(8) * np.pi / 8, signed)
    return None


def _hog_cells(values: Array) -> Array:
    """(4, 5, 9): each cell averaged over the blocks that hold it."""
    blocks = values.reshape(3, 4, 2, 2, 9)
    cells, counts = np.zeros((4, 5, 9)), np.zeros((4, 5, 1))
    for y, x in np.ndindex(2, 2):
        cells[y : y + 3, x : x + 4] += blocks[:, :, y, x]
        counts[y : y + 3, x : x + 4] += 1
    return cells / counts


def _tint(shares: Array) -> Array:
    shares = np.asarray(shares)[..., None]
    return 255 + np.minimum(np.abs(shares), 1) * (np.where(shares > 0, _WARM, _COOL) - 255)


def _strokes(cells: Array, gradient_angles: Array, signed: bool) -> Image.Image:
    """A stroke for each cell and direction, along the edge that it answers to."""
    size, shares = 2 * _CELL, cells / (np.abs(cells).max() or 1)  # drawn large and halved, for smooth lines
    image = Image.new("RGB", (cells.shape[1] * size, cells.shape[0] * size), "white" if signed else "#14181F")
    pen = ImageDraw.Draw(image)
    for y, x, direction in sorted(np.ndindex(cells.shape), key=lambda place: abs(shares[place])):
        share = shares[y, x, direction]
        colour = _tint(share) if signed else np.full(3, 25 + 230 * share)
        half = 0.46 * size * np.sqrt(abs(share)) * np.exp(1j * (gradient_angles[direction] + np.pi / 2))
        centre = complex(x + 0.5, y + 0.5) * size
        ends = [(point.real, point.imag) for point in (centre - half, centre + half)]
        pen.line(ends, tuple(int(channel) for channel in colour), 5)
    return image.reduce(2)
