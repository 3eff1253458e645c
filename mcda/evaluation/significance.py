"""Permutation tests: do the labels have anything to do with the features, and could something else explain it?"""

import numpy as np
from scipy.stats import chi2_contingency

from mcda._duplicates import joined
from mcda._typing import Array
from mcda.core.scores import ClusteredScore, balancing_weights
from mcda.core.shuffles import (
    LEVEL,
    MOST_ROWS,
    Kind,
    ShuffleTest,
    cross_validated_test,
    either,
    held_out_test,
    signal_test,
)
from mcda.core.units import in_mixed_groups, with_one_class_a_group
from mcda.evaluation.study import Picture, Study

_ENOUGH_HELD_OUT = 50  # units; with fewer, the test on all rows has more power than the exact one on these


def permutation_test(study: Study) -> ShuffleTest:
    """On the data, whatever the method. Whole groups swap labels."""
    return _test_by(study, "groups", study.data.groups)


def rows_to_test(study: Study) -> tuple[Array, Array, Array]:
    """The features, labels and groups of the labelled rows, without copies."""
    rows, groups = study.distinct_rows, study.data.groups
    return (
        study.X if len(rows) == len(study.X) else study.X[rows],
        study.labels[rows],
        rows if groups is None else groups[rows],
    )


def trend_test(study: Study) -> ShuffleTest | None:
    """Along the order of the classes, if they have one."""
    return _test_by(study, "trend", study.data.groups, "trend") if study.data.ordered else None


def _test_by(study: Study, name: str, groups: Array | None, kind: Kind = "any") -> ShuffleTest:
    def run() -> ShuffleTest:
        rows = study.distinct_rows
        X = study.X[rows] * study.preparation.scale if study.standardise else study.X[rows]
        labels, units = study.labels[rows], rows if groups is None else groups[rows]
        # Subtracting a subject's mean leaves the first and last visits more spread out, which the kernel would see.
        test = signal_test(X, labels, units, study.seed, kind=kind, linear=study.data.paired)
        if not is_partly_paired(labels, units):
            return test
        kept = with_one_class_a_group(labels, units)
        return either(test, signal_test(X[kept], labels[kept], units[kept], study.seed + 1, kind=kind))

    return study.shared(("permutation test", name), run)


def is_partly_paired(labels: Array, groups: Array) -> bool:
    """Whether several groups hold several classes and several hold one, as patients before and after, and controls."""
    if labels.ndim > 1:
        return False
    is_mixed = in_mixed_groups(labels, groups)
    return bool(is_mixed.mean() > 0.25) and min(len(np.unique(groups[side])) for side in (is_mixed, ~is_mixed)) >= 4


def by_units(study: Study, name: str, units: Array) -> ShuffleTest:
    """With other ``units`` than the groups."""
    return _test_by(study, name, units, "ordered" if study.data.ordered else "any")


def answers_test(
    study: Study, rows: Array, truth: Array, predicted: Array, *, cross_validated: bool
) -> ShuffleTest | None:
    """On one method's answers for ``rows``. None where `permutation_test` serves better."""
    distinct = study.one_of_each(rows)
    units = (rows if study.data.groups is None else study.data.groups[rows])[distinct]
    if len(np.unique(units)) < (MOST_ROWS + 1 if cross_validated else _ENOUGH_HELD_OUT):
        return None
    test = cross_validated_test if cross_validated else held_out_test
    return test(truth[distinct], predicted[distinct], units, study.seed)


def confounders(study: Study) -> dict[str, Array]:
    """Each row's batch, if that follows the classes, and its likely group."""
    data, found = study.data, {}
    if accuracy_from_batch(study) is not None and data.batches is not None:
        found["batch"] = data.batches.astype(str)
    if data.likely_groups and not data.has_named_groups:
        found["likely group"] = joined(data.groups, next(iter(data.likely_groups.values())))
    return found


def confounder_tests(study: Study) -> list[ShuffleTest]:
    """The signal must also survive with each of the `confounders` as the unit."""
    return [by_units(study, name, units) for name, units in confounders(study).items()]


def accuracy_from_batch(study: Study) -> float | None:
    """None if the batch says nothing of the class, or if batches are held out whole already."""
    data, rows = study.data, study.distinct_rows
    if data.batches is None or data.multilabel:
        return None
    batches = data.batches[rows].astype(str)
    if data.groups is not None and len(set(zip(batches, data.groups[rows], strict=True))) == len(set(batches)):
        return None
    return study.shared("batch", lambda: batch_accuracy(batches, study.labels[rows]))


def batch_accuracy(batches: Array, labels: Array) -> float | None:
    """The balanced accuracy of naming the class from the batch alone. None if the two are unrelated."""
    batch, code = (np.unique(values, return_inverse=True)[1] for values in (batches.astype(str), labels))
    counts = np.zeros((batch.max() + 1, code.max() + 1))
    np.add.at(counts, (batch, code), 1)
    if min(counts.shape) < 2 or chi2_contingency(counts)[1] > 0.01:
        return None
    others = (counts[batch] - np.eye(counts.shape[1])[code]) / counts.sum(axis=0)  # each row is left out in turn
    return float(balancing_weights(code) @ (others.argmax(axis=1) == code))


def differ(first: Picture, second: Picture) -> bool:
    """Whether two pictures' scores on the same independent rows differ by more than noise: McNemar's test."""
    ours, theirs = (
        ClusteredScore.of(picture.correct, picture.correct, None, balanced=False, overlapping=False)
        for picture in (first, second)
    )
    return ours.p_differs(theirs) < LEVEL
