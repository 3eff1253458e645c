"""What may be said of the data, as one value that every page, command and report shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from mcda._text import Caution, Note, listing, percent
from mcda.evaluation.assessment import Assessment, Status, assess_picture
from mcda.evaluation.cautions import cautions_of
from mcda.evaluation.findings import findings_of
from mcda.evaluation.significance import LEVEL
from mcda.evaluation.study import Picture, Study

_BEST_FIRST = "real", "confounded", "chance"
_FAR_BEHIND = 0.25  # such a gap is no tie, even where a test cannot show it


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether the classes differ.

    Attributes
    ----------
    status : {"real", "chance", "confounded", "untested"}
        "confounded" means that something other than the classes, which a caution names, could explain the result.
    headline : str
        The finding in a sentence or two.
    cautions : tuple
        What may flatter the result. Each has a ``code`` and a ``text``.
    best : str or None
        The method that the finding rests on.
    findings : tuple
        The headline's sentences on how the classes differ, each with a ``code``.
    """

    status: Status
    headline: str
    cautions: tuple[Caution, ...] = ()
    best: str | None = None
    findings: tuple[Note, ...] = ()

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"Caution: {caution}" for caution in self.cautions)])

    def __repr__(self) -> str:
        cautions = f", cautions={[caution.code for caution in self.cautions]}" if self.cautions else ""
        return f"Verdict({self.status}: {self.headline}{cautions})"


def leader(found: Sequence[Assessment], n_comparisons: int | None = None) -> tuple[Assessment, Status]:
    """The method with the strongest claim, allowing for their number, and its status, which is the verdict's."""
    n_comparisons = n_comparisons or len(found)
    best = min(found, key=lambda each: (_BEST_FIRST.index(each.status(n_comparisons)), -each.score))
    return best, best.status(n_comparisons)


def untested(study: Study, headline: str) -> Verdict:
    return Verdict("untested", headline, tuple(cautions_of(study)))


def verdict_on_pictures(study: Study, pictures: Sequence[Picture], n_comparisons: int | None = None) -> Verdict:
    """``n_comparisons`` is the number of methods that were tried, if these are not all of them."""
    if not pictures:
        return untested(study, "None of the chosen methods applies to this data.")
    if not study.has_labels:
        return untested(study, "This data has no labels, so these pictures show only which samples are alike.")
    if not study.held.any():
        return untested(
            study,
            f"These pictures are untested: every {study.noun} shown was used to draw them, and a supervised "
            "method can separate even random labels.",
        )
    found = [assess_picture(study, picture) for picture in pictures]
    best, status = leader(found, n_comparisons)
    basis, findings = best.basis(study.noun), findings_of(study, best, status)
    if status == "real":
        others = sorted((other for other in found if other is not best), key=lambda other: -other.score)
        race = _who_leads(best, others, basis + (", each class counting alike" if best.uneven else ""))
        sentences = [_what_differs(study, best), *(each for each in findings if each.code != "all_pairs"), race]
    elif status == "confounded":
        cause = "something other than the classes" if best.is_explained else "batches or groups alone"
        sentences = [f"Do not believe these pictures yet: {cause} could explain {_named([best])}."]
    else:
        opening = "No picture clearly beats guessing"
        if best.test_is_shared and best.p_value <= LEVEL and not best.is_explained:
            opening = "The features do tell something of the labels, but no picture clearly shows it"
        score = f"the best is {_named([best])}, guessing scores {best.shown[2]:.0%}, and that is on {basis}"
        sentences = [f"{opening}: {score}.", *findings]
    return Verdict(status, " ".join(sentences), tuple(best.cautions), best.method, tuple(findings))


def _what_differs(study: Study, best: Assessment) -> str:
    names = study.data.classes[study.training.present]
    is_few = len(names) == 2 and not study.data.multilabel and max(map(len, names)) <= 24
    subject = listing(names) if is_few else "The labels" if study.data.multilabel else "The classes"
    tenths = round(10 * best.score)
    share = (
        "nearly all" if tenths == 10 else f"about {tenths} in 10" if tenths > 1 else f"about {percent(best.score)} of"
    )
    what = "answers" if study.data.multilabel else f"new {study.noun}s"
    return f"{subject} differ: {share} {what} are {'right' if study.data.multilabel else 'placed right'}."


def _named(some: Sequence[Assessment]) -> str:
    return listing((f"{found.method} ({percent(found.score)})" for found in some), quoted=False)


def tied_with(best: Assessment, others: Sequence[Assessment]) -> list[Assessment]:
    """Those that a paired test does not put behind ``best``, with Bonferroni's correction for their number."""
    return [other for other in others if other.score >= best.score or not best.differs_from(other, len(others))]


def _who_leads(best: Assessment, others: list[Assessment], basis: str) -> str:
    tied = tied_with(best, others)
    losing = [other for other in others if other.method == "MCDA" and other not in tied]
    if tied:
        loss = f" {_named(losing)} is clearly behind." if losing else ""
        if best.score - tied[-1].score > _FAR_BEHIND:
            return f"The data are too few to rank {_named([best, *tied])}: the scores rest on {basis}.{loss}"
        return f"{_named([best, *tied])} are tied, within the noise of {basis}.{loss}"
    if not others:
        return f"{best.method} gets {percent(best.score)} on {basis}."
    behind = _named(list(dict.fromkeys([others[0], *losing])))
    return f"{best.method} does best: {percent(best.score)} on {basis}, clearly ahead of {behind}."


def verdict_on_map(found: Assessment, noun: str, *, is_layout: bool, more: Sequence[Caution] = ()) -> Verdict:
    score, (low, high), chance = found.shown
    about = f"{100 * low:.0f}–{percent(high)}{', balanced' if found.uneven else ''}; guessing {chance:.0%}"
    evidence = f"Each {noun} was placed by a fit that never saw its label, and such fits get {percent(score)} right"
    endings = {
        "real": ": believe who is near whom, but not the sizes of clusters or the far distances."
        if is_layout
        else ": the classes overlap about as much as they seem to.",
        "confounded": ", but something other than the classes could explain that: do not believe the classes yet.",
        "chance": ", which luck could explain: nothing here shows that the classes differ.",
    }
    status = found.status()
    return Verdict(status, f"{evidence} ({about}){endings[status]}", (*found.cautions, *more), found.method)
