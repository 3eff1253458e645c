"""Which classes differ from which."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mcda._text import Caution, Note, count, listing, percent, quote
from mcda.core.pair_tests import PairTests, pair_tests
from mcda.core.touching import pair_touches
from mcda.errors import NotApplicableError
from mcda.evaluation.assessment import Assessment
from mcda.evaluation.cautions import cautions_of
from mcda.evaluation.significance import LEVEL, confounders, rows_to_test
from mcda.evaluation.study import Study

MOST_CLASSES, MOST_NAMED = 200, 12
_HIDDEN = 0.15  # of a class's recall


def tests_of_pairs(study: Study) -> PairTests:
    if study.data.multilabel or not study.has_labels:
        raise NotApplicableError("Pairs of classes need one class a row. Choose one label column.")
    if len(study.training.present) > MOST_CLASSES:
        raise NotApplicableError(f"Pairs are tested among at most {MOST_CLASSES} classes. Choose some classes.")
    return study.shared("pairs", lambda: _tested(study))


def _tested(study: Study) -> PairTests:
    """One class that differs makes the verdict real, so each pair must get past the confounders by itself."""
    (X, codes, groups), data, rows = rows_to_test(study), study.data, study.distinct_rows
    gaps_matter = any(caution.code == "missing_by_class" for caution in cautions_of(study))
    gaps = np.isnan(data.X[rows]) if gaps_matter else None
    found = pair_tests(X, codes, groups, study.seed, paired=data.paired, gaps=gaps)
    for units in confounders(study).values():
        again = pair_tests(X, codes, units[rows], study.seed, gaps=gaps)
        found = replace(found, p_values=np.maximum(found.p_values, again.p_values))
    return found


def touching(study: Study) -> list[bool | None]:
    """For each pair. None where a class has too few rows to show a gap."""

    def compute() -> list[bool | None]:
        found, rows = tests_of_pairs(study), rows_to_test(study)
        # Classes that are hardly ever taken for each other have a gap, which saves most of the work.
        is_clear = (found.scores > 0.99) & (len(found.pairs) > 100)
        return [
            False if clear else pair_touches(*rows, pair) for pair, clear in zip(found.pairs, is_clear, strict=True)
        ]

    return study.shared("touching", compute)


def _named(study: Study, codes: Sequence[int]) -> str:
    names = study.data.classes[list(codes)]
    is_a_run = len(codes) > 3 and codes[-1] - codes[0] == len(codes) - 1
    return f"{quote(names[0])} to {quote(names[-1])}" if is_a_run else listing(names, 6)


def outcome(study: Study) -> Note:
    """For classes that do differ."""
    found = tests_of_pairs(study)
    differs, sets = found.p_values <= LEVEL, found.alike(LEVEL)
    if differs.all():
        return Note("Each class differs from every other.", "all_pairs")
    if (is_untested := np.isnan(found.scores)).any():
        n_tested, n_untested = int((~is_untested).sum()), int(is_untested.sum())
        return Note(
            f"Of {count(n_tested, 'pair')} tested, {differs.sum():,} can be told apart; {n_untested:,} could not "
            "be tested.",
            "some_pairs",
        )
    if not differs.any():
        return Note("No single pair of classes stands out.", "no_pairs")
    alike, alone = [each for each in sets if len(each) > 1], [each[0] for each in sets if len(each) == 1]
    if sum(len(each) * (len(each) - 1) // 2 for each in alike) < (~differs).sum() or len(alike) > 3:
        pairs = listing(
            (f"{quote(a)} from {quote(b)}" for a, b in study.data.classes[found.pairs[~differs]]), 3, quoted=False
        )
        return Note(
            f"{differs.sum():,} of {len(differs):,} pairs differ. These data cannot tell {pairs}.", "some_pairs"
        )
    same = ", nor can ".join(
        [f"{_named(study, alike[0])} cannot be told apart", *(_named(study, each) for each in alike[1:])]
    )
    if 0 < len(alone) <= 3:
        same = f"{_named(study, alone)} {'differs' if len(alone) == 1 else 'each differ'} from the rest; {same}"
    return Note(f"{same}.", "some_pairs")


def mcda_hides_a_class(study: Study, assessments: Sequence[Assessment]) -> Iterator[Caution]:
    """The harmonic mean spends its axes on the noise between identical classes."""
    ours = next((found for found in assessments if found.method == "MCDA"), None)
    others = [found for found in assessments if found is not ours]
    if ours is None or not others or study.merge or study.data.multilabel or not 3 < len(study.training.present) <= 40:
        return
    lost = np.fmax.reduce([found.recalls for found in others]) - ours.recalls
    if not (lost > _HIDDEN).any():
        return
    sets = tests_of_pairs(study).alike(LEVEL)
    largest = max(sets, key=len)
    hidden = [each[0] for each in sets if len(each) == 1 and lost[each[0]] > _HIDDEN]
    if len(largest) > 2 and hidden:
        code = max(hidden, key=lambda each: lost[each])
        best = max(others, key=lambda found: found.recalls[code])
        yield Caution(
            f"MCDA spends its axes on the noise between {_named(study, largest)}, which are alike. So it finds "
            f"{percent(ours.recalls[code])} of {quote(study.data.classes[code])}, where {best.method} finds "
            f"{percent(best.recalls[code])}. Let it merge the classes that it cannot part (--merge-alike).",
            "identical_classes",
            {"merge_alike": True},
        )
