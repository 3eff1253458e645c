"""A `Dataset` that someone made or changed in Python, brought into the shape that the readers give."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mcda._text import Alert, count, listing
from mcda.data.cells import Cells
from mcda.data.checks import examined, refuse_huge, with_distinct_ids
from mcda.data.dataset import Dataset
from mcda.data.frames import frame_of_array, refuse_length, table_of_columns
from mcda.data.infer.classes.labels import read_labels
from mcda.data.infer.columns.groups import group_codes, refuse_lone_groups
from mcda.data.infer.columns.label_origins import LABEL_SOURCE, named_sources, recoded_sources, source_notes
from mcda.data.infer.columns.metadata import frame_of, with_groups_and_batches
from mcda.data.label_types import label_as_text, type_of
from mcda.data.options import Options
from mcda.data.table import Table
from mcda.errors import InputError

_DESIGN: dict[str, Any] = {"include_samples": (), "exclude_samples": (), "paired": False, "ordered": None, "bins": None}


def admitted(data: Dataset) -> Dataset:
    """With all the checks that a file gets."""
    data = _well_formed(data)
    refuse_huge(data)
    if data.groups is not None and data.copies is None:
        refuse_lone_groups("groups", data.groups)
    return examined(data) if len(data.classes) else with_distinct_ids(data)


def _texts(values: Any) -> Any:
    if getattr(getattr(values, "dtype", None), "kind", "") in ("M", "m"):
        values = pd.Series(values)  # NumPy would turn nanoseconds into integers
    values = np.asarray(values, dtype=object)
    return (
        values
        if pd.api.types.infer_dtype(values, skipna=False) == "string"
        else np.frompyfunc(label_as_text, 1, 1)(values)
    )


def _well_formed(data: Dataset) -> Dataset:
    try:
        X = frame_of_array(data.X).to_numpy(dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"X of {data.name} must be a matrix of numbers. {error}") from error
    lengths = {name: len(X) for name in ("y", "ids", "groups", "batches", "held_out")} | {"feature_names": X.shape[1]}
    if wrong := [
        name for name, n in lengths.items() if getattr(data, name) is not None and len(getattr(data, name)) != n
    ]:
        raise InputError(
            f"{data.name} has {count(len(X), 'row')} of {count(X.shape[1], 'feature')}, and the length of "
            f"{listing(wrong)} does not fit. Give one value for each."
        )
    changes: dict[str, Any] = {"X": X, "ids": _texts(data.ids), "feature_names": list(map(str, data.feature_names))}
    if np.ndim(data.y) == 1:
        dtype = type_of(pd.Series(data.y)) if data.label_dtype is None else data.label_dtype
        changes |= {"y": _texts(data.y), "label_dtype": None if dtype == np.dtype(object) else dtype}
    else:
        names = data.label_names or [f"label {column}" for column in range(np.shape(data.y)[1])]
        changes |= {"y": np.asarray(data.y), "label_names": names}
    if data.groups is not None:
        groups = np.asarray(data.groups)
        changes["groups"] = groups if groups.dtype.kind in "iu" else group_codes(_texts(groups))
    if data.batches is not None:
        changes["batches"] = _texts(data.batches)
    if data.held_out is not None:
        changes["held_out"] = np.asarray(data.held_out, dtype=bool)
    stale = [
        name for name in ("index", "copies") if getattr(data, name) is not None and len(getattr(data, name)) != len(X)
    ]
    changes.update(dict.fromkeys(stale))
    return replace(data, **changes)


def with_options(data: Dataset, options: Options, beside: Table | None) -> Dataset:
    """With another label, group or batch: a column of its ``metadata``, or one ``beside`` it."""
    if replace(options, label=None, group=None, batch=None, **_DESIGN) != Options():
        raise InputError(
            f"{data.name} has been read already, so only its samples, label, group and batch can change. "
            "Give the other options when you load its files."
        )
    data, rows = _well_formed(data), np.arange(len(data.X))
    if beside and len(beside.cells) != len(rows):
        refuse_length(beside, len(rows))
    if options.label is False:
        data = replace(data, y=np.full(len(rows), "", dtype=object), given=None)
    elif options.label is not None:
        first = options.label[0] if isinstance(options.label, tuple) else options.label
        table = beside if beside and first in beside.columns else _described(data)
        notes = list(data.notes)
        labels = read_labels(table, options, notes)
        names, dtype = list(labels.names), labels.dtype or table.dtypes.get(labels.columns[0])
        data = replace(data, y=labels.y, label_names=names, label_dtype=dtype, notes=notes, given=None)
        data = replace(data, label_columns=tuple(labels.columns), ordered=False)
        if table is beside and data.images is None:
            data = _without_label_sources(data, [table.origins.get(title) for title in labels.columns])
    elif options.bins:
        raise InputError(f"{data.name} has its classes already. Name the label that is to be cut into bins.", "label")
    if beside:
        others = [column for column, name in enumerate(beside.columns) if name not in data.label_columns]
        data = replace(data, metadata=pd.concat([data.metadata, frame_of(beside, others, rows)], axis=1))
    if options.group is False:
        return replace(with_options(data, Options(batch=options.batch), None), independent=True, groups=None)
    named = with_groups_and_batches(replace(data, roles={}), options, None, rows)
    if options.group is not None:
        data = replace(data, groups=named.groups, notes=named.notes)
    if options.batch is not None:
        data = replace(data, batches=named.batches, batch_column=named.batch_column, notes=named.notes)
    return data


def _without_label_sources(data: Dataset, names: list[Any]) -> Dataset:
    """``names`` are those of the series that the new labels came as."""
    rows, columns = np.arange(len(data.X)), list(range(data.X.shape[1]))
    table = Table(data.name, data.feature_names, Cells.of_numbers(data.X), rows)
    found = named_sources(table, names, data.y) or recoded_sources(table, columns, data.y)
    if not (sources := [data.feature_names[column] for column in sorted(found)]):
        return data
    kept = [column for column in columns if column not in found]
    if data.recipe or not kept:  # prepared features depend on each other, so one cannot be taken out afterwards
        text = f"The labels seem to be made from {listing(sources)}, still a feature. Load the data again with this y."
        return replace(data, notes=[*data.notes, Alert(text, "label_source")])
    return replace(
        data,
        X=data.X[:, kept],
        feature_names=[data.feature_names[column] for column in kept],
        extremes=None if data.extremes is None else data.extremes[:, kept],
        metadata=pd.concat([data.metadata, frame_of(table, sorted(found), rows)], axis=1),
        roles=data.roles | dict.fromkeys(sources, LABEL_SOURCE),
        notes=data.notes + source_notes(sources),
    )


def _described(data: Dataset) -> Table:
    if data.metadata.empty:
        raise InputError(f"{data.name} has no other columns to take a label from. Give the labels as y.", "label")
    return table_of_columns(data.metadata, list(map(str, data.metadata.columns)), data.name)
