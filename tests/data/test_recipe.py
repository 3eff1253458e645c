"""Preparations: their values, when they are suggested, and that a model repeats them."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean, zscore
from sklearn.feature_extraction.text import TfidfVectorizer

import mcda
from mcda.data.infer.columns import suggestions
from mcda.evaluation import Study
from tests.helpers import noted

RNG = np.random.default_rng(0)
COUNTS = RNG.poisson(RNG.lognormal(3, 2, 40), (30, 40))
TOPICS = ["the cat sat on a warm mat", "a dog ran in the wet park", "the owl flew over a dark wood"]
FRAME = pd.DataFrame(COUNTS[:, :5] + 1, columns=[*"abcde"]).assign(
    colour=RNG.choice(["red", "tan", ""], 30),
    review=[f"{TOPICS[i % 3]} on day {i + 10}" for i in range(30)],
    label=np.arange(30) % 3,
)
VALUES = FRAME.iloc[:, :5].to_numpy()


@pytest.fixture
def path(write):
    return write("t.csv", FRAME.to_csv(index=False))


@pytest.mark.parametrize(
    ("transform", "expected"),
    [
        (None, VALUES),
        ("log", np.log(VALUES)),
        ("logcpm", np.log2(1 + VALUES / VALUES.sum(axis=1)[:, None] * 1e6)),
        ("snv", zscore(VALUES, axis=1, ddof=1)),
        ("clr", np.log(VALUES / gmean(VALUES, axis=1)[:, None])),
    ],
)
def test_a_transform_equals_its_formula(path, transform, expected):
    np.testing.assert_allclose(mcda.load(path, transform=transform).X, expected, atol=1e-12)


def test_zeros_have_a_logarithm_and_negative_values_are_refused(write):
    zero = write("t.csv", FRAME.assign(a=[0, *VALUES[1:, 0]]).to_csv(index=False))
    np.testing.assert_allclose(mcda.load(zero, transform="log").X, np.log1p(mcda.load(zero).X))
    with pytest.raises(mcda.InputError, match="negative values in “b”"):
        mcda.load(write("t.csv", FRAME.assign(b=-FRAME.b).to_csv(index=False)), transform="clr")


def test_categories_and_text_are_offered_and_used_unasked_only_if_nothing_else_is(path, write):
    assert {"categories", "text"} <= {question.setting for question in mcda.load(path).questions}
    one_hot, words = (
        pd.get_dummies(FRAME.colour)[["red", "tan"]],
        TfidfVectorizer(min_df=2).fit_transform(FRAME.review).toarray(),
    )
    np.testing.assert_allclose(mcda.load(path, categories=True, text="review").X, np.c_[VALUES, one_hot, words])
    for column, expected in (("colour", one_hot), ("review", words)):
        np.testing.assert_allclose(mcda.load(write("u.csv", FRAME[[column, "label"]].to_csv(index=False))).X, expected)


@pytest.mark.parametrize("method", ["mcda", "map"])
@pytest.mark.parametrize("options", [{"transform": "clr", "categories": True}, {"text": "review", "transform": "snv"}])
def test_a_saved_model_repeats_the_preparation(path, write, options, method):
    study = Study(mcda.load(path, **options))
    picture = study.picture(method)
    content = mcda.Model.of(study, picture).to_bytes()
    assert json.loads(str(np.load(io.BytesIO(content))["header"]))["version"] == 3
    model, rows = mcda.Model.from_bytes("m", content), np.flatnonzero(study.held)[:2]
    new = FRAME.iloc[rows, ::-1].drop(columns="label")
    for data in (new, model.read(write("new.csv", new.to_csv(index=False))), mcda.load(path).take(rows)):
        np.testing.assert_allclose(model.transform(data), picture.coordinates[rows], atol=1e-8)


def test_a_category_that_the_model_never_saw_is_none_of_its_own(path, write):
    model = mcda.Model.of(study := Study(mcda.load(path, categories=True)), study.picture("lda"))
    new = model.read(write("new.csv", FRAME[:2].assign(colour=["blue", "tan"]).to_csv(index=False)))
    assert (new.X[:, 5:].tolist(), noted(new, "never saw", "“blue”")) == ([[0, 0], [0, 1]], True)


def test_a_version_2_file_with_a_recipe_gives_what_it_gave_when_written():
    fixtures = Path(__file__).parents[1] / "fixtures"
    model, expected = mcda.load_model(fixtures / "model-v2-recipe.npz"), pd.read_csv(fixtures / "model-v2-recipe.csv")
    np.testing.assert_allclose(
        model.transform(model.read(fixtures / "model-v2-recipe-rows.csv")), expected[["dim1", "dim2"]], atol=1e-6
    )


SUGGESTED = {
    suggestions.are_compositions: RNG.dirichlet(np.ones(12), 30),
    suggestions.are_counts: COUNTS,
    suggestions.are_spectra: RNG.uniform(1, 2, (30, 1)) * np.sin(np.linspace(1, 2, 80))
    + RNG.normal(0, 0.003, (30, 80)),
    suggestions.are_intensities: RNG.lognormal(5, 1.5, (60, 8)),
}


@pytest.mark.parametrize("rule", suggestions.RULES)
def test_a_transform_is_suggested_where_it_is_called_for(rule):
    X = SUGGESTED[rule].astype(float)
    assert suggestions.suggest_transform(X, ["x"] * X.shape[1])[0].choices == [suggestions.RULES[rule][0]]
    for plain in (RNG.normal(10, 1, (60, 40)), RNG.integers(256, size=(60, 400)) * (RNG.random((60, 400)) < 0.2)):
        assert not rule(plain.astype(float), ["x"])
