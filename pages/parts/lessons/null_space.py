import streamlit as st

from mcda.data.dataset import Dataset
from mcda.lessons.findings import FEATURE_COUNTS, NullSpace, learning_curves
from mcda.methods.registry import METHODS
from mcda.plots.style import BLUE, COLOURS, PINK
from pages.parts.charts import cards
from pages.parts.lessons import room
from pages.parts.shell import url_settings
from pages.parts.shell.session import Settings

TITLE = "No null space"
QUESTION = "What happens to NLDA as more samples arrive?"
MATHEMATICS = r"""
NLDA keeps to the null space of $S_w$: the directions in which no class has any spread.

$S_w$ is a sum over $n$ deviations from $K$ class means, so its rank is at most $n-K$. Its null space therefore has at
least $p-(n-K)$ dimensions, and for noisy data exactly that many. At $p \le n-K$ none are left.

MCDA turns the constraint $G^\top S_w G = 0$ into the penalty $\gamma\,\mathrm{tr}(G^\top S_w G)$, which always has a
minimum. Here $K = 3$, two features differ by class, and $\gamma$ follows the paper's rule.
"""
_SAMPLES = range(15, 181, 3)
LINK = {"n": url_settings.one_of(_SAMPLES), "p": url_settings.one_of(FEATURE_COUNTS)}
_lesson = st.cache_resource(max_entries=40, show_spinner=False)(NullSpace)
_curves = st.cache_resource(max_entries=len(FEATURE_COUNTS), show_spinner=False)(learning_curves)


def show(settings: Settings) -> tuple[Dataset, str]:
    left, right = st.columns(2, gap="large")
    with left:
        n = settings.control(st.slider, "n", "Samples, n", _SAMPLES[0], _SAMPLES[-1], step=3, default=30)
    with right:
        p = settings.control(st.slider, "p", "Features, p", FEATURE_COUNTS[0], FEATURE_COUNTS[-1], step=10, default=100)
    lesson = _lesson(n, p)
    panels = room.panels(lesson.study, ("null space", n, p))
    curve, *places = cards.grid("null", 3)
    with curve:
        curves = [
            {"name": METHODS[key].name, "values": values, "colour": colour}
            for (key, values), colour in zip(_curves(p, tuple(_SAMPLES)).items(), (PINK, BLUE, COLOURS[5]), strict=True)
        ]
        drawn = {"counts": list(_SAMPLES), "curves": curves, "n": n, "last": p + 3}
        room.handled("learning", "null_space.js")(key="learning", data=drawn, on_n_change=lambda: _take(settings))
    for place, key, picture in zip(places, ("nlda", "mcda"), (lesson.nlda, lesson.mcda), strict=True):
        with place:
            cards.title(METHODS[key].name)
            if isinstance(picture, str):
                cards.absent(METHODS[key], f"{n} samples in 3 classes spread in all {p} directions.")
            else:
                room.picture(panels, picture, key)
    panels.legend()
    return lesson.study.data, lesson.conclusion


def _take(settings: Settings) -> None:
    if (n := st.session_state["learning"].get("n")) in _SAMPLES:
        settings["n"] = n
