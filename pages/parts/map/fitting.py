"""The fits behind the Map: the map itself, its shuffled twin, a pair of classes, and new files."""

from typing import Any

import numpy as np
import streamlit as st

from mcda._text import Alert
from mcda.data.dataset import Dataset
from mcda.errors import InputError, NotApplicableError
from mcda.evaluation.atlas import Atlas, with_shuffled_labels
from mcda.export.workspace import model_of
from mcda.plots import web
from pages.parts.data.newcomers import read_as
from pages.parts.data.picker import Picked
from pages.parts.data.uploads import Upload, drop_zone
from pages.parts.shell import text
from pages.parts.shell.session import desk, progress_bar, remembered


def key_of(picked: Picked) -> Any:
    return picked.key, picked.standardise


def atlas_of(picked: Picked) -> Atlas:
    """A refit after corrections goes on from the last map, so that the clusters stay where they were."""
    data = picked.data
    assert data is not None
    last = desk().setdefault("kept-last-map", {})
    like = last["positions"] if last.get("X") is not None and np.array_equal(last["X"], data.X[:20], True) else None
    like = like if like is not None and len(like) == len(data.X) and last["standardise"] == picked.standardise else None
    with progress_bar("Drawing the map") as progress, st.spinner("Drawing the map"):
        atlas = remembered(
            "atlas",
            key_of(picked),
            lambda: picked.atlas or Atlas.of(data, standardise=picked.standardise, like=like, progress=progress),
        )
    last.update(X=data.X[:20], positions=atlas.positions, standardise=picked.standardise)
    return atlas


def aside(picked: Picked, asked: dict[str, Any], n_rows: int) -> dict[str, Any]:
    """The twin or a pair, in the rows of the map, of which there are ``n_rows`` with the new ones."""
    data = picked.data
    assert data is not None
    if asked.get("twin"):
        other, rows, title = with_shuffled_labels(data), np.arange(len(data.X)), "The labels are shuffled."
    else:
        pair = data.classes[asked["pair"]].tolist()
        other, rows = data.only(pair), np.flatnonzero(data.having(pair)[1])
        title = f"{pair[0]} and {pair[1]}, fitted alone: they differ from left to right."
    try:
        with progress_bar("Fitting afresh") as progress:
            atlas = Atlas.of(other, standardise=picked.standardise, progress=progress)
    except NotApplicableError as error:
        return {"asked": asked, "sentence": str(error)}
    positions = np.full((n_rows, 2), np.nan)
    positions[rows] = atlas.positions
    codes = (
        web.packed(np.pad(other.codes, (0, n_rows - len(rows)), constant_values=-1), "int16")
        if asked.get("twin")
        else None
    )
    return {"asked": asked, "xy": web.packed(positions), "codes": codes, "sentence": f"{title} {atlas.belief}"}


def newcomers(picked: Picked, atlas: Atlas) -> tuple[str, Dataset] | None:
    """The files that were dropped on this data's map, with a token for them."""
    assert picked.data is not None
    origin = picked.settings.name
    with st.sidebar:
        label = "**Place new files** on the map; no labels needed"
        drop_zone(
            "placing",
            label,
            lambda sources: desk().update(placing=(origin, Upload(sources))),
            accept_multiple_files=True,
        )
    dropped_on, upload = desk().get("placing", (None, None))
    if dropped_on != origin:
        return None
    st.sidebar.button(f"Take {text.markdown(upload.name)} off the map", on_click=desk().pop, args=("placing", None))
    try:
        new = read_as(model_of(picked.data, atlas), upload)
    except InputError as error:
        text.problem(error)
        return None
    if new is None:
        return None
    if alerts := [note for note in new.notes if isinstance(note, Alert)]:
        st.caption(text.remarks(*alerts))
    return upload.token, new
