"""The model file: an npz of plain arrays with a JSON header. docs/model-file.md describes it."""

import io
import json
import re
from typing import Any

import numpy as np

from mcda._typing import Array
from mcda.data.formats.numpy_arrays import read_npz
from mcda.errors import InputError

FORMAT, VERSION = "mcda-explorer model", 1
_SHAPES = {"fill": "p", "centre": "p", "scale": "p", "mean": "p", "components": "kp", "known": "nk"}
_FIELDS = {"method": str, "parameters": dict, "feature_names": list, "classes": list, "own_axes": int}


def pack(header: dict[str, Any], arrays: dict[str, Array]) -> bytes:
    text = json.dumps({"format": FORMAT, "version": VERSION, **header})
    packed = io.BytesIO()
    contents: dict[str, Any] = {"header": np.array(text), **arrays}
    np.savez_compressed(packed, **contents)
    return packed.getvalue()


def unpack(name: str, content: bytes) -> dict[str, Any]:
    """The header's fields and the arrays, checked."""
    remedy = "Save the model again, with Explore or with mcda project --save-model."
    try:
        arrays = read_npz(name, content)
    except InputError as error:
        raise InputError(f"{name} is damaged, or is not a model file. {remedy}") from error
    try:
        header = json.loads(str(arrays.pop("header")))
        if header.pop("format") != FORMAT:
            raise KeyError
        newer = (version := header.pop("version")) > VERSION
    except (KeyError, ValueError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{name} is not a model file. {remedy}") from None
    if newer:
        raise InputError(
            f"{name} has format version {version}, and this release reads up to {VERSION}. Upgrade mcda-explorer."
        )
    if fault := _fault(header, arrays):
        raise InputError(f"{name} is damaged: its {fault} is missing or malformed. {remedy}")
    contents = header | {key: arrays[key] for key in (*_SHAPES, "known_labels")}
    return {key: contents.get(key) for key in (*_FIELDS, "extractor", *_SHAPES, "known_labels")}


def _fault(header: dict[str, Any], arrays: dict[str, Array]) -> str | None:
    for key, kind in _FIELDS.items():
        value = header.get(key)
        if not isinstance(value, kind) or (isinstance(value, list) and not all(isinstance(v, str) for v in value)):
            return key
    extractor = header.get("extractor")
    if extractor is not None and not (
        isinstance(extractor, dict) and "name" in extractor and all(isinstance(v, str) for v in extractor.values())
    ):
        return "extractor"
    if extractor and not re.fullmatch(r"[0-9a-f]*", extractor.get("revision", "")):  # it becomes part of a path
        return "extractor"
    sizes = {"p": len(header["feature_names"])}
    for key, letters in _SHAPES.items():
        array = arrays.get(key, np.zeros(0))
        if array.dtype.kind != "f" or array.ndim != len(letters) or not array.size or not np.isfinite(array).all():
            return key
        if any(sizes.setdefault(letter, size) != size for letter, size in zip(letters, array.shape, strict=True)):
            return key
    labels, n_classes = arrays.get("known_labels", np.zeros(0)), len(header["classes"])
    if labels.dtype.kind not in "iu" or labels.shape not in ((sizes["n"],), (sizes["n"], n_classes)):
        return "known_labels"
    if labels.min(initial=0) < 0 or labels.max(initial=0) >= (n_classes if labels.ndim == 1 else 2):
        return "known_labels"
    if not arrays["scale"].all():
        return "scale"
    return None if 1 <= header["own_axes"] <= sizes["k"] else "own_axes"
