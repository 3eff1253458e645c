"""Explore: the methods side by side, each with its evidence."""

from dataclasses import replace

import streamlit as st

from mcda._text import listing, quote
from mcda.evaluation.evidence import poor, verdict
from mcda.evaluation.insight import is_layout, optimality, same_mean_pairs
from mcda.evaluation.study import Picture, Study
from mcda.methods.harmonic import MCDA
from mcda.methods.registry import METHODS
from mcda.plots.projection import MOST_POINTS, collapsed, panel
from pages.parts.charts import cards, linked_panels
from pages.parts.charts.drawing import chart
from pages.parts.data import picker
from pages.parts.explore import (
    belief,
    closer_look,
    controls,
    convergence,
    data_tab,
    drivers,
    evidence_notes,
    keep,
    new_data,
)
from pages.parts.explore.view import View
from pages.parts.shell import text
from pages.parts.shell.navigation import ensure_routed
from pages.parts.shell.session import remembered, tabs

TABS = {
    "Convergence": convergence,
    "Closer look": closer_look,
    "Can I believe it?": belief,
    "What drives it?": drivers,
    "New data": new_data,
    "Keep it": keep,
    "Data": data_tab,
}
SPELLED_OUT = {
    "pca": "principal components",
    "lda": "linear discriminants",
    "nlda": "null-space LDA",
    "mcda": "harmonic-mean LDA",
}


def remarks(view: View) -> list[str]:
    study, found = view.study, list(view.study.notes)
    if study.classes:
        found.append(f"Only {len(study.classes)} of the {len(study.data.classes)} classes are fitted and shown.")
    if view.gamma is not None and "mcda" in view.methods:
        found.append("MCDA's gamma is set by the slider, not tuned on this data.")
    if (
        study.has_labels
        and view.pictures
        and (pairs := remembered("same-mean", view.key, lambda: same_mean_pairs(study)))
    ):
        named = listing((f"{quote(a)} with {quote(b)}" for a, b in pairs), quoted=False)
        found.append(f"No projection can part classes that have the same mean: {named}. MCDA leaves such pairs out.")
    if (n_shown := int(study.shown.sum())) > MOST_POINTS:
        found.append(f"A random {MOST_POINTS:,} of the {n_shown:,} points are drawn. Fits and scores use them all.")
    if view.picked.origin == "upload" and (study.data.extractor or {}).get("name") == "hog" and poor(view.pictures):
        found.append("HOG tells these images apart poorly. For ordinary photos, choose DINOv2 under Image features.")
    return found


def footnote(study: Study, picture: Picture) -> str:
    estimator, parts = picture.fit.estimator, [cards.describe(picture.fit.parameters)]
    if isinstance(estimator, MCDA):
        parts.append("did not converge" if estimator.stop_reason_ == "max_iter" else optimality(estimator, brief=True))
    if is_layout(picture):
        parts.append("cluster sizes and far distances mean nothing")
    if picture.own_axes == 1:
        scored = "" if picture.accuracy is None else "; only that is scored"
        parts.append(f"one axis here, left to right{scored}")
    if collapsed(study, picture):
        parts.append("large: all fitted points of a class")
    elif picture.method.key == "lda" and study.training.scatter.null_rank:
        parts.append("blind to the directions that NLDA uses")
    return " · ".join(filter(None, parts))


def card(view: View, key: str) -> None:
    method = METHODS[key]
    cards.title(method.name, method.summary, aside=SPELLED_OUT.get(key, ""))
    with st.spinner(f"Fitting {method.name}", show_time=True):
        picture = view.picture(key)
    if isinstance(picture, str):
        cards.absent(method, picture)
        return
    figure = remembered(
        "panels", (view.key_of(key), view.look), lambda: panel(view.study, picture, view.look).to_json(), keep=10
    )
    chart(figure, f"linked-square-{key}", f"The data projected by {method.name}", tools=True)
    evidence = cards.score(view.study, picture) + cards.closest(view.study, picture)
    st.html(f'{evidence}<div class="quiet">{footnote(view.study, picture)}</div>')


ensure_routed()
controls.read_link()
picked, settings = picker.pick(), controls.settings()
with st.sidebar:
    gamma_place = st.container(gap="xxsmall")
    has_labels = picked.data is None or bool(len(picked.data.classes))
    fit_all = has_labels and controls.fit_all()
    methods, look = controls.panels(picked)
controls.write_link(picked)
if picked.data is None:
    with gamma_place:
        controls.gamma(None)
data = picker.introduce(picked, ", flattened to two dimensions by each method")

key = picked.key, picked.standardise, fit_all, tuple(picked.classes or ())
study = remembered(
    "study", key, lambda: Study(data, standardise=picked.standardise, hold_out=not fit_all, classes=picked.classes)
)

headline = st.container(gap="xsmall")
with st.container(horizontal=True, vertical_alignment="bottom"):
    if data.multilabel:
        look = replace(look, highlight=controls.highlight(picked, data.classes.tolist()))
    cards.legend(study)
view = View(picked, study, key, settings, methods, settings.get("gamma"), look)
for place, method in zip(cards.grid("panels", len(methods)), methods, strict=True):
    with place:
        card(view, method)
with headline:
    text.headline(verdict(study, view.pictures))
    for remark in remarks(view):
        st.caption(text.remarks(remark))
    evidence_notes.cautions(view)
if has_labels:
    with gamma_place:
        controls.gamma(view.picture("mcda") if "mcda" in methods else None)

if view.pictures:
    cost_place = st.empty()
    how = f"Each point is one {study.noun}: hover to see it, or drag round several to select them in every panel."
    if study.held.any():
        how += (
            " A held-out point is right if its three nearest fitted points vote for its class; the tick marks guessing."
        )
    st.caption(how)
    with st.container():
        linked_panels.show_selection(view)
    offered = TABS if study.has_labels else {title: TABS[title] for title in ("Data", "Closer look", "Keep it")}
    for tab, module in zip(
        tabs("tab" if study.has_labels else "few-tabs", list(offered)), offered.values(), strict=True
    ):
        if tab.open:
            with tab:
                module.show(view)
    linked_panels.link(view)
    with cost_place:
        evidence_notes.cost_of_flattening(view)
