"""A fitted picture that can be saved, and that places and classifies new data."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mcda._atomic import write_atomically
from mcda._typing import Array
from mcda.core.neighbours import predict
from mcda.core.placement import Axes, Curved
from mcda.data.dataset import Dataset, label_text
from mcda.data.infer.metadata import as_names
from mcda.data.infer.table_dataset import table_dataset
from mcda.data.input_files import Files, PathLike
from mcda.data.options import Options
from mcda.data.reader import Reader
from mcda.data.recipe import Recipe
from mcda.data.sources import on_disk
from mcda.errors import InputError, NotApplicableError
from mcda.evaluation.preparation import Preparation
from mcda.evaluation.study import Picture, Study
from mcda.export import model_file
from mcda.export.columns import are_unnamed, columns_for, positions_of, with_absent_as_zero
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
    recipe: Recipe | None = None

    def __repr__(self) -> str:
        return f"Model({self.method}, {len(self.feature_names)} features to {self.known.shape[1]} dimensions)"

    @classmethod
    def of(cls, study: Study, picture: Picture) -> Model:
        return cls(
            method=picture.method.name,
            parameters={k: v for k, v in picture.fit.parameters.items() if isinstance(v, int | float | str)},
            feature_names=study.data.feature_names,
            classes=study.training.classes.tolist(),
            own_axes=picture.own_axes,
            extractor=study.data.extractor,
            **vars(study.preparation),
            mean=picture.mean,
            components=picture.components,
            known=picture.coordinates[study.fitted],
            known_labels=study.training.labels,
            recipe=study.data.recipe,
            curved=None if picture.has_axes else picture.place,
        )

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> Model:
        return cls(**model_file.unpack(name, content))

    def to_bytes(self) -> bytes:
        arrays = {key: value for key, value in vars(self).items() if key not in (*_HEADER, "curved", "recipe")}
        if isinstance(self.curved, Curved):
            arrays |= model_file.arrays_of(self.curved)
        elif self.curved:
            raise NotApplicableError(f"{self.method} cannot be saved, as it does not give its fit as plain arrays.")
        header = {key: getattr(self, key) for key in _HEADER}
        return model_file.pack(header | ({"recipe": asdict(self.recipe)} if self.recipe else {}), arrays)

    def save(self, path: PathLike) -> None:
        """Write the model file. An interrupted write leaves any earlier file at ``path`` whole."""
        write_atomically(path, self.to_bytes())

    def read(self, path: PathLike, *, weights: PathLike | None = None, **options: Any) -> Dataset:
        """New data as this model needs it: the same image features, or a table's columns matched by name."""
        reader = Reader(Files.at(path), cache=DiskCache())
        return self.read_from(reader, Options(**options), os.fspath(weights) if weights else None)

    def features(self, weights: str | None = None) -> Features:
        settings = self.extractor or {"name": "hog"}
        return Features(
            settings["name"],
            settings.get("size", "fast"),
            weights,
            settings.get("revision") or None,
            settings.get("depth", ""),
        )

    def read_from(self, reader: Reader, options: Options, weights: str | None = None) -> Dataset:
        files, options = reader.files, replace(options, label=False)
        if (files.table is None) != (self.extractor is not None):
            fitted, given = ("images", "a table") if self.extractor else ("a table", "images")
            raise InputError(f"The model was fitted on {fitted}, and {files.name} is {given}. Give it {fitted}.")
        if self.extractor is None:
            needed = self._columns
            table = with_absent_as_zero(reader.read_table(options, needed), needed)
            columns, notes = columns_for(needed, table, options)
            data = table_dataset(table, replace(options, columns=columns), recipe=self.recipe)
            return replace(data, feature_names=self.feature_names, notes=data.notes + notes)
        data = reader.dataset(options, self.features(weights))
        if (data.extractor or {}).get("sha256") != self.extractor.get("sha256"):
            raise InputError(
                "These are not the weights that the model was fitted with, so the features would differ. "
                "Use the same weights, or fit the model again.",
                "weights",
            )
        return data

    @property
    def _columns(self) -> list[str]:
        """The columns of a table that the features are made from."""
        return [*self.recipe.numeric, *self.recipe.text_columns] if self.recipe else self.feature_names

    def transform(self, data: Any) -> Array:
        """Coordinates of a `Dataset`, a data frame (columns matched by name) or an (n, p) array of the features."""
        return self._place(self.prepared(data))

    def _features(self, data: Any) -> Array:
        if isinstance(data, Dataset):
            if data.recipe == self.recipe and (data.feature_names == self.feature_names or are_unnamed(self._columns)):
                return data.X
            typed = pd.DataFrame(data.X, columns=data.feature_names) if data.typed is None else data.typed
            data = pd.concat([typed, data.metadata], axis=1)
        if not hasattr(data, "iloc"):
            return np.asarray(data, dtype=float)
        if not are_unnamed(self._columns) or self.recipe:
            names = [str(name) for name in data.columns]
            by_place = are_unnamed(self._columns) and len(names) == len(self._columns)
            data = data if by_place else data.iloc[:, positions_of(self._columns, "The data", names)]
        if self.recipe is None:
            return data.to_numpy(dtype=float, na_value=np.nan)
        n_numeric = len(self.recipe.numeric)
        texts = {
            name: [text.strip() for text in as_names(data.iloc[:, i])]
            for i, name in enumerate(self.recipe.text_columns, n_numeric)
        }
        return self.recipe.apply(data.iloc[:, :n_numeric].to_numpy(dtype=float, na_value=np.nan), texts, [])

    def prepared(self, data: Any) -> Array:
        """The rows as the method takes them: made into features, filled and scaled."""
        X = self._features(data)
        if X.ndim != 2 or X.shape[1] != len(self.fill):
            raise InputError(f"The data has shape {X.shape}; the model needs rows of {len(self.fill):,} features.")
        return Preparation(self.fill, self.centre, self.scale).apply(X)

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


def load_model(path: PathLike) -> Model:
    """Read a model file. Nothing in it is executed."""
    source = on_disk(path)[0]
    return Model.from_bytes(source.name, source.read())
