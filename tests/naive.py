"""The paper's formulas written out with loops and full matrices, to test the fast code against."""

from itertools import combinations

import numpy as np
from scipy.linalg import subspace_angles


def blobs(n=60, p=8, K=4, seed=0, apart=2.0):
    rng = np.random.default_rng(seed)
    y = rng.permutation(np.r_[np.arange(K), np.arange(K), rng.integers(K, size=n - 2 * K)])
    return rng.normal(size=(n, p)) * rng.uniform(0.5, 2, p) + apart * rng.normal(size=(K, p))[y], y


def tagged(n=80, p=10, K=4, seed=0):
    rng = np.random.default_rng(seed)
    Y = (rng.random((n, K)) < 0.3).astype(int)
    Y[np.arange(n), rng.integers(K, size=n)] = 1
    return Y @ rng.normal(size=(K, p)) * 1.5 + rng.normal(size=(n, p)), Y


def indicator(y):
    return y if y.ndim == 2 else (y[:, None] == np.unique(y)).astype(float)


def scatter(X, y):
    """Sizes, means, Sw and Sb by Eqs. 14 to 16."""
    Y = indicator(y)
    sizes = Y.sum(axis=0)
    means = Y.T @ X / sizes[:, None]
    mean = sizes @ means / sizes.sum()
    Sw = sum(Y[i, k] * np.outer(X[i] - means[k], X[i] - means[k]) for i, k in np.argwhere(Y))
    Sb = sum(size * np.outer(m - mean, m - mean) for size, m in zip(sizes, means, strict=True))
    return sizes, means, Sw, Sb


def pairs(sizes, means):
    for i, j in combinations(range(len(sizes)), 2):
        yield sizes[i] * sizes[j], np.outer(means[i] - means[j], means[i] - means[j])


def objective(X, y, G, gamma):
    """Eq. 10."""
    sizes, means, Sw, _ = scatter(X, y)
    return gamma * np.trace(G.T @ Sw @ G) + sum(w / np.trace(G.T @ B @ G) for w, B in pairs(sizes, means))


def gradient(X, y, G, gamma):
    """Eq. 11."""
    sizes, means, Sw, _ = scatter(X, y)
    return 2 * gamma * Sw @ G - sum(2 * w * B @ G / np.trace(G.T @ B @ G) ** 2 for w, B in pairs(sizes, means))


def angle(rows, other_rows):
    """The largest angle between two subspaces, each given by rows."""
    return subspace_angles(np.transpose(rows), np.transpose(other_rows)).max()
