from dataclasses import replace

import numpy as np
import streamlit as st

from mcda._text import Alert
from mcda.data.dataset import Dataset
from mcda.lessons.findings import Collision, between_trace, closest_distance
from mcda.plots import teaching
from pages.parts.charts import cards
from pages.parts.lessons import room
from pages.parts.shell import url_settings
from pages.parts.shell.session import Settings

TITLE = "Classes collide"
QUESTION = "With too few dimensions for all the classes, who gets sacrificed?"
MATHEMATICS = r"""
Let $d_{ij} = \lVert G^\top(m_i - m_j)\rVert^2$ be the squared distance between two class means in the picture.

**NLDA** maximises $\mathrm{tr}(G^\top S_b G) = \frac1n \sum_{i<j} n_i n_j\, d_{ij}$, an arithmetic mean. One large
distance can pay for a distance of zero.

**MCDA** minimises $\sum_{i<j} n_i n_j / d_{ij}$, the reciprocal of a harmonic mean. One distance near zero ruins it.

Here the noise lies at right angles to the class means, so both methods put each class on one point. They can differ
only when the picture has fewer than $K-1$ dimensions.
"""
_DISTANCES = [step / 4 for step in range(2, 21)]
_ANGLES = range(-90, 91)
LINK = {"k": url_settings.one_of([3, 4]), "far": url_settings.one_of(_DISTANCES), "angle": url_settings.one_of(_ANGLES)}
_lesson = st.cache_resource(max_entries=40, show_spinner=False)(Collision)


def show(settings: Settings) -> tuple[Dataset, str]:
    first, second, third = st.columns(3, gap="large")
    with first:
        cases = {3: "3 classes to 1-D", 4: "4 classes to 2-D"}
        n_classes = settings.control(st.segmented_control, "k", "Case", list(cases), default=3, format_func=cases.get)
    with second:
        label = "Move the far class, C" if n_classes == 3 else "Move the far classes, C and D"
        far = settings.control(st.select_slider, "far", label, _DISTANCES, default=3.0, format_func="{:g}".format)
    lesson = _lesson(n_classes, far)
    names = lesson.study.data.classes.tolist()
    pictures = lesson.nlda, lesson.mcda
    reach = 0.62 * max(np.ptp(picture.class_means, axis=0).max() for picture in pictures)

    if n_classes == 3:
        with third:
            angle = settings.control(st.slider, "angle", "Turn the line", -90, 90, default=30, format="%d°")
        left, middle, right = cards.grid("collision", 3)
        with left:
            cards.title("Each class falls onto the line")
            room.chart(teaching.shadows(lesson.means, angle, names), "shadows", "Three class means and their shadows")
        with middle:
            cards.title("Two averages of the distances")
            degrees = np.arange(-90, 90.5, 0.5)
            room.chart(
                teaching.two_means(degrees, *lesson.averages(degrees), angle),
                "averages",
                "Both averages by angle",
            )
        places = [right, right]
    else:
        places = cards.grid("collision", 2)

    for place, picture in zip(places, pictures, strict=True):
        with place:
            name = picture.method.name
            cards.title(f"{name}'s choice")
            figure = teaching.class_points(picture.class_means, names, reach)
            room.chart(figure, f"{'half' if n_classes == 3 else 'whole'}-{name}", f"The classes as {name} places them")
            spread, gap = between_trace(lesson.study, picture), closest_distance(picture)
            st.html(
                f'<div class="closest tally">Spread, tr(G′SbG): <b>{spread:.1f}</b> &nbsp; '
                f"Closest pair: <b>{gap:.2f}</b></div>"
            )
    data = lesson.study.data
    if n_classes == 3:
        note = "The lesson has one dimension. Two are room enough for three classes, so here NLDA does not fail."
        data = replace(data, notes=[*data.notes, Alert(note)])
    return data, lesson.conclusion
