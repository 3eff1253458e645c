"""The ways in which programs rewrite a sample's name."""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import product, takewhile

import numpy as np

from mcda._typing import Array
from mcda.data.infer.signs.name_kinds import FILE_ENDING

Parts = tuple[str, ...]


def parts_of(name: str) -> Parts:
    """Its words, without a file's folders and ending, or the X that R puts before a digit."""
    if re.search(rf"(?i){FILE_ENDING}\b", name):
        name = re.sub(rf"(?i)([._]?(Aligned|sorted)\b.*)?{FILE_ENDING}\b", "", re.split(r"[/\\]", name)[-1])
    return tuple(re.findall(r"[^\W_]+", re.sub(r"^X(?=[\d.])", "", name).casefold()))


def _shared(names: list[Parts], *, at_the_end: bool = False) -> int:
    """How many words all begin with, or end with."""
    columns = zip(*(parts[::-1] if at_the_end else parts for parts in names if parts), strict=False)
    return min(sum(1 for _ in takewhile(lambda column: len(set(column)) == 1, columns)), 8)


def _cuts(names: list[Parts]) -> Iterator[tuple[bool, list[str]]]:
    """The names with more and more of their common words cut off, and whether any are."""
    for start, end in product(range(_shared(names) + 1), range(_shared(names, at_the_end=True) + 1)):
        yield bool(start or end), [" ".join(parts[start : len(parts) - end]) for parts in names]


def respellings(ours: Sequence[str], theirs: Sequence[str]) -> Iterator[tuple[list[str], list[str], str]]:
    """Both lists in one spelling that keeps their names apart, and what was ignored for it."""
    their_cuts = [
        (is_cut, cut) for is_cut, cut in _cuts(list(map(parts_of, theirs))) if len(set(cut)) == len(set(theirs))
    ]
    for we_cut, mine in _cuts(list(map(parts_of, ours))):
        for they_cut, other in their_cuts if len(set(mine)) == len(set(ours)) else ():
            # With both cut, ctrl_1 and drug_1 would be the same sample.
            if not (we_cut and they_cut and all(name.isdecimal() for name in mine)):
                yield (
                    mine,
                    other,
                    "the words that all names of a file share" if we_cut or they_cut else "punctuation and folders",
                )


def known_among(names: Sequence[str], known: Set[str]) -> Array:
    """A mask of the ``names`` that are ``known`` ones, however spelt, or that hold one that is more than a number."""
    if not known:
        return np.zeros(len(names), dtype=bool)
    wanted = {parts for parts in map(parts_of, known) if parts}
    lengths = {len(parts) for parts in wanted}

    def is_known(name: str) -> bool:
        parts = parts_of(name)
        runs = (parts[start : start + length] for length in lengths for start in range(len(parts) - length + 1))
        return parts in wanted or any(run in wanted and not "".join(run).isdecimal() for run in runs)

    if len(names) > 5000:
        return np.array([name in known for name in names])
    return np.array(
        [name in known or (not re.fullmatch(r"[-\d.]*", name) and is_known(name)) for name in names], dtype=bool
    )
