"""Drawing for a projector."""

import plotly.graph_objects as go
import streamlit as st

from mcda.evaluation.study import Picture, Study
from mcda.plots.projection import Look, panel
from pages.parts.charts import cards, drawing


def chart(figure: go.Figure, key: str, alt: str) -> None:
    """A chart whose height follows the screen's."""
    drawing.chart(figure, f"tall-{key}", alt, room=True)


def picture(study: Study, shown: Picture, key: str, *, held_out: bool = True, closest: bool = False) -> None:
    chart(
        panel(study, shown, Look(held_out=held_out, zoom=1.5)),
        key,
        f"{shown.method.name}'s picture",
    )
    if held_out:
        st.html(cards.score(study, shown) + (cards.closest(study, shown) if closest else ""))
