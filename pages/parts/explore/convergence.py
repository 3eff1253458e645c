import streamlit as st

from mcda.evaluation.insight import optimality, race, why_it_stopped
from mcda.methods.harmonic import GAMMA_SCALES, MCDA
from mcda.plots import charts
from pages.parts.charts import cards
from pages.parts.charts.drawing import chart
from pages.parts.explore.view import View
from pages.parts.shell.session import remembered


def show(view: View) -> None:
    picture = view.picture("mcda")
    if isinstance(picture, str):
        st.caption("MCDA has no picture of this data, so there is no descent to show.")
        return
    mcda = picture.fit.estimator
    assert isinstance(mcda, MCDA)
    results = remembered("race", view.key_of("mcda"), lambda: race(view.study, mcda), keep=4)
    scores = picture.fit.tuning_scores
    places = cards.grid("convergence", 3 if scores else 2)

    with places[0]:
        cards.title("Two solvers, one start", "MCDA's objective: lower is better")
        chart(charts.convergence(results, mcda.objective_), "convergence", "Each solver's objective by step")
        stops = " ".join(f"{name} {why_it_stopped(r.reason, r.n_iter)}." for name, r in results.items())
        st.caption(f"{stops} The picture is {optimality(mcda)}.")
    with places[1]:
        cards.title("The objective's two terms", "During the L-BFGS descent")
        chart(charts.terms(results["L-BFGS"].terms), "terms", "The two terms by step")
        st.caption(
            "MCDA trades tight classes against the closeness of its closest ones. Gamma sets the rate of exchange."
        )
        with st.popover("The formula", type="tertiary", icon=":material/function:"):
            st.latex(r"J(G)=\gamma\,\mathrm{tr}(G^\top S_w G)+\sum_{i<j}\frac{n_i n_j}{\lVert G^\top(m_i-m_j)\rVert^2}")
            st.markdown(
                f"$G$ has orthonormal columns, $S_w$ is the scatter within classes, and class $i$ has $n_i$ rows "
                f"and mean $m_i$. Here γ = {mcda.gamma_:.3g} and J = {mcda.objective_:.6g}."
            )
    if scores:
        with places[2]:
            cards.title("How gamma was chosen", "Held-out rows have no say in it")
            used = picture.fit.parameters["gamma_scale"]
            chart(charts.tuning_curve(GAMMA_SCALES, scores, used), "tuning", "Cross-validated accuracy by gamma")
            st.caption(f"The fitted rows were split three ways, and gamma × {used:,.7g} classified them best.")
