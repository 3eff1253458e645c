"""The classes of images, from their paths and from the tables that come with them."""

from dataclasses import dataclass, field, replace

import numpy as np

from mcda._text import Alert, count, listing, natural_key
from mcda._typing import Array
from mcda.data.cells import Cells
from mcda.data.images.folders import classes_and_split, folder_classes
from mcda.data.infer.classes.joins import best_match, image_ids, join_labels, matched_rows
from mcda.data.infer.classes.labels import Labels, tidy
from mcda.data.options import Options
from mcda.data.table import Table
from mcda.data.vocabulary import label_rank, side_of, words
from mcda.errors import InputError


@dataclass
class Labelling:
    """``table`` is the one that describes the images further, and ``rows`` are theirs in it, or -1."""

    labels: Labels
    held_out: Array | None
    table: Table | None = None
    rows: Array = field(default_factory=lambda: np.arange(0))


def label_images(
    name: str, names: list[str], tables: list[Table], options: Options, notes: list[str], *, asked: bool
) -> Labelling:
    """``asked`` says that the user named the file of labels."""
    path_notes: list[str] = []
    classes, held_out = classes_and_split(
        names, options.classes_from, options.split_folders, path_notes, options.unlabelled
    )
    found = Labelling(Labels(np.array(classes, dtype=object)), held_out)
    asked = asked or bool(options.join) or options.label is not None
    joined: list[tuple[Labels, Array]] = []
    for table in tables:
        try:
            _consult(name, names, table, options, notes, found, joined, asked=asked and table is tables[0])
        except InputError as error:
            if table is tables[0]:
                raise
            notes.append(Alert(f"Not used as labels: {error}"))
    if joined:
        found.labels = _combined(names, joined, notes)
    else:
        notes += path_notes
        found.labels = Labels(np.array(tidy(classes, options.merge_case, notes), dtype=object))
    return found


def scope_of(table: str, names: list[str]) -> Array:
    """The images that a table can speak of: those in its folder, or on the side of the split that it is named after."""
    folder, _, file = table.rpartition("/")
    beside = np.array([name.startswith(f"{folder}/") for name in names])
    scope = (
        beside
        if folder and any(side_of(step) for step in folder.split("/")) and beside.any()
        else np.ones(len(names), dtype=bool)
    )
    for word in (word for word in words(file) if side_of(word)):
        named = np.array(
            [any(side_of(step) and word[:3] in step.lower() for step in name.split("/")[:-1]) for name in names]
        )
        if (scope & named).any():
            scope &= named
    return np.flatnonzero(scope)


def _consult(
    name: str,
    names: list[str],
    table: Table,
    options: Options,
    notes: list[str],
    found: Labelling,
    joined: list[tuple[Labels, Array]],
    *,
    asked: bool,
) -> None:
    """Take the labels from ``table`` if it has a claim to them, and keep it for its other columns."""
    tested = classes_and_split(names, None, True, [])[1]
    scope = scope_of(table.name, names)
    ids = list(image_ids([names[i] for i in scope], None if tested is None else tested[scope]))
    match = best_match(ids, table)
    if (
        len(scope) < len(names)
        and (whole := best_match(all_ids := list(image_ids(names, tested)), table))
        and whole.shared > (match.shared if match else 0)
    ):
        scope, ids, match = np.arange(len(names)), all_ids, whole
    in_folders = any(np.array(folder_classes(names) or [""] * len(names))[scope])
    # A table that merely lies beside folders of classes overrules them only if it says that it has labels.
    offered = match and (not in_folders or any(label_rank(column) is not None for column in table.columns))
    if options.classes_from is None and (asked or offered or len(set(found.labels.y)) < 2):
        by = None if options.join == "order" else match
        labels, rows = join_labels(name, len(scope), ids, by, table, options, notes)
        joined.append((labels, scope))
        if in_folders:
            notes.append(Alert(f"The classes come from {table.name}, not the folders."))
    elif match:
        rows = matched_rows(name, table, match, notes)
        notes.append(Alert(f"Not used as labels: {table.name}, unless you choose one of its columns as label."))
    else:
        notes.append(Alert(f"Not used: {table.name}, which names none of the images."))
        return
    _describe(found, table, scope, rows, len(names))


def _describe(found: Labelling, table: Table, scope: Array, rows: Array, n_images: int) -> None:
    """Tables with the same columns are stacked."""
    if found.table is None:
        found.table, found.rows = table, np.full(n_images, -1)
        found.rows[scope] = rows
    elif found.table.columns == table.columns:
        found.rows[scope[rows >= 0]] = rows[rows >= 0] + len(found.table.cells)
        cells = Cells.beside([found.table.cells.T, table.cells.T]).T
        found.table = replace(found.table, cells=cells, places=np.r_[found.table.places, table.places])


def _combined(names: list[str], joined: list[tuple[Labels, Array]], notes: list[str]) -> Labels:
    """Each table's labels for its own images. Those that no table speaks of keep the class of their folder."""
    tags: list[tuple[str, ...]] = [()] * len(names)
    for labels, scope in joined:
        for image, y in zip(scope, labels.y, strict=True):
            own = tuple(np.array(labels.names)[y > 0].tolist()) if labels.y.ndim == 2 else (y,)
            tags[image] = tags[image] or tuple(filter(None, own))
    folders = folder_classes(names) or [""] * len(names)
    covered = {image for _, scope in joined for image in scope}
    if rest := [image for image, folder in enumerate(folders) if folder and image not in covered]:
        given = {tag for some in tags for tag in some}
        if not given & {folders[image] for image in rest}:
            raise InputError(
                f"The table's labels ({listing(sorted(given), 3)}) are not the names of the other images' folders "
                f"({listing(sorted({folders[image] for image in rest}), 3)}). "
                "Spell them alike, or take the classes from the folders.",
                "classes_from",
            )
        notes.append(f"The class of the other {count(len(rest), 'image')} is their folder's name.")
        for image in rest:
            tags[image] = (folders[image],)
    first = joined[0][0]
    if all(labels.y.ndim == 1 for labels, _ in joined):
        return replace(first, y=np.array([some[0] if some else "" for some in tags], dtype=object))
    every = list(dict.fromkeys([*first.names, *sorted({tag for some in tags for tag in some}, key=natural_key)]))
    return replace(first, y=np.array([[tag in some for tag in every] for some in tags], dtype=np.int8), names=every)


def split_notes(held_out: Array | None, labelled: Array) -> list[str]:
    if held_out is None:
        return []
    if not (held_out & labelled).any():
        return [Alert("The test folder has no labels, so its images are only placed, and the split is not used.")]
    tested = count(int((held_out & labelled).sum()), "labelled image")
    return [f"The train and test folders are the split: {tested} in the test folders."]
