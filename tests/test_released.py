"""What programs and pickles of release 0.1 rely on."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone

import mcda

FIXTURES = Path(__file__).parent / "fixtures"
NAMES = {line.split()[0]: line.split()[1:] for line in (FIXTURES / "names-0.1.txt").read_text().splitlines()}
EXPECTED = dict(np.load(FIXTURES / "estimators-0.1.npz"))
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")


def unpickled():
    return pickle.loads((FIXTURES / "estimators-0.1.pickle").read_bytes())


@pytest.mark.parametrize("module", NAMES)
def test_every_name_imports_from_where_it_was(module):
    assert [name for name in NAMES[module] if not hasattr(import_module(module), name)] == []


def test_an_old_path_gives_the_same_objects_in_a_fresh_process():
    code = """
from mcda.io.dataset import Dataset
from mcda import exports, neighbours
import mcda.io.workbooks, mcda.core.scatter
assert Dataset is mcda.Dataset and mcda.scatter is mcda.core.scatter and mcda.io.limits.LimitError
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
    assert not hasattr(mcda, "nothing")


def test_pickled_estimators_give_the_same_numbers_and_can_be_fitted_again():
    X, y = EXPECTED["X"], EXPECTED["y"]
    for name, estimator in unpickled().items():
        np.testing.assert_allclose(estimator.transform(X), EXPECTED[name], atol=1e-4, err_msg=name)
        assert clone(estimator).fit(X, y).transform(X).shape == EXPECTED[name].shape


@pytest.mark.parametrize("name", ["one chunk", "one chunk, solved"])
def test_a_pickled_stream_goes_on(name):
    X, y = EXPECTED["X"], EXPECTED["y"]
    continued = unpickled()[name].partial_fit(X[12:], y[12:])
    np.testing.assert_allclose(continued.transform(X), EXPECTED["continued"], atol=1e-4)
