from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits, load_wine
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import f1_score, hamming_loss
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier, NearestNeighbors

import mcda
from mcda.core import neighbours
from mcda.core.splits import assign_folds
from mcda.evaluation import Study, compare, comparison, evidence, insight, ranking
from mcda.evaluation.preparation import scales_differ
from mcda.methods.registry import METHODS
from tests import naive
from tests.helpers import dataset


def noise(n, p, K, seed=0):
    return dataset(np.random.default_rng(seed).normal(size=(n, p)), np.arange(n) % K)


@pytest.mark.parametrize("p", [2, 30])
def test_neighbours_equal_scikit_learns(p):
    known, queries = np.split(np.random.default_rng(0).normal(size=(150, p)), [100])
    expected = NearestNeighbors(n_neighbors=3).fit(known).kneighbors(queries)[1]
    np.testing.assert_array_equal(neighbours.nearest(known + 1e7, queries + 1e7), expected)


def test_the_majority_wins_and_a_tie_goes_to_the_nearest():
    known, origin = np.array([[1.0], [2.0], [3.0], [9.0]]), np.zeros((1, 1))
    assert neighbours.predict(known, np.array([7, 1, 1, 7]), origin) == [1]
    assert neighbours.predict(known, np.array([7, 1, 2, 1]), origin) == [7]


def test_a_stratified_quarter_is_held_out():
    study = Study(dataset(np.random.default_rng(0).normal(size=(121, 3)), np.repeat([0, 1, 2], [80, 40, 1])))
    assert np.bincount(study.labels[study.held], minlength=3).tolist() == [20, 10, 0]


def test_too_few_rows_are_all_fitted_and_that_is_said():
    study = Study(noise(6, 3, 2))
    picture = study.picture("mcda")
    assert (picture.accuracy, picture.coordinates.shape) == (None, (6, 2))
    assert "too few rows" in study.notes[0]
    assert "untested" in evidence.verdict(study, [picture])


@pytest.mark.parametrize("method", METHODS)
def test_held_out_rows_have_no_say_in_the_fit(method):
    X, y = naive.blobs(48, 50, apart=0.4)
    X[::5, 0] = np.nan
    study = Study(dataset(X, y), standardise=True)
    X, y = X.copy(), y.copy()
    X[study.held], y[study.held] = 1e3, 0
    tampered = Study(dataset(X, y), standardise=True, hold_out=study.held)
    np.testing.assert_array_equal(*(s.picture(method).coordinates[study.fitted] for s in (study, tampered)))


def test_explore_and_the_estimator_agree():
    X, y = naive.blobs(90, 20, 5, apart=0.5)
    picture = Study(dataset(X, y), standardise=False, hold_out=False).picture("mcda")
    np.testing.assert_allclose(picture.coordinates, mcda.MCDACV().fit_transform(X, y), atol=1e-6)


def test_standardising_is_on_for_mixed_units_and_off_for_pixels():
    assert scales_differ(dataset(*load_wine(return_X_y=True)))
    assert not scales_differ(dataset(*load_digits(return_X_y=True)))


@pytest.mark.parametrize("method", ["lda", "nlda", "ulda", "ocm", "mcda", "mmc"])
def test_two_classes_get_the_leading_remaining_principal_axis(method):
    X, y = naive.blobs(20, 30, 2)
    picture = Study(dataset(X, y), hold_out=False, standardise=False).picture(method)
    first = picture.components[0] / np.linalg.norm(picture.components[0])
    rest = X - np.outer(X @ first, first)
    assert picture.own_axes == 1
    assert naive.angle(picture.components[1:], np.linalg.svd(rest - rest.mean(axis=0))[2][:1]) < 1e-6


def test_the_closest_pair_and_a_choice_of_classes():
    y = np.arange(60) % 4
    X = np.array([[0, 0], [10, 0], [10, 1], [0, 10]])[y] + 0.01 * np.random.default_rng(0).normal(size=(60, 2))
    assert Study(dataset(X, y)).picture("pca").closest == (1, 2, pytest.approx(1 / np.hypot(10, 10), abs=0.01))
    fewer = Study(dataset(X, y), classes=["0", "2", "3"])
    assert fewer.picture("mcda").closest[:2] in ((0, 3), (0, 2))
    assert not fewer.shown[y == 1].any()


