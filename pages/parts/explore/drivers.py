import numpy as np
import streamlit as st

from mcda._text import count
from mcda.data.dataset import label_text
from mcda.evaluation.insight import feature_weights, is_layout, mistakes
from mcda.evaluation.study import Picture
from mcda.plots import charts, glyphs
from pages.parts.charts import cards, linked_panels
from pages.parts.charts.drawing import chart
from pages.parts.explore.view import View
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

    st.subheader("What moves a point along each axis?", anchor=False)
    picture = view.choose_picture()
    _weights(view, picture)
    st.subheader(f"Where does {picture.method.name} go wrong?", anchor=False)
    _mistakes(view, picture)


def _weights(view: View, picture: Picture) -> None:
    if not picture.has_axes:
        st.caption(f"{picture.method.name} is not linear: its axes are no sums of features. Choose another method.")
        return
    data, weights = view.study.data, feature_weights(view.study, picture)
    extractor = (data.extractor or {}).get("name")
    if extractor and extractor not in _HOW_TO_READ:
        st.caption(
            "A network's features have no place in the image, so there is no map of them. Choose HOG to see one."
        )
        return
    st.caption(
        f"{_HOW_TO_READ.get(extractor or '', 'A bar is how far one standard deviation of a feature moves a point.')} "
        "Orange pushes right or up, blue left or down. Correlated features can share or cancel weight."
    )
    for axis, (place, name) in enumerate(
        zip(cards.grid("weights", 2), ("Left to right", "Bottom to top"), strict=True)
    ):
        with place:
            cards.title(name, "" if axis < picture.own_axes else "A principal axis, added to make a picture")
            if extractor and (image := glyphs.draw(extractor, weights[axis], signed=True)):
                with st.container(horizontal_alignment="center"):
                    st.image(image, width=300, alt=f"Weights of axis {axis + 1} on the image grid")
            else:
                bars = charts.top_features(weights[axis], data.feature_names, np.abs(weights).max())
                chart(bars, f"weights-{axis}", f"The features that weigh most on axis {axis + 1}")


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
