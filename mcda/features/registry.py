"""The image features on offer. A new kind is one file in this folder and one line here."""

from collections.abc import Callable
from dataclasses import dataclass

from mcda._text import listing, quote
from mcda.errors import InputError
from mcda.features import gabor, gradients, pixels, pretrained
from mcda.features.extractor import Extractor, Features


@dataclass(frozen=True)
class Kind:
    title: str
    extractor: Callable[[Features], Extractor]
    summary: str


KINDS = {
    "hog": Kind("HOG", gradients.extractor, "describes edges: good for handwriting and aligned faces"),
    "gist": Kind("GIST", gabor.extractor, "describes texture and layout"),
    "pixels": Kind("Pixels", pixels.extractor, "are the image at 32 × 32"),
    "dinov2": Kind("DINOv2", pretrained.extractor, "is a pretrained network: much the best for photos, and slower"),
}
TITLES = {name: kind.title for name, kind in KINDS.items()}


def extractor_named(
    name: str, size: str = "fast", weights: str | None = None, revision: str | None = None
) -> Extractor:
    if name.lower() not in KINDS:
        raise InputError(f"There are no features {quote(name)}. Choose from {listing(KINDS)}.", "features")
    return KINDS[name.lower()].extractor(Features(name, size, weights, revision))
