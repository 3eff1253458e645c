from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import streamlit as st

from mcda import exports
from mcda.model import Model
from mcda.plots.projection import side_by_side, standalone_html
from mcda.samples import SAMPLES
from mcda.script import reproducing_script
from pages.parts import cards
from pages.parts.view import View

_SCRIPT = (Path(__file__).parent / "figure_buttons.js").read_text(encoding="utf-8")
_BUTTONS = '<button data-format="svg">Figure (SVG)</button> <button data-format="png">Figure (PNG)</button>'
_STYLE = """
button { font: inherit;
  font-size: .875rem; color: var(--st-text-color); background: none; cursor: pointer; margin: 0 .2rem .2rem 0;
  padding: 0 .75rem; min-height: 2.5rem; border: 1px solid var(--st-border-color); border-radius: .5rem; }
button:hover { background: var(--st-secondary-background-color); }
"""


def download(label: str, make: Callable[[], str | bytes], name: str) -> None:
    """A button that makes its file only when pressed."""

    def content() -> bytes:
        made = make()
        # Excel reads a CSV as UTF-8 only if it starts with the mark.
        return made if isinstance(made, bytes) else made.encode("utf-8-sig" if name.endswith(".csv") else "utf-8")

    mime = {"csv": "text/csv", "html": "text/html", "py": "text/x-python"}.get(name.rpartition(".")[2])
    st.download_button(label, content, name, mime or "application/octet-stream", on_click="ignore")


def show(view: View) -> None:
    study, pictures, picked = view.study, view.pictures, view.picked
    figure = side_by_side(study, pictures, replace(view.look, webgl=False))
    is_sample = picked.origin in SAMPLES
    places = cards.grid("keep", 4)
    with places[0]:
        cards.title("The figure", "All panels on white, with legend and evidence. The web page works offline.")
        st.components.v2.component("figure_buttons", html=_BUTTONS, css=_STYLE, js=_SCRIPT)(data=figure.to_json())
        download("Web page (HTML)", lambda: standalone_html(figure), "pictures.html")
    with places[1]:
        cards.title("The numbers", "Each sample's place in each picture, and each method's score.")
        download("Coordinates (CSV)", lambda: exports.pictures_csv(study, pictures), "coordinates.csv")
        download("Scores (CSV)", lambda: exports.scores_csv(study, pictures), "scores.csv")
    with places[2]:
        link = " For a sample, this page's address does the same." if is_sample else ""
        cards.title("The recipe", f"A few lines of Python that draw these pictures again.{link}")
        script = reproducing_script(study, pictures, picked.path, picked.load_options, sample=is_sample)
        download("Script (Python)", lambda: script, "pictures.py")
        if picked.origin == "lesson":
            download("Its data (CSV)", lambda: exports.dataset_csv(study.data), "lesson.csv")
    with places[3]:
        cards.title("The model", "Places and classifies new data later: under New data, or with mcda apply.")
        picture = view.choose_picture()
        download("Model file (npz)", lambda: Model.of(study, picture).to_bytes(), f"{picture.method.key}-model.npz")
