"""Visitors' fits take turns. They are many small NumPy calls, and side by side they fight over the interpreter."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """One holder at a time, but none makes the others wait for more than ``longest`` seconds."""

    def __init__(self, longest: float) -> None:
        self._longest = longest
        self._changed = threading.Condition()
        self._holder: int | None = None
        self._ends = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        me = threading.get_ident()
        with self._changed:
            while self._holder not in (None, me) and (left := self._ends - time.monotonic()) > 0:
                self._changed.wait(left)
            self._holder, self._ends = me, time.monotonic() + self._longest
        try:
            yield
        finally:
            with self._changed:
                if self._holder == me:
                    self._holder = None
                    self._changed.notify()


FITTING = Turns(longest=1.0)
