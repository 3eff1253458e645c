"""From files to a `Dataset`. The pages, the command line and ``mcda.load`` all come through here."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mcda import limits
from mcda._text import Alert, count, listing
from mcda._typing import Array, Progress
from mcda.data.dataset import Dataset, checked, with_duplicates_grouped
from mcda.data.formats.arff import mulan_labels
from mcda.data.formats.registry import read_contents
from mcda.data.images.extraction import Extracted, extract
from mcda.data.images.folders import classes_and_split, in_class_folders
from mcda.data.infer.hints import Hints
from mcda.data.infer.joins import best_match, image_ids, join_labels, matched_rows, read_groups, refuse_same_columns
from mcda.data.infer.labels import Labels, tidy
from mcda.data.infer.layout import find_table
from mcda.data.infer.named_arrays import arrange
from mcda.data.infer.table_dataset import table_dataset
from mcda.data.input_files import Files, PathLike
from mcda.data.options import Key, Layout, Options
from mcda.data.sources import Source
from mcda.data.table import Sheet, Table
from mcda.data.vocabulary import label_rank
from mcda.errors import InputError, reading
from mcda.features.cache import DiskCache, FeatureCache
from mcda.features.extractor import Features
from mcda.features.registry import TITLES, extractor_named


def load(
    path: PathLike | Sequence[PathLike],
    *,
    label: Key | Sequence[Key] | bool | None = None,
    features: str = "hog",
    label_file: PathLike | None = None,
    columns: Sequence[Key] | None = None,
    exclude: Sequence[Key] = (),
    corrections: Mapping[str, str] | None = None,
    size: str = "fast",
    weights: PathLike | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Dataset:
    """Read a table, a folder of images or a zip. Whatever is not given is guessed, and said in ``notes``.

    Parameters
    ----------
    path : a file, a folder, or a list of them
    label : name, index, list of them, or False
        The class column, or several 0/1 columns. False reads data that has no labels.
    features : {"hog", "gist", "pixels", "dinov2"}
        For images.
    label_file : path
        A table of labels, or Mulan's XML.
    columns, exclude : lists of names or indices
        The feature columns, or those to leave out. Ids, row numbers, dates and copies of the label are left out
        unless named in ``columns``.
    corrections : dict
        For images: file name to class, where the path gives the wrong one.
    size, weights : {"fast", "best"}, and a local folder
        For ``features="dinov2"``, which otherwise downloads 88 MB from Hugging Face on first use.
    progress : callable, called as ``progress(images_done, images_in_all)``
    **options
        ``encoding``, ``separator``, ``decimal``, ``header``, ``skip_rows``, ``samples``, ``sheet``, ``view``,
        ``id_column``, ``group``, ``tags``, ``merge_case``, ``missing``, ``join``, ``classes_from`` and
        ``split_folders``: see docs/data.md.

    Raises
    ------
    InputError
        Naming the file, the place, the cause and the remedy.
    """
    keys = tuple(label) if isinstance(label, Iterable) and not isinstance(label, str) else label
    chosen = Options(label=keys, columns=None if columns is None else _keys(columns), exclude=_keys(exclude), **options)
    reader = Reader(Files.at(path, label_file), progress=progress, cache=DiskCache())
    return reader.dataset(chosen, Features(features, size, os.fspath(weights) if weights else None), corrections)


def _keys(keys: Key | Iterable[Key]) -> tuple[Key, ...]:
    return (keys,) if isinstance(keys, str | int) else tuple(keys)


def read_table(source: Source, layout: Layout, hints: Hints) -> Table:
    found = read_contents(source.name, source.read(), layout)
    if isinstance(found, dict):
        with reading(source.name, "arrays of numbers and text"):
            found = arrange(source.name, found, layout)
    return find_table(found, layout, hints) if isinstance(found, Sheet) else found


@dataclass
class Reader:
    """Reads ``files`` under changing options, and repeats only the steps that a change touches.

    ``table``, ``label_table`` and ``extracted`` hold what was read so far, also after an `InputError`, so that a
    page can offer the controls that settle it.
    """

    files: Files
    progress: Progress | None = None
    cache: FeatureCache | None = None
    table: Table | None = None
    label_table: Table | None = None
    extracted: Extracted | None = None
    _steps: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def dataset(self, options: Options, features: Features, corrections: Mapping[str, str] | None = None) -> Dataset:
        """``corrections`` gives images, by name, another class than their path does."""
        labels, notes, unreadable = self.files.labels, list(self.files.notes), None
        if labels and labels.suffix == ".xml":
            options = replace(options, label=options.label or mulan_labels(labels.name, labels.read()))
        elif labels and options.label is not False:
            named = frozenset(key for key in (options.label, options.group) if isinstance(key, str))
            try:
                self.label_table = self._step("labels", named, lambda: read_table(labels, Layout(), Hints(named)))
            except InputError as error:
                if self.files.labels_asked_for or isinstance(error, limits.LimitError):
                    raise
                unreadable = error  # it may be no file of labels at all
                notes.append(Alert(f"Not used as labels: {error}"))
        try:
            if self.files.table:
                data = self._table(options, notes)
            else:
                data = self._images(options, features, corrections or {})
        except InputError as error:
            if unreadable and error.setting in ("label", "classes_from"):
                raise unreadable from None
            raise
        return replace(data, notes=[*data.notes, *notes])

    def _table(self, options: Options, notes: list[str]) -> Dataset:
        table, second = self.read_table(options), self.label_table
        if second:
            refuse_same_columns(table, second)
        try:
            return table_dataset(table, options, second)
        except InputError as error:
            if not second or self.files.labels_asked_for or error.setting not in ("label", "join"):
                raise
            # A second file that merely lies beside a table with labels of its own must not stop the reading.
            self.label_table = None
            alone = self.read_table(options)
            if options.label not in alone.columns and all(label_rank(column) is None for column in alone.columns):
                self.table, self.label_table = table, second
                raise
            notes.append(Alert(f"Not used as labels: {error}"))
            return table_dataset(alone, options)

    def read_table(self, options: Options, columns: Iterable[str] = ()) -> Table:
        """``columns`` are names that the table is expected to have."""
        source, labels = self.files.table, self.label_table
        assert source is not None
        hints = Hints(frozenset(columns))
        if labels:
            ids = frozenset(labels.text(0) if len(labels.columns) > 1 else ())
            hints = replace(hints, samples=ids, n_samples=len(labels.cells))
        self.table = None
        step, key = "joined table" if labels else "table", (options.layout, hints)
        self.table = table = self._step(step, key, lambda: read_table(source, options.layout, hints))
        if isinstance(options.label, str) and not labels and options.label not in table.columns:
            # The label's name may be what shows that there is a header, or that samples run across.
            hints = replace(hints, columns=frozenset([options.label]))
            self.table = self._step("retry", (options.layout, hints), lambda: read_table(source, options.layout, hints))
        return self.table

    def _step(self, step: str, key: Hashable, compute: Callable[[], Any]) -> Any:
        if step not in self._steps or self._steps[step][0] != key:
            self._steps[step] = key, compute()
        return self._steps[step][1]

    def _images(self, options: Options, features: Features, corrections: Mapping[str, str]) -> Dataset:
        def run() -> Extracted:
            extractor = extractor_named(features.name, features.size, features.weights, features.revision)
            return extract(self.files.name, self.files.images, extractor, self.progress, self.cache)

        self.extracted = found = self._step("features", features, run)
        names = [image.name for image in found.images]
        notes = [f"{count(len(names), 'image')}, each as {found.X.shape[1]} {TITLES[features.name.lower()]} values."]
        if found.skipped:
            which = listing(found.skipped, 100, quoted=False)
            notes.append(Alert(f"Skipped {count(len(found.skipped), 'unreadable image')}: {which}."))
        labels, held_out, groups = self._image_labels(names, options, corrections, notes)
        data = Dataset(
            X=found.X,
            y=labels.y,
            ids=np.array(names, dtype=object),
            feature_names=found.extractor.feature_names,
            notes=notes,
            name=self.files.name,
            label_names=list(labels.names),
            groups=groups,
            label_columns=tuple(labels.columns),
            held_out=held_out,
            images=found.images,
            extractor=found.extractor.settings,
        )
        if options.label is False:
            return data
        remedy = "Put each class in a folder of its own, or start each file name with its class, as in cat_01.jpg."
        if len(data.classes) == len(names) > 2 and not data.multilabel:
            raise InputError(f"Every image of {data.name} has a class of its own. {remedy}", "classes_from")
        return with_duplicates_grouped(checked(data, remedy), found.digests, "image")

    def _image_labels(
        self, names: list[str], options: Options, corrections: Mapping[str, str], notes: list[str]
    ) -> tuple[Labels, Array | None, Array | None]:
        if options.label is False:
            return Labels(np.full(len(names), "", dtype=object)), None, None
        path_notes: list[str] = []
        classes, held_out = classes_and_split(names, options.classes_from, options.split_folders, path_notes)
        table, name, groups = self.label_table, self.files.name, None
        if table:
            tested = held_out if options.split_folders else classes_and_split(names, None, True, [])[1]
            ids = list(image_ids(names, tested))
            match, in_folders = best_match(ids, table), in_class_folders(names)
            asked = self.files.labels_asked_for or options.join or options.label is not None
            # A table that merely lies beside folders of classes overrules them only if it says that it has labels.
            offered = match and (not in_folders or any(label_rank(column) is not None for column in table.columns))
            if options.classes_from is None and (asked or offered or len(set(classes)) < 2):
                by = None if options.join == "order" else match
                labels, rows = join_labels(name, len(names), ids, by, table, options, notes)
                notes += path_notes[:-1]
                if in_folders:
                    notes.append(Alert(f"The classes come from {table.name}, not the folders."))
                return labels, held_out, read_groups(table, options, rows, notes)
            if match and options.group is not None:
                groups = read_groups(table, options, matched_rows(name, table, match, notes), notes)
            else:
                why = ", unless you choose one of its columns as label" if match else ", which names none of the images"
                notes.append(Alert(f"Not used: {table.name}{why}."))
        if options.group is not None and groups is None:
            raise InputError("Groups for images come from a column of their label file. Add such a file.", "group")
        notes += path_notes
        if corrections:
            notes.append(f"Classes that you corrected: {len(corrections):,}.")
        classes = [corrections.get(name, guess) for name, guess in zip(names, classes, strict=True)]
        return Labels(np.array(tidy(classes, options.merge_case, notes), dtype=object)), held_out, groups
