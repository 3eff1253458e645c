"""The lines round the pictures that say what may flatter them, and what they leave out."""

import streamlit as st

from mcda.evaluation.assessment import assess_picture, cautions_of, told_by_batch
from mcda.evaluation.evidence import flattening, flattening_cost
from pages.parts.explore.view import View
from pages.parts.shell import text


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
    picture = view.picture("mcda") if "mcda" in view.methods else ""
    if not isinstance(picture, str) and (cost := flattening(view.study, picture)):
        st.markdown(f"**What flattening costs.** {text.markdown(flattening_cost(*cost))}")