def test_the_verdict_follows_the_numbers():
    study = Study(dataset(*naive.blobs(400, 5)))
    n = study.held.sum()

    def says(**wrong):
        pictures = [
            replace(study.picture(m), predicted=(study.truth + (np.arange(n) < w)) % 4) for m, w in wrong.items()
        ]
        return evidence.verdict(study, pictures)

    assert "MCDA does best: 95%" in says(lda=30, mcda=5)
    assert "LDA does best" in says(lda=5, pca=20, mcda=40)
    assert "MCDA (60%)" in says(lda=5, pca=20, mcda=40)
    assert "MCDA (95%) and LDA (93%) are tied" in says(lda=7, mcda=5)
    assert "MCDA (50%) is clearly behind" in says(lda=7, pca=5, mcda=50)
    assert "No picture clearly beats guessing" in says(lda=72, mcda=74)


@pytest.mark.parametrize("n_groups", [12, 400])
def test_no_group_falls_on_both_sides(n_groups):
    groups = np.random.default_rng(0).permutation(np.arange(1200) % n_groups)
    data = replace(noise(1200, 3, 3), groups=groups, y=(groups % 3).astype(str))
    for held in [Study(data).held, *comparison.outer_folds(data)]:
        assert held.any()
        assert not set(groups[held]) & set(groups[~held])
    inner = assign_folds(data.codes, 3, 0, groups)
    assert all(len(set(inner[groups == group])) == 1 for group in range(n_groups))


def test_a_copy_in_the_test_folder_is_not_tested():
    groups = np.r_[np.arange(39), 0]
    study = Study(replace(noise(40, 3, 2), groups=groups, held_out=np.arange(40) >= 30))
    assert np.flatnonzero(study.held).tolist() == list(range(30, 39))
    assert "copies" in study.notes[0]


def test_shuffling_keeps_class_sizes_and_moves_whole_groups():
    groups = np.arange(120) // 5
    study = Study(replace(noise(120, 3, 3), groups=groups, y=(groups % 3).astype(str)))
    shuffled = study.shuffled(1)
    assert (shuffled.labels != study.labels).mean() > 0.3
    assert (shuffled.labels.reshape(-1, 5) == shuffled.labels[::5, None]).all()
    np.testing.assert_array_equal(np.bincount(shuffled.labels[study.held]), np.bincount(study.labels[study.held]))


def permutation_p(study, method, n=19):
    return evidence.p_value(study.picture(method).accuracy, list(evidence.shuffled_accuracies(study, method, range(n))))


def test_on_noise_the_permutation_test_rejects_about_as_often_as_its_level():
    p_values = np.array([permutation_p(Study(noise(120, 4, 3, seed)), "lda") for seed in range(200)])
    # Three binomial standard deviations each way, and ties in accuracy make the test a little cautious.
    assert 0.005 <= (p_values <= 0.05).mean() <= 0.10
    assert 0.11 <= (p_values <= 0.25).mean() <= 0.34


def test_the_permutation_test_finds_signal_and_tunes_each_shuffle(monkeypatch):
    study = Study(dataset(*naive.blobs(80, 10, 3)))
    searched, search = [], mcda.methods.registry.search
    monkeypatch.setattr(
        mcda.methods.registry, "search", lambda *args, **more: searched.append(args[2]) or search(*args, **more)
    )
    assert permutation_p(study, "mcda") == 1 / 20
    assert len({folds[0].training.labels.tobytes() for folds in searched}) == 20


def test_with_shuffled_labels_every_method_scores_near_chance():
    standings = ranking(compare(noise(150, 200, 3), METHODS))
    assert len(standings) == len(METHODS) + 1
    assert all(abs(standing.mean() - 1 / 3) < 0.12 for standing in standings)


def test_compare_equals_a_cross_validation_written_out():
    X, y = naive.blobs(100, 6, 2, apart=0.5)
    expected = []
    for fitted, held in StratifiedKFold(5, shuffle=True, random_state=0).split(X, y):
        Z = LinearDiscriminantAnalysis().fit(X[fitted], y[fitted]).transform(X)
        expected.append(KNeighborsClassifier(3).fit(Z[fitted], y[fitted]).score(Z[held], y[held]))
    by_name = {s.trial.method: s for s in ranking(compare(dataset(X, y), ["lda", "nlda"], standardise=False))}
    np.testing.assert_allclose(by_name["LDA"].scores(), expected)
    assert by_name["NLDA"].rank is None
    assert "n − K" in by_name["NLDA"].reason
    plain = cross_val_predict(KNeighborsClassifier(3), X, y, cv=StratifiedKFold(5, shuffle=True, random_state=0))
    np.testing.assert_array_equal(comparison.confusion(by_name["No projection"], 2), np.histogram2d(y, plain, 2)[0])


