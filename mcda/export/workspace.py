"""A workspace: all that is needed to go on with a map, as one npz of plain arrays. docs/model-file.md describes it."""

from __future__ import annotations

import io
import json
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mcda._typing import Array
from mcda.core.placement import Curved
from mcda.data.dataset import ColumnRole, Dataset
from mcda.data.formats.numpy_arrays import read_npz
from mcda.data.input_files import PathLike
from mcda.data.reader import corrected
from mcda.data.sources import Source, on_disk
from mcda.errors import InputError
from mcda.evaluation.atlas import Atlas
from mcda.evaluation.preparation import Preparation
from mcda.export.model import Model
from mcda.export.thumbnails import ALREADY_SMALL
from mcda.limits import LimitError

FORMAT, VERSION, SUFFIX = "mcda-explorer workspace", 1, ".mcda"
_MAP_ARRAYS = "positions", "points", "probabilities", "tested", "turn"


def model_of(data: Dataset, atlas: Atlas) -> Model:
    """The map as a model, which reads new data as ``data`` was read."""
    return Model(
        method="MCDAMap",
        parameters={},
        feature_names=data.feature_names,
        classes=data.classes.tolist(),
        own_axes=2,
        extractor=data.extractor,
        **vars(atlas.preparation),
        mean=None,
        components=None,
        known=atlas.positions[data.labelled] @ atlas.turn.T,
        known_labels=data.codes[data.labelled],
        curved=atlas.place,
        recipe=data.recipe,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Workspace:
    """``atlas`` is the map of ``data``, whose labels are as at the last refit.

    ``decisions`` gives, by id, every label that the user kept, changed or excluded (""), refitted or not.
    """

    data: Dataset
    atlas: Atlas
    decisions: dict[str, str]
    settings: dict[str, Any]

    @property
    def as_given(self) -> Dataset:
        """The data before any correction."""
        given = self.data.y if self.data.given is None else self.data.given
        notes = [note for note in self.data.notes if not note.startswith("Classes that you corrected")]
        return replace(self.data, y=given, given=None, notes=notes)

    @property
    def refitted(self) -> dict[str, str]:
        """The corrections that the map was fitted with."""
        changed = self.as_given.y != self.data.y
        return dict(zip(self.data.ids[changed], self.data.y[changed], strict=True))

    def to_bytes(self, thumbnails: list[bytes]) -> bytes:
        data = self.as_given
        header = {
            "format": FORMAT,
            "version": VERSION,
            "name": data.name,
            "ids": data.ids.tolist(),
            "labels": data.y.tolist(),
            "notes": data.notes,
            "roles": {name: asdict(role) for name, role in data.roles.items()},
            "groups": _listed(data.groups),
            "batches": _listed(data.batches),
            "batch_column": data.batch_column,
            "held_out": _listed(data.held_out),
            "likely_groups": {name: _listed(groups) for name, groups in data.likely_groups.items()},
            "metadata": {name: _listed(_plain(values)) for name, values in data.metadata.items()},
            "refitted": self.refitted,
            "decisions": self.decisions,
            "settings": self.settings,
            "belief": self.atlas.belief,
            "cautions": self.atlas.cautions,
        }
        arrays: dict[str, Any] = {name: getattr(self.atlas, name) for name in _MAP_ARRAYS} | {
            "header": _blob(json.dumps(header).encode()),
            "model": _blob(model_of(self.data, self.atlas).to_bytes()),
            "X": data.X,
            "thumbnails": _blob(b"".join(thumbnails)),
            "thumbnail_ends": np.cumsum([len(jpeg) for jpeg in thumbnails], dtype=np.int64),
        }
        packed = io.BytesIO()
        np.savez_compressed(packed, **arrays)
        return packed.getvalue()

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> Workspace:
        try:
            arrays = read_npz(name, content)
            header = json.loads(arrays["header"].tobytes())
            _require(header["format"] == FORMAT)
            if header["version"] <= VERSION:
                return cls._unpacked(name, header, arrays)
        except LimitError:
            raise
        except (InputError, LookupError, ValueError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"{name} is damaged, or is not a workspace. Save it again from the Map.") from error
        raise InputError(
            f"{name} has format version {header['version']}, and this release reads up to {VERSION}. "
            "Upgrade mcda-explorer."
        )

    @classmethod
    def _unpacked(cls, name: str, header: dict[str, Any], arrays: dict[str, Array]) -> Workspace:
        model = Model.from_bytes(name, arrays["model"].tobytes())
        texts = [header["name"], header["belief"], *header["cautions"], *header["notes"], *header["ids"]]
        texts += [*header["labels"], *header["refitted"].values(), *header["decisions"].values()]
        _require(all(isinstance(text, str) for text in texts))
        data = corrected(_dataset(header, arrays, model), header["refitted"])
        place, n_rows = model.curved, len(data.X)
        if not isinstance(place, Curved) or not place.odds or not place.kernel:
            raise ValueError("its model is no map")
        shapes = (n_rows, 2), (n_rows, len(place.axes.components)), (n_rows, len(data.classes)), (n_rows,), (2, 2)
        for key, shape in zip(_MAP_ARRAYS, shapes, strict=True):
            kind = "b" if key == "tested" else "f"
            _require(arrays[key].shape == shape and arrays[key].dtype.kind == kind and np.isfinite(arrays[key]).all())
        _require(model.classes == data.classes.tolist() and data.labelled[arrays["tested"]].all())
        atlas = Atlas(
            codes=data.codes,
            **{key: arrays[key] for key in _MAP_ARRAYS},
            preparation=Preparation(model.fill, model.centre, model.scale),
            place=place,
            belief=header["belief"],
            cautions=header["cautions"],
        )
        return cls(data, atlas, header["decisions"], dict(header["settings"]))


def load_workspace(path: PathLike) -> Workspace:
    """Read a workspace that the Map saved. Nothing in it is executed."""
    source = on_disk(path)[0]
    return Workspace.from_bytes(source.name, source.read())


def _require(holds: Any) -> None:
    if not holds:
        raise ValueError("its parts do not fit together")


def _blob(content: bytes) -> Array:
    """As one element, so that its bytes do not count against the limit on cells."""
    return np.frombuffer(content, f"V{len(content)}" if content else np.uint8)


def _listed(values: Array | None) -> list[Any] | None:
    return None if values is None else values.tolist()


def _plain(values: pd.Series) -> Array:
    if values.dtype.kind in "fiu":
        return values.to_numpy(float, na_value=np.nan)
    return np.array(["" if pd.isna(value) else str(value) for value in values], dtype=object)


def _dataset(header: dict[str, Any], arrays: dict[str, Array], model: Model) -> Dataset:
    X, ends = arrays["X"], arrays["thumbnail_ends"].tolist()
    _require(
        X.dtype.kind == "f" and X.shape == (len(header["ids"]), len(model.feature_names)) and not np.isinf(X).any()
    )

    def column(values: list[Any], kind: type | None = None) -> Array:
        array: Array = np.array(values, dtype=kind)
        _require(array.shape == (len(X),) and (kind or array.dtype.kind != "O"))
        return array.astype(object) if array.dtype.kind == "U" else array

    joined = arrays["thumbnails"].tobytes()
    jpegs = [joined[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    _require(len(jpegs) == (len(X) if model.extractor else 0))
    images = [
        replace(Source.of_bytes(name, jpeg), note=ALREADY_SMALL)
        for name, jpeg in zip(header["ids"], jpegs, strict=False)
    ]
    return Dataset(
        X=X,
        y=column(header["labels"], object),
        ids=column(header["ids"], object),
        feature_names=model.feature_names,
        notes=list(header["notes"]),
        name=header["name"],
        groups=None if header["groups"] is None else column(header["groups"]),
        held_out=None if header["held_out"] is None else column(header["held_out"], bool),
        images=images or None,
        extractor=model.extractor,
        metadata=pd.DataFrame({name: column(values) for name, values in header["metadata"].items()}),
        roles={name: ColumnRole(**role) for name, role in header["roles"].items()},
        batches=None if header["batches"] is None else column(header["batches"]),
        batch_column=header["batch_column"] and str(header["batch_column"]),
        likely_groups={name: column(groups) for name, groups in header["likely_groups"].items()},
        recipe=model.recipe,
    )
