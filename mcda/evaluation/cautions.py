"""What can make a score flatter: rows that belong together, batches that follow the classes, and corrections."""

from collections.abc import Iterator

import numpy as np

from mcda import _moved
from mcda._text import Caution, count, percent, quote
from mcda.core.shuffles import LEVEL, least_p_value
from mcda.evaluation import traps
from mcda.evaluation.hidden_groups import clumps, has_hidden_groups
from mcda.evaluation.significance import accuracy_from_batch, by_units, rows_to_test
from mcda.evaluation.study import Study

_moved.keep_old_names(__name__)


def cautions_of(study: Study) -> list[Caution]:
    """Those about the data, whatever the method."""
    checks = () if not study.has_labels else CHECKS if study.data.multilabel else CHECKS + _FOR_CLASSES
    return study.shared("cautions", lambda: [caution for check in checks for caution in check(study)])


def _batch(study: Study) -> Iterator[Caution]:
    if (accuracy := accuracy_from_batch(study)) is not None:
        column, guessing = study.data.batch_column, 1 / len(np.unique(study.labels[study.usable]))
        tells = f"alone tells the class {percent(accuracy)} of the time, against {percent(guessing)} by guessing"
        yield Caution(
            f"The batch ({quote(column or 'batch')}) {tells if accuracy > guessing + 0.05 else 'goes with the class'}. "
            "What parts the classes may be the batch: hold out whole batches to tell.",
            "batch",
            {"group": column} if column else None,
        )


def _groups(study: Study) -> Iterator[Caution]:
    data, rows = study.data, study.distinct_rows
    if data.has_named_groups:
        return
    if name := next(iter(data.likely_groups), None):
        yield Caution(
            f"Rows that share {quote(name)} may belong together, and fall on both sides of the split. If they do, "
            "the scores flatter: name it as the group.",
            "likely_group",
            {"group": name},
        )
    elif not (data.multilabel or data.independent) and (
        (explains := _clumps_explain(study)) or has_hidden_groups(study.X[rows[:1000]], study.labels[rows[:1000]])
    ):
        yield Caution(
            "Rows come in tight clumps within their class. If a clump is one patient, plant or video, "
            + ("the clumps alone could part the classes" if explains else "the scores flatter")
            + ": name the group.",
            "hidden_groups",
            explains=explains,
        )


def _clumps_explain(study: Study) -> bool:
    rows = study.distinct_rows
    if (found := clumps(study.X[rows], study.labels[rows])) is None:
        return False
    units = np.zeros(len(study.X), dtype=int)
    units[rows] = found
    # Clumps that were found are smaller than the true ones, so the test on them is held to a stricter level.
    return by_units(study, "clumps", units).p_value > LEVEL / 5


def _too_few(study: Study) -> Iterator[Caution]:
    _, codes, groups = rows_to_test(study)
    if (least := least_p_value(codes, groups)) > LEVEL:
        units = "groups" if study.data.has_named_groups else f"{study.noun}s"
        yield Caution(
            f"With so few {units}, no test can reach 5%: even a perfect result has p = {least:.2g}. "
            + ("It takes six subjects." if study.data.paired else f"Two classes need four {units} each."),
            "too_few_to_test",
        )


def _corrections(study: Study) -> Iterator[Caution]:
    data = study.data
    if data.given is not None and (n_changed := int(((data.given != data.y) & (data.given != "")).sum())):
        yield Caution(
            f"You changed or excluded {count(n_changed, 'label')}. Accuracy is optimistic where you accepted the map's "
            "suggestions, as those labels now agree with the model. Only new data can test it.",
            "corrected",
        )


def _own_labels(study: Study) -> Iterator[Caution]:
    """Classes that are drawn on a picture of the features can be told apart by them, even in noise."""
    data = study.data
    if data.given is not None and (n_added := int(((data.given == "") & data.labelled).sum())):
        yield Caution(
            f"You gave {n_added:,} of the {count(int(data.labelled.sum()), 'label')} yourself. Where you chose them by "
            "their place on the map, the score only shows that your outline can be drawn again.",
            "own_labels",
            explains=bool(2 * n_added > data.labelled.sum()),
        )


CHECKS = _batch, _groups, _corrections, _own_labels
_FOR_CLASSES = _too_few, traps.drift, traps.preselected_features, traps.gaps_that_follow_the_class
