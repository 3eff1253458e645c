import numpy as np
import streamlit as st

from mcda._text import count
from mcda.data.dataset import label_text
from mcda.evaluation.importance import importance
from mcda.evaluation.insight import is_layout, mistakes
from mcda.evaluation.study import Picture
from mcda.export import csv_files
from mcda.plots import charts, glyphs
from mcda.plots.tables import features_table
from pages.parts.charts import cards, linked_panels
from pages.parts.charts.drawing import chart
from pages.parts.explore.view import View
from pages.parts.shell.downloads import download
from pages.parts.shell.session import remembered
from pages.parts.shell.text import escaped

_MOST_MISTAKES = 18
_HOW_TO_READ = {
    "hog": "Each stroke is an edge at that place and slant.",
    "gist": "Each stroke is texture at that place and slant, summed over scales.",
    "pixels": "Each square is a pixel's brightness.",
}


def show(view: View) -> None:
    study = view.study
    st.subheader("Which classes does each method keep apart?", anchor=False)
    st.caption(
        "The gap between each two class means, as a share of the widest. The redder a cell, the closer that pair."
    )
    present = study.training.present
    measurable = [picture for picture in view.pictures if not is_layout(picture)]
    for place, picture in zip(cards.grid("distances", len(measurable)), measurable, strict=True):
        with place:
            cards.title(picture.method.name)
            distances = charts.distance_map(picture.distances[np.ix_(present, present)], study.data.classes[present])
            chart(distances, f"distances-{picture.method.key}", "Distances between class means")

    st.subheader("Which features go with the picture?", anchor=False)
    picture = view.choose_picture()
    _weights(view, picture)
    st.subheader(f"Where does {picture.method.name} go wrong?", anchor=False)
    _mistakes(view, picture)


def _weights(view: View, picture: Picture) -> None:
    study, data = view.study, view.study.data
    with st.spinner("Resampling"):
        found = remembered("importance", view.key_of(picture.method.key), lambda: importance(study, picture), keep=4)
    if (extractor := (data.extractor or {}).get("name", "")) in _HOW_TO_READ:
        st.caption(f"{_HOW_TO_READ[extractor]} Orange goes with right or up, blue with left or down.")
        places = cards.grid("weights", len(found.correlations))
        for place, name, values in zip(places, ("Left to right", "Bottom to top"), found.correlations, strict=False):
            with place, st.container(horizontal_alignment="center"):
                cards.title(name)
                if image := glyphs.draw(extractor, values, signed=True):
                    st.image(image, width=300, alt=f"{name}: correlations on the image grid")
    ranking, boxes = cards.grid("features", 2)
    with ranking:
        how = f"Correlations with the axes. Stable: how often it stays in the top {found.top} on resampling."
        cards.title("The strongest", how)
        st.html(features_table(found, data.feature_names, 10))
        download(
            "All features (CSV)", lambda: csv_files.records_csv(csv_files.feature_records(data, found)), "features.csv"
        )
    with boxes:
        names = [data.feature_names[i] for i in found.order]
        name = view.picked.settings.control(st.selectbox, "boxed", "Show by class", names, default=names[0])
        codes = study.training.present[:60]
        members = [
            study.usable & (study.labels[:, code] > 0 if data.multilabel else study.labels == code) for code in codes
        ]
        values = data.X[:, data.feature_names.index(name)]
        chart(
            charts.box_plot(values, members, data.classes[codes].tolist(), codes.tolist(), name),
            "boxes",
            "One feature by class",
        )


def _mistakes(view: View, picture: Picture) -> None:
    study, data = view.study, view.study.data
    if not study.held.any():
        st.caption("Mistakes show on held-out rows, and here every row is fitted.")
        return
    found = mistakes(study, picture)
    if not found:
        st.caption(f"Nowhere: it gets all {len(picture.correct):,} held-out {study.noun}s right.")
        return
    given = label_text(np.array([mistake.predicted for mistake in found]), data.classes)
    cut = f" The first {_MOST_MISTAKES} are shown." if data.images and len(found) > _MOST_MISTAKES else ""
    st.caption(
        f"It gets {count(len(found), f'held-out {study.noun}')} wrong. "
        f"Each is beside its three nearest fitted neighbours.{cut}"
    )
    if data.images is None:
        table = [
            {"id": data.ids[m.row], "is": data.label_text[m.row], "taken for": label}
            | {f"neighbour {i}": f"{data.ids[row]} ({data.label_text[row]})" for i, row in enumerate(m.neighbours, 1)}
            for m, label in zip(found, given, strict=True)
        ]
        st.dataframe(table, hide_index=True)
        return
    cases = (
        linked_panels.figure(view, mistake.row, f"<br>taken for {escaped(label or 'nothing', 30)}")
        + "".join(linked_panels.figure(view, row) for row in mistake.neighbours)
        for mistake, label in zip(found[:_MOST_MISTAKES], given, strict=False)
    )
    st.html('<div class="gallery">' + "".join(f'<div class="case">{case}</div>' for case in cases) + "</div>")
