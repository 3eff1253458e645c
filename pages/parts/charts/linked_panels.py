"""Hover and lasso across the panels, and the samples that a lasso selects."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mcda._text import count, shorten
from mcda._typing import Array
from mcda.data.dataset import Dataset
from mcda.export import csv_files
from mcda.plots.projection import drawn_rows, row_name
from pages.parts.explore.view import View
from pages.parts.shell.session import progress_bar, remembered
from pages.parts.shell.text import class_name, escaped

_SCRIPT = (Path(__file__).parent / "linked_panels.js").read_text(encoding="utf-8")
_HOVER_COLUMNS, _GALLERY = 6, 120


def _token(view: View) -> str:
    return f"{hash(view.key):x}-{st.session_state.get('selections-cleared', 0)}"


def selected_rows(view: View) -> Array:
    selection = (st.session_state.get("linking") or {}).get("selection") or {}
    rows = selection.get("rows", []) if selection.get("token") == _token(view) else []
    return np.flatnonzero(np.isin(np.arange(len(view.study.X)), rows))


def link(view: View) -> None:
    """Send what hovering shows, once, so that it needs no round trip to the server."""
    data = view.study.data

    def content(row: int) -> str | list[str]:
        if data.images is not None:
            return view.thumbnail(row)
        return [f"{value:.6g}" if value == value else "missing" for value in data.X[row, :_HOVER_COLUMNS].tolist()]

    def details() -> dict[str, Any]:
        rows, found = drawn_rows(view.study).tolist(), {}
        with progress_bar("Preparing what hovering shows") as progress:
            for row in rows:
                label = shorten(data.label_text[row] or "no label")
                if view.study.held[row]:
                    label += " · held out"
                found[row] = shorten(row_name(data, row)), label, content(row)
                progress(len(found), len(rows))
        columns = None if data.images else [shorten(name, 40) for name in data.feature_names[:_HOVER_COLUMNS]]
        return {"rows": found, "columns": columns, "more": max(0, data.X.shape[1] - _HOVER_COLUMNS)}

    payload = remembered("hover", view.key, details) | {
        "token": _token(view),
        "selected": selected_rows(view).tolist(),
    }
    component = st.components.v2.component("linked_panels", js=_SCRIPT)
    component(key="linking", data=payload, on_selection_change=lambda: None, height=0)


def figure(view: View, row: int, caption: str = "") -> str:
    data = view.study.data
    label = escaped(data.label_text[row], 30)
    if not data.multilabel and data.labelled[row]:
        label = class_name(data.codes[row], data.label_text[row])
    name = escaped(data.ids[row], 200)
    return f'<figure title="{name}"><img src="{view.thumbnail(row)}" alt="{name}">{label}{caption}</figure>'


def rows_frame(data: Dataset, rows: Array | Sequence[int]) -> pd.DataFrame:
    frame = pd.DataFrame(data.X[rows, :100], columns=data.feature_names[:100])
    for name, values in (("label", data.label_text), ("id", data.ids)):
        frame.insert(0, f"{name} " if name in frame else name, values[rows])
    return frame


def show_selection(view: View) -> None:
    rows, data = selected_rows(view), view.study.data
    if not len(rows):
        return

    def clear() -> None:
        st.session_state["selections-cleared"] = st.session_state.get("selections-cleared", 0) + 1

    with st.container(border=True, key="selection"):
        with st.container(horizontal=True, vertical_alignment="center"):
            cut = f" (the first {_GALLERY} are shown)" if data.images and len(rows) > _GALLERY else ""
            st.markdown(f"**{count(len(rows), view.study.noun)} selected**{cut}", width="stretch")
            st.download_button(
                "Download selection",
                lambda: csv_files.dataset_csv(data, rows).encode("utf-8-sig"),
                "selection.csv",
                "text/csv",
                on_click="ignore",
                icon=":material/download:",
            )
            st.button("Clear selection", on_click=clear)
        if data.images is None:
            st.dataframe(rows_frame(data, rows), hide_index=True, height=min(260, 38 + 35 * len(rows)))
        else:
            st.html(f'<div class="gallery">{"".join(figure(view, row) for row in rows[:_GALLERY])}</div>')
