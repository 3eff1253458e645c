import numpy as np
import streamlit as st

from mcda.data.dataset import Dataset
from mcda.lessons.findings import GAMMA_POWERS, GammaSweep
from mcda.plots import charts, teaching
from mcda.plots.style import axis, rule
from pages.parts.charts import cards
from pages.parts.lessons import room
from pages.parts.shell import url_settings
from pages.parts.shell.session import Settings

TITLE = "What gamma does"
QUESTION = "Push the classes apart, or squeeze each one tight?"
MATHEMATICS = r"""
$$J(G) = \gamma\,\underbrace{\mathrm{tr}(G^\top S_w G)}_{\text{spread within classes}} +
\underbrace{\sum_{i<j} \frac{n_i n_j}{\lVert G^\top(m_i-m_j)\rVert^2}}_{\text{closeness of classes}}$$

At $\gamma \to 0$ only the distances between the means count. At $\gamma \to \infty$ only the null space of $S_w$ is
allowed. The slider gives $\gamma$ as a multiple of the value that makes both terms equal before any projection.

$J$ does not change when the picture is rotated, so each frame of the replay is turned to match the next. Frames are
also scaled to fill the panel.
"""
LINK = {"power": url_settings.one_of(GAMMA_POWERS), "replay": url_settings.SWITCH}
_lesson = st.cache_resource(max_entries=1, show_spinner=False)(GammaSweep)


def show(settings: Settings) -> tuple[Dataset, str]:
    left, right = st.columns([3, 1], gap="large", vertical_alignment="bottom")
    with left:
        label, spell = (
            "Gamma: from “only push apart” to “only the null space”",
            lambda power: f"× {10.0**power:,.7g}",
        )
        power = settings.control(st.select_slider, "power", label, GAMMA_POWERS, default=2, format_func=spell)
    with right:
        replay = settings.control(st.toggle, "replay", "Replay the solver", default=False)
    lesson = _lesson()
    study, picture = lesson.study, lesson.descents[power].picture
    panels = room.panels(study, "gamma")

    if replay:
        with st.container(border=True):
            cards.title("From LDA's picture to MCDA's, step by step")
            figure = teaching.replay(
                *lesson.frames(power), study.training.labels, picture.fit.estimator.objective_history_
            )
            room.chart(figure, "replay", "The solver's steps beside its convergence curve")
    else:
        scales = 10.0 ** np.array(GAMMA_POWERS)
        x_axis, here = axis("gamma", type="log", exponentformat="power", dtick=3), [rule(10.0**power)]
        places = cards.grid("gamma", 3)
        with places[0]:
            cards.title("MCDA")
            room.picture(panels, picture, "mcda")
        with places[1]:
            cards.title("The two terms, before gamma")
            room.chart(charts.terms(lesson.terms, scales, x_axis, shapes=here), "terms", "Both terms against gamma")
        with places[2]:
            cards.title("New points placed right")
            curve = {"held out": (scales, [descent.picture.accuracy for descent in lesson.descents.values()])}
            room.chart(
                charts.accuracy_curves(curve, x_axis, "", shapes=here, showlegend=False),
                "accuracy",
                "Accuracy against gamma",
            )
    panels.legend(held_out=not replay)
    return study.data, lesson.conclusion(power)
