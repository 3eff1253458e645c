"""Features that give the label away."""

import numpy as np
from scipy.special import gammaln
from scipy.stats import beta, false_discovery_control

from mcda._text import Question, listing
from mcda._typing import Array
from mcda.data.dataset import Dataset
from mcda.data.vocabulary import LABEL_NAMES, words

_FEW_COLUMNS = 50


def _class_ranges(values: Array, codes: Array) -> tuple[Array, Array]:
    """Each class's least and largest value in each column, (K, p), passing over missing values."""
    order = np.argsort(codes, kind="stable")
    starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    return np.fmin.reduceat(values[order], starts), np.fmax.reduceat(values[order], starts)


def parting_codes(numbers: Array, columns: list[int], y: Array) -> list[int]:
    """Those of ``columns`` that never repeat and give each class a range of its own, as sample numbers do."""
    rows = np.flatnonzero(y != "") if y.ndim == 1 else np.arange(0)
    if len(rows) < 20 or not 0 < len(columns) <= 50:  # among many columns, some do so by chance
        return []
    values = numbers[:, columns][rows]
    low, high = (np.sort(ends, axis=0) for ends in _class_ranges(values, np.unique(y[rows], return_inverse=True)[1]))
    apart = (low[1:] > high[:-1]).all(axis=0) & (len(low) > 1)
    return [columns[i] for i in np.flatnonzero(apart) if len(np.unique(values[:, i])) == len(rows)]


def label_copies(numbers: Array, names: list[str], y: Array) -> Array:
    """Which columns are the label over again: a code for each class, or a 0/1 column named after a class."""
    found = np.zeros(numbers.shape[1], dtype=bool)
    if y.ndim == 2:
        binary = np.flatnonzero(np.isin(numbers[:20], (0, 1)).all(axis=0))
        labels = {column.tobytes() for column in y.T.astype(float)}
        found[binary] = [len(y) >= 20 and numbers[:, column].tobytes() in labels for column in binary]
        return found
    rows = np.flatnonzero(y != "")
    classes, first, codes = np.unique(y[rows].astype(str), return_index=True, return_inverse=True)
    if len(classes) < 2 or len(rows) < max(6, 2 * len(classes)):
        return found

    # The first rows rule out most columns for little work.
    same = ~(np.abs(numbers[rows[:200]] - numbers[rows[first[codes[:200]]]]) > 0).any(axis=0)
    low, high = _class_ranges(numbers[np.ix_(rows, np.flatnonzero(same))], codes)
    for column, least, most in zip(np.flatnonzero(same), low.T, high.T, strict=True):
        if (least == most).all():
            distinct, parts = len(np.unique(least)), words(names[column])
            is_code = distinct == len(classes) and not (least % 1).any() and not np.isnan(numbers[rows, column]).any()
            # Among thousands of genes, one may well be absent from one class and constant in another.
            says_so = bool({*LABEL_NAMES, "code"} & set(parts))
            is_plausible = says_so or (len(names) <= _FEW_COLUMNS and chance_of_sorting(codes) * len(names) < 0.05)
            dummy = distinct == 2 and any(_is_dummy_name(parts, name) for name in classes)
            found[column] = (is_code and is_plausible) or dummy
    return found


def _is_dummy_name(parts: list[str], label: str) -> bool:
    """is_cat or kind_cat for the class cat; but not gene_1 for the class 1."""
    ending = words(label)
    return bool(ending) and parts[-len(ending) :] == ending and (not ending[-1].isdecimal() or parts[0] in LABEL_NAMES)


def chance_of_sorting(codes: Array) -> float:
    """The probability that a column of noise gives each class a range of its own."""
    sizes = np.bincount(codes)
    return float(np.exp(gammaln(len(sizes) + 1) + gammaln(sizes + 1).sum() - gammaln(len(codes) + 1)))


def cut_from(X: Array, codes: Array) -> list[int]:
    """The columns in which each class has a range of its own, unless that is usual for this data.

    Ranges that touch are the mark of a label that was cut from a score. Ranges far apart may be a true marker.
    """
    if codes.max() < 1 or chance_of_sorting(codes) * X.shape[1] > 0.01:
        return []
    columns = np.arange(X.shape[1])
    few = np.random.default_rng(0).permutation(len(X))[:300]
    for rows in (few, np.arange(len(X))):  # a few rows rule out most columns
        if not len(columns):
            return []
        low, high = _class_ranges(X[np.ix_(rows, columns)], codes[rows])
        order = np.argsort(low + high, axis=0)
        low, high = np.take_along_axis(low, order, 0), np.take_along_axis(high, order, 0)
        gaps = low[1:] - high[:-1]
        apart = (gaps >= 0).all(axis=0)
        columns, gaps, low, high = columns[apart], gaps[:, apart], low[:, apart], high[:, apart]
    # Ranges may meet in one rounded value, but a class that is nothing but that value is not told apart.
    told_apart = ((gaps > 0) | ((high > low)[1:] & (high > low)[:-1])).all(axis=0) & (high[-1] > low[0])
    for i in np.flatnonzero(told_apart):
        told_apart[i] = np.isin(X[:, columns[i]], low[1:, i][gaps[:, i] == 0]).mean() < 0.05
    touching = gaps.sum(axis=0) < (high[-1] - low[0]) * min(4 * len(gaps) / len(X), 0.25)
    is_rare = told_apart.sum() <= (1 if X.shape[1] < 10 else 3) < X.shape[1]
    return columns[told_apart & (is_rare | (touching & (told_apart.sum() <= 4)))].tolist()


def _has_many_markers(X: Array, codes: Array) -> bool:
    """Where many features go with the label, the strongest is one more marker."""
    if X.shape[1] <= _FEW_COLUMNS:
        return False
    step = 1 + len(X) // 1000
    X, codes = X[::step], np.unique(codes[::step], return_inverse=True)[1]
    centred, sizes = (
        np.nan_to_num(X - np.nansum(X, axis=0) / np.maximum((~np.isnan(X)).sum(axis=0), 1)),
        np.bincount(codes),
    )
    between = ((np.eye(len(sizes))[codes].T @ centred) ** 2 / sizes[:, None]).sum(axis=0)
    explained = between / np.maximum((centred**2).sum(axis=0), 1e-300)
    p_values = np.nan_to_num(
        beta.sf(explained, (len(sizes) - 1) / 2, (len(X) - len(sizes)) / 2), nan=1
    )  # of the F test
    return bool((false_discovery_control(p_values) <= 0.05).sum() >= 10)


def leak_notes(data: Dataset) -> list[str]:
    if data.multilabel or not data.labelled.any():
        return []
    X = data.X if data.labelled.all() else data.X[data.labelled]
    whole = np.flatnonzero(~(X[:50] % 1 > 0).any(axis=0)).tolist() if X.shape[1] <= _FEW_COLUMNS else []
    cut = cut_from(X, data.codes[data.labelled])
    found = {
        *([] if cut and _has_many_markers(X, data.codes[data.labelled]) else cut),
        *parting_codes(data.X, whole, data.y),
    }
    names = [data.feature_names[column] for column in sorted(found)][:5]
    if not names:
        return []
    warning = (
        f"The label can be read off {listing(names)} alone. Unless that is a true marker, the pictures "
        "only show a leak, as of an id or a score that the label was cut from (--exclude)."
    )
    return [Question(warning, "exclude", [name for name in names if name in data.roles], code="leak")]
