"""From files to a `Dataset`. The pages, the command line and ``mcda.load`` all come through here."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from mcda._typing import Progress
from mcda.data.dataset import Dataset
from mcda.data.input_files import Files, PathLike
from mcda.data.options import Key, Options
from mcda.data.reader import Reader
from mcda.features.cache import DiskCache
from mcda.features.extractor import Features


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
    include: Sequence[Key] = (),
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
        unless named in ``columns``, or in ``include``, which adds to the guessed features.
    transform : {"log", "logcpm", "snv", "clr"}
        Applied to the numeric columns.
    categories : bool
        True gives each category of the categorical columns a 0/1 feature.
    text, text_features : a column, and {"tfidf", "minilm"}
        The column of running text to turn into features.
    group, batch : columns
        Rows of one group stay on one side of every split. A batch is never a feature, and is checked against the label.
    corrections : dict
        For images: file name to class, where the path gives the wrong one.
    size, weights : {"fast", "best"}, and a local folder
        For ``features="dinov2"``, which otherwise downloads 88 MB from Hugging Face on first use.
    progress : callable, called as ``progress(images_done, images_in_all)``
    **options
        ``encoding``, ``separator``, ``decimal``, ``header``, ``skip_rows``, ``samples``, ``sheet``, ``view``,
        ``id_column``, ``tags``, ``merge_case``, ``missing``, ``join``, ``classes_from`` and
        ``split_folders``: see docs/data.md.

    Raises
    ------
    InputError
        Naming the file, the place, the cause and the remedy.
    """
    keys = tuple(label) if isinstance(label, Iterable) and not isinstance(label, str) else label
    chosen = Options(
        label=keys,
        columns=None if columns is None else _keys(columns),
        exclude=_keys(exclude),
        include=_keys(include),
        **options,
    )
    reader = Reader(Files.at(path, label_file), progress=progress, cache=DiskCache())
    data = reader.dataset(chosen, Features(features, size, os.fspath(weights) if weights else None), corrections)
    for question in data.questions:
        if question.close:
            warnings.warn(f"{question} Pass {question.setting}= to settle it.", stacklevel=2)
    return data


def _keys(keys: Key | Iterable[Key]) -> tuple[Key, ...]:
    return (keys,) if isinstance(keys, str | int) else tuple(keys)
