"""What the held-out rows allow one to say: who did best, and whether any of it beats luck."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from mcda._text import listing, percent
from mcda._typing import Array
from mcda.core.scores import Tally
from mcda.core.shuffles import MOST_ROWS
from mcda.data.dataset import Dataset
from mcda.evaluation.assessment import LEVEL as LEVEL
from mcda.evaluation.assessment import Assessment, assess_picture, cautions_of, own_signal, rival_explanations
from mcda.evaluation.comparison import BALANCED, UNPROJECTED, Standing
from mcda.evaluation.study import Picture, Study

_MOST_DIMS = 60  # more take long, and add little


def differ(first: Picture, second: Picture) -> bool:
    """Whether two pictures' scores on the same independent rows differ by more than noise: McNemar's test."""
    ours, theirs = (Tally.of(p.correct, p.correct, None, balanced=False, overlapping=False) for p in (first, second))
    return ours.p_differs(theirs) < LEVEL


def beats_guessing(study: Study, picture: Picture, tries: int = 1) -> bool:
    """Whether the picture shows something real, when it is the best of ``tries``."""
    return assess_picture(study, picture).is_real(tries)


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
    best, *others = sorted((assess_picture(study, picture) for picture in pictures), key=lambda found: -found.score)
    basis = best.basis(study.noun)
    if best.is_real(len(pictures)):
        return _who_leads(best, others, basis + (", each class counting alike" if best.uneven else ""))
    scores = f"the best is {_named([best])}, guessing scores {best.shown[2]:.0%}, and that is on {basis}"
    if (
        best.score > best.shown[2]
        and any(test.p_value > LEVEL for test in rival_explanations(study))
        and own_signal(study).p_value <= LEVEL
    ):
        return f"Do not believe these pictures yet: batches or groups alone could explain {_named([best])}."
    if best.test_is_shared and best.p_value <= LEVEL:
        return f"The features do tell something of the labels, but no picture clearly shows it: {scores}."
    return f"No picture clearly beats guessing: {scores}."


def _named(some: Sequence[Assessment]) -> str:
    return listing((f"{found.method} ({percent(found.score)})" for found in some), quoted=False)


def _who_leads(best: Assessment, others: list[Assessment], basis: str) -> str:
    tied = [other for other in others if not best.differs_from(other)]
    losing = [other for other in others if other.method == "MCDA" and other not in tied]
    if tied:
        loss = f" {_named(losing)} is clearly behind." if losing else ""
        return f"The classes really differ. {_named([best, *tied])} are tied, within the noise of {basis}.{loss}"
    behind = f", clearly ahead of {_named(list(dict.fromkeys([others[0], *losing])))}" if others else ""
    return f"The classes really differ. {best.method} does best: {percent(best.score)} on {basis}{behind}."


def flattening(study: Study, picture: Picture) -> tuple[Assessment, Assessment, int] | None:
    """MCDA's ``picture`` beside MCDA in all its dimensions, and their number. None if the picture has them all."""
    dims = min(len(study.training.present) - 1, study.training.scatter.rank, _MOST_DIMS)
    if dims <= picture.own_axes or not study.held.any():
        return None
    if "unflattened" not in study.kept:
        study.kept["unflattened"] = study.attempt("mcda", dims, pad=False)
    whole = study.kept["unflattened"]
    return None if isinstance(whole, str) else (assess_picture(study, picture), assess_picture(study, whole), dims)


def flattening_cost(flat: Assessment, whole: Assessment, dims: int) -> str:
    every = "" if dims == _MOST_DIMS else "all "
    return f"MCDA gets {percent(flat.score)} in this picture, {percent(whole.score)} in {every}{dims} dimensions."


def poor(pictures: Sequence[Picture]) -> bool:
    """Whether even the best picture misplaces so many held-out rows that better features are worth a try."""
    scores = [picture.accuracy for picture in pictures if picture.accuracy is not None]
    return bool(scores) and max(scores) < 0.75


def ranking_verdict(standings: Sequence[Standing], data: Dataset | None = None) -> str:
    """Whether there is anything to find, who leads a cross-validation, and whether projecting helps at all."""
    projections = [s for s in standings if not s.reason and s.trial.method != UNPROJECTED]
    if not projections:
        return "None of the chosen methods applies to this data."
    best, plain = projections[0], next(s for s in standings if s.trial.method == UNPROJECTED)
    metric = best.main_metric
    kind = ", each class counting alike" if metric == BALANCED else ""
    if not any(shows_signal(leader, data, len(projections) + 1) for leader in (best, plain)):
        return (
            f"No method clearly beats guessing ({best.chance(metric):.1%}{kind}). {best.trial.method} comes first "
            f"with {best.mean(metric):.1%}, but one of {len(projections)} had to."
        )
    level = [s.trial.method for s in projections[1:] if s.rank == best.rank]
    lead = f", tied with {listing(level, 5, quoted=False)}" if level else ""
    helps = "better than" if best.mean(metric) > plain.mean(metric) else "worse than"
    if not best.differs_from(plain, metric, len(projections)):
        helps = "about as good as"
    return (
        f"{best.trial.method} scores highest of the projections ({best.mean(metric):.1%}{kind}){lead}. That is {helps} "
        f"using the features unprojected ({plain.mean(metric):.1%}); guessing scores {best.chance(metric):.1%}."
    )


def data_cautions(data: Dataset) -> list[str]:
    return cautions_of(Study(data, standardise=False, hold_out=False))


def shows_signal(standing: Standing, data: Dataset | None, tries: int) -> bool:
    """Whether the best of ``tries`` is above chance: by a margin for picking it, or by the test on ``data``."""
    tally = standing.tally(BALANCED)
    if tally is None:
        return True
    chance = standing.chance(BALANCED) if tally.right.ndim == 1 else 0.5
    is_far_above = tally.interval(1 - LEVEL / tries)[0] > chance
    if data is None:
        return is_far_above
    study = Study(data, standardise=False, hold_out=False)
    if any(test.p_value > LEVEL for test in rival_explanations(study)):
        return False
    if len(study.training.X) > MOST_ROWS and is_far_above:  # the test sees only a sample
        return True
    return own_signal(study).p_value <= LEVEL and tally.interval(0.8)[0] > chance


def shuffled_accuracies(study: Study, method: str, seeds: Iterable[int], **parameters: Any) -> Iterator[float]:
    """The held-out accuracy on each shuffle of the labels. Without ``parameters``, each is tuned afresh."""
    for seed in seeds:
        picture = study.shuffled(seed).attempt(method, pad=False, **parameters)
        yield study.chance if isinstance(picture, str) else float(picture.correct.mean())


def p_value(accuracy: float, shuffled: Sequence[float] | Array) -> float:
    """The share of labellings, the real one among them, that do at least as well."""
    return float(1 + (np.asarray(shuffled) >= accuracy - 1e-12).sum()) / (1 + len(shuffled))
