from dataclasses import replace
from functools import partial

import streamlit as st

from mcda.export import csv_files
from mcda.export.model import Model
from mcda.export.report import report_html
from mcda.export.script import reproducing_script
from mcda.plots import paper
from mcda.plots.projection import side_by_side, standalone_html
from mcda.samples import SAMPLES
from pages.parts.charts import cards
from pages.parts.explore import new_data
from pages.parts.explore.view import View
from pages.parts.shell.downloads import download


def show(view: View) -> None:
    study, pictures, picked = view.study, view.pictures, view.picked
    look, is_sample = replace(view.look, webgl=False), picked.origin in SAMPLES
    places = cards.grid("keep", 4)

    def figure(kind: str) -> bytes:
        return paper.figure_bytes(paper.paper_figure(study, pictures, look, width), kind)

    with places[0]:
        cards.title("The figure", "All panels, lettered, with named axes and a legend. The PNG has 300 dpi.")
        width = view.settings.control(
            st.number_input, "width", "Width in mm", *paper.WIDTHS_MM, default=paper.WIDTH_MM, step=5
        )
        with st.container(horizontal=True, gap="xsmall"):
            for kind in paper.FORMATS:
                download(kind.upper(), partial(figure, kind), f"pictures.{kind}")
        download("Web page (HTML)", lambda: standalone_html(side_by_side(study, pictures, look)), "pictures.html")
    with places[1]:
        cards.title("The results", "The report is one offline page: pictures, evidence, features, doubts and methods.")
        download("Report (HTML)", lambda: report_html(study, pictures, look), "report.html")
        download("Coordinates (CSV)", lambda: csv_files.pictures_csv(study, pictures), "coordinates.csv")
        download("Scores (CSV)", lambda: csv_files.scores_csv(study, pictures), "scores.csv")
    with places[2]:
        link = " For a sample, this page's address does the same." if is_sample else ""
        cards.title("The recipe", f"A few lines of Python that draw these pictures again.{link}")
        script = reproducing_script(
            study, pictures, picked.path, picked.load_options, sample=is_sample, look=look, width_mm=width
        )
        download("Script (Python)", lambda: script, "pictures.py")
        if picked.reader is None:
            download("Its data (CSV)", lambda: csv_files.dataset_csv(study.data), str(picked.path))
    with places[3]:
        cards.title("The model", "Places and classifies new data later: below, or with mcda apply.")
        picture = view.choose_picture()
        download("Model file (npz)", lambda: Model.of(study, picture).to_bytes(), f"{picture.method.key}-model.npz")
    if study.has_labels and view.settings.control(st.toggle, "apply", "Apply a model to new data", default=False):
        new_data.show(view, picture)
