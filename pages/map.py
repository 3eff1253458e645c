"""Map: all the data in one large picture, with the labels to doubt and the means to mend them."""

import streamlit as st

from mcda.errors import InputError, NotApplicableError
from pages.parts.data import picker
from pages.parts.explore import controls
from pages.parts.map import canvas, fitting, saving
from pages.parts.shell import text
from pages.parts.shell.navigation import ensure_routed

ensure_routed()
controls.read_link()
picked = picker.pick()
controls.write_link(picked)
data = picker.introduce(picked)
try:
    atlas = fitting.atlas_of(picked)
except (InputError, NotApplicableError) as error:
    text.problem(error)
    st.stop()

with st.container(gap="xsmall"):
    text.headline(atlas.belief)
    if cautions := [caution for caution in atlas.cautions if not (data.likely_groups and "may belong" in caution)]:
        st.caption(text.remarks(*cautions))
    with st.container():
        new = fitting.newcomers(picked, atlas)
    canvas.show(picked, atlas, new)
    saving.show(picked, atlas)
