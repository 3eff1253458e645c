import subprocess
import sys

import numpy as np
import pytest
from sklearn.datasets import load_wine
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import estimator_checks_generator

import mcda
from mcda.methods.registry import METHODS
from tests import naive

ESTIMATORS = [*(method.estimator for method in METHODS.values()), mcda.MCDACV]
NO_NULL_SPACE = "the check's data has more rows than features, so NLDA has no null space"


def is_expected(estimator, error):
    """The one expected failure, told by its cause, so that a check that fails otherwise still fails."""
    while error and not isinstance(error, mcda.NotApplicableError):
        error = error.__cause__ or error.__context__
    return isinstance(estimator, mcda.NLDA) and "NLDA needs a direction" in str(error)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", ESTIMATORS)
def test_estimator_checks(method):
    passed, expected = 0, 0
    # One axis, as many checks have two classes.
    for estimator, check in estimator_checks_generator(method(n_components=1)):
        if "array_api" in check.func.__name__:  # needs an environment variable, and is not claimed
            continue
        try:
            check(estimator)
            passed += 1
        except Exception as error:
            if not is_expected(estimator, error):
                raise
            expected += 1
    assert passed > (15 if method is mcda.NLDA else 40)
    if expected:
        pytest.xfail(f"{expected} checks: {NO_NULL_SPACE}")


@pytest.mark.parametrize("method", ESTIMATORS)
def test_transform_and_pandas_output(method):
    X, y = naive.blobs(24, 40)
    fitted = method().fit(X, y)
    np.testing.assert_allclose(fitted.transform(X), (X - fitted.mean_) @ fitted.components_.T)
    frame = make_pipeline(StandardScaler(), method()).set_output(transform="pandas").fit_transform(X, y)
    assert list(frame.columns) == [f"{method.__name__.lower()}{axis}" for axis in (0, 1)]


def test_grid_search_over_a_pipeline():
    pipeline = make_pipeline(StandardScaler(), mcda.MCDA(), KNeighborsClassifier(3))
    search = GridSearchCV(pipeline, {"mcda__gamma_scale": [0.01, 10]}).fit(*load_wine(return_X_y=True, as_frame=True))
    assert search.best_score_ > 0.96
    assert len(set(search.cv_results_["mean_test_score"])) == 2


def test_importing_the_package_stays_light():
    code = "import mcda, sys; print(*{'streamlit', 'plotly', 'PIL', 'torch', 'dask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
