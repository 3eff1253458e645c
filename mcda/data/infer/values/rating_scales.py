"""Answers on a rating scale whose ends, or all of whose points, are words."""

import re
from dataclasses import replace

import numpy as np

from mcda._text import Alert, Note, Question, listing
from mcda._typing import Array
from mcda.data.cells import MISSING, NUMBER, TEXT, Cells
from mcda.data.table import Table
from mcda.data.vocabulary import label_rank

_ANCHOR = re.compile(r"(\d\d?) ?(?:[-–=:.)] ?[^\W\d]\D*|\(\D+\))|[^\W\d]\D*?(?: [-–=] ?|[=:] ?| ?\()(\d\d?)\)?")
_NO_ANSWER = re.compile(
    r"(i )?(don.?t|do not) know|not applicable|no (answer|opinion)|prefer not to (say|answer)|refused|not sure"
)


def _two_sided(bad: str, good: str) -> dict[str, float]:
    points = dict.fromkeys(
        (f"neither {good} nor {bad}", f"neither {bad} nor {good}", "neither", "neutral", "undecided"), 3.0
    )
    distances = {
        2: ("strongly ", "very ", "extremely ", "completely "),
        1: ("", "mostly ", "moderately "),
        0.5: ("somewhat ", "slightly "),
    }
    for distance, adverbs in distances.items():
        for adverb in adverbs:
            points |= {adverb + bad: 3 - distance, adverb + good: 3 + distance}
    return points


# An answer has one score whatever other answers a file holds, so that a saved model reads it alike in every file.
_SCALES: tuple[dict[str, float], ...] = (
    _two_sided("disagree", "agree"),
    _two_sided("dissatisfied", "satisfied") | {"unsatisfied": 2, "very unsatisfied": 1},
    _two_sided("unlikely", "likely"),
    _two_sided("unimportant", "important") | {"not important": 2, "not at all important": 1},
    _two_sided("difficult", "easy"),
    {"never": 1, "almost never": 1.5, "rarely": 2, "seldom": 2, "occasionally": 2.5, "sometimes": 3, "often": 4}
    | {"frequently": 4, "usually": 4.25, "very often": 4.5, "almost always": 4.75, "always": 5},
    {
        "very poor": 1,
        "very bad": 1,
        "poor": 2,
        "bad": 2,
        "fair": 3,
        "average": 3,
        "good": 4,
        "very good": 5,
        "excellent": 6,
    },
    {"not at all": 1, "a little": 2, "a little bit": 2, "slightly": 2, "somewhat": 3, "moderately": 3, "quite a bit": 4}
    | {"very": 4, "a lot": 4, "very much": 5, "extremely": 5},
    {"not at all": 1, "several days": 2, "more than half the days": 3, "nearly every day": 4},
    {"very low": 1, "low": 2, "medium": 3, "moderate": 3, "high": 4, "very high": 5},
)


def _with_numbers(cells: Cells, found: dict[int, tuple[Array, list[float]]]) -> Cells:
    """By column, some rows and their scores. The cells keep their text, so that a label stays a word."""
    numbers, kinds = cells.numbers.copy(), cells.kinds.copy()
    for column, (rows, scores) in found.items():
        numbers[rows, column], kinds[rows, column] = scores, np.where(np.isnan(scores), MISSING, NUMBER)
    return replace(cells, numbers=numbers, kinds=kinds)


def with_anchors_as_numbers(cells: Cells, notes: list[str], first: int = 1, *, expected: bool = False) -> Cells:
    """ "Completely - 7" among whole numbers is 7. Rows before ``first`` are the header."""
    found, is_text = {}, cells.kinds[first:] == TEXT
    for column in np.flatnonzero(is_text.any(axis=0)):
        rows = first + np.flatnonzero(is_text[:, column])
        if not _ANCHOR.fullmatch(cells[rows[:1], column].text()[0]):
            continue
        texts, plain = cells[rows, column].text(), cells.numbers[first:, column]
        scores = {text: float(match[1] or match[2]) for text in set(texts) if (match := _ANCHOR.fullmatch(text))}
        plain = plain[~np.isnan(plain)]
        is_scale = (len(plain) or expected) and not (plain % 1).any() and plain.max(initial=0) <= 100
        if is_scale and len(scores) == len(set(texts)) == len(set(scores.values())):
            found[int(column)] = rows, [scores[text] for text in texts]
    if found:
        notes.append(Note(f"Answers such as {listing(texts[:1])} are read as their numbers.", "anchors"))
    return _with_numbers(cells, found) if found else cells


def _scores(texts: list[str], least: int) -> list[float] | None:
    answers = {text: " ".join(text.lower().split()) for text in set(texts)}
    given = {answer for answer in answers.values() if not _NO_ANSWER.fullmatch(answer)}
    scale = next((scale for scale in _SCALES if len(given) >= least and given <= scale.keys()), None)
    return None if scale is None else [scale.get(answers[text], np.nan) for text in texts]


def with_scales(table: Table, asked: bool | None, taken: set[object]) -> Table:
    """As ordered scores if that is ``asked`` for, and else with the offer. The columns ``taken`` have another role."""
    cells, found = table.cells, {}
    is_worded = (cells.kinds == TEXT).any(axis=0) & ~(cells.kinds == NUMBER).any(axis=0) & (asked is not False)
    for column in np.flatnonzero(is_worded):
        rows, name = np.flatnonzero(cells.kinds[:, column] == TEXT), table.columns[column]
        if (
            name not in taken
            and label_rank(name) is None
            and (scores := _scores(cells[rows, column].text(), 1 if asked else 2))
        ):
            found[int(column)] = rows, scores
    if not found:
        return table
    names = listing((table.columns[column] for column in found), 4)
    if asked:
        note = Alert(f"Read as ordered scores, with “don't know” and the like as missing: {names}.", "scores")
        return replace(
            table,
            cells=_with_numbers(cells, found),
            notes=[*table.notes, note],
            with_bounds=None if table.with_bounds is None else _with_numbers(table.with_bounds, found),
        )
    offer = Question(
        f"Answers on a rating scale can be features, as ordered scores: {names} (--scales).", "scales", [True]
    )
    return replace(table, notes=[*table.notes, offer], ratings=list(found) if len(found) > 2 else [])
