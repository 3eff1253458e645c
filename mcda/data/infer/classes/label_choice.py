"""Which column is the label. Each that could be gets a score from its name, its values and its place."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.dataset import Why
from mcda.data.infer.signs.column_signs import is_mostly_text, looks_like_labels, row_numbers
from mcda.data.infer.signs.name_kinds import are_features, numbered_family
from mcda.data.infer.values.lists import insides
from mcda.data.table import Table
from mcda.data.vocabulary import LABEL_NAMES, has_id_name, label_rank, names_a_covariate, names_an_outcome

SURE, _MARGIN = 0.9, 0.36
_FEW_COLUMNS = 60
MIDDLE = Why.MIDDLE


@dataclass(frozen=True)
class Candidate:
    columns: list[int]
    score: float
    reason: str


def candidates(table: Table, taken: Collection[int]) -> list[Candidate]:
    """The likeliest first."""
    free = [column for column in range(len(table.columns)) if column not in taken and column != table.id_column]
    if len(free) < 2:
        return [Candidate(free, 1.0, "the only column")] if free and (taken or len(table.columns) == 1) else []
    counters = row_numbers(table.cells.numbers[:, free[:2]])
    unnamed = [
        c
        for i, c in enumerate(free)
        if not has_id_name(table.columns[c])
        and not (i < 2 and counters[i] and not looks_like_labels(table.cells[:, c]))
    ] or free
    marks = _block_of_marks(table, unnamed)
    found = [*by_name(table, free, marks), *by_text(table, unnamed), *by_numbers(table, unnamed, marks)]
    best: dict[int, Candidate] = {}
    for candidate in sorted(found, key=lambda candidate: -candidate.score):
        best.setdefault(candidate.columns[0], candidate)
    return list(best.values())


def rivals(ranked: list[Candidate]) -> list[Candidate]:
    """Those that make the first a close call. A sure name has only other sure names to fear."""
    least = SURE if ranked[0].score >= SURE else ranked[0].score - _MARGIN
    return [candidate for candidate in ranked[1:] if candidate.score >= least]


def by_name(table: Table, free: list[int], marks: list[int]) -> Iterator[Candidate]:
    for column in free if table.named else ():
        rank, cells = label_rank(table.columns[column]), table.cells[:, column]
        if (
            rank is not None
            and table.margins
            and column not in (table.candidates or free)
            and len(set(cells.text())) == 1
        ):
            continue  # a program's own "label", such as mothur's cutoff
        if rank is not None and rank < LABEL_NAMES.index("y"):
            # It is the label even if it is unfit to be one: the error then says why.
            yield Candidate([column], 0.99 - rank / 1000, "named as a label")
        elif rank is not None and (rank < len(LABEL_NAMES) or column not in marks) and looks_like_labels(cells):
            yield Candidate([column], 0.85 - rank / 1000, "named like a label")
        elif column not in marks and names_an_outcome(table.columns[column]) and looks_like_labels(cells):
            at_an_end = column in (*free[:2], free[-1])  # the first may be an id
            yield Candidate([column], 0.7 if at_an_end else 0.55, "named like an outcome")


def by_text(table: Table, free: list[int]) -> Iterator[Candidate]:
    numeric = table.cells.numeric_columns()
    texts = [column for column in free if not numeric[column] and column not in table.ratings]
    fitting = [
        c
        for c in dict.fromkeys([*texts[:50], *texts[-1:]])
        if looks_like_labels(table.cells[:, c]) or _are_tags(table.text(c))
    ]
    # Among several columns of categories, one in the middle is likelier a feature.
    in_the_middle = 0.44 if len(fitting) == 1 else 0.38
    for column in fitting:
        score = {free[0]: 0.58, free[-1]: 0.6}.get(column, in_the_middle)
        yield Candidate([column], score - _against(table, column), "text with a few values")
    if not fitting and texts and 1 < len(set(table.text(texts[-1]))) < min(len(table.cells), 8):
        yield Candidate(texts[-1:], 0.01, "the only text that repeats")


def by_numbers(table: Table, free: list[int], marks: list[int]) -> Iterator[Candidate]:
    if table.margins and table.margins.samples == "columns":  # the lines of a turned table's block are all features
        free, marks = [column for column in free if table.candidates and column not in table.candidates], []
    if marks:
        yield Candidate(marks, 0.37, "0/1 columns at one end")
    cells, measured = table.cells, set(table.candidates or ())
    for column in (
        free
        if len(free) <= _FEW_COLUMNS
        else [c for c in free if c in (free[0], free[-1]) or (measured and c not in measured)]
    ):
        if column in marks or is_mostly_text(cells[:, column]) or not looks_like_labels(cells[:, column]):
            continue
        if table.named and _like_the_others(table, column, free):
            continue
        if column in (free[0], free[-1]):
            score = (0.4 if column == free[-1] else 0.35) - 0.1 * _like_a_feature(cells, column, free[len(free) // 2])
            yield Candidate([column], score - _against(table, column), "a few whole numbers, at one end")
        elif table.named:
            yield Candidate([column], 0.25 - _against(table, column), MIDDLE)


def _against(table: Table, column: int) -> float:
    return 0.2 if names_a_covariate(table.columns[column]) else 0.0


def _like_the_others(table: Table, column: int, free: list[int]) -> bool:
    """Whether neither its name nor its values set it apart from the other columns, as with one taxon among many."""
    others = [c for c in free[:: 1 + len(free) // 100] if c != column]
    others = [
        c for c, is_numeric in zip(others, table.cells[:500, others].numeric_columns(), strict=True) if is_numeric
    ]
    if len(others) < 8:
        return False
    is_kin = numbered_family([table.columns[c] for c in (*others, column)])
    if is_kin.mean() > 0.8 and is_kin[-1] and are_features([table.columns[column]])[0]:
        return True
    if is_kin[:-1].mean() > 0.8:
        return bool(is_kin[-1]) and _is_usual(
            table.cells.numbers[:2000, column], table.cells.numbers[:2000, others], 0.1
        )
    return _is_usual(table.cells.numbers[:2000, column], table.cells.numbers[:2000, others], 0.8)


def _is_usual(values: Array, others: Array, share: float) -> bool:
    """Whether the other columns hold all its values, and that ``share`` of them has about as few distinct ones."""
    n_distinct = 1 + (np.diff(np.sort(others, axis=0), axis=0) > 0).sum(axis=0)
    known = np.unique(values[~np.isnan(values)])
    return bool((n_distinct <= len(known) + 1).mean() >= share and np.isin(known, others).all())


def _like_a_feature(cells: Cells, column: int, middle: int) -> int:
    """2 if nearly constant; 1 more with no value that the column in the middle lacks, as among 0/1 pixels."""
    values, times = np.unique(cells.numbers[:, column], return_counts=True)
    return 2 * int(times.max() > 0.9 * len(cells)) + int(np.isin(values, cells.numbers[:, middle]).all())


def _are_tags(values: list[str]) -> bool:
    return bool(tag_mark(values, None) or insides(values))


def _block_of_marks(table: Table, free: list[int]) -> list[int]:
    """Two or more 0/1 columns at one end, unless the features are 0/1 too."""
    numbers = table.cells.numbers
    binary = ((numbers == 0) | (numbers == 1)).all(axis=0)[free]
    for order in (slice(None, None, -1), slice(None)):
        length = int(np.logical_and.accumulate(binary[order]).sum())
        block = sorted(free[order][:length])
        only_marks = length == len(free) and table.id_column is not None
        if length >= 2 and (length <= len(free) / 2 or only_marks) and numbers[:, block].any(axis=0).all():
            return block
    return []


def tag_mark(values: list[str], tags: str | bool | None) -> str | None:
    """What separates tags. Unasked, only ; or |, and only if some tag occurs in different company."""
    if isinstance(tags, str) or tags is False:
        return tags or None
    distinct = set(values)
    for mark in ";|," if tags else ";|":
        if any(mark in value for value in distinct):
            company = Counter(tag.strip() for value in distinct for tag in set(value.split(mark)))
            if tags or (max(company.values()) > 1 and len(company) <= len(values) / 2):
                return mark
    return None
