"""Checks of what an estimator is given."""

from __future__ import annotations

import warnings
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import check_array, check_consistent_length, check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from mcda import limits
from mcda._text import count
from mcda._typing import Array
from mcda.core.training import Training
from mcda.errors import NotApplicableError


def encode(y: Any) -> tuple[Array, Array]:
    """Class codes and classes of a label vector; a 0/1 matrix is kept, and its columns are the classes."""
    y = y.toarray() if sparse.issparse(y) else np.asarray(y)
    if y.ndim == 2 and y.shape[1] > 1:
        if not np.isin(y, (0, 1)).all():
            raise ValueError("A two-dimensional y must hold only 0 and 1, one column a label.")
        return y.astype(np.int8), np.arange(y.shape[1])
    y = column_or_1d(y, warn=True)
    classes, codes = np.unique(y, return_inverse=True)
    check_classification_targets(classes[:20] if (y.dtype.kind in "iuUb") else y)
    return codes, classes


def check_weights(sample_weight: Any, n_rows: int) -> Array:
    weights = check_array(sample_weight, ensure_2d=False, dtype=np.float64, input_name="sample_weight")
    if weights.shape != (n_rows,):
        raise ValueError(f"sample_weight has shape {weights.shape}; it needs one weight a row, ({n_rows},).")
    if (weights < 0).any() or not weights.any():
        raise ValueError("Sample weights must not be negative, and must not all be zero.")
    return weights


def require_classes(n_classes: int) -> None:
    if n_classes < 2:
        raise NotApplicableError(
            f"The labels hold {count(n_classes, 'class', 'classes')}; a supervised projection needs two or more."
        )


def require_number(name: str, value: Any, least: float, *, whole: bool = False, above: bool = False) -> None:
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and least <= value < np.inf) or (above and value == least):
        kind = "a whole number" if whole else "a finite number"
        raise ValueError(f"{name} must be {kind} {'above' if above else 'of at least'} {least}, not {value!r}.")


def missing_labels(labels: Array) -> Array:
    if labels.dtype != object:
        return labels != labels
    # pandas' NA has no truth value, so it is known by its name.
    return np.array([label is None or str(label) == "<NA>" or label != label for label in labels.ravel()], dtype=bool)


def refuse_missing_labels(y: Any) -> None:
    if y is None or sparse.issparse(y) or (labels := np.asarray(y)).dtype != object:
        return
    if (missing := missing_labels(labels)).any():
        raise ValueError(
            f"y has {count(missing.sum(), 'missing label')} (None, NaN or NA), the first at position "
            f"{missing.argmax():,}. Fit on the labelled rows alone; transform then places the others."
        )


def dense(X: Any) -> Array:
    """Centring fills a sparse matrix anyway, so it is unpacked, within the limit on cells."""
    if not sparse.issparse(X):
        return X
    limits.check("CELLS", X.shape[0] * X.shape[1], "The sparse X")
    return X.toarray()


def with_groups(training: Training, groups: Any) -> Training:
    if groups is None:
        return training
    check_consistent_length(training.X, groups)
    groups = column_or_1d(groups)
    if groups.dtype == object:  # text among numbers, or None, cannot be sorted
        groups = groups.astype(str)
    if groups.dtype.kind == "f" and (groups % 1 > 0).any():
        warnings.warn(
            "groups holds fractions. If these are weights: the third argument of fit is groups, and this estimator "
            "takes no sample_weight. MCDA does.",
            stacklevel=3,
        )
    return replace(training, groups=groups)


def seed_of(random_state: Any) -> int:
    return (
        int(random_state) if isinstance(random_state, Integral) else check_random_state(random_state).randint(2**31 - 1)
    )
