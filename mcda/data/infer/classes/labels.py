"""Which columns hold the labels, and what the labels are."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mcda import limits
from mcda._text import Alert, Question, count, listing, natural_key, quote
from mcda._typing import Array
from mcda.data.cells import BLANK, MISSING, NUMBER, TEXT
from mcda.data.dataset import ColumnRole, Why
from mcda.data.infer.classes.label_choice import MIDDLE, candidates, rivals, tag_mark
from mcda.data.infer.signs.column_signs import is_mostly_text
from mcda.data.infer.values.lists import insides, tags_in
from mcda.data.label_types import holds_intervals
from mcda.data.options import Options
from mcda.data.table import Table, category_names
from mcda.data.vocabulary import names_a_batch, names_a_check, names_a_scale
from mcda.errors import InputError

_YES, _NO = {"1", "1.0", "true", "yes", "y", "x"}, {"0", "0.0", "-1", "false", "no", "n", ""}
_ASKED = ColumnRole("label", Why.ASKED)
_BETWEEN_TAGS = "\x1f"


class NoLabelError(InputError):
    """No column looks like a label. The data may still be drawn without one."""


@dataclass(frozen=True)
class Labels:
    """``y`` as in `Dataset`, the names of its columns if it has any, and the table's columns that it came from."""

    y: Array
    names: Sequence[str] = ()
    columns: Sequence[str] = ()
    role: ColumnRole = _ASKED
    dtype: Any = None  # of classes that were made here, such as bins

    def at(self, rows: Array) -> "Labels":
        """The labels of these rows; -1 gets none."""
        nothing = np.full((1, *self.y.shape[1:]), 0 if self.y.ndim == 2 else "", dtype=self.y.dtype)
        return replace(self, y=np.concatenate([self.y, nothing])[rows])


def read_labels(table: Table, options: Options, notes: list[str], taken: Collection[int] = ()) -> Labels:
    """The labels that ``options`` name, or the likeliest among the columns not ``taken`` for something else."""
    if options.label is not None:
        keys = options.label if isinstance(options.label, tuple) else (options.label,)
        columns, role = sorted({column for key in keys for column in table.find(key, "label")}), _ASKED
    elif table.labels and not set(table.labels) & set(taken):
        columns, role = list(table.labels), ColumnRole("label", "declared by the file")
    else:
        columns, role = _guess(table, taken, notes)
    names = [table.columns[column] for column in columns]
    how = " (a guess)" if role.confidence < 1 else ""
    notes.append(f"{'Label' if len(columns) == 1 else count(len(columns), 'label')}{how}: {listing(names)}.")
    return replace(_values(table, columns, names, options, notes), columns=names, role=role)


def _guess(table: Table, taken: Collection[int], notes: list[str]) -> tuple[list[int], ColumnRole]:
    ranked = candidates(table, taken)
    best = next((candidate for candidate in ranked if candidate.reason != MIDDLE), None)
    if best is None:
        raise NoLabelError(
            f"No column of {table.name} looks like a class label: a few values, each on several rows. Choose the "
            f"label from {listing(table.columns)}, or add a second file that holds the labels.",
            "label",
            [table.columns[candidate.columns[0]] for candidate in ranked],
        )
    close = [
        ",".join(table.columns[c] for c in rival.columns)
        for rival in rivals([best, *(c for c in ranked if c is not best)])
    ]
    if not close and (names_a_batch(only := table.columns[best.columns[0]]) or names_a_check(only)):
        notes.append(
            Question(
                f"Check the label: {quote(only)} is a guess, for want of any other (--label).",
                "label",
                [only, False],
                close=True,
            )
        )
    if close:
        ours = ",".join(table.columns[column] for column in best.columns)
        doubt = f"Check the label: {quote(ours)} is a guess, and it could be {listing(close, 6, last='or')} (--label)."
        notes.append(Question(doubt, "label", [ours, *close[:6], False], close=True))
    return best.columns, ColumnRole("label", best.reason, min(best.score, 0.5) if close else max(best.score, 0.7))


def _values(table: Table, columns: list[int], names: list[str], options: Options, notes: list[str]) -> Labels:
    if len(columns) > 1:
        return _from_marks(table, columns, notes)

    values = table.text(columns[0])
    column = table.cells[:, columns[0]]
    if options.bins:
        return _in_bins(table, columns[0], options.bins, notes)
    if options.tags is not False and not holds_intervals(table.dtypes.get(names[0])) and (listed := insides(values)):
        values = [_BETWEEN_TAGS.join(tags_in(inside)) for inside in listed]
        if any(_BETWEEN_TAGS in value for value in values):
            notes.append("Its values are lists of tags: a row can have several labels.")
            return _from_tags(table.name, values, _BETWEEN_TAGS, options.merge_case, notes)
    if mark := tag_mark(values, options.tags):
        notes.append(f"Its values are lists of tags, with {quote(mark)} between them: a row can have several labels.")
        return _from_tags(table.name, values, mark, options.merge_case, notes)
    if not is_mostly_text(column):  # 1 and 1.0 are one class
        whole = {
            value: _whole(value, number)
            for value, number in dict(zip(values, column.numbers.tolist(), strict=True)).items()
        }
        values = [whole[value] for value in values]
    if words := sorted(set(column[column.kinds == MISSING].text())):
        notes.append(Alert(f"{listing(words)} in the label counts as a class. Only an empty cell means no label."))
    measured, is_number = bool((column.numbers[column.kinds == NUMBER] % 1).any()), not is_mostly_text(column)
    is_on_a_scale = is_number and (options.ordered or names_a_scale(names[0])) and len(set(values)) < 0.8 * len(values)
    if measured or not is_on_a_scale:
        _refuse_ids(table.name, names[0], values, measured=measured, is_number=is_number)
    return Labels(np.array(tidy(values, options.merge_case, notes), dtype=object))


