import streamlit as st

from mcda.data.dataset import Dataset
from mcda.lessons.findings import FEATURE_COUNTS, NullSpace
from mcda.methods.registry import METHODS
from mcda.plots import teaching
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


def show(settings: Settings) -> tuple[Dataset, str]:
    left, right = st.columns(2, gap="large")
    with left:
        n = settings.control(st.slider, "n", "Samples, n", _SAMPLES[0], _SAMPLES[-1], step=3, default=30)
    with right:
        p = settings.control(st.slider, "p", "Features, p", FEATURE_COUNTS[0], FEATURE_COUNTS[-1], step=10, default=100)
    lesson = _lesson(n, p)
    places = cards.grid("null", 4)
    with places[0]:
        cards.title("Spread within classes")
        room.chart(teaching.spectrum(lesson.spectrum), "spectrum", "The eigenvalues of the within-class scatter")
    with places[1]:
        cards.title("Size of the null space")
        room.chart(
            teaching.null_sizes(FEATURE_COUNTS, n - 3, p, lesson.null_size),
            "null-size",
            "Predicted and measured size",
        )
        st.html(f'<div class="closest">{p} − ({n} − 3) = {p - n + 3}; measured <b>{lesson.null_size}</b></div>')
    for place, key, picture in zip(places[2:], ("nlda", "mcda"), (lesson.nlda, lesson.mcda), strict=True):
        with place:
            cards.title(METHODS[key].name)
            if isinstance(picture, str):
                cards.absent(METHODS[key], picture)
            else:
                room.picture(lesson.study, picture, key)
    cards.legend(lesson.study)
    return lesson.study.data, lesson.conclusion
