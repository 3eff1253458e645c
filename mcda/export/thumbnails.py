"""Small copies of a dataset's images, for pages and files."""

import base64

from mcda.data.dataset import Dataset
from mcda.data.images.decoding import thumbnail


def thumbnail_of(data: Dataset, row: int, side: int) -> bytes:
    assert data.images is not None
    image = data.images[row]
    return thumbnail(image.name, image.read(), side, (data.extractor or {}).get("depth", ""))


def data_url(jpeg: bytes) -> str:
    return "data:image/jpeg;base64," + base64.b64encode(jpeg).decode()
