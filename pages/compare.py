"""Compare: the paper's protocol on the data chosen in the sidebar."""

from functools import partial

import streamlit as st

from mcda.analysis.comparison import default_dims
from mcda.errors import InputError
from mcda.methods.registry import METHODS, made_for
from pages.parts.compare import results, runs
from pages.parts.data import picker
from pages.parts.explore import controls
from pages.parts.shell import session, text
from pages.parts.shell.navigation import ensure_routed
from pages.parts.shell.session import Settings

ensure_routed()
controls.read_link()
picked, settings = picker.pick(), Settings.named("compare")
picker.introduce(picked)
analysis = picked.analysis.using(classes=picked.classes)
if picked.classes:
    st.caption(text.remarks(f"Only the {len(picked.classes)} classes chosen in Explore are compared."))
try:
    data, n_folds = analysis.compare().data, analysis.compare().n_folds
except InputError as error:
    text.problem(error)
    st.stop()

st.markdown(
    f"**Which method suits this data?** Each is fitted {n_folds} times, and scored by 3 nearest neighbours on the "
    "part it did not see. Parameters are tuned inside each fit, by the same search for every method."
    + (" The data’s own training and test sets are pooled here." if data.held_out is not None else "")
)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    most = default_dims(data)
    sizes = {"most": f"{most} (classes − 1)" if most == len(data.classes) - 1 else str(most)} | (
        {} if most == 2 else {"two": "2"}
    )
    size = settings.control(
        st.segmented_control, "dims", "Dimensions", list(sizes), default="most", format_func=sizes.get
    )
    ranges = {False: "Usual: 7 values", True: "The paper's: 21 values"}
    hint = "The paper tries gamma itself from 1e-10 to 1e10. Every other method's parameter then gets that range too."
    wide = settings.control(
        st.segmented_control, "wide", "Tuning", list(ranges), default=False, format_func=ranges.get, help=hint
    )
    with st.popover("Methods"):
        spell = {key: method.name for key, method in METHODS.items()}.get
        usual, name = made_for(data.multilabel), f"methods-{data.multilabel}"
        methods = settings.control(
            st.multiselect,
            name,
            "Methods to compare",
            list(METHODS),
            default=usual,
            format_func=spell,
            width=420,
        )
    hint = "PLS-DA, KernelMCDA, t-SNE and the map. The last two always draw in 2-D."
    slow = settings.control(st.toggle, "slow", "Add the slow methods", default=False, help=hint)
    button_place = st.container(width="content")

dims = 2 if size == "two" else most
comparison = analysis.compare(methods, dims, slow=slow, wide=wide)
runs.offer("ranking", comparison, "Run the comparison", button_place, partial(results.ranking, picked))
if not comparison.outcomes:
    st.caption(f"{len(comparison.trials) - 1} methods are ready, and the unprojected features to hold them against.")
    st.stop()
results.downloads(comparison)

tabs = session.tabs("compare-tab", ["Confusion matrix", "Accuracy against dimension", "Accuracy against gamma"])
if tabs[0].open:
    with tabs[0]:
        results.confusion(comparison, settings)
if tabs[1].open:
    with tabs[1]:
        figure_6 = ["mcda", "mlda", "mddm"] if data.multilabel else ["mcda", "lda", "traceratio"]
        swept = settings.control(
            st.multiselect,
            f"swept-{data.multilabel}",
            "Methods",
            list(METHODS),
            default=figure_6,
            format_func=spell,
            max_selections=7,
        )
        sweep = analysis.compare_dimensions(swept or figure_6, wide=wide)
        runs.offer("dimensions", sweep, "Run the sweep", st.container(), results.by_dimension)
if tabs[2].open:
    with tabs[2]:
        st.caption("MCDA with gamma held fixed. This shows how much gamma matters; the ranking never chooses by it.")
        runs.offer(
            "gammas", analysis.compare_gammas(dims, wide=wide), "Run the sweep", st.container(), results.by_gamma
        )
