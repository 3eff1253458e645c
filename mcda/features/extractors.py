"""The kinds of feature on offer, and the loop that turns image files into rows a batch at a time."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from itertools import product

import numpy as np
from PIL import Image

from mcda._text import listing, quote
from mcda._typing import Array, Progress
from mcda.errors import InputError
from mcda.features import pretrained
from mcda.features.cache import FeatureCache
from mcda.features.gabor import gist
from mcda.features.gradients import hog
from mcda.io import limits
from mcda.io.images import UnreadableImageError, decode
from mcda.io.sources import Source

TITLES = {"hog": "HOG", "gist": "GIST", "pixels": "Pixels", "dinov2": "DINOv2"}
_BATCH = 16
_THREADS = min(4, os.cpu_count() or 1)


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

    def pixels(self, name: str, content: bytes) -> Array:
        image = decode(name, content, self.size, colour=self.colour)
        return np.asarray(self.resize(image) if self.resize else image.resize(self.size, Image.Resampling.BILINEAR))


@dataclass(frozen=True)
class Extracted:
    """The readable images with their features and digests, and the others with what is wrong with each."""

    extractor: Extractor
    images: list[Source]
    X: Array
    digests: Array
    skipped: list[str] = field(default_factory=list)


def extractor_named(
    name: str, size: str = "fast", weights: str | None = None, revision: str | None = None
) -> Extractor:
    def names(pattern: str, *counts: int) -> list[str]:
        return [pattern.format(*place) for place in product(*map(range, counts))]

    settings = {"name": name.lower()}
    match name.lower():
        case "hog":
            return Extractor(settings, (80, 64), hog, names("hog_y{}_x{}_cell{}_bin{}", 3, 4, 4, 9))
        case "gist":
            return Extractor(settings, (96, 96), gist, names("gist_scale{}_angle{}_y{}_x{}", 4, 8, 4, 4))
        case "pixels":
            return Extractor(settings, (32, 32), lambda b: b.reshape(len(b), -1) / 255, names("pixel_y{}_x{}", 32, 32))
        case "dinov2":
            side = pretrained.side_of(size)
            network = pretrained.network(weights, revision)
            settings |= {
                "size": size,
                "weights": pretrained.MODEL,
                "revision": network.revision,
                "sha256": network.digest,
            }
            resize = partial(pretrained.resize_and_crop, side=side)
            columns = names("dinov2_{}", network.width)
            return Extractor(settings, (side, side), network.embed, columns, colour=True, slow=True, resize=resize)
    raise InputError(f"There are no features {quote(name)}. Choose from {listing(TITLES)}.", "features")


def extract(
    name: str,
    images: Sequence[Source],
    extractor: Extractor,
    progress: Progress | None = None,
    cache: FeatureCache | None = None,
) -> Extracted:
    limits.check("IMAGES", len(images), name)
    limits.check("CELLS", len(images) * len(extractor.feature_names), name)
    X = np.empty((len(images), len(extractor.feature_names)))
    digests = np.empty(len(images), dtype="S16")
    faults: dict[int, str] = {}
    salt = repr(sorted(extractor.settings.items())).encode()
    store = cache if extractor.slow else None

    def run(rows: range) -> int:
        keys, batch = {}, []
        for row in rows:
            try:
                pixels = extractor.pixels(images[row].name, _content(images[row]))
            except UnreadableImageError as error:
                faults[row] = str(error)
                continue
            # By pixels, so that one picture saved twice in different formats counts as a duplicate.
            digests[row] = digest = hashlib.sha256(salt + pixels.tobytes()).digest()[:16]
            if store and (known := store.get(digest.hex())) is not None and known.shape == X[row].shape:
                X[row] = known
            else:
                keys[row] = digest.hex()
                batch.append(pixels)
        if keys:
            X[list(keys)] = extractor.compute(np.array(batch))
        if store:
            for row, key in keys.items():
                store.put(key, X[row])
        return rows.stop

    batches = [range(start, min(start + _BATCH, len(images))) for start in range(0, len(images), _BATCH)]
    pool = ThreadPoolExecutor(1 if extractor.slow else _THREADS)
    try:
        for done in pool.map(run, batches):
            if progress:
                progress(done, len(images))
    finally:
        pool.shutdown(cancel_futures=True)

    skipped = [f"{quote(images[row].name)} ({fault})" for row, fault in sorted(faults.items())]
    good = [row for row in range(len(images)) if row not in faults]
    if not good:
        raise InputError(
            f"No image of {name} can be read: {listing(skipped, 3, quoted=False)}. Save them as PNG or JPEG."
        )
    return Extracted(extractor, [images[row] for row in good], X[good], digests[good], skipped)


def _content(image: Source) -> bytes:
    try:
        return image.read()
    except limits.LimitError:
        raise
    except InputError as error:
        raise UnreadableImageError("its bytes cannot be read") from error
