"""The column beside the pictures: how MCDA's was found."""

import numpy as np
import streamlit as st

from mcda.evaluation.insight import optimality, race, why_it_stopped
from mcda.evaluation.study import Picture
from mcda.methods.harmonic import GAMMA_SCALES, MCDA
from mcda.plots.style import BLUE, GREEN, GREY, ORANGE, PINK
from pages.parts.charts import cards
from pages.parts.charts.curves import Line, curves
from pages.parts.explore.view import View
from pages.parts.shell.session import remembered


def show(view: View, picture: Picture) -> None:
    mcda = picture.fit.estimator
    assert isinstance(mcda, MCDA)
    results = remembered("race", view.key_of("mcda"), lambda: race(view.study, mcda), keep=4)

    cards.title("Convergence", "MCDA's objective by step")
    lines = [
        Line(name, np.arange(len(result.terms)), result.terms.sum(axis=1), colour, ends=True)
        for (name, result), colour in zip(results.items(), (BLUE, ORANGE), strict=True)
    ]
    span = np.array([0, max(1, *(result.n_iter for result in results.values()))])
    lines.append(Line("pictured", span, np.full(2, mcda.objective_), GREY, dashed=True))
    curves("convergence", "Each solver's objective by step", lines, "count", "log")

    st.html('<div class="quiet">Its two terms, by step</div>')
    terms = results["L-BFGS"].terms
    terms = np.maximum(terms, 1e-4 * terms.max(axis=0) + 1e-12 * terms.max())  # a vanishing term would stretch the axis
    named = zip(("spread in classes", "closeness"), terms.T, (GREEN, PINK), strict=True)
    lines = [Line(name, np.arange(len(terms)), values, colour, ends=True) for name, values, colour in named]
    curves("terms", "The two terms by step", lines, "count", "log")

    if scores := picture.fit.tuning_scores:
        st.html('<div class="quiet">Cross-validated accuracy by gamma, on the fitted rows alone</div>')
        tuning = [Line("", np.array(GAMMA_SCALES), np.array(scores), BLUE)]
        curves("tuning", "Accuracy by gamma", tuning, "log", "share", picture.fit.parameters["gamma_scale"])

    with st.popover("What these show", type="tertiary", icon=":material/function:"):
        stops = " ".join(f"{name} {why_it_stopped(r.reason, r.n_iter)}." for name, r in results.items())
        st.markdown(f"Two solvers descend from one start; lower is better. {stops} The picture is {optimality(mcda)}.")
        st.latex(r"J(G)=\gamma\,\mathrm{tr}(G^\top S_w G)+\sum_{i<j}\frac{n_i n_j}{\lVert G^\top(m_i-m_j)\rVert^2}")
        st.markdown(
            "MCDA trades tight classes against the closeness of its closest ones, and gamma sets the rate of exchange. "
            "$G$ has orthonormal columns, $S_w$ is the scatter within classes, and class $i$ has $n_i$ rows "
            f"and mean $m_i$. Here γ = {mcda.gamma_:.3g} and J = {mcda.objective_:.6g}."
        )
