"""What a visitor takes away from the Map."""

import streamlit as st

from mcda.evaluation.atlas import Atlas
from mcda.export import csv_files, workspace
from mcda.export.map_page import map_html
from pages.parts.charts.components import thumbnails_of
from pages.parts.data.picker import Picked
from pages.parts.shell.downloads import download


def show(picked: Picked, atlas: Atlas) -> None:
    data, settings = picked.data, picked.settings
    assert data is not None
    jpegs = thumbnails_of(data, settings.name)

    def saved() -> bytes:
        chosen = {name: settings.get(name) for name in ("colour", "standardise")}
        return workspace.Workspace(data, atlas, settings.get("decisions", {}), chosen).to_bytes(jpegs)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        download("Save workspace", saved, f"workspace{workspace.SUFFIX}")
        download(
            "Corrected labels (CSV)", lambda: csv_files.labels_csv(data, settings.get("decisions", {})), "labels.csv"
        )
        download("Web page (HTML)", lambda: map_html(data, atlas), "map.html")
        st.caption("To go on later, drop the workspace under Your data.", width="content")
