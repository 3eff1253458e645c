"""Labels from a second file, matched to the samples by id or by order."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from itertools import product

import numpy as np

from mcda import _moved
from mcda._text import Alert, Question, code_of, count, listing, quote
from mcda._typing import Array
from mcda.data.cells import BLANK
from mcda.data.images.decoding import IMAGE_SUFFIXES
from mcda.data.infer.classes.labels import Labels, read_labels
from mcda.data.infer.signs.id_spellings import respellings
from mcda.data.options import Options
from mcda.data.table import Table
from mcda.errors import InputError

_moved.keep_old_names(__name__)

_INDEX = re.compile(r"(?i)column 1|unnamed: 0|index|__index_level_0__")


@dataclass(frozen=True)
class Ids:
    """One way to name the samples. ``cut`` brings another file's names to the same form."""

    title: str
    values: list[str]
    cut: Callable[[str], str] = str

    @property
    def is_index(self) -> bool:
        """Whether these are only the row numbers that pandas or R wrote."""
        return bool(_INDEX.fullmatch(self.title)) and all(map(str.isdecimal, self.values))


@dataclass(frozen=True)
class Match:
    """Our ids, and those in ``column`` of the label file, in one spelling."""

    ours: Ids
    theirs: Ids
    column: int
    shared: int
    ignored: str = ""  # what the two spellings differ in
    as_typed: tuple[Sequence[str], Sequence[str]] = (), ()

    @property
    def merit(self) -> tuple[bool, bool, int]:
        """Row numbers always match in full, so a real id that mostly matches beats them."""
        mostly = 2 * self.shared >= min(len(set(self.ours.values)), len(set(self.theirs.values)))
        real = mostly and not (self.ours.is_index or self.theirs.is_index)
        return real, real and self.ours.title.casefold() == self.theirs.title.casefold(), self.shared


def image_ids(names: list[str], held_out: Array | None) -> Iterator[Ids]:
    """The ways in which a table may name the images: by more or less of the path, with or without extension."""

    def cut(path: str, parts: int, stem: bool) -> str:
        path = "/".join(path.replace("\\", "/").split("/")[-parts:])
        rest, dot, ending = path.rpartition(".")
        return rest if stem and dot + ending.lower() in IMAGE_SUFFIXES else path

    for stem in (False, True):
        for parts in range(max(name.count("/") for name in names) + 1, 0, -1):
            values = [cut(name, parts, stem) for name in names]
            if len(set(values)) < len(set(names)) and held_out is not None:  # train/1.jpg and test/1.jpg
                values = [name if held else value for name, value, held in zip(names, values, held_out, strict=True)]
            if len(set(values)) == len(set(names)):
                yield Ids("the file names", values, partial(cut, parts=parts, stem=stem))


def _id_columns(table: Table) -> dict[int, list[str]]:
    columns = {column: table.text(column) for column in range(min(len(table.columns), 20))}
    return {c: ids for c, ids in columns.items() if len(columns) > 1 and len(set(ids)) > 0.6 * len(ids)}


def _loose(text: str) -> str:
    """7 for 007 and for 7.0, as spreadsheets rewrite them, and no letter case."""
    return re.sub(r"^0*(\d+?)(\.0+)?$", r"\1", text).casefold()


def best_match(candidates: Sequence[Ids], table: Table) -> Match | None:
    matches, loosened = [], [[_loose(value) for value in ours.values] for ours in candidates]
    for column, text in _id_columns(table).items():
        for ours, ours_loose in zip(candidates, loosened, strict=True):
            exact = ours.values, [ours.cut(value) for value in text]
            loose = ours_loose, [_loose(value) for value in exact[1]]
            keeps_apart = all(len(set(a)) == len(set(b)) for a, b in zip(exact, loose, strict=True))
            for mine, theirs in (exact, loose) if keeps_apart else (exact,):
                # Cut short, a/1.jpg and b/1.jpg would be one name.
                if len(set(theirs)) == len(set(text)) and (shared := len(set(mine) & set(theirs) - {""})):
                    matches.append(
                        Match(replace(ours, values=mine), Ids(table.columns[column], theirs), column, shared)
                    )
    best = max(matches, key=lambda match: match.merit, default=None)
    if best and best.merit[0] and best.shared == len(set(best.ours.values)):
        return best
    return max([*matches, *_respelt(candidates, table)], key=lambda match: match.merit, default=None)


