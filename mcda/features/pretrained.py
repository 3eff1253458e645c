"""DINOv2-small (Meta AI, Apache-2.0) as a feature extractor. Torch is imported only once it is chosen."""

from __future__ import annotations

import hashlib
import os
import threading
from dataclasses import dataclass
from functools import lru_cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from mcda._text import listing, quote, shorten
from mcda._typing import Array
from mcda.errors import InputError, reading
from mcda.features.extractor import Extractor, Features, grid_names

MODEL = "facebook/dinov2-small"
DOWNLOAD_MB = 88
SIZES = {"fast": 112, "best": 224}
INSTALL = 'pip install ".[deep]"'
_FILES = ("config.json", "model.safetensors")
_MEAN, _SPREAD = np.array([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]], dtype=np.float32)
_loading = threading.Lock()
_running = threading.Lock()  # one batch already keeps every core busy


@dataclass(frozen=True)
class Network:
    """``revision`` is the Hub's commit, or "" for a local folder. ``digest`` is the weights' SHA-256."""

    model: Any
    revision: str
    digest: str

    @property
    def width(self) -> int:
        return int(self.model.config.hidden_size)

    def embed(self, batch: Array) -> Array:
        """The class token of each image of ``batch``, (n, side, side, 3) in 8 bits."""
        import torch

        pixels = torch.from_numpy((batch / np.float32(255) - _MEAN) / _SPREAD).permute(0, 3, 1, 2)
        with _running, torch.inference_mode():
            return self.model(pixel_values=pixels).pooler_output.numpy()


def extractor(choice: Features) -> Extractor:
    side, loaded = side_of(choice.size), network(choice.weights, choice.revision)
    settings = {
        "name": "dinov2",
        "size": choice.size,
        "weights": MODEL,
        "revision": loaded.revision,
        "sha256": loaded.digest,
    }
    names, resize = grid_names("dinov2_{}", loaded.width), partial(resize_and_crop, side=side)
    return Extractor(settings, (side, side), loaded.embed, names, colour=True, slow=True, resize=resize)


def installed() -> bool:
    return bool(find_spec("torch") and find_spec("transformers"))


def side_of(size: str) -> int:
    if size not in SIZES:
        raise InputError(f"There is no size {quote(size)}. Choose from {listing(SIZES)}.", "size")
    return SIZES[size]


def resize_and_crop(image: Image.Image, side: int) -> Image.Image:
    """As the network was evaluated: the short edge to 8/7 of ``side``, then the middle square."""
    short, long = side * 8 // 7, max(image.size) * (side * 8 // 7) // min(image.size)
    width, height = (short, long) if image.width <= image.height else (long, short)
    left, top = (width - side) // 2, (height - side) // 2
    if long > 20 * short:  # enlarging all of a thin strip would take gigabytes
        x, y = image.width / width, image.height / height
        return image.resize(
            (side, side), Image.Resampling.BICUBIC, (left * x, top * y, (left + side) * x, (top + side) * y)
        )
    return image.resize((width, height), Image.Resampling.BICUBIC).crop((left, top, left + side, top + side))


def local_folder(weights: str | None = None) -> str | None:
    return weights or os.environ.get("MCDA_DINOV2_WEIGHTS") or None


def needs_download(weights: str | None = None, revision: str | None = None) -> bool:
    return installed() and not local_folder(weights) and not _downloaded(revision)


def _downloaded(revision: str | None) -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    paths = [try_to_load_from_cache(MODEL, file, revision=revision) for file in _FILES]
    return Path(paths[0]).parent if all(isinstance(path, str) for path in paths) else None


def network(weights: str | None = None, revision: str | None = None) -> Network:
    """The one loaded copy that all callers share."""
    if not installed():
        raise InputError(
            f"DINOv2 features are an optional extra. Install it with {INSTALL} in the project's folder, or choose HOG.",
            "features",
        )
    with _loading:
        if folder := local_folder(weights):
            return _load(Path(folder).expanduser().resolve(), "")
        snapshot = _downloaded(revision) or _download(revision)
        return _load(snapshot, snapshot.name)


def _download(revision: str | None) -> Path:
    from huggingface_hub import hf_hub_download

    try:
        return [Path(hf_hub_download(MODEL, file, revision=revision)) for file in _FILES][-1].parent
    except Exception as error:  # the Hub's client raises its own kinds, its HTTP library's and the system's
        raise InputError(
            f"The weights of {MODEL} ({DOWNLOAD_MB} MB) could not be downloaded from huggingface.co "
            f"({shorten(error, 80)}). Check the connection and try again, or set MCDA_DINOV2_WEIGHTS to a folder "
            f"that holds {listing(_FILES, quoted=False)}.",
            "weights",
        ) from error


@lru_cache(maxsize=1)
def _load(folder: Path, revision: str) -> Network:
    remedy = f"The folder needs {listing(_FILES, quoted=False)} from huggingface.co/{MODEL}."
    if not all((folder / file).is_file() for file in _FILES):
        raise InputError(f"{folder} does not hold DINOv2's weights. {remedy}", "weights")
    from transformers import Dinov2Model
    from transformers.utils import logging

    logging.disable_progress_bar()
    with reading(str(folder), "DINOv2's weights", remedy), (folder / "model.safetensors").open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
        # The class is named here, not by the folder, so no code comes with the weights.
        model, report = Dinov2Model.from_pretrained(
            folder, use_safetensors=True, local_files_only=True, output_loading_info=True
        )
        if report["missing_keys"]:
            raise ValueError("they belong to another network")
    # Weights may be stored in half precision, which NumPy cannot take and most processors are slow at.
    return Network(model.float().eval(), revision, digest)
