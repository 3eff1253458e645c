"""Readers that run in a process of their own.

A compiled reader can crash on a damaged file, which would take the server down for every visitor. A worker is
a script that gets the file on standard input and the limit on cells as its first argument. Past that limit it
writes the count to standard error and exits with `TOO_LARGE`.
"""

import subprocess
import sys
from pathlib import Path

from mcda import limits

TOO_LARGE = 3


def run_worker(script: str, name: str, content: bytes, *arguments: str) -> bytes:
    """What the script in this folder writes. Call it inside `reading`."""
    command = [sys.executable, "-P", str(Path(__file__).with_name(script)), str(limits.limit("CELLS")), *arguments]
    done = subprocess.run(command, input=content, capture_output=True, timeout=120, check=False)
    last_words = (done.stderr.decode(errors="replace").strip().splitlines() or ["it is damaged"])[-1]
    if done.returncode == TOO_LARGE:
        limits.check("CELLS", int(last_words), name)
    if done.returncode:
        raise ValueError(
            last_words.partition(": ")[2] or last_words if done.returncode == 1 else "it is damaged or too large"
        )
    return done.stdout
