"""A fitted picture that can be saved, and that places and classifies new data."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcda._text import count, listing
from mcda._typing import Array
from mcda.errors import InputError
from mcda.evaluation.preparation import Preparation
from mcda.evaluation.study import Picture, Study
from mcda.features.cache import DiskCache
from mcda.io import model_file
from mcda.io.atomic import write_atomically
from mcda.io.dataset import Dataset, label_text
from mcda.io.options import Options
from mcda.io.sources import on_disk
from mcda.io.table import Table
from mcda.io.tabular import table_dataset
from mcda.loading import Features, Files, PathLike, Reader
from mcda.neighbours import predict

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
    mean: Array
    components: Array
    known: Array
    known_labels: Array

    def __repr__(self) -> str:
        return f"Model({self.method}, {len(self.feature_names)} features to {len(self.components)} dimensions)"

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
        )

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> Model:
        return cls(**model_file.unpack(name, content))

    def to_bytes(self) -> bytes:
        arrays = {key: value for key, value in vars(self).items() if key not in _HEADER}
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
            columns, notes = self._columns(table)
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
        X = data.X if isinstance(data, Dataset) else data
        if names is not None and list(names) != self.feature_names:
            order = self._positions("The data", [str(name) for name in names])
            X = np.asarray(X)[:, order]
        X = np.asarray(X, dtype=float)
        if X.ndim != 2 or X.shape[1] != len(self.mean):
            raise InputError(f"The data has shape {X.shape}; the model needs rows of {len(self.mean):,} features.")
        return (Preparation(self.fill, self.centre, self.scale).apply(X) - self.mean) @ self.components.T

    def predict(self, data: Any) -> Array:
        """Each row's class by 3-NN in the picture; several labels are joined by semicolons."""
        own = slice(None), slice(self.own_axes)
        codes = predict(self.known[own], self.known_labels, self.transform(data)[own])
        return label_text(codes, np.array(self.classes, dtype=object))

    def _columns(self, table: Table) -> tuple[tuple[int, ...], list[str]]:
        unnamed = all(re.fullmatch(r"(column|row) \d+", name) for name in self.feature_names)
        candidates = table.candidates or range(len(table.columns))
        in_order = (unnamed or not table.named) and len(candidates) == len(self.feature_names)
        if in_order and not set(self.feature_names) <= set(table.columns):
            return tuple(candidates), ["There are no names to match, so the columns are taken in order."]
        return tuple(self._positions(table.name, table.columns)), []

    def _positions(self, name: str, columns: list[str]) -> list[int]:
        position = {column: i for i, column in enumerate(columns)}
        if absent := [column for column in self.feature_names if column not in position]:
            raise InputError(
                f"{name} lacks {count(len(absent), 'column')} that the model needs: {listing(absent)}. "
                "Add or rename them; their order does not matter.",
                "columns",
            )
        return [position[column] for column in self.feature_names]


def load_model(path: PathLike) -> Model:
    """Read a model file. Nothing in it is executed."""
    source = on_disk(path)[0]
    return Model.from_bytes(source.name, source.read())
