import streamlit as st

from mcda.evaluation.evidence import LEVEL, p_value, shuffled_accuracies
from mcda.evaluation.study import Picture
from mcda.plots import charts
from mcda.plots.projection import panel
from pages.parts.charts import cards
from pages.parts.charts.drawing import chart
from pages.parts.explore.view import View
from pages.parts.shell import text
from pages.parts.shell.session import progress_bar, remembered


def show(view: View) -> None:
    picture, study = view.choose_picture(), view.study
    method = picture.method.key
    noise = remembered("shuffled", view.key, lambda: study.shuffled(0))
    with st.spinner("Fitting on shuffled labels"):
        control = remembered(
            "control", view.key_of(method), lambda: noise.attempt(method, **view.parameters(method)), keep=4
        )
    st.caption(
        "With many features, a method can sort even meaningless labels into neat groups. "
        "Believe a picture as far as its hollow points beat those of the shuffled one."
    )
    places = cards.grid("belief", 3)
    for place, name, source, shown in (
        (places[0], "Real", study, picture),
        (places[1], "Shuffled", noise, control),
    ):
        with place:
            cards.title(f"{name} labels", picture.method.name)
            if isinstance(shown, str):
                cards.absent(picture.method, shown)
                continue
            chart(panel(source, shown, view.look, height=300), f"belief-{name}", f"{name} labels", tools=True)
            st.html(cards.score(source, shown))
    with places[2]:
        cards.title("Permutation test", "Could luck score as well?")
        _permutation_test(view, picture)
    if study.data.groups is None and study.data.images is None:
        st.caption(
            "Several rows from one patient, batch or video? Name that column under Reading options → Group column."
        )


def _permutation_test(view: View, picture: Picture) -> None:
    if picture.accuracy is None:
        st.caption("The test needs held-out rows, and here every row is fitted.")
        return
    method = picture.method.key
    scores: list[float] = remembered("permutations", view.key_of(method), list, keep=4)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = view.settings.control(st.segmented_control, "shuffles", "Shuffles", [19, 99, 499], default=99)
        running = st.button("Run the test", type="primary", disabled=len(scores) >= wanted)
    if running:
        stop = st.empty()
        stop.button("Stop")  # any rerun ends the loop, and the shuffles so far are kept
        with progress_bar("Shuffles") as progress:
            for score in shuffled_accuracies(view.study, method, range(len(scores), wanted), **view.parameters(method)):
                scores.append(score)
                progress(len(scores), wanted)
        stop.empty()
    if not scores:
        tuned = " and tunes it afresh" if picture.fit.tuning_scores else ""
        st.caption(f"Each shuffle deals the labels at random, fits {picture.method.name} again{tuned}.")
        return
    chart(
        charts.permutation_histogram(scores, picture.accuracy),
        "permutations",
        "Accuracies on shuffled labels",
    )
    p, as_good = p_value(picture.accuracy, scores), sum(score >= picture.accuracy for score in scores)
    meaning = "The labels carry real signal." if p <= LEVEL else "Luck could explain this picture."
    if not as_good and p > LEVEL:
        meaning = "Too few shuffles to tell."
    text.headline(f"p = {p:.3g}: {as_good} of {len(scores)} shuffles did as well. {meaning}")
