"""Placing every row by an MCDA fit that never saw its label.

At K-1 axes MCDA's optimum lies close to the span of (Sw + ridge)^-1 M'. So ridge regression, whose held-out
scores have a closed form, can choose the kernel and gamma; and a fold needs one Cholesky factor, not a
decomposition of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from mcda._typing import Array
from mcda.core.kernel import Nystroem, typical_distance
from mcda.core.neighbours import squared_distances
from mcda.core.objective import Objective
from mcda.core.odds import class_means, fit_sharpness
from mcda.core.placement import Axes
from mcda.core.solvers import descend
from mcda.core.splits import fold_masks
from mcda.core.threads import MapTasks
from mcda.errors import NotApplicableError

RIDGES = (3.0, 1.0, 0.3, 0.1, 0.03, 0.003)  # beside a kernel whose diagonal is 1
MOST_AXES = 150  # a step of the solver costs the cube of this
_DEPTH = 3


def choose_kernel(
    X: Array, codes: Array, folds: Array, scales: Sequence[float], map_tasks: MapTasks = map
) -> tuple[float, float]:
    """The kernel's scale and the ridge under which kernel ridge regression makes held-out labels likeliest."""
    order = np.argsort(folds, kind="stable")
    X, codes = X[order], np.unique(codes[order], return_inverse=True)[1]
    ends = np.flatnonzero(np.diff(folds[order])) + 1
    squared = squared_distances(X, X)
    squared = (squared / typical_distance(squared)).astype(np.float32)  # enough to choose by, at twice the speed
    targets = np.eye(codes.max() + 1, dtype=np.float32)[codes]

    def losses_at(scale: float) -> dict[tuple[float, float], float]:
        losses = {}
        values, vectors = linalg.eigh(np.exp(-scale * squared), driver="evd", check_finite=False)
        weights = vectors.T @ targets
        for ridge in RIDGES:
            root = 1 / np.sqrt(np.maximum(values, 0) + ridge)
            # With A = (kernel + ridge)^-1, a fold's held-out errors are A[fold, fold]^-1 (A Y)[fold].
            blocks = np.split(vectors * root, ends)
            errors = [np.linalg.solve(block @ block.T, block @ (weights * root[:, None])) for block in blocks]
            losses[scale, ridge] = fit_sharpness(np.vstack(errors) - targets, codes)[1]
        return losses

    losses = {setting: loss for some in map_tasks(losses_at, scales) for setting, loss in some.items()}
    return min(losses, key=losses.__getitem__)


@dataclass(frozen=True)
class Problem:
    """MCDA on some rows, within the few directions (``basis``) that hold its optimum near one ridge."""

    objective: Objective
    basis: Array
    start: Array
    mean: Array

    @classmethod
    def of(cls, gram: Array, sizes: Array, sums: Array, ridge: float, barred: Array | None = None) -> Problem:
        """From the rows' X'X, and their number and sum in each class. No axis has a part in the columns ``barred``."""
        mean = sums.sum(axis=0) / sizes.sum()
        between = sums / np.sqrt(sizes)[:, None]
        within = between.T @ -between
        within += gram
        means = sums / sizes[:, None] - mean
        stiff = within.copy() if barred is None else within + (np.trace(gram) * barred) @ barred.T
        stiff[np.diag_indices_from(stiff)] += ridge
        factor = linalg.cho_factor(stiff.T, overwrite_a=True, check_finite=False)

        directions = linalg.cho_solve(factor, means.T, check_finite=False)
        strengths, mixtures = np.linalg.eigh(means @ directions)
        k = min(int((strengths > 1e-9 * strengths[-1]).sum()), len(sizes) - 1, MOST_AXES)
        if strengths[-1] < 1e-18:
            raise NotApplicableError("All classes hold the same rows, so no map can part them.")
        blocks = [np.linalg.qr(directions @ mixtures[:, -k:])[0]]
        for _ in range(_DEPTH - 1):
            blocks.append(ridge * linalg.cho_solve(factor, blocks[-1], check_finite=False))
        subspace = np.linalg.qr(np.hstack(blocks))[0]

        spreads, turn = np.linalg.eigh(subspace.T @ within @ subspace)
        basis = (subspace @ turn).T
        placed = means @ basis.T
        apart = squared_distances(placed, placed) > 1e-12 * (placed**2).sum(axis=1).max()
        objective = Objective(np.maximum(spreads, 0), placed, np.outer(sizes, sizes) * apart)
        return cls(objective, basis, blocks[0].T @ basis.T, mean)

    def gamma_for(self, ridge: float) -> float:
        """At the optimum, gamma times the ridge is about one axis's share of the harmonic term."""
        closeness = self.objective.evaluate(self.start[None], np.zeros(1))[0][0, 1]
        return float(closeness / len(self.start) / ridge)

    def solve(self, gamma: float) -> Axes:
        result = descend(self.objective, self.start[None], gamma, max_iter=20, tol=1e-4)[0]
        return Axes(self.mean, result.axes @ self.basis)


@dataclass(frozen=True)
class CrossFit:
    """``reference`` is the fit on all rows. ``points`` (n, k) are each row by its fold's fit, in those axes."""

    reference: Axes
    points: Array
    gamma: float


def cross_fit(
    nystroem: Nystroem,
    features: Array,
    codes: Array,
    folds: Array,
    landmark_folds: Array,
    ridge: float,
    step_done: Callable[[], None],
    map_tasks: MapTasks = map,
) -> CrossFit:
    """Every class must have rows in two folds or more."""
    n_classes = codes.max() + 1

    def moments(rows: Array) -> tuple[Array, Array, Array]:
        some, sizes = features[rows], np.bincount(codes[rows], minlength=n_classes)
        return some.T @ some, sizes, class_means(some, codes[rows], n_classes) * sizes[:, None]

    masks = fold_masks(folds)
    parts = list(map_tasks(moments, masks))
    gram, sizes, sums = (np.asarray(sum(part[i] for part in parts)) for i in range(3))

    def problem_without(fold: int | None) -> Problem:
        if fold is None:
            return Problem.of(gram, sizes, sums, ridge)
        held_gram, held_sizes, held_sums = parts[fold]
        # A new row is never a landmark. One that is lies far out along a direction of its own, so that goes too.
        # Where every row is a landmark, a fit keeps out of those directions by itself.
        held_landmarks = landmark_folds == folds[masks[fold]][0]
        barred = nystroem.owed_to(held_landmarks) if len(features) > len(landmark_folds) else None
        return Problem.of(gram - held_gram, sizes - held_sizes, sums - held_sums, ridge, barred)

    problems = map_tasks(problem_without, [None, *range(len(masks))])
    whole = next(problems)
    gamma = whole.gamma_for(ridge)
    reference = whole.solve(gamma)
    target = _placed(features, reference)
    points = np.empty_like(target)
    for held, problem in zip(masks, problems, strict=True):
        step_done()
        points[held] = _aligned(_placed(features, problem.solve(gamma)), target, held)
    return CrossFit(reference, points, gamma)


def _placed(features: Array, axes: Axes) -> Array:
    return features @ axes.components.T - axes.components @ axes.mean  # without a centred copy of the features


def _aligned(points: Array, target: Array, held: Array) -> Array:
    """The held rows, by the affine map that best takes the others to their ``target``.

    A rotation alone would leave each fold at a scale of its own, and folds would show as clusters.
    """
    centre, target_centre = points[~held].mean(axis=0), target[~held].mean(axis=0)
    mapping = np.linalg.lstsq(points[~held] - centre, target[~held] - target_centre, rcond=1e-4)[0]
    return (points[held] - centre) @ mapping + target_centre
