"""How the classes differ, beyond whether they do: by pairs, along their order, or in spread alone."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import rankdata, spearmanr

from mcda._text import Note, quote
from mcda.core.shuffles import ShuffleTest, grams, held_out_hat, sample_rows, shuffles, signal_test
from mcda.core.training import indicator_matrix
from mcda.evaluation.assessment import Assessment, Status
from mcda.evaluation.pairs import MOST_NAMED, outcome
from mcda.evaluation.significance import LEVEL, rows_to_test
from mcda.evaluation.study import Study

_SPREAD_LEVEL = 0.005  # it is a further claim, so it gets a small share of the errors


def findings_of(study: Study, best: Assessment, status: Status) -> list[Note]:
    def compute() -> list[Note]:
        spread = [] if study.data.paired else list(_spread(study))  # subtracting a mean changes the spread
        found = [*_trend(study, best), *spread]
        if status == "real" and not spread and 2 < len(study.training.present) <= MOST_NAMED:
            found.append(outcome(study))
        return found

    if study.data.multilabel or status == "confounded" or best.is_explained:
        return []
    return study.shared(("findings", status), compute)


def _trend(study: Study, best: Assessment) -> Iterator[Note]:
    if best.trend is None or max(2 * best.trend.p_value, 0, *(test.p_value for test in best.confounders)) > LEVEL:
        return
    X, codes, groups = rows_to_test(study)
    some = sample_rows(codes, np.random.default_rng(study.seed))
    order, units = rankdata(codes[some]), np.unique(groups[some], return_inverse=True)[1]
    along = (held_out_hat(gram, units) @ (order - order.mean()) for gram in grams(X[some]))
    correlation = spearmanr(sum(each / (each.std() or 1) for each in along), order).statistic
    first, last = study.data.classes[[codes.min(), codes.max()]]
    yield Note(
        f"The features follow the order from {quote(first)} to {quote(last)}, with a rank correlation of "
        f"{correlation:.2f} on unseen {study.noun}s.",
        "trend",
    )


def _spread(study: Study) -> Iterator[Note]:
    """A permutation test on each row's distance from the middle, which says spread where the classes share a middle."""
    rng, (X, codes, groups) = np.random.default_rng(study.seed), rows_to_test(study)
    some = sample_rows(codes, rng)
    X, groups, (present, codes) = X[some], groups[some], np.unique(codes[some], return_inverse=True)
    spread = X.std(axis=0)
    distances = np.linalg.norm((X - np.median(X, axis=0)) / np.where(spread > 0, spread, np.inf), axis=1)
    ranks, between = rankdata(distances) - (len(X) + 1) / 2, []
    labellings = codes[np.vstack([np.arange(len(X)), shuffles(codes, groups, rng, 999)])]
    for labels in labellings:
        between.append((np.bincount(labels, ranks) ** 2 / np.maximum(np.bincount(labels), 1)).sum())
    if ShuffleTest(between[0], np.array(between[1:])).p_value > _SPREAD_LEVEL:
        return
    if signal_test(X, codes, groups, study.seed, kind="place").p_value > LEVEL:
        typical = indicator_matrix(codes, len(present)).T @ distances / np.bincount(codes)
        tight, wide = study.data.classes[present[[typical.argmin(), typical.argmax()]]]
        times = f"{typical.max() / typical.min():.1f} times as much as" if typical.min() else "more than"
        yield Note(
            f"The classes differ in spread, not in place: {quote(wide)} varies {times} {quote(tight)}.", "spread"
        )