def _respelt(candidates: Sequence[Ids], table: Table) -> Iterator[Match]:
    for column, text in list(_id_columns(table).items())[:5]:
        theirs = Ids(table.columns[column], text)
        for ours in (ours for ours in candidates[:6] if not (ours.is_index or theirs.is_index)):
            for mine, other, ignored in respellings(ours.values, text):
                # A few names may agree by accident once they are cut short.
                if 2 * (shared := len(set(mine) & set(other) - {""})) >= min(len(set(mine)), len(set(other))) > 1:
                    yield Match(
                        replace(ours, values=mine),
                        replace(theirs, values=other),
                        column,
                        shared,
                        ignored,
                        (ours.values, text),
                    )


def _nearly_match(candidates: Sequence[Ids], table: Table) -> bool:
    for ours, theirs in product(candidates[:3], list(_id_columns(table).values())[:3]):
        near = [
            get_close_matches(name, theirs[:2000], n=1, cutoff=0.55)
            for name in ours.values[:10]
            if not name.isdecimal()
        ]
        if near and np.mean([bool(each) for each in near]) > 0.5:
            return True
    return False


def describes(table: Table, ids: Sequence[str], *, are_files: bool = False) -> bool:
    """Whether ``table`` has a row for most of these samples, by their names."""
    candidates = list(image_ids(list(ids), None) if are_files else sample_ids("ids", list(ids)))
    match = best_match(candidates, table)
    return bool(match and match.merit[0])


def join_labels(
    name: str,
    n_samples: int,
    candidates: Sequence[Ids],
    match: Match | None,
    table: Table,
    options: Options,
    notes: list[str],
) -> tuple[Labels, Array]:
    """The samples' labels, and each sample's row in ``table`` or -1. Without a ``match`` they join by order."""
    notes += [note if code_of(note) == "cls_order" else f"{table.name}: {note}" for note in table.notes]
    if match:
        if options.join is None:
            _refuse_doubtful(name, table, match)
        table = replace(table, id_column=match.column)
        labels = read_labels(table, options, notes, _taken(table, options, [match.column]))
        _refuse_contradictions(table, match, labels)
        notes.append(f"Labels come from {table.name}, joined by id, on its column {quote(match.theirs.title)}.")
        if match.ignored:
            ours = next(row for row, key in enumerate(match.ours.values) if key in match.theirs.values)
            pair = match.as_typed[0][ours], match.as_typed[1][match.theirs.values.index(match.ours.values[ours])]
            text = f"The ids are matched without {match.ignored}, so {quote(pair[0])} is {quote(pair[1])}."
            notes.append(Alert(text, "ids_respelt"))
        rows = matched_rows(name, table, match, notes)
        return labels.at(rows), rows

    columns = _id_columns(table)
    if options.join == "id" or (options.join is None and candidates and columns):
        examples = (candidates[0].values, *columns.values())[:2] if candidates and columns else ()
        shown = f" ({' against '.join(listing(values, 2) for values in examples)})" if examples else ""
        remedy = "Give both the same ids, or join them by order."
        if is_near := _nearly_match(candidates, table):
            remedy = "They nearly match, and may stand in another order, so spell them alike in both files."
        raise InputError(
            f"{name} and {table.name} share no ids{shown}. {remedy}", "join", ["id"] if is_near else ["id", "order"]
        )
    if (
        options.join == "order"
        and (by_id := best_match(candidates, table))
        and by_id.merit[0]
        and by_id.ours.values != by_id.theirs.values
    ):
        text = f"The ids of {table.name} match, but stand in another order. Joined by order, many labels may be wrong."
        notes.append(Question(text, "join", ["id"], code="order_contradicts_ids"))
    if len(table.cells) == n_samples + 1 and not table.named and table.cells[0].text() == ["0"]:
        notes.append(f"The first line of {table.name} is taken as pandas' name for the column.")
        table = replace(table, cells=table.cells[1:], places=table.places[1:])
    table = _with_blank_lines_settled(table, n_samples)
    if len(table.cells) != n_samples:
        raise InputError(
            f"{name} has {count(n_samples, 'sample')} but {table.name} has {count(len(table.cells), 'label')}, and "
            "no ids join them. Give both an id column, or one label for each sample.",
            "join",
        )
    notes.append(f"Labels come from {table.name}, joined by order.")
    rows = np.arange(n_samples)
    return read_labels(table, options, notes, _taken(table, options, list(columns)[:1])).at(rows), rows


