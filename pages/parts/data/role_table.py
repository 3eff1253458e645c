"""A table's first rows, with each column's role above it, to be changed with one click."""

from pathlib import Path
from typing import Any

import streamlit as st

from mcda._text import shorten
from mcda.data.dataset import ColumnRole, Dataset
from mcda.data.table import Table
from pages.parts.shell.session import Settings

_HERE = Path(__file__).parent
_SCRIPT, _STYLE = ((_HERE / f"role_table.{ending}").read_text(encoding="utf-8") for ending in ("js", "css"))
_MOST_COLUMNS, _ROWS = 60, 6
ROLES = {
    "feature": "What the pictures are computed from",
    "label": "The class of each row",
    "group": "Rows with one value here, such as a patient's, never fall on both sides of a split",
    "batch": "When or where a row was measured. It is checked against the label",
    "id": "Names the rows",
    "metadata": "Kept, but not used in any fit",
}
_SETTING = {"label": "label", "group": "group", "batch": "batch", "id": "id_column"}


def show(settings: Settings, table: Table, data: Dataset | None, key: str = "roles") -> None:
    roles = data.roles if data else {}
    unknown = ColumnRole("metadata", "")
    # Of a wide table, the columns that are no features say most.
    by_interest = sorted(
        range(len(table.columns)), key=lambda c: roles.get(table.columns[c], unknown).role == "feature"
    )
    columns = []
    for column in sorted(by_interest[:_MOST_COLUMNS]):
        name = table.columns[column]
        role = roles.get(name, unknown)
        cells = [shorten(text, 40) for text in table.cells[:_ROWS, column].text()]
        columns.append({"name": name, "role": role.role if data else "", "reason": _why(role), "cells": cells})

    def changed() -> None:
        change: dict[str, Any] = st.session_state[key]["change"] or {}
        if change.get("name") in table.columns and change.get("role") in ROLES:
            assign(settings, data, change["name"], change["role"])

    component = st.components.v2.component("role_table", html='<div class="roles"></div>', css=_STYLE, js=_SCRIPT)
    component(key=key, data={"columns": columns, "roles": ROLES}, on_change_change=changed)
    shown = f"{len(columns)} of {len(table.columns):,} columns and " if len(columns) < len(table.columns) else ""
    st.caption(f"Click a role to change it. Shown: {shown}the first of {len(table.cells):,} rows.")


def _why(role: ColumnRole) -> str:
    return f"unsure: {role.reason}" if role.confidence <= 0.5 else role.reason


def assign(settings: Settings, data: Dataset | None, name: str, role: str) -> None:
    for setting in ("group", "batch", "id_column", "text"):
        if settings.get(setting) == name:
            del settings[setting]
    for setting in ("include", "exclude", "label_columns"):
        settings[setting] = [other for other in settings.get(setting, ()) if other != name]
    if role != "label" and name in (settings.get("label"), *(data.label_columns if data else ())):
        settings.pop("label", None)
        if role == "metadata":  # left to the guess, it would be the label again
            settings["label"] = False
    if role == "label":
        settings["label_columns"] = []
    if role in _SETTING:
        settings[_SETTING[role]] = name
    else:
        settings["include" if role == "feature" else "exclude"].append(name)
