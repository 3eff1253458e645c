"""An image's class and side of the split, read from its path."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mcda._text import count
from mcda._typing import Array

_SPLIT = re.compile(r"(?:.*[_ -])?(train|training|test|testing|val|valid|validation)(?:[_ -]?(?:set|data|images|\d))?")


def _side(folder: str) -> str | None:
    match = _SPLIT.fullmatch(folder.lower())
    return match and ("train" if match[1].startswith("train") else "test")


def classes_and_split(
    names: Sequence[str], classes_from: str | None, split_folders: bool, notes: list[str]
) -> tuple[list[str], Array | None]:
    """Each image's class, "" for none, and whether it lies in a test folder."""
    folders = [name.split("/")[:-1] for name in names]
    held_out = None
    # A level of folders is a split only if it has both sides: "train" may be a class, beside "car".
    for level in range(max(map(len, folders))):
        sides = [_side(path[level]) if len(path) > level else None for path in folders]
        if {"train", "test"} <= set(sides) and sides.count(None) < len(sides) / 2:
            held_out = np.array([side == "test" for side in sides])
            folders = [
                [f for i, f in enumerate(path) if i < level or not _side(f) or (i > level and f != path[level])]
                for path in folders
            ]
            if split_folders:
                notes.append(f"The train and test folders are the split: {count(held_out.sum(), 'image')} held out.")
            break

    levels = ([path[level] if len(path) > level else "" for path in folders] for level in range(max(map(len, folders))))
    by_folder = next((level for level in levels if len(set(level) - {""}) > 1), None)
    if classes_from == "folder" or (classes_from is None and by_folder):
        notes.append("Each image's class is its folder's name.")
        classes = by_folder or [path[-1] if path else "" for path in folders]
    else:
        notes.append("Each image's class is the start of its file name, as in cat_01.jpg.")
        classes = _prefixes([name.rpartition("/")[2].rpartition(".")[0] for name in names])
    return classes, held_out if split_folders else None


def _prefixes(stems: list[str]) -> list[str]:
    """The name without its number; or, where that leaves most images alone in a class, its first word."""
    unnumbered = [re.sub(r"[\s_.-]*(\(\d+\)|\d+)$", "", stem) for stem in stems]
    if sum(times == 1 for times in Counter(unnumbered).values()) <= len(stems) / 2:
        return unnumbered
    first_words = [re.split(r"[\s_.-]", stem)[0] for stem in stems]
    return first_words if len(set(first_words)) < len(set(unnumbered)) else unnumbered