def test_multi_label_scores_with_a_rare_label_and_unlabelled_rows():
    X, Y = naive.tagged(100)
    Y = np.c_[Y, np.arange(100) == 7]
    Y[:3] = 0
    outcomes = list(compare(dataset(X, Y)))
    assert {outcome.trial.method for outcome in outcomes} == {
        "No projection",
        "PCA",
        "MCDA",
        "MLSI",
        "MDDM",
        "MLLS",
        "MLDA",
    }
    assert sum(len(o.truth) for o in outcomes if o.trial.method == "MCDA") == 97
    for o in outcomes:
        assert o.scores["accuracy"] == pytest.approx(1 - hamming_loss(o.truth, o.predicted))
        assert o.scores["micro F1"] == pytest.approx(f1_score(o.truth, o.predicted, average="micro"))
        assert o.scores["accuracy"] > 0.75


def test_differences_within_the_spread_are_ties():
    scores = {"A": [0.9, 0.8, 1.0], "B": [0.85, 0.75, 0.95], "C": [0.5, 0.51, 0.49], "D": [0.4, 0.41, 0.39]}
    outcomes = [
        comparison.Outcome(comparison.Trial(name, 2), fold, {"accuracy": score})
        for name, folds in scores.items()
        for fold, score in enumerate(folds)
    ]
    assert [(s.rank, s.tied) for s in ranking(outcomes)] == [(1, True), (1, True), (3, False), (4, False)]


def test_the_papers_range_is_searched_for_every_parameter_and_a_run_resumes():
    data = dataset(*naive.blobs(40, 50, apart=0.4))
    tuned = [key for key, method in METHODS.items() if method.grid]
    assert {len(METHODS[key].grid.points(wide)) for key in tuned for wide in (False, True)} == {7, 21}
    trials = comparison.method_trials(tuned, 2)
    whole = list(comparison.cross_validate(data, trials, wide=True))
    assert {name for outcome in whole for name in outcome.parameters} == {"gamma", "alpha", "beta"}
    rest = comparison.cross_validate(data, trials, wide=True, skip=len(whole) - 10)
    assert [outcome.scores for outcome in rest] == [outcome.scores for outcome in whole[-10:]]


def test_feature_weights_do_not_depend_on_units_and_find_the_signal():
    X, y = noise(200, 5, 2).X, np.arange(200) % 2
    X[:, 3] += 4 * y
    studies = [Study(dataset(X * units, y), standardise=False) for units in (1, np.logspace(-2, 2, 5))]
    plain, scaled = (insight.feature_weights(study, study.picture("lda"))[0] for study in studies)
    np.testing.assert_allclose(np.abs(plain), np.abs(scaled), atol=1e-6)
    assert np.abs(plain).argmax() == 3


def test_mistakes_come_with_their_nearest_fitted_rows():
    study = Study(noise(80, 4, 3))
    picture = study.picture("pca")
    found = insight.mistakes(study, picture)
    assert len(found) == round(study.held.sum() * (1 - picture.accuracy)) > 0
    for mistake in found:
        distances = np.where(study.fitted, cdist(picture.coordinates[[mistake.row]], picture.coordinates)[0], np.inf)
        assert mistake.neighbours.tolist() == np.argsort(distances)[:3].tolist()
        assert mistake.predicted != study.labels[mistake.row]


def test_labels_that_are_left_out_do_not_count_as_right():
    data = dataset(*naive.tagged(120))
    chosen = data.classes[:2].tolist()
    study = Study(data, classes=chosen)
    picture = study.picture("pca")
    assert picture.accuracy == pytest.approx((picture.predicted[:, :2] == data.y[study.held, :2]).mean())
    np.testing.assert_array_equal(data.only(chosen).X, data.X[study.fitted | study.held])


def test_a_confusion_of_several_labels_counts_hits_and_wrong_labels():
    data = dataset(*naive.tagged(80))
    standing = comparison.ranking(comparison.compare(data, ["pca"], 2))[0]
    expected = np.zeros((len(data.classes),) * 2, dtype=int)
    for outcome in standing.outcomes:
        for truth, given in zip(outcome.truth, outcome.predicted, strict=True):
            for i in np.flatnonzero(truth):
                for j in np.flatnonzero(given):
                    expected[i, j] += i == j or not truth[j]
    np.testing.assert_array_equal(comparison.confusion(standing, len(data.classes)), expected)
