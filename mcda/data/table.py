"""The two stages between a file and a dataset: a sheet as it was written, and a table with named columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from typing import Any

import numpy as np

from mcda._text import listing
from mcda._typing import Array
from mcda.data.cells import Cells, as_text
from mcda.data.options import Key, by_spelling, pick
from mcda.errors import InputError


@dataclass(frozen=True)
class Sheet:
    """Cells with their titles, header and empty rows still in place.

    ``lines`` numbers the rows as the user's editor does; ``widths`` counts the fields of each, in text files.
    """

    name: str
    cells: Cells
    lines: Array
    notes: list[str]
    widths: Array | None = None
    parts: Sequence[str] = ()

    def rows(self, rows: Array | slice) -> Sheet:
        widths = None if self.widths is None else self.widths[rows]
        return replace(self, cells=self.cells[rows], lines=self.lines[rows], widths=widths)


@dataclass(frozen=True)
class Margins:
    """The first cells of a sheet as it was written, and how they were read, for a preview.

    ``samples`` run along "rows" or "columns". The block starts at the row ``top``, and has these ``columns``.
    """

    head: list[list[str]]
    samples: str
    top: int
    columns: Sequence[int]
    names: int | None = None  # the column that names the features

    @classmethod
    def of(cls, cells: Cells, samples: str, top: int, columns: Sequence[int], names: int | None = None) -> Margins:
        return cls([cells[row].text() for row in range(min(len(cells), top + 6))], samples, top, columns, names)


@dataclass(frozen=True)
class Table:
    """One sample a row.

    ``places`` numbers the samples by ``place_word`` as in the file. ``parts`` are the sheets or views that the
    file offers. A format that declares them fills ``labels``, ``id_column`` and ``candidates`` (for features),
    and names the ``nominal`` columns, whose numbers are only names.
    """

    name: str
    columns: list[str]
    cells: Cells
    places: Array
    notes: list[str] = field(default_factory=list)
    place_word: str = "row"
    named: bool = True
    parts: Sequence[str] = ()
    labels: Sequence[int] = ()
    id_column: int | None = None
    candidates: Sequence[int] | None = None
    nominal: Collection[int] = ()
    is_sparse: bool = False  # a column that the file leaves out is zero
    with_bounds: Cells | None = None  # the cells before values such as "<LOD" got their stand-ins
    index: Any = None  # a data frame's index, and the types of those of its columns that could be labels
    dtypes: Mapping[str, Any] = field(default_factory=dict)
    annotations: Any = None  # a data frame of what the file says about the columns, by their names
    margins: Margins | None = None
    ratings: Sequence[int] = ()  # columns of answers on a scale, no one of which is likely to be the label
    views: Sequence[str] = ()  # the quantities that an export has for each sample
    titles: Mapping[Any, str] = field(default_factory=dict)  # of a frame's columns whose names are not text
    origins: Mapping[str, Any] = field(default_factory=dict)  # columns given beside the data: their series' names
    held_out: Array | None = None  # the test rows, where the file came with a split
    worded: Collection[str] = ()  # columns of codes whose text is the words that the codes stand for

    def __post_init__(self) -> None:
        object.__setattr__(self, "nominal", frozenset(self.nominal))  # it is searched once for each column

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each column's position by its name, as searching ``columns`` for many names takes quadratic time."""
        return {name: column for column, name in reversed(list(enumerate(self.columns)))}

    @cached_property
    def _spellings(self) -> dict[str, list[int]]:
        return by_spelling(self.columns)

    def text(self, column: int) -> list[str]:
        return self.cells[:, column].text()

    def find(self, key: Key, setting: str) -> list[int]:
        """A column, several with commas between them, or all that start as ``tag_*`` does."""
        if isinstance(key, str):
            if key in self.positions:
                return [self.positions[key]]
            if "," in key:
                return [column for part in key.split(",") for column in self.find(part.strip(), setting)]
            if key.endswith("*") and (found := [i for i, c in enumerate(self.columns) if c.startswith(key[:-1])]):
                return found
        return [pick(self.columns, key, "column", self.name, setting, self._spellings)]

    def place(self, row: int) -> str:
        return f"{self.place_word} {self.places[row]}"


def unique_names(names: Iterable[str], notes: list[str]) -> list[str]:
    """Blank names become "column 3", and a repeated "x" becomes "x (2)"."""
    names = [" ".join(name.split()) or f"column {i + 1}" for i, name in enumerate(names)]
    taken, seen = set(names), Counter[str]()
    for i, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            names[i] = f"{name} ({seen[name]})"
    if repeated := [name for name, times in seen.items() if times > 1]:
        notes.append(f"Repeated column names are numbered: {listing(repeated)}.")
    return names


def spare_name(wanted: Sequence[str], taken: Iterable[str]) -> str:
    """A name for a column that we add. The user's own columns keep theirs, in any letter case."""
    used = {str(name).casefold() for name in taken}
    names = chain(wanted, (f"{wanted[-1]} ({number})" for number in count(2)))
    return next(name for name in names if name.casefold() not in used)


def numbered(n_columns: int) -> list[str]:
    return [f"column {i + 1}" for i in range(n_columns)]


def of_measurements(
    name: str,
    ids: Sequence[str],
    about: dict[str, Sequence[Any]],
    features: Sequence[str],
    values: Cells,
    notes: list[str],
) -> Table:
    """For formats that keep what is known ``about`` the samples apart from the ``values`` of their features."""
    described = [Cells.of_column(name, column) for column in (ids, *about.values())]
    columns = unique_names([spare_name(("sample", "sample id"), [*about, *features]), *about, *features], notes)
    cells, places = Cells.beside([*described, values]), np.arange(len(ids)) + 1
    return Table(
        name, columns, cells, places, notes, "sample", id_column=0, candidates=range(len(described), len(columns))
    )


def of_records(name: str, columns: Sequence[str], rows: Iterable[Iterable[Any]], kind: str) -> Table:
    notes = [f"Read as {kind}. Each row is a sample."]
    cells = Cells.of_rows(name, ([as_text(value) for value in row] for row in rows), notes, ".")
    if not len(cells) or not columns:
        raise InputError(f"{name} is empty. Choose a file with a row for each sample.")
    return Table(name, unique_names(columns, notes), cells, np.arange(len(cells)) + 1, notes)


def category_names(table: Table, column: int) -> list[str]:
    """A column's values as categories: 2.0 is 2, and "?" or "NA" is a category like any other."""
    cells = table.cells[:, column]
    return [
        as_text(number) if number == number else text
        for text, number in zip(cells.text(), cells.numbers.tolist(), strict=True)
    ]
