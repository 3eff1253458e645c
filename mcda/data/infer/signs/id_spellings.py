"""The ways in which programs rewrite a sample's name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import product, takewhile

import numpy as np

from mcda._typing import Array
from mcda.data.infer.signs.name_kinds import FILE_ENDING

Parts = tuple[str, ...]
_MOST_NAMES = 5000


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
            # With both cut, ctrl_1 would be drug_1. With one cut, "rat 1" would be the first of any 384 wells.
            is_bare = (we_cut or they_cut) and all(name.isdecimal() for name in mine)
            if not (is_bare and ((we_cut and they_cut) or max(len(mine), len(other)) > 2 * min(len(mine), len(other)))):
                yield (
                    mine,
                    other,
                    "the words that all names of a file share" if we_cut or they_cut else "punctuation and folders",
                )
    if max(len(ours), len(theirs)) <= _MOST_NAMES:
        plain = [[" ".join(parts_of(name)) for name in names] for names in (ours, theirs)]
        held = _shortened(ours, theirs), _shortened(theirs, ours)
        for mine, other in ((held[0], plain[1]), (plain[0], held[1])):
            if len(set(mine)) == len(set(ours)) and len(set(other)) == len(set(theirs)):
                yield mine, other, "the words round the shorter names"


def _shortened(names: Sequence[str], known: Sequence[str]) -> list[str]:
    """Each name as the known one that it holds, if that is clear."""
    wanted, found = _by_length(known), []
    for parts in map(parts_of, names):
        held = sorted(set(_held(parts, wanted)), key=len, reverse=True)
        is_clear = held and all(set(other) < set(held[0]) for other in held[1:])
        found.append(" ".join(held[0] if is_clear else parts))
    return found


def _by_length(known: Iterable[str]) -> dict[int, set[Parts]]:
    wanted = defaultdict(set)
    for parts in filter(None, map(parts_of, known)):
        wanted[len(parts)].add(parts)
    return wanted


def _held(parts: Parts, wanted: dict[int, set[Parts]]) -> Iterator[Parts]:
    """The wanted names that are these words, or a run of them that is more than a number."""
    for length, names in wanted.items():
        for start in range(len(parts) - length + 1):
            if (run := parts[start : start + length]) in names and (run == parts or not "".join(run).isdecimal()):
                yield run


def known_among(names: Sequence[str], known: Set[str]) -> Array:
    """A mask of the ``names`` that are ``known`` ones, however spelt, or that hold one that is more than a number."""
    if not known or len(names) > _MOST_NAMES:
        return np.array([name in known for name in names], dtype=bool)
    wanted = _by_length(known)
    is_spelt = (not re.fullmatch(r"[-\d.]*", name) and any(_held(parts_of(name), wanted)) for name in names)
    return np.array([name in known or spelt for name, spelt in zip(names, is_spelt, strict=True)], dtype=bool)
