"""A cross-validation that shows its results as they arrive, can be stopped, and resumes where it stopped."""

import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mcda.data.dataset import Dataset
from mcda.evaluation.comparison import Outcome, Trial, cross_validate
from pages.parts.shell.session import progress_bar, remembered
from pages.parts.shell.text import remarks


@dataclass(frozen=True)
class Run:
    data: Dataset
    key: Hashable
    standardise: bool | None
    wide: bool
    n_folds: int

    def outcomes(self, name: str, trials: Sequence[Trial]) -> list[Outcome]:
        return remembered(f"outcomes-{name}", (self.key, repr(trials)), list, keep=4)

    def offer(
        self,
        name: str,
        trials: Sequence[Trial],
        label: str,
        button_place: DeltaGenerator,
        draw: Callable[[list[Outcome], str], None],
    ) -> None:
        """A button that runs ``trials``, and ``draw(outcomes, unique key)`` for the results so far."""
        outcomes, total = self.outcomes(name, trials), len(trials) * self.n_folds
        button, status, results = button_place.empty(), st.container(), st.empty()
        label = "Continue" if 0 < len(outcomes) < total else label
        if len(outcomes) < total and button.button(
            label, key=f"run-{name}", type="primary", icon=":material/play_arrow:"
        ):
            button.button("Stop", key=f"stop-{name}", icon=":material/stop:")  # any rerun ends the loop below
            drawn = time.monotonic()
            with status, progress_bar("Fits") as progress:
                for outcome in cross_validate(
                    self.data, trials, standardise=self.standardise, wide=self.wide, skip=len(outcomes)
                ):
                    progress(len(outcomes) + 1, total)
                    st.session_state.get("stop")  # reading the state lets Streamlit end a stopped run here
                    outcomes.append(outcome)
                    if time.monotonic() - drawn > 1:
                        with results.container():
                            draw(outcomes, f"{name}-{len(outcomes)}")
                        drawn = time.monotonic()
            button.empty()
        if outcomes:
            if len(outcomes) < total:
                status.caption(remarks(f"Stopped after {len(outcomes)} of {total} fits."))
            with results.container():
                draw(outcomes, name)
