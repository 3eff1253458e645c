"""What a user can say about how to read their files. ``None`` always means "guess, and say so"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from difflib import get_close_matches

from mcda._text import listing, quote
from mcda.errors import InputError

Key = str | int
CHOICES = {
    "decimal": (".", ","),
    "samples": ("rows", "columns"),
    "missing": ("fill", "drop"),
    "join": ("id", "order"),
    "classes_from": ("folder", "prefix"),
    "transform": ("log", "logcpm", "snv", "clr"),
    "text_features": ("tfidf", "minilm"),
}


@dataclass(frozen=True)
class Layout:
    """How a file becomes a table."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    samples: str | None = None
    sheet: Key | None = None
    view: Key | None = None


@dataclass(frozen=True)
class Options(Layout):
    """The layout, and how a table or a set of images becomes a dataset. See :func:`mcda.load`."""

    label: Key | tuple[Key, ...] | bool | None = None
    columns: tuple[Key, ...] | None = None
    exclude: tuple[Key, ...] = ()
    id_column: Key | None = None
    group: Key | None = None
    tags: str | bool | None = None
    merge_case: bool = False
    missing: str = "fill"
    join: str | None = None
    classes_from: str | None = None
    split_folders: bool = True
    batch: Key | None = None
    include: tuple[Key, ...] = ()
    transform: str | None = None
    categories: bool | None = None
    text: Key | None = None
    text_features: str = "tfidf"

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in allowed:
                raise InputError(f"{name} is {quote(value)}. Choose from {listing(allowed)}.", name)
        if self.skip_rows is not None and self.skip_rows < 0:
            raise InputError("The number of lines to skip cannot be negative. Use 0 or more.", "skip_rows")

    @property
    def layout(self) -> Layout:
        return Layout(**{field.name: getattr(self, field.name) for field in fields(Layout)})


def pick(names: Sequence[str], key: Key, noun: str, file: str, setting: str) -> int:
    """The position of ``key``: a name, a Python index, or as text a number that counts from 1."""
    if isinstance(key, str):
        if key in names:
            return names.index(key)
        loose = [i for i, name in enumerate(names) if name.casefold() == key.strip().casefold()]
        if len(loose) == 1:
            return loose[0]
        if key.removeprefix("-").isdecimal() and -len(names) <= int(key) <= len(names):
            return (int(key) - (int(key) > 0)) % len(names)
    elif -len(names) <= key < len(names):
        return key % len(names)
    close = get_close_matches(str(key), names[:2000], n=1)
    hint = f"Did you mean {quote(close[0])}? " if close else ""
    raise InputError(f"{file} has no {noun} {quote(key)}. {hint}Choose from {listing(names, 12)}.", setting, names)
