"""The steps from files to a `Dataset`, each kept until an option that touches it changes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from mcda import limits
from mcda._text import Alert, Question, count, listing, quote
from mcda._typing import Progress
from mcda.data.cells import BLANK
from mcda.data.checks import examined, without_labels
from mcda.data.corrections import corrected
from mcda.data.dataset import Dataset
from mcda.data.formats.arff import mulan_labels
from mcda.data.formats.registry import read_contents
from mcda.data.frames import refuse_length, with_columns
from mcda.data.images.detection import refuse_detection
from mcda.data.images.extraction import Extracted, depth_of, extract
from mcda.data.images.labelling import Labelling, label_images, split_notes
from mcda.data.infer.classes.joins import describes, refuse_same_columns
from mcda.data.infer.classes.labels import Labels, read_labels
from mcda.data.infer.columns.groups import STEMS
from mcda.data.infer.columns.metadata import with_groups_and_batches
from mcda.data.infer.table_dataset import table_dataset
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.to_table import shaped, table_of
from mcda.data.input_files import Files
from mcda.data.label_sources import with_accepted_set_aside
from mcda.data.options import Layout, Options
from mcda.data.sources import Source
from mcda.data.study_design import with_design
from mcda.data.table import Table
from mcda.data.vocabulary import label_rank
from mcda.errors import InputError
from mcda.features.cache import FeatureCache
from mcda.features.extractor import Features
from mcda.features.registry import TITLES, extractor_named

WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"


def read_table(source: Source, layout: Layout, hints: Hints, *, of_labels: bool = False) -> Table:
    return table_of(source.name, read_contents(source.name, source.read(), layout, of_labels=of_labels), layout, hints)


@dataclass
class Reader:
    """Reads ``files`` under changing options, and repeats only the steps that a change touches.

    ``table``, ``label_table`` and ``extracted`` hold what was read so far, also after an `InputError`, so that a
    page can offer the controls that settle it. A table ``in_memory`` stands in for the files' own, and ``beside``
    holds further columns, such as labels, with a row for each sample in order.
    """

    files: Files
    progress: Progress | None = None
    cache: FeatureCache | None = None
    table: Table | None = None
    label_table: Table | None = None
    extracted: Extracted | None = None
    _steps: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)
    in_memory: Table | None = None
    beside: Table | None = None

    def dataset(self, options: Options, features: Features, corrections: Mapping[str, str] | None = None) -> Dataset:
        """``corrections`` gives samples, by id, another class than the files do; "" takes the label away."""
        labels, notes, unreadable = self.files.labels, list(self.files.notes), None
        if labels and labels.suffix == ".xml":
            options = replace(options, label=options.label or mulan_labels(labels.name, labels.read()))
        elif labels and options.label is not False:
            named = frozenset(key for key in (options.label, options.group, options.batch) if isinstance(key, str))
            layout = Options(cls_order=options.cls_order)
            try:
                self.label_table = self._step(
                    "labels", (named, layout), lambda: read_table(labels, layout, Hints(named), of_labels=True)
                )
            except InputError as error:
                if self.files.labels_asked_for or isinstance(error, limits.LimitError):
                    raise
                unreadable = error  # it may be no file of labels at all
                notes.append(Alert(f"Not used as labels: {error}"))
        try:
            if self.files.table or self.in_memory:
                data = with_accepted_set_aside(self._table(options, notes))
                if corrections or data.accepted is not None:
                    data = examined(corrected(data, corrections or {}))
            else:
                data = self._images(options, features, corrections or {})
        except InputError as error:
            if unreadable and error.setting in ("label", "classes_from"):
                raise unreadable from None
            raise
        if unreadable and not data.labelled.any():
            raise unreadable
        data = with_design(data, options)
        close_calls_first = sorted(
            [*data.notes, *notes], key=lambda note: not (isinstance(note, Question) and note.close)
        )
        return replace(data, notes=close_calls_first, view=self._view(options))

    def _view(self, options: Options) -> str | None:
        table = self.in_memory or self.table
        if options.view is None or table is None:
            return None
        views = table.views or table.parts
        return views[options.view] if isinstance(options.view, int) and views else str(options.view)

    def _table(self, options: Options, notes: list[str]) -> Dataset:
        if not self.files.labels:
            self.label_table = None
            self.label_table = self._sheet_of_labels(options)
        table, second = self.read_table(options), self.label_table
        if second:
            refuse_same_columns(table, second)
        try:
            return table_dataset(self._widened(table), options, second)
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
            return table_dataset(self._widened(alone), options)

    def _widened(self, table: Table) -> Table:
        return with_columns(table, self.beside) if self.beside else table

    def read_table(self, options: Options, columns: Iterable[str] = ()) -> Table:
        """``columns`` are names that the table is expected to have."""
        read = self.in_memory or self._from_the_file(options, frozenset(columns))
        roles = options.label, options.group, options.batch, options.id_column
        key = id(read), options.pivot, options.scales, options.missing_codes, roles
        # The table is kept with its key, or another could come to have its id.
        table = self._step("shaped", key, lambda: (read, shaped(read, options)))[1]
        self.table = None if self.in_memory else table
        return table

    def _from_the_file(self, options: Options, columns: frozenset[str]) -> Table:
        source, labels = self.files.table, self.label_table
        assert source is not None
        hints = Hints(
            columns,
            sample_columns=options.sample_columns,
            annotations=options.annotations,
            feature_names=options.feature_names,
        )
        if labels:
            n_labels = int(np.flatnonzero((labels.cells.kinds != BLANK).any(axis=1)).max(initial=-1)) + 1
            hints = replace(
                hints, samples=frozenset(labels.text(0) if len(labels.columns) > 1 else ()), n_samples=n_labels
            )
        self.table = None
        step, key = "joined table" if labels else "table", (options.layout, hints)
        self.table = table = self._step(step, key, lambda: read_table(source, options.layout, hints))
        if (
            isinstance(options.label, str)
            and not (labels or self.beside)
            and options.label not in (*table.columns, STEMS)
        ):
            # The label's name may be what shows that there is a header, or that samples run across.
            hints = replace(hints, columns=frozenset([options.label]))
            return self._step("retry", (options.layout, hints), lambda: read_table(source, options.layout, hints))
        return table

    def _sheet_of_labels(self, options: Options) -> Table | None:
        """Another sheet that describes the same samples, if the first has no column named as a label."""
        source = self.files.table
        if source is None or source.suffix not in WORKBOOKS or self.beside or options.label is False:
            return None
        table = self.read_table(options)
        if options.label in table.columns or (
            options.label is None and any(label_rank(c) is not None for c in table.columns)
        ):
            return None
        for title in table.parts[:8] if len(table.parts) > 1 else ():
            with suppress(InputError):
                other = self._step(
                    f"sheet {title}", None, partial(read_table, source, Layout(sheet=title), Hints(), of_labels=True)
                )
                sides = table.text(table.id_column or 0), table.columns[1:]
                if (
                    1 < len(other.columns) < max(len(table.columns), 8)
                    and other.columns != table.columns
                    and any(describes(other, ids) for ids in sides)
                ):
                    read_labels(other, replace(options, bins=None), [], [0])
                    return replace(other, name=f"the sheet {quote(title)}", notes=[])
        return None

    def _step(self, step: str, key: Hashable, compute: Callable[[], Any]) -> Any:
        if step not in self._steps or self._steps[step][0] != key:
            self._steps[step] = key, compute()
        return self._steps[step][1]

    def _images(self, options: Options, features: Features, corrections: Mapping[str, str]) -> Dataset:
        files, independent = self.files, options.group is False
        options = replace(options, group=None) if independent else options
        if options.transform or options.categories or options.text is not None:
            raise InputError("Transforms, categories and text are for tables, and these are images. Leave them out.")
        if files.detection and not (self.label_table or options.classes_from or options.label is False):
            refuse_detection(files.name, files.detection, files.images)
        self.extracted = found = self._step("features", features, lambda: self._extract(features))
        names = [image.name for image in found.images]
        notes = _extraction_notes(found, features)
        labelling = self._labelling(names, options, notes)
        if labelling.table is None and {options.group, options.batch} - {None, STEMS}:
            raise InputError(f"Groups for images come from a column of their label file, or from “{STEMS}”.", "group")
        labels = labelling.labels
        data = Dataset(
            X=found.X,
            y=labels.y,
            ids=np.array(names, dtype=object),
            feature_names=found.extractor.feature_names,
            notes=notes,
            name=files.name,
            label_names=list(labels.names),
            label_columns=tuple(labels.columns),
            held_out=labelling.held_out,
            images=found.images,
            extractor=found.extractor.settings,
            independent=independent,
            label_dtype=labels.dtype
            or (self.beside.dtypes.get(labels.columns[0]) if self.beside and labels.columns else None),
        )
        data = with_groups_and_batches(data, options, labelling.table, labelling.rows)
        data = replace(corrected(with_accepted_set_aside(data), corrections), copies=found.copies)
        return data if options.label is False and not corrections else _examined(data, options)

    def _labelling(self, names: list[str], options: Options, notes: list[str]) -> Labelling:
        files, beside = self.files, self.beside
        found = Labelling(Labels(np.full(len(names), "", dtype=object)), None)
        if beside and len(beside.cells) != len(files.images):
            refuse_length(beside, len(files.images))
        asked = options.label if isinstance(options.label, tuple) else (options.label,)
        are_beside = beside is not None and asked[0] in beside.columns
        if options.label is not False and not are_beside:
            tables = [self.label_table, *self._more_label_tables(notes)] if self.label_table else []
            found = label_images(files.name, names, tables, options, notes, asked=files.labels_asked_for)
        if beside is None:
            return found
        position = {image.name: row for row, image in enumerate(files.images)}
        rows = np.array([position[name] for name in names])
        labels = read_labels(beside, options, notes).at(rows) if are_beside else found.labels
        return Labelling(labels, found.held_out, beside, rows)

    def _extract(self, features: Features) -> Extracted:
        extractor = extractor_named(features.name, features.size, features.weights, features.revision)
        depth = (
            self._step("depth", None, lambda: depth_of(self.files.images)) if features.depth is None else features.depth
        )
        if depth:
            extractor = replace(extractor, settings=extractor.settings | {"depth": depth})
        return extract(self.files.name, self.files.images, extractor, self.progress, self.cache)

    def _more_label_tables(self, notes: list[str]) -> Iterator[Table]:
        for source in self.files.more_labels:
            try:
                yield self._step(source.name, None, partial(read_table, source, Layout(), Hints(), of_labels=True))
            except limits.LimitError:
                raise
            except InputError as error:
                notes.append(Alert(f"Not used as labels: {error}"))


def _extraction_notes(found: Extracted, features: Features) -> list[str]:
    notes = [f"{count(len(found.images), 'image')}, each as {found.X.shape[1]} {TITLES[features.name.lower()]} values."]
    if depth := found.extractor.settings.get("depth"):
        black, white, *_ = depth.split()
        notes.append(f"Images of more than 8 bits share one scale, from {black} to {white}.")
    if found.skipped:
        which = listing(found.skipped, 100, quoted=False)
        notes.append(Alert(f"Skipped {count(len(found.skipped), 'unreadable image')}: {which}."))
    return notes


def _examined(data: Dataset, options: Options) -> Dataset:
    remedy = "Put each class in a folder of its own, or start each file name with its class, as in cat_01.jpg."
    each_alone = len(data.classes) == len(data.X) > 2 and not data.multilabel
    if (each_alone or len(data.classes) < 2) and not (options.classes_from or data.label_columns) and len(data.X) > 2:
        return without_labels(data, f"neither folders nor file names give these images classes. {remedy}")
    if each_alone:
        raise InputError(f"Every image of {data.name} has a class of its own. {remedy}", "classes_from")
    data = replace(data, notes=data.notes + split_notes(data.held_out, data.labelled))
    return examined(data, remedy)
