"""Slow features, kept by a digest of the picture and the extractor's settings."""

import contextlib
import os
from pathlib import Path
from typing import Protocol

import numpy as np

from mcda._atomic import write_atomically
from mcda._typing import Array
from mcda.limits import limit


class FeatureCache(Protocol):
    def get(self, key: str) -> Array | None: ...
    def put(self, key: str, row: Array) -> None: ...


class MemoryCache:
    """One visitor's features. The oldest go once it holds two uploads of the largest size."""

    def __init__(self) -> None:
        self._rows: dict[str, Array] = {}

    def get(self, key: str) -> Array | None:
        return self._rows.get(key)

    def put(self, key: str, row: Array) -> None:
        self._rows[key] = row.astype(np.float32)
        if len(self._rows) > 2 * limit("IMAGES"):
            del self._rows[next(iter(self._rows))]


class DiskCache:
    """Features that outlast the program, for scripts and the command line. A failure costs only time."""

    def __init__(self) -> None:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self._folder = Path(os.environ.get("MCDA_CACHE_DIR") or home / "mcda-explorer")

    def get(self, key: str) -> Array | None:
        try:
            return np.frombuffer((self._folder / key).read_bytes(), dtype="<f4")
        except (OSError, ValueError):
            return None

    def put(self, key: str, row: Array) -> None:
        with contextlib.suppress(OSError):
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_atomically(self._folder / key, row.astype("<f4").tobytes(), durable=False)
