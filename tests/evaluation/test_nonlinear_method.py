"""A method that is not linear, and knows nothing of this package, needs only its line in the registry."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, TransformerMixin

import mcda
from mcda.evaluation import Study, compare, insight, ranking
from mcda.methods.registry import METHODS, Grid, Method
from mcda.plots import side_by_side
from tests.helpers import dataset


class Radius(TransformerMixin, BaseEstimator):
    """One coordinate: the distance from the middle, cut off at ``reach``."""

    def __init__(self, n_components=2, reach=1.0):
        self.n_components = n_components
        self.reach = reach

    def fit(self, X, y):
        self.middle_ = X.mean(axis=0, keepdims=True)
        return self

    def transform(self, X):
        return np.minimum(cdist(X, self.middle_), self.reach)


@pytest.fixture
def rings(monkeypatch):
    monkeypatch.setitem(METHODS, "radius", Method("Radius", Radius, "single", "Rings", Grid("reach", [0.1, 0.2, 9])))
    X, y = np.random.default_rng(0).normal(size=(150, 5)), np.arange(150) % 3
    return dataset(X / np.linalg.norm(X, axis=1, keepdims=True) * (1 + 2 * y[:, None]), y)


def test_it_is_tuned_scored_and_drawn(rings):
    study = Study(rings)
    picture = study.picture("radius")
    assert (picture.accuracy, picture.fit.parameters, picture.has_axes) == (1, {"reach": 9}, False)
    assert (picture.own_axes, picture.coordinates.shape) == (1, (150, 2))
    figure = side_by_side(study, [picture, study.picture("lda")])
    assert sum(len(trace.customdata or ()) for trace in figure.data) == 300
    with pytest.raises(mcda.NotApplicableError, match="no axes"):
        insight.feature_weights(study, picture)


def test_it_is_compared(rings):
    best, *others = ranking(compare(rings, ["radius", "lda"]))
    assert (best.trial.method, best.mean()) == ("Radius", 1)
    assert all(other.mean() < 0.9 for other in others)


def test_its_model_places_rows_and_says_why_it_cannot_be_saved(rings):
    study = Study(rings)
    picture = study.picture("radius")
    model = mcda.Model.of(study, picture)
    np.testing.assert_array_equal(model.transform(rings), picture.coordinates)
    assert model.predict(rings).tolist() == rings.y.tolist()
    with pytest.raises(mcda.NotApplicableError, match="cannot be saved"):
        model.to_bytes()
