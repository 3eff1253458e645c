from dataclasses import replace
from pathlib import Path

import streamlit as st

from mcda.export import csv_files
from mcda.export.model import Model
from mcda.export.script import reproducing_script
from mcda.plots.projection import side_by_side, standalone_html
from mcda.samples import SAMPLES
from pages.parts.charts import cards
from pages.parts.explore.view import View
from pages.parts.shell.downloads import download

_SCRIPT = (Path(__file__).parent / "figure_buttons.js").read_text(encoding="utf-8")
_BUTTONS = '<button data-format="svg">Figure (SVG)</button> <button data-format="png">Figure (PNG)</button>'
_STYLE = """
button { font: inherit;
  font-size: .875rem; color: var(--st-text-color); background: none; cursor: pointer; margin: 0 .2rem .2rem 0;
  padding: 0 .75rem; min-height: 2.5rem; border: 1px solid var(--st-border-color); border-radius: .5rem; }
button:hover { background: var(--st-secondary-background-color); }
"""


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
        download("Coordinates (CSV)", lambda: csv_files.pictures_csv(study, pictures), "coordinates.csv")
        download("Scores (CSV)", lambda: csv_files.scores_csv(study, pictures), "scores.csv")
    with places[2]:
        link = " For a sample, this page's address does the same." if is_sample else ""
        cards.title("The recipe", f"A few lines of Python that draw these pictures again.{link}")
        script = reproducing_script(study, pictures, picked.path, picked.load_options, sample=is_sample)
        download("Script (Python)", lambda: script, "pictures.py")
        if picked.origin == "lesson":
            download("Its data (CSV)", lambda: csv_files.dataset_csv(study.data), "lesson.csv")
    with places[3]:
        cards.title("The model", "Places and classifies new data later: under New data, or with mcda apply.")
        picture = view.choose_picture()
        download("Model file (npz)", lambda: Model.of(study, picture).to_bytes(), f"{picture.method.key}-model.npz")
