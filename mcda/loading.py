"""From files to a `Dataset`. The pages, the command line and ``mcda.load`` all come through here."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from mcda._text import Alert, count, listing
from mcda._typing import Array, Progress
from mcda.errors import InputError
from mcda.features.cache import DiskCache, FeatureCache
from mcda.features.extractors import TITLES, Extracted, extract, extractor_named
from mcda.io import limits
from mcda.io.dataset import Dataset, checked, with_duplicates_grouped
from mcda.io.formats import TABLE_SUFFIXES, read_table
from mcda.io.images import IMAGE_SUFFIXES
from mcda.io.joining import best_match, join_labels, read_groups
from mcda.io.labels import Labels, tidy
from mcda.io.layout import Hints
from mcda.io.naming import classes_and_split
from mcda.io.options import Key, Layout, Options
from mcda.io.sources import Source, expand, on_disk
from mcda.io.table import Table
from mcda.io.tabular import table_dataset
from mcda.io.weka import mulan_labels

PathLike = str | os.PathLike[str]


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
    chosen = Options(label=keys, columns=None if columns is None else tuple(columns), exclude=tuple(exclude), **options)
    reader = Reader(Files.at(path, label_file), progress=progress, cache=DiskCache())
    return reader.dataset(chosen, Features(features, size, os.fspath(weights) if weights else None), corrections)


@dataclass(frozen=True)
class Features:
    """Which features to take from images."""

    name: str = "hog"
    size: str = "fast"
    weights: str | None = None
    revision: str | None = None


@dataclass(frozen=True)
class Files:
    """An input, sorted into images or one table, and perhaps a file of labels."""

    name: str
    images: list[Source]
    table: Source | None
    labels: Source | None
    notes: list[str]
    labels_asked_for: bool = False

    @classmethod
    def at(cls, path: PathLike | Sequence[PathLike], label_file: PathLike | None = None) -> Files:
        paths = [path] if isinstance(path, str | os.PathLike) else list(path)
        sources = []
        for each in paths:
            # Several folders are several classes, so their names must be kept.
            folder = f"{Path(each).resolve().name}/" if len(paths) > 1 and Path(each).is_dir() else ""
            sources += [replace(source, name=folder + source.name) for source in on_disk(each)]
        name = Path(paths[0]).resolve().name if len(paths) == 1 else "The input"
        return cls.of(name, sources, on_disk(label_file)[0] if label_file else None)

    @classmethod
    def of(cls, name: str, sources: Iterable[Source], labels: Source | None = None) -> Files:
        files = expand(sources)
        images = [file for file in files if file.suffix in IMAGE_SUFFIXES]
        limits.check("IMAGES", len(images), name)
        others = [file for file in files if file.suffix not in IMAGE_SUFFIXES]
        tables = [file for file in others if file.suffix in TABLE_SUFFIXES and not _is_readme(file.name)]
        tables.sort(key=lambda file: -file.size)
        table, asked = None, labels is not None
        if len(images) < 2 and others:
            images = []
            if len(tables) > 2:
                raise InputError(
                    f"{name} holds several tables: {listing(file.name for file in tables)}. "
                    "Give one, and at most a second with its labels."
                )
            table = tables.pop(0) if tables else others[0]
            name = table.name
            tables += [file for file in others if file.suffix == ".xml" and table.suffix == ".arff"]
        elif not images:
            raise InputError(f"{name} holds no images and no table. Give a table, or a folder of images a class.")
        labels = labels or next(iter(tables), None)
        used = {id(file) for file in (*images, table, labels)}
        ignored = [file.name for file in files if id(file) not in used]
        notes = [f"Not used: {count(len(ignored), 'other file')} ({listing(ignored, 5)})."] if ignored else []
        return cls(name, images, table, labels, notes, asked)


def _is_readme(name: str) -> bool:
    return PurePosixPath(name).stem.lower() in ("readme", "license", "licence", "credits", "citation")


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
        labels = self.files.labels
        if labels and labels.suffix == ".xml":
            options = replace(options, label=options.label or mulan_labels(labels.name, labels.read()))
        elif labels and options.label is not False:
            named = frozenset(key for key in (options.label, options.group) if isinstance(key, str))
            self.label_table = self._step("labels", named, lambda: read_table(labels, Layout(), Hints(named)))
        if self.files.table is None:
            data = self._images(options, features, corrections or {})
        else:
            data = table_dataset(self.read_table(options), options, self.label_table)
        return replace(data, notes=[*data.notes, *self.files.notes])

    def read_table(self, options: Options, columns: Iterable[str] = ()) -> Table:
        """``columns`` are names that the table is expected to have."""
        source, labels = self.files.table, self.label_table
        assert source is not None
        hints = Hints(frozenset(columns))
        if labels:
            ids = frozenset(labels.text(0) if len(labels.columns) > 1 else ())
            hints = replace(hints, samples=ids, n_samples=len(labels.cells))
        self.table = None
        self.table = table = self._step("table", options.layout, lambda: read_table(source, options.layout, hints))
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
        table = self.label_table
        if table and options.classes_from is None:
            keys = _image_keys(names)
            if best_match(keys, table)[0] or self.files.labels_asked_for or options.join:
                labels, rows = join_labels(self.files.name, len(names), keys, table, options, notes)
                notes += path_notes[:-1]
                return labels, held_out, read_groups(table, options, rows, notes)
            notes.append(Alert(f"Not used: {table.name}, which names none of the images."))
        if options.group is not None:
            raise InputError("Groups for images come from a column of their label file. Add such a file.", "group")
        notes += path_notes
        if corrections:
            notes.append(f"Classes that you corrected: {len(corrections):,}.")
        classes = [corrections.get(name, guess) for name, guess in zip(names, classes, strict=True)]
        return Labels(np.array(tidy(classes, options.merge_case, notes), dtype=object)), held_out, None


def _image_keys(names: list[str]) -> list[list[str]]:
    """The ways in which a table may name the images: by more or less of the path, with or without extension."""
    paths = [name.split("/") for name in names]
    depth = max(map(len, paths))
    keys = [["/".join(path[-parts:]) for path in paths] for parts in range(depth, 0, -1)]
    keys += [[key.rpartition(".")[0] for key in each] for each in keys]
    return [each for each in keys if len(set(each)) == len(set(names))]
