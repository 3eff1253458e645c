"""Descent over matrices with orthonormal rows. A batch of starts advances as one array."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mcda._typing import Array
from mcda.core.objective import Objective

Reason = Literal["converged", "precision", "max_iter"]
_MEMORY = 8
_ARMIJO = 1e-4
_BACKTRACKS = 25


@dataclass(frozen=True)
class Result:
    """Where one descent ended, and why.

    ``terms`` is (n_iter + 1, 2): the within-class and the harmonic term, from the start onwards.
    ``reason`` is "converged" (a further step promised less than ``tol``), "precision" (no step lowers J in
    floating point) or "max_iter".
    """

    start: Array
    axes: Array
    terms: Array
    reason: Reason

    @property
    def objective(self) -> float:
        return float(self.terms[-1].sum())

    @property
    def n_iter(self) -> int:
        return len(self.terms) - 1


def orthonormalise(axes: Array) -> Array:
    """The nearest matrix with orthonormal rows, by SVD (step 6 of Algorithm 1)."""
    left, _, right = np.linalg.svd(axes, full_matrices=False)
    return left @ right


def _retract(axes: Array) -> Array:
    """``orthonormalise`` for a short step off the constraint, where a k x k problem is accurate enough."""
    gram, identity = axes @ axes.mT, np.eye(axes.shape[1])
    excess = gram - identity
    root, size = identity, np.vdot(excess, excess)
    while size < 0.1:  # most steps: a round or two of the inverse square root's series is exact to rounding
        root = (identity - excess @ (identity / 2 - excess @ (3 / 8 * identity - 5 / 16 * excess))) @ root
        if size < 1e-8:
            return root @ axes
        excess = root @ gram @ root.mT - identity
        size = np.vdot(excess, excess)
    values, vectors = np.linalg.eigh(gram)
    return (vectors / np.sqrt(values)[:, None]) @ vectors.mT @ axes


def _dot(a: Array, b: Array) -> Array:
    return np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1))


def _tangent(axes: Array, vectors: Array) -> Array:
    return vectors - vectors @ axes.mT @ axes


class _Curvature:
    """The diagonal part of the Hessian: 2 gamma diag(Sw) less the eigenvalues of G'(2AG), kept positive.

    Dividing by it and then projecting onto the tangent space would undo much of the division. So the axes
    are taken out in the curvature's own metric, at a middling eigenvalue that serves for all of them.
    """

    def __init__(self, axes: Array, multipliers: Array, stiffness: Array) -> None:
        values, self.turn = np.linalg.eigh(multipliers)
        sizes = np.abs(values)
        sizes = np.maximum(sizes, 1e-6 * sizes.max(axis=1, keepdims=True))[:, :, None]
        self.root = 1 / np.sqrt(np.maximum(stiffness - values[:, :, None], (stiffness + sizes) / 2))
        k = axes.shape[1]
        normal = axes / np.sqrt(stiffness + np.sort(sizes, axis=1)[:, k // 2, None])
        gram = normal @ normal.mT
        gram += 1e-12 * gram.max(axis=(1, 2), keepdims=True) * np.eye(k)
        self.normal = np.linalg.inv(np.linalg.cholesky(gram)) @ normal

    def divide(self, vectors: Array) -> Array:
        return self.turn @ (_tangent(self.normal, self.turn.mT @ vectors * self.root) * self.root)

    def weigh(self, vectors: Array) -> Array:
        """vectors . divide(vectors), for half the work."""
        scaled = self.turn.mT @ vectors * self.root
        whole, along = _dot(scaled, scaled), scaled @ self.normal.mT
        return np.maximum(whole - _dot(along, along), 1e-12 * whole)


class _Memory:
    """The last few steps of L-BFGS in its compact form, so that a direction costs four products."""

    def __init__(self, batch: int, size: int) -> None:
        self.steps = np.zeros((batch, _MEMORY, size))
        self.changes = np.zeros((batch, _MEMORY, size))
        self.products = np.zeros((batch, _MEMORY, 1))  # step . change
        self.inverse = np.zeros((batch, _MEMORY, _MEMORY))  # of the triangle of step_i . change_j
        self.scale = np.ones(batch)
        self.slot = -1

    def keep(self, members: Array) -> None:
        for name in ("steps", "changes", "products", "inverse", "scale"):
            setattr(self, name, getattr(self, name)[members])

    def forget(self, members: Array) -> None:
        if members.any():
            self.inverse[members] = self.products[members] = 0
            self.scale[members] = 1

    def add(self, step: Array, change: Array) -> None:
        self.slot = slot = (self.slot + 1) % _MEMORY
        self.steps[:, slot] = step.reshape(len(step), -1)
        self.changes[:, slot] = change.reshape(len(step), -1)
        overlaps = self.steps @ self.changes[:, slot, :, None]
        product = self.products[:, slot] = overlaps[:, slot]
        weight = 1 / np.where(product > 0, product, np.inf)  # a step without positive curvature is ignored
        self.inverse[:, slot] = self.inverse[:, :, slot] = 0
        self.inverse[:, :, slot] = -(self.inverse @ overlaps)[..., 0] * weight
        self.inverse[:, slot, slot] = weight[:, 0]

    def direction(self, gradient: Array, curvature: _Curvature) -> Array:
        shape, flat = gradient.shape, gradient.reshape(len(gradient), -1, 1)
        if self.slot >= 0:
            change, product = self.changes[:, self.slot].reshape(shape), self.products[:, self.slot, 0]
            np.divide(product, curvature.weigh(change), out=self.scale, where=product > 0)
        alpha = self.inverse @ (self.steps @ flat)
        guess = curvature.divide(gradient - (alpha.mT @ self.changes).reshape(shape)) * self.scale[:, None, None]
        beta = self.inverse.mT @ (self.products * alpha - self.changes @ guess.reshape(flat.shape))
        return -guess - (beta.mT @ self.steps).reshape(shape)


def _line_search(
    objective: Objective, gamma: Array, axes: Array, value: Array, direction: Array, slope: Array, step: Array
) -> tuple[Array, Array, Array, Array]:
    """Shorten ``step``, in place, until J falls enough. Returns axes, terms, gradient and who failed."""
    moved = _retract(axes + step[:, None, None] * direction)
    terms, gradient = objective.evaluate(moved, gamma)
    for attempt in range(_BACKTRACKS + 1):
        rise = terms.sum(axis=1) - value
        failed = rise > _ARMIJO * step * slope
        if attempt == _BACKTRACKS or not failed.any():
            break
        promised = -(step * slope)[failed]
        step[failed] *= np.clip(promised / (2 * (rise[failed] + promised)), 0.1, 0.5)
        moved[failed] = _retract(axes[failed] + step[failed, None, None] * direction[failed])
        terms[failed], gradient[failed] = objective.evaluate(moved[failed], gamma[failed])
    return moved, terms, gradient, failed


def descend(
    objective: Objective,
    starts: Array,
    gamma: float | Array,
    *,
    solver: str = "lbfgs",
    max_iter: int,
    tol: float,
    callback: Callable[[Array, int], None] | None = None,
) -> list[Result]:
    """Minimise J from each of ``starts`` (B, k, r).

    ``solver="lbfgs"`` is preconditioned L-BFGS on the tangent space. ``"gradient"`` is Algorithm 1 with a
    backtracking step. Both stop by the same rule, so that their curves compare: a preconditioned gradient
    step promises to lower J by less than ``tol`` times J. ``callback(axes, n_iter)`` follows the first start.
    """
    axes, gamma = starts, np.broadcast_to(gamma, len(starts)).astype(float)
    terms, gradient = objective.evaluate(axes, gamma)
    history = [[row] for row in terms]
    results: dict[int, Result] = {}
    members = np.arange(len(axes))
    memory = _Memory(len(axes), axes[0].size if solver == "lbfgs" else 0)
    multipliers = gradient @ axes.mT
    gradient = gradient - multipliers @ axes
    step, stuck = np.full(len(axes), np.inf), np.zeros(len(axes), dtype=bool)

    for iteration in range(max_iter + 1):
        if callback and members[0] == 0 and not stuck[0]:
            callback(axes[0], iteration)
        value = terms.sum(axis=1)
        curvature = _Curvature(axes, multipliers, 2 * gamma[:, None, None] * objective.within)
        converged = curvature.weigh(gradient) <= tol * value
        direction = _tangent(axes, memory.direction(gradient, curvature)) if solver == "lbfgs" else -gradient
        if (uphill := _dot(gradient, direction) >= 0).any():
            direction[uphill] = -_tangent(axes, curvature.divide(gradient))[uphill]

        done = converged | stuck | (iteration == max_iter)
        if done.any():
            for i in np.flatnonzero(done):
                reason: Reason = "converged" if converged[i] else "precision" if stuck[i] else "max_iter"
                results[members[i]] = Result(starts[members[i]], axes[i], np.array(history[members[i]]), reason)
            if done.all():
                break
            memory.keep(~done)
            members, axes, gamma, terms, value, gradient, direction, step = (
                a[~done] for a in (members, axes, gamma, terms, value, gradient, direction, step)
            )

        slope = _dot(gradient, direction)
        # Without a scale of its own, a plain gradient step starts at 45 degrees; L-BFGS may turn nearly 90.
        reach = 10 * np.sqrt(axes.shape[1]) if solver == "lbfgs" else 1
        longest = reach / np.sqrt(_dot(direction, direction))
        step = np.minimum(1.0 if solver == "lbfgs" else 2 * step, longest)
        moved, new_terms, new_gradient, stuck = _line_search(objective, gamma, axes, value, direction, slope, step)
        stuck |= new_terms.sum(axis=1) >= value
        if stuck.any():
            moved[stuck], new_terms[stuck] = axes[stuck], terms[stuck]
        multipliers = new_gradient @ moved.mT
        new_gradient -= multipliers @ moved
        if solver == "lbfgs":
            memory.add(moved - axes, new_gradient - gradient)
            # While J still falls this fast its curvature changes by orders of magnitude, and old steps mislead.
            memory.forget(new_terms.sum(axis=1) < 0.9 * value)
        axes, terms, gradient = moved, new_terms, new_gradient
        for member, row in zip(members[~stuck].tolist(), terms[~stuck], strict=True):
            history[member].append(row)
    return [results[member] for member in range(len(starts))]
