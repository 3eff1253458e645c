"""A fitted picture that can be saved, and that places and classifies new data."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcda._atomic import write_atomically
from mcda._text import Alert, count, listing
from mcda._typing import Array
from mcda.core.neighbours import predict
from mcda.core.placement import Axes, Curved
from mcda.data.dataset import Dataset, label_text
from mcda.data.infer.table_dataset import table_dataset
from mcda.data.input_files import Files, PathLike
from mcda.data.loading import Reader
from mcda.data.options import Options
from mcda.data.sources import on_disk
from mcda.data.table import Table
from mcda.errors import InputError, NotApplicableError
from mcda.evaluation.preparation import Preparation
from mcda.evaluation.study import Picture, Study
from mcda.export import model_file
from mcda.features.cache import DiskCache
from mcda.features.extractor import Features
from mcda.methods.interface import Place

_HEADER = ("method", "parameters", "feature_names", "classes", "own_axes", "extractor")


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Feature settings, preprocessing, projection, and the fitted points that 3-NN votes among.

    Get one from `load_model`, or from ``Model.of(study, picture)``.
    """

    method: str
    parameters: dict[str, Any]
    feature_names: list[str]
    classes: list[str]
    own_axes: int
    extractor: dict[str, str] | None
    fill: Array
    centre: Array
    scale: Array
    mean: Array | None
    components: Array | None
    known: Array
    known_labels: Array
    curved: Place | None = None  # places rows instead of ``mean`` and ``components``, for a method without axes

    def __repr__(self) -> str:
        return f"Model({self.method}, {len(self.feature_names)} features to {self.known.shape[1]} dimensions)"

    @classmethod
    def of(cls, study: Study, picture: Picture) -> Model:
        return cls(
            method=picture.method.name,
            parameters={k: v for k, v in picture.fit.parameters.items() if isinstance(v, int | float | str)},
            feature_names=study.data.feature_names,
            classes=study.data.classes.tolist(),
            own_axes=picture.own_axes,
            extractor=study.data.extractor,
            **vars(study.preparation),
            mean=picture.mean,
            components=picture.components,
            known=picture.coordinates[study.fitted],
            known_labels=study.training.labels,
            curved=None if picture.has_axes else picture.place,
        )

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> Model:
        return cls(**model_file.unpack(name, content))

    def to_bytes(self) -> bytes:
        arrays = {key: value for key, value in vars(self).items() if key not in (*_HEADER, "curved")}
        if isinstance(self.curved, Curved):
            arrays |= model_file.arrays_of(self.curved)
        elif self.curved:
            raise NotApplicableError(f"{self.method} cannot be saved, as it does not give its fit as plain arrays.")
        return model_file.pack({key: getattr(self, key) for key in _HEADER}, arrays)

    def save(self, path: PathLike) -> None:
        """Write the model file. An interrupted write leaves any earlier file at ``path`` whole."""
        write_atomically(path, self.to_bytes())

    def read(self, path: PathLike, *, weights: PathLike | None = None, **options: Any) -> Dataset:
        """New data as this model needs it: the same image features, or a table's columns matched by name."""
        reader = Reader(Files.at(path), cache=DiskCache())
        return self.read_from(reader, Options(**options), os.fspath(weights) if weights else None)

    def features(self, weights: str | None = None) -> Features:
        settings = self.extractor or {"name": "hog"}
        return Features(settings["name"], settings.get("size", "fast"), weights, settings.get("revision") or None)

    def read_from(self, reader: Reader, options: Options, weights: str | None = None) -> Dataset:
        files, options = reader.files, replace(options, label=False)
        if (files.table is None) != (self.extractor is not None):
            fitted, given = ("images", "a table") if self.extractor else ("a table", "images")
            raise InputError(f"The model was fitted on {fitted}, and {files.name} is {given}. Give it {fitted}.")
        if self.extractor is None:
            table = reader.read_table(options, self.feature_names)
            columns, notes = self._columns(table, options)
            data = table_dataset(table, replace(options, columns=columns))
            return replace(data, feature_names=self.feature_names, notes=data.notes + notes)
        data = reader.dataset(options, self.features(weights))
        if (data.extractor or {}).get("sha256") != self.extractor.get("sha256"):
            raise InputError(
                "These are not the weights that the model was fitted with, so the features would differ. "
                "Use the same weights, or fit the model again.",
                "weights",
            )
        return data

    def transform(self, data: Any) -> Array:
        """Coordinates of a `Dataset`, a data frame (columns matched by name) or an (n, p) array."""
        names = data.feature_names if isinstance(data, Dataset) else getattr(data, "columns", None)
        X: Any = data.X if isinstance(data, Dataset) else data
        if names is not None and list(names) != self.feature_names and not self._unnamed:
            order = self._positions("The data", [str(name) for name in names])
            X = X.iloc[:, order] if hasattr(X, "iloc") else np.asarray(X)[:, order]
        X = X.to_numpy(dtype=float, na_value=np.nan) if hasattr(X, "iloc") else np.asarray(X, dtype=float)
        if X.ndim != 2 or X.shape[1] != len(self.fill):
            raise InputError(f"The data has shape {X.shape}; the model needs rows of {len(self.fill):,} features.")
        return self._place(Preparation(self.fill, self.centre, self.scale).apply(X))

    def _place(self, X: Array) -> Array:
        if self.mean is not None and self.components is not None:
            return Axes(self.mean, self.components)(X)
        assert self.curved
        points = self.curved(X)[:, : self.known.shape[1]]
        return np.pad(points, ((0, 0), (0, self.known.shape[1] - points.shape[1])))

    def predict(self, data: Any) -> Array:
        """Each row's class by 3-NN in the picture; several labels are joined by semicolons."""
        own = slice(None), slice(self.own_axes)
        codes = predict(self.known[own], self.known_labels, self.transform(data)[own])
        return label_text(codes, np.array(self.classes, dtype=object))

    @property
    def _unnamed(self) -> bool:
        return all(re.fullmatch(r"(column|row) \d+", name) for name in self.feature_names)

    def _columns(self, table: Table, options: Options) -> tuple[tuple[int, ...], list[str]]:
        if table.named and not self._unnamed:
            return tuple(self._positions(table.name, table.columns)), []
        needed, columns = len(self.feature_names), list(table.candidates or range(len(table.columns)))
        # With columns to spare, leave out what the reader would: ids and text, and then the label.
        for label in (False, None):
            if len(columns) > needed:
                with suppress(InputError):
                    kept = set(table_dataset(table, replace(options, label=label)).feature_names)
                    columns = [c for c in columns if table.columns[c] in kept] if len(kept) == needed else columns
        if len(columns) != needed:
            raise InputError(
                f"{table.name} has {count(len(columns), 'column')} and the model needs {needed:,}, with no names to "
                "match them by. Give it those columns alone, in their first order, or say if a sample is a column.",
                "samples",
            )
        taken = listing(table.columns[column] for column in columns)
        return tuple(columns), [Alert(f"There are no names to match, so the columns are taken in order: {taken}.")]

    def _positions(self, name: str, columns: list[str]) -> list[int]:
        exact = {column: i for i, column in enumerate(columns)}
        needed = set(self.feature_names)  # "A" must not stand in for "a" if the model has both
        loose = {_loosely(column): i for i, column in enumerate(columns) if column not in needed}
        found = [exact.get(column, loose.get(_loosely(column), -1)) for column in self.feature_names]
        if absent := [column for column, i in zip(self.feature_names, found, strict=True) if i < 0]:
            raise InputError(
                f"{name} lacks {count(len(absent), 'column')} that the model needs: {listing(absent)}. "
                "Add or rename them; their order does not matter.",
                "columns",
            )
        return found


def _loosely(name: str) -> str:
    """A column's name without what programs change in it: spacing, letter case, and the .0 of a number."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(name.split()).casefold())


def load_model(path: PathLike) -> Model:
    """Read a model file. Nothing in it is executed."""
    source = on_disk(path)[0]
    return Model.from_bytes(source.name, source.read())
