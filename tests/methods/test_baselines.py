import numpy as np
import pytest
from scipy import linalg
from sklearn import decomposition
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import mcda
from tests import naive

TALL, WIDE = naive.blobs(80, 10, 5), naive.blobs(25, 60, 5)
both = pytest.mark.parametrize(("X", "y"), [TALL, WIDE], ids=["tall", "wide"])


def top(A, B=None, k=2):
    return linalg.eigh(A, B)[1].T[::-1][:k]


def axes(estimator, X, y):
    return estimator.fit(X, y).components_


def in_span(X):
    span = linalg.orth((X - X.mean(axis=0)).T, rcond=1e-10)
    return X @ span, span.T


@both
def test_pca_equals_scikit_learns(X, y):
    np.testing.assert_allclose(
        mcda.PCA(3).fit_transform(X), decomposition.PCA(3, svd_solver="full").fit_transform(X), atol=1e-8
    )


@pytest.mark.parametrize("units", [np.ones(10), np.logspace(-5, 5, 10)], ids=["equal units", "units far apart"])
def test_lda_equals_scikit_learns(units):
    X, y = TALL
    ours, theirs = mcda.LDA(4).fit_transform(X * units, y), LinearDiscriminantAnalysis().fit_transform(X, y)
    ratios = ours / theirs
    np.testing.assert_allclose(ratios, np.broadcast_to(ratios[0], ratios.shape), rtol=1e-4)
    np.testing.assert_allclose(naive.scatter(ours, y)[2] / (len(X) - 5), np.eye(4), atol=1e-6)


def test_lda_takes_the_pseudo_inverse_where_sw_is_singular():
    _, _, Sw, Sb = naive.scatter(*WIDE)
    values, vectors = np.linalg.eig(np.linalg.pinv(Sw, rcond=1e-10) @ Sb)
    assert naive.angle(axes(mcda.LDA(), *WIDE), vectors.real.T[np.argsort(-values.real)[:2]]) < 1e-6


def test_lda_has_no_second_axis_for_two_classes():
    with pytest.raises(mcda.NotApplicableError, match="1 informative axis"):
        mcda.LDA(2).fit(*naive.blobs(K=2))


def test_nlda_is_equation_5():
    _, _, Sw, Sb = naive.scatter(*WIDE)
    null = linalg.null_space(Sw, rcond=1e-10)
    assert naive.angle(axes(mcda.NLDA(), *WIDE), top(null.T @ Sb @ null) @ null.T) < 1e-6


def test_nlda_without_a_null_space_gives_the_numbers():
    X, y = TALL
    with pytest.raises(mcda.NotApplicableError, match=r"n = 80 .* K = 5 .* p = 10"):
        mcda.NLDA().fit(X, y)
    with pytest.raises(mcda.NotApplicableError, match="varies in only 10"):
        mcda.NLDA().fit(np.hstack([X, np.ones((80, 100))]), y)


def test_trace_ratio_is_at_its_global_optimum():
    _, _, Sw, Sb = naive.scatter(*TALL)
    fitted = mcda.TraceRatio(3).fit(*TALL)
    G = fitted.components_.T
    ratio = np.trace(G.T @ Sb @ G) / np.trace(G.T @ (Sb + Sw) @ G)
    assert np.linalg.eigvalsh(Sb - ratio * (Sb + Sw))[-3:].sum() == pytest.approx(0, abs=1e-7)
    assert fitted.ratio_history_[-1] == pytest.approx(ratio)
    assert (np.diff(fitted.ratio_history_) > -1e-12).all()


@pytest.mark.parametrize("method", [mcda.TraceRatio, mcda.OLSLDA, mcda.OLDA])
def test_methods_that_equal_nlda_where_the_null_space_has_room(method):
    assert naive.angle(axes(method(), *WIDE), axes(mcda.NLDA(), *WIDE)) < 1e-6


@both
def test_mmc_ocm_and_rlda_are_their_eigenproblems(X, y):
    Z, span = in_span(X)
    _, _, Sw, Sb = naive.scatter(Z, y)
    ridge = 0.5 * np.trace(Sw + Sb) / len(Sw) * np.eye(len(Sw))
    assert naive.angle(axes(mcda.MMC(6), X, y), top(Sb - Sw, k=6) @ span) < 1e-6
    assert naive.angle(axes(mcda.OCM(), X, y), top(Sb) @ span) < 1e-6
    assert naive.angle(axes(mcda.RLDA(alpha=0.5), X, y), top(Sb, Sb + Sw + ridge) @ span) < 1e-6


