"""What a kind of image feature provides."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from mcda._typing import Array

if TYPE_CHECKING:
    from PIL import Image


@dataclass(frozen=True)
class Features:
    """Which features to take from images. ``depth`` is the scale of deep ones: None finds it, "" gives each its own."""

    name: str = "hog"
    size: str = "fast"
    weights: str | None = None
    revision: str | None = None
    depth: str | None = None


@dataclass(frozen=True)
class Extractor:
    """``compute`` maps a batch of 8-bit images to rows. ``settings`` is what a model file needs to repeat it."""

    settings: dict[str, str]
    size: tuple[int, int]
    compute: Callable[[Array], Array]
    feature_names: list[str]
    colour: bool = False
    slow: bool = False  # worth caching, and busy on all cores by itself
    resize: Callable[[Image.Image], Image.Image] | None = None

    def fitted(self, image: Image.Image) -> Array:
        """The image's pixels at the size that ``compute`` takes."""
        from PIL.Image import Resampling

        return np.asarray(self.resize(image) if self.resize else image.resize(self.size, Resampling.BILINEAR))


def grid_names(pattern: str, *counts: int) -> list[str]:
    """A name for each place in a grid.

    >>> grid_names("y{}_x{}", 1, 2)
    ['y0_x0', 'y0_x1']
    """
    return [pattern.format(*place) for place in product(*map(range, counts))]
