"""Data sets for object detection. Their labels belong to boxes, so neither folders nor names are classes."""

import re

from mcda.data.images.folders import folder_classes
from mcda.data.sources import Source
from mcda.errors import InputError


def _stem(file: Source) -> str:
    return file.name.rpartition("/")[2].rpartition(".")[0]


def detection_layout(images: list[Source], others: list[Source]) -> str | None:
    stems = set(map(_stem, images))
    paired = [file for file in others if file.size and _stem(file) in stems]
    if len(paired) >= max(2, len(stems) / 3):
        start = paired[0].read()[:2000]
        if paired[0].suffix == ".txt" and re.match(
            rb"\s*\d+([ \t]+[-\d.eE]+){4,}\s*(\n|$)",
            start + b"\n" if len(start) < 2000 else start[:200].rstrip(b" ") + b"\n",
        ):
            return "YOLO"
        if b"<annotation" in start:
            return "Pascal VOC"
    for file in [file for file in others if file.suffix == ".json"][:5]:
        content = file.read()
        if all(key in content for key in (b'"images"', b'"annotations"', b'"category_id"')):
            return "COCO"
    return None


def refuse_detection(name: str, layout: str, images: list[Source]) -> None:
    """Unless the images are in folders of classes as well."""
    classes = set(folder_classes([image.name for image in images]) or ()) - {""}
    if not classes or any(re.search(r"(?i)train|val|test|image|^\d{4}$", folder) for folder in classes):
        raise InputError(
            f"{name} is a {layout} data set for object detection: its labels belong to boxes, not to whole images. "
            "Cut the boxes out into a folder for each class, or add a table with a label for each image.",
            "classes_from",
        )
