"""A list of labels, one a line, as the Embedding Projector's metadata.tsv is."""

import re
from collections import Counter

import numpy as np

from mcda.data.cells import Cells
from mcda.data.encoding import decode, doubts_about
from mcda.data.table import Table
from mcda.data.vocabulary import label_rank


def read_label_list(name: str, content: bytes) -> Table | None:
    """None if the lines have fields. In a list, whole lines repeat, and an empty one is a sample without a label."""
    text, encoding = decode(name, content, None)
    lines = [line.strip(" ") for line in text.splitlines()]
    times = Counter(filter(None, lines))
    if "\t" in text or not 1 < len(times) <= (times.total() + 1) / 2 + 1 or _has_fields(name, list(times)):
        return None
    lines = [line[1:-1].replace('""', '"') if re.fullmatch(r'"([^"]|"")*"', line) else line for line in lines]
    only_once = times[lines[0]] == 1
    named = only_once and (label_rank(lines[0]) is not None or list(times.values()).count(1) == 1)
    notes = [f"One label a line{', under a header' if named else ''}.", *doubts_about(encoding, text)]
    cells, places = Cells.of_column(name, lines[named:]), np.arange(named, len(lines)) + 1
    return Table(name, [lines[0] if named else "column 1"], cells, places, notes, "line", named)


def _has_fields(name: str, lines: list[str]) -> bool:
    """Whether the distinct ``lines`` are rows of a table after all: of numbers, under a header, or in a CSV file."""
    if lines[0].startswith(("#", "sep=")) or any(
        re.fullmatch(r"[-+\d.eE]+([ ,;|]+[-+\d.eE]+)+", line) for line in lines
    ):
        return True
    for mark in ",; ":
        fields = [re.sub(r'"[^"]*"', "", line).split(mark) for line in lines]
        if len({len(row) for row in fields}) == 1 and len(fields[0]) > 1:
            has_header = any(label_rank(field) is not None and field not in fields[1] for field in fields[0])
            is_csv = mark != " " and name.lower().endswith(".csv") and not any(f"{mark} " in line for line in lines)
            if has_header or is_csv:
                return True
    return False
