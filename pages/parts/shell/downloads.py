"""Files that a visitor takes away."""

from collections.abc import Callable

import streamlit as st


def download(label: str, make: Callable[[], str | bytes], name: str) -> None:
    """A button that makes its file only when pressed."""

    def content() -> bytes:
        made = make()
        # Excel reads a CSV as UTF-8 only if it starts with the mark.
        return made if isinstance(made, bytes) else made.encode("utf-8-sig" if name.endswith(".csv") else "utf-8")

    mime = {
        "csv": "text/csv",
        "html": "text/html",
        "py": "text/x-python",
        "svg": "image/svg+xml",
        "pdf": "application/pdf",
        "png": "image/png",
    }.get(name.rpartition(".")[2])
    st.download_button(label, content, name, mime or "application/octet-stream", on_click="ignore")
