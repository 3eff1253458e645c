"""The lines round the pictures that say what may flatter them, and what they leave out."""

import streamlit as st

from mcda.evaluation.assessment import assess_picture, cautions_of, told_by_batch
from mcda.evaluation.evidence import flattening, flattening_cost
from pages.parts.explore.view import View
from pages.parts.shell import text
from pages.parts.shell.navigation import page_path

_MUCH = 0.05


def cautions(view: View) -> None:
    study, data = view.study, view.study.data
    if not study.has_labels or not view.pictures:
        return
    found = cautions_of(study)
    if study.held.any():
        found = max((assess_picture(study, picture) for picture in view.pictures), key=lambda each: each.score).cautions
    for place, caution in enumerate(found):
        if data.likely_groups and "may belong together" in caution:
            continue  # the reader's question above says so, with its button
        with st.container(horizontal=True, vertical_alignment="center", key=f"question-caution-{place}"):
            st.caption(text.remarks(caution), width="content")
            if place == 0 and told_by_batch(study) is not None:
                grouped = ({"group": data.batch_column},)
                st.button(
                    "Hold out whole batches",
                    key="answer-batch",
                    on_click=view.picked.settings.update,
                    args=grouped,
                    type="tertiary",
                )


def cost_of_flattening(view: View) -> None:
    """Where two straight axes lose much, it leads to the Map."""
    picture = view.picture("mcda") if "mcda" in view.methods else ""
    if isinstance(picture, str) or not (cost := flattening(view.study, picture)):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"**What flattening costs.** {text.markdown(flattening_cost(*cost))}", width="content")
        if cost[1].score - cost[0].score > _MUCH and not view.study.data.multilabel:
            st.page_link(page_path("map"), label="The Map keeps more of it", icon=":material/map:")