@both
def test_sdplda_sits_where_its_matrix_is_just_positive(X, y):
    Z, span = in_span(X)
    _, _, Sw, Sb = naive.scatter(Z, y)
    fitted = mcda.SDPLDA(alpha=0.01).fit(X, y)
    if len(X) < X.shape[1]:
        Sw = Sw + 0.01 * np.trace(Sw + Sb) / len(Sw) * np.eye(len(Sw))
    assert fitted.lambda_ == pytest.approx(linalg.eigvalsh(Sb, Sw)[-1])
    assert naive.angle(fitted.components_, top(Sb - fitted.lambda_ * Sw) @ span) < 1e-6


def test_olslda_has_the_least_spread_and_breaks_ties_by_sb():
    assert naive.angle(axes(mcda.OLSLDA(), *TALL), top(-naive.scatter(*TALL)[2])) < 1e-6
    round_class = np.vstack([np.eye(3), -np.eye(3)])
    X, y = np.vstack([round_class, round_class + np.array([1, 2, 2])]), np.repeat([0, 1], 6)
    assert naive.angle(axes(mcda.OLSLDA(1), X, y), [[1, 2, 2]]) < 1e-6


@both
def test_ulda_rlda_and_olda_relate_as_they_should(X, y):
    ulda = mcda.ULDA(4).fit(X, y)
    Z = ulda.transform(X)
    np.testing.assert_allclose(Z.T @ Z, np.eye(4), atol=1e-8)
    np.testing.assert_allclose(mcda.RLDA(4, alpha=1e-7).fit_transform(X, y), Z, atol=1e-4)
    olda = axes(mcda.OLDA(4), X, y)
    np.testing.assert_allclose(olda @ olda.T, np.eye(4), atol=1e-10)
    assert naive.angle(olda, ulda.components_) < 1e-6


@pytest.mark.parametrize("shape", [(80, 10), (20, 40)])
def test_multi_label_baselines_are_their_eigenproblems(shape):
    X, Y = naive.tagged(*shape)
    Z, span = in_span(X)
    Z, (n, r) = Z - Z.mean(axis=0), Z.shape
    identity = np.eye(r)
    assert naive.angle(axes(mcda.MDDM(), X, Y), top(Z.T @ Y @ Y.T @ Z) @ span) < 1e-6

    S = Z * np.sqrt((Y**2).sum() / (Z**2).sum())
    C = 0.4 * S @ S.T + 0.6 * Y @ Y.T + 0.3 * (S**2).sum() / r * np.eye(n)
    expected = top(S.T @ S, S.T @ np.linalg.solve(C, S) + 0.2 * identity) @ span
    assert naive.angle(axes(mcda.MLSI(alpha=0.3, beta=0.6, ridge=0.2), X, Y), expected) < 1e-6

    unit, signs = (Z**2).sum() / n / r, 2 * Y - 1
    inverse = np.linalg.inv(Z.T @ Z / n + (0.3 + 0.2) * unit * identity)
    expected = top(inverse @ Z.T @ signs @ signs.T @ Z @ inverse, identity - 0.3 * unit * inverse) @ span
    assert naive.angle(axes(mcda.MLLS(alpha=0.3, beta=0.2), X, Y), expected) < 1e-6

    norms = np.linalg.norm(Y, axis=0)
    _, _, Sw, Sb = naive.scatter(Z, Y @ (Y.T @ Y / np.outer(norms, norms)) / Y.sum(axis=1, keepdims=True))
    expected = top(Sb, Sw + 0.1 * np.trace(Sw + Sb) / r * identity) @ span
    assert naive.angle(axes(mcda.MLDA(alpha=0.1), X, Y), expected) < 1e-6


def test_mlsi_degenerates_to_pca():
    X, Y = naive.tagged()
    assert naive.angle(axes(mcda.MLSI(alpha=1e-7), X, Y), axes(mcda.PCA(), X, None)) < 1e-3


def test_a_single_label_method_refuses_several_labels():
    with pytest.raises(mcda.NotApplicableError, match="several labels"):
        mcda.LDA().fit(*naive.tagged())
