from dataclasses import replace

import streamlit as st

from mcda.plots.projection import panel, panel_3d
from pages.parts.charts import cards
from pages.parts.charts.drawing import chart
from pages.parts.explore.view import View


def show(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        picture = view.choose_picture()
        dims = view.settings.control(st.segmented_control, "dims", "View", [2, 3], default=2, format_func="{}-D".format)
    study, look = view.study, replace(view.look, zoom=1.4)
    cards.legend(study)
    if dims == 2:
        chart(
            panel(study, picture, look, height=600),
            "linked-large",
            f"{picture.method.name}, enlarged",
            tools=True,
        )
    elif not isinstance(solid := view.picture(picture.method.key, 3), str):
        chart(panel_3d(study, solid, look), "solid", f"{solid.method.name} in three dimensions")
        st.caption("Fitted afresh with three axes. Drag to turn it.")
        picture = solid
    st.html(f"<div>{cards.score(study, picture)}{cards.closest(study, picture)}</div>")
