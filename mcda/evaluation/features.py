"""Which features differ between the classes, which way, and by how much."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mcda._text import Note, count
from mcda._typing import Array
from mcda.core.feature_tests import effects, p_values, q_values
from mcda.core.units import Units, with_like_sizes
from mcda.evaluation.cautions import cautions_of
from mcda.evaluation.significance import LEVEL, confounder_tests
from mcda.evaluation.study import Study

_MOST_CELLS = 20_000_000
_BASES = {"log": np.e, "clr": np.e, "logcpm": 2.0}


@dataclass(frozen=True, repr=False)
class FeatureEvidence:
    """For each feature: the code of the class that it is ``higher_in``, and against the other samples its ``effect``
    (Cohen's d) and ``fold_change``. That is NaN where values can be negative. ``test`` is the test's usual name.
    ``confounded`` says that something other than the classes, which a caution names, could explain those that pass.
    """

    higher_in: Array
    effect: Array
    fold_change: Array
    p_value: Array
    q_value: Array
    test: str
    unit: str
    ordered: bool = False
    confounded: bool = False

    def __repr__(self) -> str:
        return f"FeatureEvidence({self.finding})"

    @property
    def passes(self) -> Array:
        return self.q_value <= LEVEL

    @property
    def order(self) -> Array:
        return np.lexsort((-np.nan_to_num(self.effect), np.nan_to_num(self.p_value, nan=2)))

    @property
    def finding(self) -> Note:
        if np.isnan(self.p_value).all():
            return Note(f"No feature could be tested: that takes more {self.unit}s in each class.", "untested_features")
        how = f"at a false discovery rate of 5% ({self.test}, by {self.unit})"
        one, several = ("follows", "follow") if self.ordered else ("differs", "differ")
        what = "the order of the classes" if self.ordered else "between the classes"
        if not (n_passing := int(self.passes.sum())):
            return Note(f"No single feature {one} {what}, {how}. Luck can explain the best.", "no_features")
        some = f"{n_passing:,} of {count(len(self.passes), 'feature')}"
        if self.confounded:
            text = (
                f"Do not believe this list yet: something other than the classes could explain why {some} pass {how}."
            )
            return Note(text, "confounded_features")
        return Note(f"{some} {one if n_passing == 1 else several} {what}, {how}.", "features")


def feature_evidence(study: Study) -> FeatureEvidence:
    """On all labelled rows, as they were measured."""
    return study.shared("features", lambda: _evidence(study))


def _evidence(study: Study) -> FeatureEvidence:
    data, rows = study.data, study.distinct_rows
    rng = np.random.default_rng(study.seed)
    rows = np.sort(rng.permutation(rows)[: max(1000, _MOST_CELLS // data.X.shape[1])])
    if data.has_named_groups and data.groups is not None and not data.multilabel:
        rows = rows[with_like_sizes(study.labels[rows], data.groups[rows], rng)]
    X, labels = data.X[rows], study.labels[rows]
    groups = rows if data.groups is None else np.unique(data.groups[rows], return_inverse=True)[1]
    if data.multilabel:
        parts = [_tested(Units.of(X, labels[:, code], groups), ordered=False) for code in study.scored]
        # A feature is given to the label that it is highest in, and its p-value allows for their number.
        every = np.array([part[:5] for part in parts], dtype=float)
        best = np.nan_to_num(every[:, 4], nan=2).argmin(axis=0)
        has, top, rest, effect, p = every[best, :, np.arange(X.shape[1])].T
        higher_in, p, test = np.where(has > 0, study.scored[best], -1), np.minimum(1, p * len(parts)), parts[0][5]
    else:
        higher_in, top, rest, effect, p, test = _tested(Units.of(X, labels, groups), ordered=data.ordered)
    base = _BASES.get(data.recipe.transform or "") if data.recipe else None
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        is_positive = (np.fmin.reduce(X) >= 0) & (not data.paired)
        fold_change = base ** (top - rest) if base else np.where(is_positive, top / rest, np.nan)
    unit = "group" if data.has_named_groups else study.noun
    confounded = any(caution.explains for caution in cautions_of(study)) or any(
        each.p_value > LEVEL for each in confounder_tests(study)
    )
    higher_in = np.where(np.isnan(p), -1, higher_in)
    return FeatureEvidence(higher_in, effect, fold_change, p, q_values(p), test, unit, data.ordered, confounded)


def _tested(units: Units, *, ordered: bool) -> tuple[Array, Array, Array, Array, Array, str]:
    return *effects(units, ordered=ordered), *p_values(units, ordered=ordered)
