"""Plotly figures on a page.

``st.plotly_chart`` rebuilds a chart whenever its figure changes, and draws it twice, first at a guessed size.
That made every slider flicker and take twice as long, so a small component draws them instead.
"""

import json
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

_SCRIPT = (Path(__file__).parent / "chart.js").read_text(encoding="utf-8")


_PLAIN = "plain-charts"


def _draw_plainly() -> None:
    """The script found no Plotly in the page. Streamlit's own charts are slower, but they show."""
    st.session_state[_PLAIN] = True


def _load_plotly() -> None:
    """A hidden, empty chart, once a run. It makes the browser load Streamlit's copy of Plotly."""
    if "plotly" in st.session_state["drawn"]:
        return
    st.session_state["drawn"].add("plotly")
    blank = go.Figure(layout={"template": {}, "xaxis": {"visible": False}, "yaxis": {"visible": False}})
    st.plotly_chart(blank, key="plotly-loader", theme=None, config={"staticPlot": True}, alt="Empty")


def chart(
    figure: go.Figure | str, key: str, alt: str, *, tools: bool = False, width: int | None = None, room: bool = False
) -> None:
    """Draw a figure, or its JSON. For some keys style.css sets the height in place of the figure's own.

    For a ``room``, text is larger, and it grows with the screen as markers and lines do.
    """
    if st.session_state.get(_PLAIN):
        st.plotly_chart(
            json.loads(figure) if isinstance(figure, str) else figure, key=f"plain-{key}", theme=None, alt=alt
        )
        return
    _load_plotly()
    data = {
        "figure": figure if isinstance(figure, str) else figure.to_json(),
        "alt": alt,
        "tools": tools,
        "room": room,
    }
    component = st.components.v2.component(
        "plotly_figure", html='<div class="chart" role="figure"></div>', js=_SCRIPT, isolate_styles=False
    )
    component(key=key, data=data, width=width or "stretch", on_no_plotly_change=_draw_plainly)
