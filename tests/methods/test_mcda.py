import pickle

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from sklearn.datasets import load_digits
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GroupKFold

import mcda
from tests import naive


def geometry(means, seed=0):
    """Ten points a class, with noise in further axes only."""
    y = np.repeat(np.arange(len(means)), 10)
    noise = np.random.default_rng(seed).normal(size=(len(means), 10, 4))
    noise -= noise.mean(axis=1, keepdims=True)
    return np.hstack([np.array(means, dtype=float)[y], 0.3 * noise.reshape(-1, 4)]), y


def closest(estimator, X, y):
    Z = estimator.fit_transform(X, y)
    return pdist([Z[y == k].mean(axis=0) for k in np.unique(y)]).min()


@pytest.mark.parametrize(
    ("means", "k", "expected"),
    [([(0, 0.5), (0, -0.5), (3, 0)], 1, 0.80), ([(0, 0, 0.5), (0, 0, -0.5), (3, 0, 0), (0, 3, 0)], 2, 1.00)],
)
def test_nlda_merges_the_closest_pair_and_mcda_does_not(means, k, expected):
    X, y = geometry(means)
    assert closest(mcda.NLDA(k), X, y) < 1e-9
    assert closest(mcda.MCDA(k), X, y) == pytest.approx(expected, abs=0.01)


def test_three_classes_in_two_dimensions_leave_nlda_and_mcda_in_agreement():
    X, y = naive.blobs(24, 60, 3)
    assert naive.angle(mcda.NLDA().fit(X, y).components_, mcda.MCDA(gamma_scale=1e7).fit(X, y).components_) < 1e-4


def test_one_dimension_equals_a_search_over_all_angles():
    X, y = naive.blobs(40, 2, 4)
    fitted = mcda.MCDA(1).fit(X, y)
    angles = np.linspace(0, np.pi, 500)
    values = [naive.objective(X, y, np.array([[np.cos(a)], [np.sin(a)]]), fitted.gamma_) for a in angles]
    assert min(values) * 0.999 < fitted.objective_ <= min(values)


@pytest.mark.parametrize("shape", [(60, 8), (20, 50)])
@pytest.mark.parametrize("k", [1, 2, 3, 5, 8])
def test_any_dimension_up_to_the_rank(shape, k):
    X, y = naive.blobs(*shape)
    fitted = mcda.MCDA(k).fit(X, y)
    G = fitted.components_.T
    np.testing.assert_allclose(G.T @ G, np.eye(k), atol=1e-10)
    assert fitted.objective_ == pytest.approx(naive.objective(X, y, G, fitted.gamma_), rel=1e-9)
    assert (np.diff(fitted.objective_history_) < 0).all()
    assert fitted.term_history_.shape == (fitted.n_iter_ + 1, 2)
    assert (np.diff(np.diag(G.T @ naive.scatter(X, y)[3] @ G)) < 1e-8).all()
    assert k < 3 or fitted.optimality_gap_ < 1e-6


def test_more_dimensions_than_the_rank_is_refused():
    with pytest.raises(mcda.NotApplicableError, match="rank 8"):
        mcda.MCDA(9).fit(*naive.blobs())


def test_both_solvers_reach_one_optimum_from_one_start():
    X, y = naive.blobs()
    fast, paper = (mcda.MCDA(3, solver=solver, max_iter=5000).fit(X, y) for solver in ("lbfgs", "gradient"))
    assert fast.objective_history_[0] == paper.objective_history_[0]
    assert fast.objective_ == pytest.approx(paper.objective_, rel=1e-7)
    assert fast.n_iter_ < paper.n_iter_


@pytest.mark.parametrize(("k", "start"), [(2, mcda.LDA), (5, mcda.TraceRatio)])
def test_the_start_is_the_papers(k, start):
    X, y = naive.blobs()
    seen = []
    fitted = mcda.MCDA(k, n_init=1, callback=lambda axes, n_iter: seen.append((n_iter, axes))).fit(X, y)
    assert [n_iter for n_iter, _ in seen] == list(range(fitted.n_iter_ + 1))
    assert naive.angle(seen[0][1], start(k).fit(X, y).components_) < 1e-6
    assert naive.angle(seen[-1][1], fitted.components_) < 1e-6


def test_further_starts_never_lose_and_sometimes_win():
    gains = []
    for seed in range(5):
        X, y = naive.blobs(150, 20, 10, seed)
        gains.append(mcda.MCDA(n_init=1).fit(X, y).objective_ / mcda.MCDA().fit(X, y).objective_)
    assert min(gains) > 1 - 1e-6
    assert max(gains) > 1.02


def test_a_saddle_is_left_by_way_of_the_gap():
    X, y = geometry([(1, 1), (-1, -1)])
    saddle = np.eye(2, 6) + np.array([[0, 1, 0, 0, 0, 0], [1, -2, 0, 0, 0, 0]])
    worst_noise = np.r_[0, 0, np.linalg.eigh(naive.scatter(X, y)[2][2:, 2:])[1][:, -1]]
    fitted = mcda.MCDA(2, init=np.array([saddle[0], worst_noise])).fit(X, y)
    assert fitted.objective_ < fitted.objective_history_[0] * 0.99
    assert fitted.optimality_gap_ < 1e-6


def test_a_fit_that_is_cut_short_warns():
    with pytest.warns(ConvergenceWarning, match="max_iter"):
        assert mcda.MCDA(3, max_iter=2).fit(*naive.blobs()).stop_reason_ == "max_iter"