def _with_blank_lines_settled(table: Table, n_samples: int) -> Table:
    """In a list of labels, an empty line is a sample without one, unless there are too many for that."""
    filled = (table.cells.kinds != BLANK).any(axis=1)
    keep = filled if filled.sum() == n_samples else np.arange(len(filled)) < n_samples
    return table if filled[~keep].any() else replace(table, cells=table.cells[keep], places=table.places[keep])


def sample_ids(title: str, values: list[str]) -> Iterator[Ids]:
    """The ids as they are; and where they are paths of files, as in a table of counts, the bare names too."""
    yield Ids(title, values)
    if re.search(r"\.(bam|sam|cel|raw|mzml|fastq)(\.gz)?$", values[0], re.IGNORECASE):

        def bare(path: str) -> str:
            return re.sub(
                r"(?i)[._]?(Aligned|sorted)\b.*$|\.(bam|sam|cel|raw|mzml|fastq).*$", "", re.split(r"[/\\]", path)[-1]
            )

        if len(set(map(bare, values))) == len(set(values)):
            yield Ids(title, list(map(bare, values)), bare)


def refuse_same_columns(table: Table, second: Table) -> None:
    """Two tables of the same measurements are two sets of samples, and row numbers would happily join them."""
    ours, theirs = ({t.columns[c] for c in np.flatnonzero(t.cells.numeric_columns())} for t in (table, second))
    if len(ours & theirs) >= max(3, 0.8 * len(ours | theirs)):
        raise InputError(
            f"{table.name} and {second.name} have the same columns, so neither is a file of labels. Give one of "
            "them, or put all their rows in one table with a label column."
        )


def _refuse_doubtful(name: str, table: Table, match: Match) -> None:
    """One file's row numbers are shuffled and the other's are not: they may have been numbered afresh."""
    ours, theirs = match.ours, match.theirs
    reordered = len(ours.values) == len(theirs.values) and ours.values != theirs.values
    if not (reordered and ours.is_index and theirs.is_index):
        return
    if any((np.diff([float(value) for value in ids.values]) == 1).all() for ids in (ours, theirs)):
        raise InputError(
            f"{name} and {table.name} share only row numbers, and number their rows differently. Join them by id if "
            "equal numbers are the same sample, or by order if one file was numbered afresh.",
            "join",
        )


def _refuse_contradictions(table: Table, match: Match, labels: Labels) -> None:
    first: dict[str, int] = {}
    for row, key in enumerate(match.theirs.values):
        if key and np.any(labels.y[first.setdefault(key, row)] != labels.y[row]):
            raise InputError(
                f"{table.name} gives {quote(key)} different labels, on {table.place(first[key])} and "
                f"{table.place(row)}. Keep one; for several labels, write them in one cell as a;b.",
                "join",
            )


def _taken(table: Table, options: Options, id_columns: list[int]) -> list[int]:
    return id_columns + [table.columns.index(key) for key in (options.group, options.batch) if key in table.columns]


def matched_rows(name: str, table: Table, match: Match, notes: list[str]) -> Array:
    """Each sample's row in ``table``, or -1."""
    ids = match.ours.values
    row_of = {key: row for row, key in enumerate(match.theirs.values) if key}
    typed = match.as_typed if match.ignored else (ids, match.theirs.values)
    if unlabelled := [name for name, key in zip(typed[0], ids, strict=True) if key not in row_of]:
        notes.append(Alert(f"Not found in {table.name}: {count(len(unlabelled), 'id')} ({listing(unlabelled, 50)})."))
    ours = set(ids)
    if unused := [typed[1][row] for key, row in row_of.items() if key not in ours]:
        notes.append(f"Not found in {name}: {count(len(unused), 'id')} ({listing(unused, 50)}).")
    return np.array([row_of.get(key, -1) for key in ids])
