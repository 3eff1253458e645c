import numpy as np
import pytest
from scipy import sparse

import mcda
from mcda.core.moments import Moments
from mcda.core.objective import Objective
from mcda.core.scatter import Scatter
from mcda.core.solvers import descend, orthonormalise
from tests import naive

CASES = {
    "tall": naive.blobs(60, 8),
    "wide": naive.blobs(20, 50),
    "multi-label": naive.tagged(80, 10),
    "wide multi-label": naive.tagged(15, 40),
}
cases = pytest.mark.parametrize(("X", "y"), CASES.values(), ids=CASES)


def decompose(X, y, weights=None):
    return Scatter.of(Moments.of(X, sparse.csr_array(naive.indicator(y).astype(float)), weights))


def random_axes(scatter, batch=1, k=2):
    return orthonormalise(np.random.default_rng(1).normal(size=(batch, k, scatter.rank)))


@cases
def test_scatter_equals_the_sums_written_out(X, y):
    scatter = decompose(X, y)
    sizes, means, Sw, Sb = naive.scatter(X, y)
    B = scatter.basis
    assert scatter.rank == np.linalg.matrix_rank(X - X.mean(axis=0))
    np.testing.assert_allclose(B @ B.T, np.eye(scatter.rank), atol=1e-10)
    np.testing.assert_allclose(B.T * scatter.within @ B, Sw, atol=1e-8)
    np.testing.assert_allclose(B.T @ scatter.between @ B, Sb, atol=1e-8)
    np.testing.assert_allclose(scatter.means @ B + scatter.mean, means, atol=1e-10)
    np.testing.assert_allclose(scatter.sizes, sizes)


@cases
def test_a_weight_counts_as_repeated_rows(X, y):
    weights = np.random.default_rng(0).integers(1, 4, len(X))
    scatter = decompose(X, y, weights.astype(float))
    Sw = naive.scatter(X.repeat(weights, axis=0), y.repeat(weights, axis=0))[2]
    np.testing.assert_allclose(scatter.basis.T * scatter.within @ scatter.basis, Sw, atol=1e-8)


@cases
@pytest.mark.parametrize("batch", [1, 3])
def test_objective_and_gradient_equal_equations_10_and_11(X, y, batch):
    scatter = decompose(X, y)
    axes, gammas = random_axes(scatter, batch), np.array([0.7, 0.0, 20.0])[:batch]
    terms, gradients = Objective.of(scatter).evaluate(axes, gammas)
    for one, gamma, value, gradient in zip(axes, gammas, terms.sum(axis=1), gradients, strict=True):
        G = (one @ scatter.basis).T
        assert value == pytest.approx(naive.objective(X, y, G, gamma), rel=1e-9)
        np.testing.assert_allclose((gradient @ scatter.basis).T, naive.gradient(X, y, G, gamma), rtol=1e-6, atol=1e-7)


@cases
def test_gradient_equals_finite_differences(X, y):
    scatter = decompose(X, y)
    objective, axes, gamma = Objective.of(scatter), random_axes(scatter), np.array([0.3])
    gradient = objective.evaluate(axes, gamma)[1]
    for step in 1e-6 * np.random.default_rng(2).normal(size=(4, *axes.shape)):
        rise = objective.evaluate(axes + step, gamma)[0].sum() - objective.evaluate(axes - step, gamma)[0].sum()
        assert rise / 2 == pytest.approx(np.vdot(gradient, step), rel=1e-5)


@cases
def test_the_gamma_rule_balances_the_terms_at_the_identity(X, y):
    identity = np.eye(X.shape[1])
    gamma = mcda.MCDA().fit(X, y).gamma_
    assert naive.objective(X, y, identity, gamma) == pytest.approx(2 * naive.objective(X, y, identity, 0))


@cases
def test_the_gap_bounds_the_distance_to_the_optimum(X, y):
    scatter = decompose(X, y)
    objective = Objective.of(scatter)
    gamma = objective.balanced_gamma()
    starts = random_axes(scatter, 8, k=3)
    best = min(result.objective for result in descend(objective, starts, gamma, max_iter=500, tol=1e-10))
    for steps in (0, 3, 8):
        for result in descend(objective, starts, gamma, max_iter=steps, tol=0):
            assert result.objective - best <= objective.gap(result.axes, gamma) + 1e-9 * best


def test_blocks_of_rows_merge_to_the_whole():
    X, y = naive.blobs(9000, 3, 3)
    scatter = decompose(X, y)
    Sw = sum(np.cov(X[y == k].T) * ((y == k).sum() - 1) for k in range(3))
    np.testing.assert_allclose(scatter.basis.T * scatter.within @ scatter.basis, Sw, rtol=1e-9)
