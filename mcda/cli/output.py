"""Results go to standard output or a file, and notes to standard error."""

import argparse
import re
import sys
from collections.abc import Iterable

from mcda._atomic import write_atomically
from mcda._text import Question
from mcda._typing import Progress
from mcda.errors import InputError


def say(message: str) -> None:
    # A file's name must not be able to send commands to the terminal.
    print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", message), file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"warning: {note}" if isinstance(note, Question) and note.close else f"note: {note}")


def write(path: str | None, content: str | bytes) -> None:
    content = content.encode() if isinstance(content, str) else content
    if path in (None, "-"):
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
        return
    try:
        write_atomically(str(path), content)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Choose another place.") from error


def progress_line(unit: str) -> Progress | None:
    """A counter that overwrites itself, on a terminal only."""

    def show(done: int, total: int) -> None:
        print(f"{done:,} of {total:,} {unit}", end="\r" if done < total else "\n", file=sys.stderr)

    return show if sys.stderr.isatty() else None


def write_csv(arguments: argparse.Namespace, text: str) -> None:
    write(arguments.output, text.encode("utf-8-sig" if arguments.bom else "utf-8"))
