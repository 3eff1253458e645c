import streamlit as st

from mcda.data.dataset import Dataset
from mcda.lessons.findings import Shadows
from pages.parts.lessons import room
from pages.parts.shell import url_settings
from pages.parts.shell.session import Settings

TITLE = "What NLDA does"
QUESTION = "Is there a line on which each class's shadow is a single dot?"
MATHEMATICS = r"""
A point $x$ casts its shadow on the line $g$ at $g^\top x$. The shadows' spread within classes is

$$
g^\top S_w\, g = \sum_i \big(g^\top (x_i - m_{y_i})\big)^2
$$

It is zero only if $g$ is at right angles to every deviation $x_i - m_{y_i}$. Such lines make up the **null space**.

$n$ points in $K$ classes deviate in $n-K$ directions. Four points leave $3 - 2 = 1$ line, and five leave none.
"""
LINK = {"extra": url_settings.SWITCH}
_lesson = st.cache_resource(max_entries=2, show_spinner=False)(Shadows)


def show(settings: Settings) -> tuple[Dataset, str]:
    lesson = _lesson(settings.control(st.toggle, "extra", "Add one point to A", default=False))
    data = lesson.study.data
    drawn = {"points": data.X.tolist(), "codes": data.codes.tolist(), "best": lesson.tightest.tolist()}
    room.handled("opener", "opener.js")(key="opener", data=drawn | {"hasNullSpace": lesson.has_null_space})
    return data, lesson.conclusion
