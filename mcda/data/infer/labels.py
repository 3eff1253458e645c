"""Which columns hold the labels, and what the labels are."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcda import limits
from mcda._text import Alert, count, listing, natural_key, quote
from mcda._typing import Array
from mcda.data.cells import BLANK, MISSING, NUMBER
from mcda.data.infer.column_signs import is_mostly_text, looks_like_labels
from mcda.data.options import Options
from mcda.data.table import Table
from mcda.data.vocabulary import LABEL_NAMES, has_id_name, label_rank
from mcda.errors import InputError

_YES, _NO = {"1", "1.0", "true", "yes", "y", "x"}, {"0", "0.0", "-1", "false", "no", "n", ""}


@dataclass(frozen=True)
class Labels:
    """``y`` as in `Dataset`, the names of its columns if it has any, and the table's columns that it came from."""

    y: Array
    names: Sequence[str] = ()
    columns: Sequence[str] = ()

    def at(self, rows: Array) -> "Labels":
        """The labels of these rows; -1 gets none."""
        nothing = np.full((1, *self.y.shape[1:]), 0 if self.y.ndim == 2 else "", dtype=self.y.dtype)
        return replace(self, y=np.concatenate([self.y, nothing])[rows])


def read_labels(table: Table, options: Options, notes: list[str], taken: Collection[int] = ()) -> Labels:
    """The labels that ``options`` name, or the likeliest among the columns not ``taken`` for something else."""
    if options.label is None:
        columns = list(table.labels or _guess(table, taken))
    else:
        keys = options.label if isinstance(options.label, tuple) else (options.label,)
        columns = sorted({column for key in keys for column in table.find(key, "label")})
    if not columns:
        raise InputError(
            f"No column of {table.name} looks like a class label: a few values, each on several rows. Choose the "
            f"label from {listing(table.columns)}, or add a second file that holds the labels.",
            "label",
        )
    names = [table.columns[column] for column in columns]
    how = " (a guess)" if options.label is None and not table.labels else ""
    notes.append(f"{'Label' if len(columns) == 1 else count(len(columns), 'label')}{how}: {listing(names)}.")
    if len(columns) > 1:
        return replace(_from_marks(table, columns, notes), columns=names)

    values = table.text(columns[0])
    column = table.cells[:, columns[0]]
    if mark := _tag_mark(values, options.tags):
        notes.append(f"Its values are lists of tags, with {quote(mark)} between them: a row can have several labels.")
        return replace(_from_tags(table.name, values, mark, options.merge_case, notes), columns=names)
    if not is_mostly_text(column):  # 1 and 1.0 are one class
        values = [_whole(value, number) for value, number in zip(values, column.numbers.tolist(), strict=True)]
    if words := sorted(set(column[column.kinds == MISSING].text())):
        notes.append(Alert(f"{listing(words)} in the label counts as a class. Only an empty cell means no label."))
    _refuse_ids(table.name, names[0], values, measured=bool((column.numbers[column.kinds == NUMBER] % 1).any()))
    return Labels(np.array(tidy(values, options.merge_case, notes), dtype=object), columns=names)


def _whole(value: str, number: float) -> str:
    """2 for 2.0, and for 2.000e+00 as numpy.savetxt writes it; but not for the thousand in 2,000."""
    if re.fullmatch(r"-?\d\.\d+e[+-]0\d", value) and float(value).is_integer():
        return str(int(float(value)))
    match = re.fullmatch(r"(-?\d+)[.,]0+", value)
    return match[1] if match and float(match[1]) == number else value


def tidy(values: Sequence[str], merge_case: bool, notes: list[str]) -> list[str]:
    """Labels without surrounding spaces, and with a word on those that differ only in letter case."""
    clean = {value: unicodedata.normalize("NFC", value.strip().replace("\u00a0", " ")) for value in set(values)}
    spellings = defaultdict(list)
    for label, _ in Counter(clean[value] for value in values).most_common():
        spellings[label.casefold()].append(label)
    if alike := [" / ".join(map(quote, group)) for group in spellings.values() if len(group) > 1]:
        outcome = (
            "They are merged."
            if merge_case
            else "They stay apart unless you merge them, with the reading option merge_case."
        )
        notes.append(Alert(f"Some labels differ only in letter case: {listing(alike, 4, quoted=False)}. {outcome}"))
    return [spellings[clean[value].casefold()][0] if merge_case else clean[value] for value in values]


def _guess(table: Table, taken: Collection[int]) -> list[int]:
    free = [column for column in range(len(table.columns)) if column not in taken and column != table.id_column]
    if len(free) < 2:
        return free if taken or len(table.columns) == 1 else []
    cells, numeric = table.cells, table.cells.numeric_columns()
    ranked = sorted((rank, c) for c in free if (rank := label_rank(table.columns[c])) is not None)
    for rank, column in ranked:
        # A column named "label" is the label even if it is unfit to be one: the error then says why.
        fits = rank < LABEL_NAMES.index("y") or looks_like_labels(cells[:, column])
        if fits and (rank < len(LABEL_NAMES) or column not in _block_of_marks(table, free)):
            return [column]
    free = [column for column in free if not has_id_name(table.columns[column])] or free
    texts = [column for column in free if not numeric[column]]
    for column in [c for c in (free[-1], free[0]) if c in texts] + texts[:50]:
        if looks_like_labels(cells[:, column]) or _tag_mark(table.text(column), None):
            return [column]
    if block := _block_of_marks(table, free):
        return block
    ends = [column for column in (free[-1], free[0]) if looks_like_labels(cells[:, column])]

    def like_a_feature(column: int) -> tuple[bool, bool]:
        """Nearly constant, or with no value that the column in the middle lacks, as among 0/1 pixels."""
        values, times = np.unique(cells.numbers[:, column], return_counts=True)
        return times.max() > 0.9 * len(cells), bool(np.isin(values, cells.numbers[:, free[len(free) // 2]]).all())

    ends.sort(key=like_a_feature)
    return ends[:1] or [c for c in texts[-1:] if len(set(table.text(c))) < len(cells)]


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


def _from_marks(table: Table, columns: list[int], notes: list[str]) -> Labels:
    limits.check("CLASSES", len(columns), table.name)
    y = np.zeros((len(table.cells), len(columns)), dtype=np.int8)
    for position, column in enumerate(columns):
        values = [value.lower() for value in table.text(column)]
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


def _tag_mark(values: list[str], tags: str | bool | None) -> str | None:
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


def _from_tags(name: str, values: list[str], mark: str, merge_case: bool, notes: list[str]) -> Labels:
    pairs = [(row, tag) for row, value in enumerate(values) for tag in value.split(mark) if tag.strip()]
    tags = tidy([tag for _, tag in pairs], merge_case, notes)
    position = {tag: i for i, tag in enumerate(sorted(set(tags), key=natural_key))}
    limits.check("CLASSES", len(position), name)
    y = np.zeros((len(values), len(position)), dtype=np.int8)
    y[[row for row, _ in pairs], [position[tag] for tag in tags]] = 1
    return Labels(y, list(position))


def _refuse_ids(name: str, column: str, values: list[str], *, measured: bool) -> None:
    values = [value for value in values if value]
    distinct = len(set(values))
    if distinct == len(values) > 1 or distinct > max(len(values) / 2, 10) or (measured and distinct > 20):
        kind = "a measurement" if measured else "an id"
        raise InputError(
            f"{name}: {quote(column)} has {distinct:,} different values in {count(len(values), 'row')}, so it is "
            f"{kind}, not a class. Choose as label a column whose values repeat.",
            "label",
        )