@pytest.mark.parametrize("estimator", [mcda.MCDA(), mcda.MCDACV(), mcda.LDA(), mcda.NLDA(), mcda.PCA()], ids=repr)
def test_equal_data_gives_an_equal_picture(estimator):
    X, y = naive.blobs(42, 60, 6, apart=0.5)
    picture = estimator.fit_transform(X, y)
    close = {"atol": 2e-3 * np.abs(picture).max()}
    order = np.random.default_rng(0).permutation(len(X))
    np.testing.assert_allclose(estimator.fit_transform(X[order], y[order]), picture[order], **close)
    np.testing.assert_allclose(estimator.fit_transform(X, np.array(list("zbmayc"))[y]), picture, **close)
    np.testing.assert_allclose(estimator.fit_transform(X + 1e6, y), picture, **close)
    constant = np.full((len(X), 1), 0.1)
    np.testing.assert_allclose(estimator.fit_transform(np.hstack([constant, X]), y), picture, **close)
    assert not estimator.components_[:, 0].any()
    for unit in (1e-9, 1e9):
        rescaled = estimator.fit_transform(X * unit, y) / (1 if isinstance(estimator, mcda.LDA) else unit)
        np.testing.assert_allclose(rescaled, picture, **close)


def test_a_class_of_one_row_is_fitted():
    X, y = naive.blobs()
    y[0] = 9
    for estimator in (mcda.MCDA(), mcda.MCDACV()):
        G = estimator.fit(X, y).components_.T
        assert estimator.objective_ == pytest.approx(naive.objective(X, y, G, estimator.gamma_))


@pytest.mark.filterwarnings("ignore:No fold can test")
def test_one_row_a_class_is_fitted():
    X, y = np.random.default_rng(0).normal(size=(4, 6)), np.arange(4)
    np.testing.assert_allclose(pdist(mcda.MCDACV(3).fit_transform(X, y)), pdist(X))


def test_two_classes_with_one_mean_are_named_and_left_out():
    X, y = geometry([(0, 0), (0, 0), (3, 0), (0, 2)])
    with pytest.warns(UserWarning, match="“ant” with “bee”"):
        fitted = mcda.MCDA().fit(X, np.array(["ant", "bee", "cat", "dog"])[y])
    assert fitted.objective_ == pytest.approx(2 * 100 / 9 + 2 * 100 / 4 + 100 / 13)


@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        (np.ones((6, 3)), [0, 1] * 3, "All rows are equal"),
        (np.eye(4), [1] * 4, "1 class"),
        ([[1], [-1]] * 2, [0, 0, 1, 1], "same mean"),
    ],
)
def test_data_without_a_picture(X, y, message):
    with pytest.raises(mcda.NotApplicableError, match=message):
        mcda.MCDA(1).fit(X, y)


@pytest.mark.parametrize(
    "bad",
    [
        {"gamma": -1},
        {"gamma": "big"},
        {"solver": "sgd"},
        {"n_components": 0},
        {"n_init": 0},
        {"init": "x"},
        {"tol": np.nan},
    ],
)
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        mcda.MCDA(**bad).fit(*naive.blobs())


def test_one_hot_labels_give_single_label_mcda():
    X, y = naive.blobs()
    np.testing.assert_allclose(mcda.MCDA().fit_transform(X, naive.indicator(y)), mcda.MCDA().fit_transform(X, y))


def test_multi_label_mcda_minimises_equation_17():
    X, Y = naive.tagged()
    fitted = mcda.MCDA(3).fit(X, Y)
    assert fitted.objective_ == pytest.approx(naive.objective(X, Y, fitted.components_.T, fitted.gamma_))
    assert fitted.optimality_gap_ < 1e-6


def test_cross_validation_chooses_the_best_scale_and_refits_there():
    X, y = (part[:400] for part in load_digits(return_X_y=True))
    tuned = mcda.MCDACV(gamma_scales=[1e-3, 1, 100]).fit(X, y)
    assert tuned.cv_scores_.shape == (3, 3)
    assert tuned.gamma_scale_ == [1e-3, 1, 100][tuned.cv_scores_.mean(axis=1).argmax()] > 1e-3
    np.testing.assert_allclose(tuned.components_, mcda.MCDA(gamma_scale=tuned.gamma_scale_).fit(X, y).components_)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(tuned)).transform(X), tuned.transform(X))


@pytest.mark.parametrize("cv", [3, GroupKFold(3)])
def test_groups_keep_copies_from_flattering_the_scores(cv):
    X = np.random.default_rng(0).normal(size=(30, 80)).repeat(4, axis=0)
    groups = np.arange(30).repeat(4)
    assert mcda.MCDACV().fit(X, groups // 10).cv_scores_.max() > 0.9
    assert mcda.MCDACV(cv=cv).fit(X, groups // 10, groups=groups).cv_scores_.mean() < 0.6


@pytest.mark.parametrize("seed", range(3))
def test_many_classes_give_one_picture_in_any_order_naming_and_unit(seed):
    X, y = naive.blobs(240, 50, 40, seed)
    order = np.random.default_rng(seed).permutation(len(y))
    picture = mcda.MCDA(2).fit_transform(X, y)
    again = mcda.MCDA(2).fit(3.7 * X[order], -y[order]).transform(3.7 * X) / 3.7
    np.testing.assert_allclose(again, picture, atol=1e-7)
