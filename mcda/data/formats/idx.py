"""IDX, the format of MNIST: a stack of images in one file, and their labels in another."""

import math
import re
import struct
from functools import partial

import numpy as np

from mcda import limits
from mcda._typing import Array
from mcda.data.options import Layout
from mcda.data.sources import Source, gunzip
from mcda.errors import InputError, reading

_TYPES = {8: "u1", 9: "i1", 11: ">i2", 12: ">i4", 13: ">f4", 14: ">f8"}
_NAME = re.compile(r"(?i)(?P<set>.*?)[-_.]?(images|labels)?[-_.]?(idx\d[-_.]?ubyte|idx\d?|ubyte)(\.gz)?")


def is_idx(content: bytes) -> bool:
    if len(content) < 9 or content[:2] != b"\0\0" or content[2] not in _TYPES or not 1 <= content[3] <= 4:
        return False
    return bool(any(content[4:8]))


def read_idx(name: str, content: bytes, layout: Layout | None = None) -> dict[str, Array]:
    with reading(name, "an IDX file", "Download it again."):
        if not is_idx(content):
            raise ValueError("it does not start as one")
        shape = struct.unpack_from(f">{content[3]}I", content, 4)
        if len(shape) == 3:
            limits.check("IMAGES", shape[0], name)
            limits.check("PIXELS", shape[1] * shape[2], name)
        else:
            limits.check("CELLS", math.prod(shape), name)
        return {"the array": np.frombuffer(content, _TYPES[content[2]], offset=4 + 4 * len(shape)).reshape(shape)}


def with_images_unpacked(sources: list[Source]) -> list[Source]:
    """Each stack as a folder of image files, with a table of their labels if those came too."""
    stacks, labels, used = {}, {}, {}
    for source in sources:
        if match := _NAME.fullmatch(source.name):
            content = source.read()
            array = read_idx(source.name, gunzip(source.name, content) if content[:2] == b"\x1f\x8b" else content)[
                "the array"
            ]
            folder = match["set"].replace("t10k", "test") or "images"
            if array.ndim == 3 and array.dtype == np.uint8:
                stacks[folder], used[id(source)] = array, folder
            elif array.ndim == 1:
                labels[folder], used[id(source)] = array, folder
    unpacked = [source for source in sources if used.get(id(source)) not in stacks]
    for folder, stack in stacks.items():
        unpacked += [Source(f"{folder}/{i + 1}.pgm", image.size, partial(_pgm, image)) for i, image in enumerate(stack)]
        if folder in labels:
            if len(labels[folder]) != len(stack):
                raise InputError(
                    f"{folder} has {len(stack):,} images and {len(labels[folder]):,} labels. "
                    "Give the pair that belongs together."
                )
            rows = "".join(f"{i + 1}.pgm,{label}\n" for i, label in enumerate(labels[folder]))
            unpacked.append(Source.of_bytes(f"{folder}/labels.csv", f"file,label\n{rows}".encode()))
    return unpacked


def _pgm(image: Array) -> bytes:
    return b"P5 %d %d 255\n" % image.shape[::-1] + image.tobytes()
