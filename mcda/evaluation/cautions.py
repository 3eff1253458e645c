"""What can make a score flatter: rows that belong together, and batches that follow the classes."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import chi2_contingency

from mcda._text import count, percent, quote
from mcda._typing import Array
from mcda.core.neighbours import squared_distances
from mcda.core.odds import class_means
from mcda.core.scores import balancing_weights
from mcda.data.dataset import Dataset


def batch_accuracy(batches: Array, labels: Array) -> float | None:
    """The balanced accuracy of naming the class from the batch alone. None if the two are unrelated."""
    batch, code = (np.unique(values, return_inverse=True)[1] for values in (batches.astype(str), labels))
    counts = np.zeros((batch.max() + 1, code.max() + 1))
    np.add.at(counts, (batch, code), 1)
    if min(counts.shape) < 2 or chi2_contingency(counts)[1] > 0.01:
        return None
    others = (counts[batch] - np.eye(counts.shape[1])[code]) / counts.sum(axis=0)  # each row is left out in turn
    return float(balancing_weights(code) @ (others.argmax(axis=1) == code))


def in_clumps(X: Array, labels: Array) -> bool:
    """Whether rows have far closer neighbours in their class than a cloud of the same shape would give them."""
    X, codes = X[:1000], np.unique(labels[:1000], return_inverse=True)[1]
    residuals = X - class_means(X, codes, codes.max() + 1)[codes]
    spread = residuals.std(axis=0)
    residuals = residuals[:, spread > 1e-9 * spread.max()] / spread[spread > 1e-9 * spread.max()]
    if residuals.shape[1] < 3 or len(X) < 20:
        return False
    return follow_each_other(residuals, codes) or have_twins(residuals, codes)


def follow_each_other(residuals: Array, codes: Array) -> bool:
    """Files are mostly sorted by patient, so a row resembles the one above it."""
    same = codes[1:] == codes[:-1]
    if same.sum() < 15:
        return False
    return bool((residuals[1:] * residuals[:-1])[same].mean() > max(0.25, 3 / np.sqrt(same.sum())))


def have_twins(residuals: Array, codes: Array) -> bool:
    rng, ratios = np.random.default_rng(0), []
    for code in np.flatnonzero(np.bincount(codes) >= 8)[:20]:
        rows = np.unique(residuals[codes == code][:300], axis=0)
        rows = rows - rows.mean(axis=0)
        cloud = rng.normal(size=(len(rows), len(rows))) @ rows / np.sqrt(len(rows))
        if len(rows) >= 8:
            ratios.append(_to_nearest(rows) / _to_nearest(cloud))
    return bool(ratios) and bool(np.median(ratios) < 0.76)


def _to_nearest(rows: Array) -> float:
    squared = squared_distances(rows, rows)
    np.fill_diagonal(squared, np.inf)
    return float(np.sqrt(np.median(squared.min(axis=1))))


def has_named_groups(data: Dataset) -> bool:
    """Groups that only tie a few copies together do not count."""
    return data.groups is not None and len(np.unique(data.groups)) < 0.8 * len(data.groups)


def cautions_about(data: Dataset, X: Array, labels: Array, by_batch: float | None) -> Iterator[str]:
    yield from _about_the_split(data, X, labels, by_batch)
    if data.given is not None and (n_changed := int(((data.given != data.y) & (data.given != "")).sum())):
        yield (
            f"You changed or excluded {count(n_changed, 'label')}. Where you followed the map's suggestions, the "
            "scores are flattered: the labels now agree with the model by construction. Only new data can test it."
        )


def _about_the_split(data: Dataset, X: Array, labels: Array, by_batch: float | None) -> Iterator[str]:
    if by_batch is not None:
        yield (
            f"The batch ({quote(data.batch_column or 'batch')}) alone tells the class {percent(by_batch)} of the time, "
            f"against {percent(1 / len(np.unique(labels)))} by guessing. What parts the classes may be the batch: "
            "hold out whole batches to tell."
        )
    if has_named_groups(data):
        return
    if data.likely_groups:
        yield (
            f"Rows that share {quote(next(iter(data.likely_groups)))} may belong together, and fall on both sides of "
            "the split. If they do, the scores flatter: name it as the group."
        )
    elif labels.ndim == 1 and in_clumps(X, labels):
        yield (
            "Rows come in tight clumps within their class. If a clump is one patient, plant or video, the scores "
            "flatter: name the group."
        )
