"""Where MCDA's descents begin: the paper's start, and a search for better ones when k < K-1."""

from typing import Any

import numpy as np

from mcda._typing import Array
from mcda.core.objective import Objective
from mcda.core.scatter import Scatter
from mcda.core.solvers import Result, descend, orthonormalise
from mcda.methods.base import discriminants, leading
from mcda.methods.trace import trace_ratio

_FINALISTS = 5
_ROUGH_STARTS = 8


def paper_start(scatter: Scatter, k: int) -> Array:
    """LDA up to K-1 dimensions, trace ratio above (section V)."""
    if k >= len(scatter.sizes):
        return trace_ratio(scatter, k)[0]
    axes = discriminants(scatter.between_factor, scatter.within, k)
    # Where LDA has too few axes, the null space and then the directions of least spread fill in.
    return np.linalg.qr(np.vstack([axes, np.eye(k - len(axes), scatter.rank)]).T)[0].T


def uncollided(objective: Objective, start: Array, rng: np.random.Generator) -> Array:
    """``start``, tilted a little if it puts two classes on one point, where J has no gradient."""
    placed = objective.means @ start.T
    if objective.closest(placed) > 1e-12 * objective.closest(objective.means):
        return start
    tilt = rng.normal(size=(len(start), len(objective.means))) @ objective.means
    return orthonormalise(start + 0.1 * tilt / np.linalg.norm(tilt))


def escape(objective: Objective, result: Result, gamma: float) -> Array | None:
    """A lower point than ``result``, towards the axes on which the optimality gap rests; None if none is."""
    target = np.linalg.eigh(objective.slope(result.axes, gamma))[1].T[: len(result.axes)]
    left, _, right = np.linalg.svd(result.axes @ target.T)
    shares = 0.5 ** np.arange(8)[:, None, None]
    trials = orthonormalise((1 - shares) * result.axes + shares * (left @ right @ target))
    values = [objective.evaluate(trial[None], np.array([gamma]))[0].sum() for trial in trials]
    return trials[np.argmin(values)] if min(values) < result.objective * (1 - 1e-9) else None


def best_start(
    scatter: Scatter,
    objective: Objective,
    gamma: float,
    first: Array,
    n_random: int,
    rng: np.random.Generator,
    solver: str = "lbfgs",
) -> Result:
    """The best of ``first`` and ``n_random`` random starts, each descended far enough to rank it."""
    screened, basis = _screen(scatter, objective, gamma, len(first), n_random, rng, solver=solver, max_iter=40)
    finalists, last = [first], -np.inf
    for result in screened:
        if result.objective > last * (1 + 1e-3) and len(finalists) <= _FINALISTS:  # not the same minimum again
            finalists.append(orthonormalise(result.axes @ basis))
            last = result.objective
    results = descend(objective, np.array(finalists), gamma, solver=solver, max_iter=100, tol=1e-5)
    lowest = min(result.objective for result in results)
    return next(result for result in results if result.objective <= lowest * (1 + 1e-4))


def rough_start(scatter: Scatter, objective: Objective, gamma: float, k: int, rng: np.random.Generator) -> Array:
    """The best of a few random starts: good enough to rank gammas by, and far quicker than `best_start`."""
    screened, basis = _screen(scatter, objective, gamma, k, _ROUGH_STARTS, rng, max_iter=20)
    return orthonormalise(screened[0].axes @ basis)


def carried_over(objective: Objective, axes: Array, gamma: float, gammas: Array) -> Array:
    """Starts (B, k, r) for ``gammas``, from ``axes`` that suit ``gamma``.

    A minimum is (gamma Sw + mu)^-1 times a blend of the class means. These keep the blend, and change the ridge.
    """
    mu = objective.evaluate(axes[None], np.array([gamma]))[0][0, 1] / len(axes)
    return orthonormalise(axes * (gamma * objective.within + mu) / (gammas[:, None, None] * objective.within + mu))


def _screen(
    scatter: Scatter,
    objective: Objective,
    gamma: float,
    k: int,
    n_starts: int,
    rng: np.random.Generator,
    **options: Any,
) -> tuple[list[Result], Array]:
    """Short descents from random starts in a small subspace, the lowest first; and that subspace's basis."""
    subspace = _ridge_subspace(scatter, objective, gamma, k)
    small, basis = objective.restricted(subspace)
    # Drawn in canonical axes, so that equal data gets equal starts.
    slices = rng.normal(size=(n_starts, k, len(subspace))) @ (subspace @ basis.T)
    small, slices = _coarse(small, gamma), _rounded(orthonormalise(slices))
    screened = []
    per_batch = max(1, 2**21 // len(scatter.sizes) ** 2)
    for batch in np.split(slices, range(per_batch, n_starts, per_batch)):
        screened += descend(small, batch, 1.0, tol=1e-4, **options)
    return sorted(screened, key=lambda result: result.objective), basis


def _coarse(objective: Objective, gamma: float) -> Objective:
    """A multiple of J at gamma = 1, rounded and with its classes sorted.

    Among many classes, rounding errors decide where a long descent ends. This gives it the same bits whatever
    the order of the rows, the names of the classes or the unit.
    """
    unit = np.abs(objective.means).max()
    means = objective.means / unit
    if objective.closest(means) > 1e-6:  # else rounding could merge two classes
        means = _rounded(means)
    order = np.lexsort(np.abs(means).T)
    heaviest = objective.pair_weights.max()
    weights = _rounded(objective.pair_weights[np.ix_(order, order)] / heaviest)
    return Objective(_rounded(gamma * unit**2 / heaviest * objective.within), means[order], weights)


def _rounded(values: Array) -> Array:
    """To 16 significant bits."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(np.rint(fraction * 2**16), exponent - 16)


def _ridge_subspace(scatter: Scatter, objective: Objective, gamma: float, k: int) -> Array:
    """About K-1 dimensions that nearly hold every minimum.

    At a stationary point (gamma Sw + mu) g lies in the span of the class means, where mu is about the
    harmonic term's share of one axis. A few rounds settle mu, for far less than solving at k = K-1.
    """
    subspace = leading(scatter.between_factor, scatter.rank)
    directions = subspace
    for _ in range(3):
        closeness = objective.evaluate(subspace[None], np.array([gamma]))[0][0, 1]
        mu = closeness * len(subspace) / k**2  # k axes keep about k / (K-1) of each squared distance
        subspace = np.linalg.qr((directions / (gamma * scatter.within + mu)).T)[0].T
    if len(subspace) < k:  # the class means lie on a line or a plane
        subspace = np.linalg.qr(np.vstack([subspace, np.eye(k - len(subspace), scatter.rank)]).T)[0].T
    return scatter.signed(scatter.ordered(subspace))