def _in_bins(table: Table, column: int, n_bins: int, notes: list[str]) -> Labels:
    """Of equal size, as far as ties allow. Each is named by its least and largest value."""
    cells, name = table.cells[:, column], quote(table.columns[column])
    if (cells.kinds == TEXT).any() or len(np.unique(cells.numbers[cells.kinds == NUMBER])) < n_bins:
        raise InputError(
            f"{name} cannot be cut into {n_bins} bins: that takes numbers, and as many different ones.", "bins"
        )
    values = pd.Series(cells.numbers)
    bins = values.groupby(np.ceil(values.rank(pct=True) * n_bins - 1e-9))
    ends = bins.agg(["min", "max"]).to_numpy()
    digits = next((d for d in range(3, 17) if len({f"{end:.{d}g}" for end in ends.flat}) == len(np.unique(ends))), 17)
    titles = [
        " to ".join(dict.fromkeys(f"{end:.0f}" if end % 1 == 0 else f"{end:.{digits}g}" for end in pair))
        for pair in ends
    ]
    notes.append(f"{name} is cut into {count(len(titles), 'bin')} of about equal size: {listing(titles)}.")
    y = np.array([*titles, ""], dtype=object)[bins.ngroup().fillna(-1).to_numpy(int)]
    return Labels(y, dtype=pd.CategoricalDtype(titles, ordered=True))


def _whole(value: str, number: float) -> str:
    """2 for 2.0, and for 2.000e+00 as numpy.savetxt writes it; but not for the thousand in 2,000."""
    if re.fullmatch(r"-?\d\.\d+[eE][+-]0\d", value) and float(value).is_integer():
        return str(int(float(value)))
    match = re.fullmatch(r"(-?\d+)[.,]0+", value)
    return match[1] if match and float(match[1]) == number else value


def tidy(values: Sequence[str], merge_case: bool, notes: list[str]) -> list[str]:
    """Labels without surrounding spaces, and with a word on those that differ only in letter case."""
    clean = {value: unicodedata.normalize("NFC", value.strip().replace("\u00a0", " ")) for value in set(values)}
    spellings = defaultdict(list)
    for label, _ in Counter(map(clean.__getitem__, values)).most_common():
        spellings[label.casefold()].append(label)
    if alike := [" / ".join(map(quote, group)) for group in spellings.values() if len(group) > 1]:
        outcome = (
            "They are merged."
            if merge_case
            else "They stay apart unless you merge them, with the reading option merge_case."
        )
        notes.append(Alert(f"Some labels differ only in letter case: {listing(alike, 4, quoted=False)}. {outcome}"))
    if merge_case:
        clean = {value: spellings[label.casefold()][0] for value, label in clean.items()}
    return list(map(clean.__getitem__, values))


def _from_marks(table: Table, columns: list[int], notes: list[str]) -> Labels:
    limits.check("CLASSES", len(columns), table.name)
    y = np.zeros((len(table.cells), len(columns)), dtype=np.int8)
    for position, column in enumerate(columns):
        values = [value.lower() for value in category_names(table, column)]
        if (row := next((i for i, v in enumerate(values) if v not in _YES and v not in _NO), None)) is not None:
            raise InputError(
                f"{table.name}, {table.place(row)}: {quote(table.columns[column])} holds {quote(values[row])}. "
                "With several label columns, each must hold only 0 and 1. Choose one column, or mend that cell.",
                "label",
            )
        y[:, position] = [value in _YES for value in values]
    if blanks := int((table.cells.kinds[:, columns] == BLANK).sum()):
        notes.append(f"{count(blanks, 'empty cell')} in the label columns: read as 0.")
    names = np.array([table.columns[column] for column in columns], dtype=object)
    if not (used := y.any(axis=0)).all():
        notes.append(f"No row has {listing(names[~used])}: left out of the labels.")
    if y.sum(axis=1).max() <= 1:
        notes.append("No row has more than one of these labels, so they are read as classes.")
        return Labels(np.where(y.any(axis=1), names[y.argmax(axis=1)], ""))
    return Labels(y[:, used], names[used].tolist())


def _from_tags(name: str, values: list[str], mark: str, merge_case: bool, notes: list[str]) -> Labels:
    pairs = [(row, tag) for row, value in enumerate(values) for tag in value.split(mark) if tag.strip()]
    tags = tidy([tag for _, tag in pairs], merge_case, notes)
    position = {tag: i for i, tag in enumerate(sorted(set(tags), key=natural_key))}
    limits.check("CLASSES", len(position), name)
    y = np.zeros((len(values), len(position)), dtype=np.int8)
    y[[row for row, _ in pairs], [position[tag] for tag in tags]] = 1
    return Labels(y, list(position))


def _refuse_ids(name: str, column: str, values: list[str], *, measured: bool, is_number: bool = False) -> None:
    values = [value for value in values if value]
    distinct = len(set(values))
    if distinct == len(values) > 1 or distinct > max(len(values) / 2, 10) or (measured and distinct > 20):
        kind = "a measurement" if measured else "an id"
        raise InputError(
            f"{name}: {quote(column)} has {distinct:,} different values in {count(len(values), 'row')}, so it is "
            f"{kind}, not a class. Choose as label a column whose values repeat"
            + (", or cut this one into bins (--bins 3)." if is_number else "."),
            "label",
        )
