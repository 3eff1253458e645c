import numpy as np
import pytest

from mcda.core.moments import Moments
from mcda.core.training import indicator_matrix


@pytest.mark.parametrize(("offset", "apart"), [(0, 0.3), (1, 1), (0, 1e6), (1e8, 0.3)])
def test_the_within_class_scatter_is_exact_near_zero_and_far_from_it(offset, apart):
    rng, y = np.random.default_rng(0), np.arange(900) % 3
    X = rng.normal(size=(900, 5)) + apart * rng.normal(size=(3, 5))[y] + offset
    exact = X.astype(np.longdouble)
    means = np.array([exact[y == code].mean(axis=0) for code in range(3)])
    moments = Moments.of(X, indicator_matrix(y, 4))
    np.testing.assert_allclose(moments.within, (exact - means[y]).T @ (exact - means[y]), atol=1e-9, rtol=0)
    np.testing.assert_allclose(moments.origin + moments.offsets[:3], means, rtol=1e-9)
    assert moments.sizes.tolist() == [300, 300, 300, 0]
