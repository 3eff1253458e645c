import streamlit as st

from mcda.data.dataset import Dataset
from mcda.lessons.findings import LARGE_GAMMA, Mirage
from pages.parts.charts import cards
from pages.parts.lessons import room
from pages.parts.shell import url_settings
from pages.parts.shell.session import Settings

TITLE = "A picture of nothing"
QUESTION = "60 samples in 200 features land on three spots, one a class. Is it real?"
MATHEMATICS = r"""
With $p \ge n-1$, the equations "row $i$ lands on the point of its class" have a solution for any labels whatever:
there are more unknowns in each axis than there are rows. So a clean picture of the fitted rows is no evidence.

As $\gamma \to \infty$, MCDA's penalty $\gamma\,\mathrm{tr}(G^\top S_w G)$ becomes NLDA's constraint, and it is
fooled in the same way.

Only rows that the fit never saw can tell. Cross-validation makes such rows out of the fitted ones, by leaving out a
third at a time.
"""
LINK = {"labels": url_settings.one_of(["shuffled", "real"]), "reveal": url_settings.SWITCH}
_lesson = st.cache_resource(max_entries=2, show_spinner=False)(Mirage)


def show(settings: Settings) -> tuple[Dataset, str]:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        labels = settings.control(
            st.segmented_control,
            "labels",
            "Labels",
            ["shuffled", "real"],
            default="shuffled",
            format_func=str.title,
        )
        reveal = settings.control(st.toggle, "reveal", "Reveal the held-out points", default=False)
    lesson = _lesson(labels == "shuffled")
    titles = "NLDA", f"MCDA, gamma × {LARGE_GAMMA:,.0f}"
    for place, title, picture in zip(cards.grid("mirage", 2), titles, (lesson.nlda, lesson.mcda), strict=True):
        with place:
            cards.title(title)
            room.picture(lesson.study, picture, picture.method.key, held_out=reveal)
    cards.legend(lesson.study, held_out=reveal)
    return lesson.study.data, lesson.conclusion(reveal)
