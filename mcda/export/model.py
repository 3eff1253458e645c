"""A fitted picture that can be saved, and that places and classifies new data."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mcda._atomic import write_atomically
from mcda._text import Alert, code_of, listing
from mcda._typing import Array
from mcda.core.neighbours import predict
from mcda.core.placement import Axes, NonlinearTransform
from mcda.data.cells import TEXT
from mcda.data.dataset import Dataset, label_text
from mcda.data.frames import as_pandas, table_of_columns
from mcda.data.infer.columns.metadata import as_names
from mcda.data.infer.table_dataset import table_dataset
from mcda.data.infer.values.bounds import with_bounds_as_numbers
from mcda.data.infer.values.missing_values import with_codes_as_missing
from mcda.data.infer.values.rating_scales import with_anchors_as_numbers, with_scales
from mcda.data.input_files import PathLike
from mcda.data.memory import is_anndata, reader_for, with_index
from mcda.data.options import Options
from mcda.data.reader import Reader
from mcda.data.recipe import Recipe
from mcda.data.sources import on_disk
from mcda.data.table import Table
from mcda.errors import InputError, NotApplicableError
from mcda.evaluation.label_map import LabelMap
from mcda.evaluation.map_remarks import novelty_alerts
from mcda.evaluation.preparation import Preparation
from mcda.evaluation.study import Picture, Study
from mcda.export import model_file
from mcda.export.columns import are_unnamed, columns_for, positions_of, with_absent_as_zero
from mcda.export.tables import coordinates_table
from mcda.features.cache import DiskCache
from mcda.features.extractor import Features
from mcda.methods.interface import Place

_HEADER = ("method", "parameters", "feature_names", "classes", "own_axes", "extractor")
_IF_SET = ("id_column", "by_probability", "view", "missing_codes")


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Feature settings, preprocessing, projection, and the fitted points that 3-NN votes among.

    Get one from `load_model`, or from a picture's or a map's ``to_model()``.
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
    extremes: Array | None = None  # of the numeric columns in training, which stand in for values such as "<LOD"
    id_column: str | None = None
    turn: Array | None = None  # (2, 2), applied last, so that a refitted map faces as it did on the page
    by_probability: bool = False  # whether it predicts a map's likeliest class; older maps let 3-NN vote
    selected: Array | None = None  # (p,), 1 for the features of a short list and 0 for the rest
    missing_codes: Sequence[float] = ()
    view: str | None = None  # the matrix that was chosen, in a file or an AnnData that has several

    def __repr__(self) -> str:
        return f"Model({self.method}, {len(self.feature_names)} features to {self.known.shape[1]} dimensions)"

    @classmethod
    def of(cls, study: Study, picture: Picture) -> Model:
        selected = None if picture.method.key == "map" else study.selected
        return cls(
            method=picture.method.name,
            parameters={k: v for k, v in picture.fit.parameters.items() if isinstance(v, int | float | str)},
            classes=study.training.classes.tolist(),
            own_axes=picture.own_axes,
            **vars(study.preparation),
            mean=picture.mean,
            components=picture.components,
            known=picture.coordinates[study.fitted],
            known_labels=study.training.labels,
            curved=None if picture.has_axes else picture.place,
            by_probability=isinstance(picture.place, NonlinearTransform) and picture.place.odds is not None,
            selected=None if selected is None else 1.0 * np.isin(np.arange(study.X.shape[1]), selected),
            **_reading(study.data),
        )

    @classmethod
    def of_map(cls, data: Dataset, label_map: LabelMap) -> Model:
        return cls(
            method="MCDAMap",
            parameters={},
            classes=data.classes.tolist(),
            own_axes=2,
            **vars(label_map.preparation),
            mean=None,
            components=None,
            known=label_map.positions[data.labelled],
            known_labels=data.codes[data.labelled],
            curved=label_map.place,
            turn=label_map.turn,
            by_probability=True,
            **_reading(data),
        )

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> Model:
        return cls(**model_file.unpack(name, content))

    def to_bytes(self) -> bytes:
        arrays = {
            key: value for key, value in vars(self).items() if key not in (*_HEADER, "curved", "recipe", *_IF_SET)
        }
        if isinstance(self.curved, NonlinearTransform):
            arrays |= model_file.arrays_of(self.curved)
        elif self.curved:
            raise NotApplicableError(f"{self.method} cannot be saved, as it does not give its fit as plain arrays.")
        header = {key: getattr(self, key) for key in _HEADER}
        header |= {key: value for key in _IF_SET if (value := getattr(self, key))}
        return model_file.pack(header | ({"recipe": asdict(self.recipe)} if self.recipe else {}), arrays)

    def save(self, path: PathLike) -> None:
        """Write the model file. An interrupted write leaves any earlier file at ``path`` whole."""
        write_atomically(path, self.to_bytes())

    def read(self, path: Any, *, weights: PathLike | None = None, **options: Any) -> Dataset:
        """New data as this model needs it: the same image features, or a table's columns matched by name."""
        if isinstance(path, Dataset):
            return replace(path, X=self._features(path), feature_names=self.feature_names, recipe=self.recipe)
        if self.extractor is None and isinstance(path, np.ndarray) and path.shape[1:] == (len(self._columns),):
            path = pd.DataFrame(path, columns=None if are_unnamed(self._columns) else self._columns)
        options = ({"view": self.view} if is_anndata(path) else {}) | options
        reader, index = reader_for(path, None, Options(**options))
        reader.cache = DiskCache()
        return with_index(
            self.read_from(reader, Options(**options), os.fspath(weights) if weights else None), reader, index
        )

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
        if bool(files.images) != (self.extractor is not None):
            fitted, given = ("images", "a table") if self.extractor else ("a table", "images")
            raise InputError(f"The model was fitted on {fitted}, and {files.name} is {given}. Give it {fitted}.")
        if self.extractor is None:
            needed = self._columns
            view = self.view if options.view is None and files.table else options.view
            options = replace(
                options,
                view=view,
                scales=not self._has_categories,
                missing_codes=(*options.missing_codes, *self.missing_codes),
            )
            unused = set(self._unused)
            table = reader.read_table(options, [name for name in needed if name not in unused])
            table = (
                replace(table, cells=with_anchors_as_numbers(table.cells, [], 0, expected=True))
                if not self._has_categories
                else table
            )
            table = with_absent_as_zero(with_absent_as_zero(table, needed), self._unused, always=True)
            columns, notes = columns_for(needed, table, options)
            if options.id_column is None and self.id_column in table.columns:
                options = replace(options, id_column=self.id_column)
            table = self._with_stand_ins(table, columns)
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

    def _with_stand_ins(self, table: Table, columns: Sequence[int]) -> Table:
        """Those of the training data, so that a row's place does not depend on the other rows."""
        if self.extremes is not None:
            return with_bounds_as_numbers(table, dict(zip(columns, self.extremes.T, strict=False)))
        if not any(code_of(note) == "bounds" for note in table.notes):
            return table
        text = "This older model has no stand-ins for such values, so they come from this file. Fit it again."
        return replace(table, notes=[*table.notes, Alert(text, "old_model")])

    def _numbers(self, frame: pd.DataFrame) -> Array:
        if all(dtype.kind in "fiub" for dtype in frame.dtypes):
            X = frame.to_numpy(dtype=float, na_value=np.nan)
            if not np.isinf(X).any():
                return np.where(np.isin(X, self.missing_codes), np.nan, X)
        table = table_of_columns(frame, list(map(str, frame.columns)), "The data")
        table = replace(table, cells=with_anchors_as_numbers(table.cells, [], 0, expected=True))
        table = with_scales(with_codes_as_missing(table, self.missing_codes), True, set())
        cells = self._with_stand_ins(with_bounds_as_numbers(table), range(frame.shape[1])).cells
        if (words := (cells.kinds == TEXT).any(axis=0)).any():
            raise InputError(f"The data has text in {listing(frame.columns[words])}. The model needs numbers there.")
        return cells.numbers

    @property
    def _columns(self) -> list[str]:
        """The columns of a table that the features are made from."""
        return [*self.recipe.numeric, *self.recipe.text_columns] if self.recipe else self.feature_names

    @property
    def _has_categories(self) -> bool:
        """Worded answers were then fitted as categories, and must not become scores."""
        return bool(self.recipe and self.recipe.categories)

    @property
    def _unused(self) -> list[str]:
        """The columns beyond a short list, which new data need not have. A recipe may need them all."""
        if self.selected is None or self.recipe or are_unnamed(self.feature_names):
            return []
        return [name for name, is_used in zip(self.feature_names, self.selected, strict=True) if not is_used]

    def transform(self, data: Any) -> Array:
        """Coordinates of a `Dataset`, a data frame (columns matched by name) or an (n, p) array of the features."""
        return self._place(self.prepared(data))

    def _features(self, data: Any) -> Array:
        if is_anndata(data):
            return self.read(data).X
        if isinstance(data, Dataset):
            if data.recipe == self.recipe and (data.feature_names == self.feature_names or are_unnamed(self._columns)):
                return data.X
            typed = pd.DataFrame(data.X, columns=data.feature_names) if data.typed is None else data.typed
            data = pd.concat([typed, data.metadata], axis=1)
        if not hasattr(data := as_pandas(data), "iloc"):
            return np.asarray(data.toarray() if hasattr(data, "toarray") else data, dtype=float)
        if not are_unnamed(self._columns) or self.recipe:
            names = [str(name) for name in data.columns]
            by_place = are_unnamed(self._columns) and len(names) == len(self._columns)
            absent = sorted(set(self._unused) - set(names))
            if absent and not by_place:
                data, names = pd.concat([data, pd.DataFrame(0.0, data.index, absent)], axis=1), names + absent
            data = data if by_place else data.iloc[:, positions_of(self._columns, "The data", names)]
        if self.recipe is None:
            return self._numbers(data)
        n_numeric = len(self.recipe.numeric)
        texts = {
            name: [text.strip() for text in as_names(data.iloc[:, i])]
            for i, name in enumerate(self.recipe.text_columns, n_numeric)
        }
        return self.recipe.apply(self._numbers(data.iloc[:, :n_numeric]), texts, [])

    def prepared(self, data: Any) -> Array:
        """The rows as the method takes them: made into features, filled and scaled."""
        X = self._features(data)
        if X.ndim != 2 or X.shape[1] != len(self.fill):
            raise InputError(f"The data has shape {X.shape}; the model needs rows of {len(self.fill):,} features.")
        X = Preparation(self.fill, self.centre, self.scale).apply(X)
        return X if self.selected is None else X * self.selected

    def _place(self, X: Array) -> Array:
        if self.mean is not None and self.components is not None:
            return Axes(self.mean, self.components)(X)
        assert self.curved
        points = self.curved(X)[:, : self.known.shape[1]]
        points = np.pad(points, ((0, 0), (0, self.known.shape[1] - points.shape[1])))
        return points if self.turn is None else points @ self.turn

    def predict(self, data: Any) -> Array:
        """Each row's class: a map's likeliest, or else by 3-NN in the picture. Several labels are joined by ";"."""
        if self.by_probability and isinstance(self.curved, NonlinearTransform) and self.curved.odds:
            codes = self.curved.odds(self.curved.space(self.prepared(data)), len(self.classes)).argmax(axis=1)
            codes[np.isnan(self._features(data)).all(axis=1)] = -1
        else:
            own = slice(None), slice(self.own_axes)
            codes = predict(self.known[own], self.known_labels, self.transform(data)[own])
        return label_text(codes, np.array(self.classes, dtype=object))

    @property
    def _map(self) -> NonlinearTransform | None:
        return self.curved if isinstance(self.curved, NonlinearTransform) and self.curved.odds else None

    def novelty_p(self, data: Any) -> Array:
        """For a map, a conformal p-value for each row: it is small for one that is unlike anything fitted."""
        if self._map is None:
            raise NotApplicableError(f"{self.method} keeps no rows to compare new ones with. Save a map instead.")
        return self._map.novelty_p(self.prepared(data))

    def applied(self, data: Dataset) -> tuple[pd.DataFrame, list[Alert]]:
        """New rows as ``mcda apply`` writes them, and an alert if a map finds many of them novel."""
        table = coordinates_table(data.ids, self.predict(data), self.transform(data))
        if self._map is None:
            return table, []
        p_values = self.novelty_p(data)
        return table.assign(novelty_p=p_values), novelty_alerts(self._map, p_values)


def _reading(data: Dataset) -> dict[str, Any]:
    """What a model needs to read new data as ``data`` was read."""
    if data.paired:
        raise NotApplicableError(
            "A paired picture places a row against its subject's other rows, so it has no model for single rows. "
            "Fit without pairing to save one."
        )
    id_column = next((name for name, role in data.roles.items() if role.role == "id"), None)
    n_numeric = len(data.recipe.numeric if data.recipe else data.feature_names)
    fits = data.extremes is not None and data.extremes.shape == (2, n_numeric) and n_numeric > 0
    return {
        "feature_names": data.feature_names,
        "extractor": data.extractor,
        "recipe": data.recipe,
        "extremes": np.nan_to_num(data.extremes) if fits and data.extremes is not None else None,
        "id_column": id_column,
        "view": data.view,
        "missing_codes": list(data.missing_codes),
    }


def load_model(path: PathLike) -> Model:
    """Read a model file. Nothing in it is executed."""
    source = on_disk(path)[0]
    return Model.from_bytes(source.name, source.read())
