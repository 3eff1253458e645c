"""The two errors that users are meant to see."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec

from mcda._text import shorten


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place, the cause and the remedy.

    ``setting`` names the option of :func:`mcda.load` that settles the matter, where one does, and
    ``choices`` the values that it could take.
    """

    def __init__(self, message: str, setting: str | None = None, choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.setting = setting
        self.choices = choices


class NotApplicableError(ValueError):
    """A method has no answer on this data, such as NLDA without a null space."""


@contextmanager
def reading(name: str, kind: str, remedy: str = "Save it again from the program that made it.") -> Iterator[None]:
    """Turn whatever a third-party parser raises on a damaged file into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = shorten(error, 120) or type(error).__name__
        raise InputError(f"{name} cannot be read as {kind} ({cause}). {remedy}") from error


def require_extra(module: str, extra: str, name: str, kind: str) -> None:
    if not find_spec(module):
        raise InputError(
            f'{name} is {kind}, and reading those is an extra. Install it with pip install ".[{extra}]" in the '
            "project's folder, or save the data as CSV."
        )
