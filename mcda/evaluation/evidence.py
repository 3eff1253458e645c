"""What the held-out rows allow one to say: who did best, and whether any of it beats luck."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy.stats import binom

from mcda._text import count, listing, percent
from mcda._typing import Array
from mcda.evaluation.comparison import UNPROJECTED, Standing
from mcda.evaluation.study import Picture, Study

LEVEL = 0.05


def differ(first: Picture, second: Picture) -> bool:
    """Whether two pictures' scores differ by more than noise: McNemar's exact test, on the same rows."""
    wins, losses = (first.correct > second.correct).sum(), (first.correct < second.correct).sum()
    return bool(2 * binom.cdf(min(wins, losses), wins + losses, 0.5) < LEVEL)


def beats_guessing(study: Study, picture: Picture, tries: int = 1) -> bool:
    """Whether the accuracy is above always giving the commonest answer, when it is the best of ``tries``."""
    answers = study.truth.size
    right = round(picture.correct.mean() * answers)
    return bool(binom.sf(right - 1, answers, study.chance) < LEVEL / tries)


def verdict(study: Study, pictures: Sequence[Picture]) -> str:
    """One sentence on which of ``pictures`` did best. It holds none of the user's text."""
    if not pictures:
        return "None of the chosen methods applies to this data."
    if not study.has_labels:
        return "This data has no labels, so these pictures show only which samples are alike."
    if not study.held.any():
        return (
            f"These pictures are untested: every {study.noun} shown was used to draw them, and a supervised "
            "method can separate even random labels."
        )
    best, *others = sorted(pictures, key=lambda picture: -picture.correct.mean())
    rows = count(int(study.held.sum()), f"held-out {study.noun}")

    def scores(some: Sequence[Picture]) -> str:
        return listing((f"{p.method.name} ({percent(p.correct.mean())})" for p in some), quoted=False)

    if not beats_guessing(study, best, len(pictures)):
        return (
            f"No picture clearly beats guessing: the best is {scores([best])} on {rows}, and always giving the "
            f"commonest answer scores {study.chance:.0%}"
            + ("; so few rows prove little, and Compare tests them all." if study.held.sum() < 30 else ".")
        )
    tied = [other for other in others if not differ(best, other)]
    losing = [p for p in others if p.method.key == "mcda" and p not in tied]
    if tied:
        loss = f"; {scores(losing)} is clearly behind" if losing else ""
        leaders = [best, *(other for other in tied if np.isclose(other.correct.mean(), best.correct.mean()))]
        if not (close := [other for other in tied if other not in leaders]):
            return f"{scores(leaders)} tie for the best score on {rows}{loss}."
        lead = "scores highest, but its lead" if len(leaders) == 1 else "score highest, but their lead"
        return f"{scores(leaders)} {lead} over {scores(close)} is within the noise of only {rows}{loss}."
    behind = f", clearly ahead of {scores(list(dict.fromkeys([others[0], *losing])))}" if others else ""
    return f"{best.method.name} does best here: {percent(best.correct.mean())} right on {rows}{behind}."


def poor(pictures: Sequence[Picture]) -> bool:
    """Whether even the best picture misplaces so many held-out rows that better features are worth a try."""
    scores = [picture.accuracy for picture in pictures if picture.accuracy is not None]
    return bool(scores) and max(scores) < 0.75


def ranking_verdict(standings: Sequence[Standing]) -> str:
    """Who leads a cross-validation, and whether projecting helps at all."""
    projections = [s for s in standings if not s.reason and s.trial.method != UNPROJECTED]
    if not projections:
        return "None of the chosen methods applies to this data."
    best, plain = projections[0], next(s for s in standings if s.trial.method == UNPROJECTED)
    level = [s.trial.method for s in projections[1:] if s.rank == best.rank]
    lead = f", tied with {listing(level, 5, quoted=False)}" if level else ""
    helps = (
        "about as good as" if plain.rank == best.rank else "better than" if best.mean() > plain.mean() else "worse than"
    )
    return (
        f"{best.trial.method} scores highest of the projections ({best.mean():.1%}){lead}. "
        f"That is {helps} using the features unprojected ({plain.mean():.1%})."
    )


def shuffled_accuracies(study: Study, method: str, seeds: Iterable[int], **parameters: Any) -> Iterator[float]:
    """The held-out accuracy on each shuffle of the labels. Without ``parameters``, each is tuned afresh."""
    for seed in seeds:
        picture = study.shuffled(seed).attempt(method, pad=False, **parameters)
        yield study.chance if isinstance(picture, str) else float(picture.correct.mean())


def p_value(accuracy: float, shuffled: Sequence[float] | Array) -> float:
    """The share of labellings, the real one among them, that do at least as well."""
    return float(1 + (np.asarray(shuffled) >= accuracy - 1e-12).sum()) / (1 + len(shuffled))
