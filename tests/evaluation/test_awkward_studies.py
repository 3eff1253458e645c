"""Studies that break a plain test's assumptions: skew, time courses, partial pairing, and confounded pairs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcda
from benchmarks import designs as studies
from mcda.core.feature_tests import effects, p_values, q_values
from mcda.core.units import Units, with_like_sizes, with_one_class_a_group
from mcda.evaluation import pairs
from mcda.evaluation.significance import permutation_test, trend_test
from tests.evaluation.test_designs import codes, explored


def noise(n, p=20, seed=0):
    return np.random.default_rng(seed).normal(size=(n, p))


@pytest.mark.parametrize(
    "draw", [studies.skewed_and_small, studies.sparse_counts, studies.unequal_groups, studies.time_course]
)
def test_features_seldom_pass_on_noise_and_are_found_with_an_effect(draw):
    assert sum(explored(draw(seed, 0)).feature_evidence.passes.any() for seed in range(20)) <= 2
    assert np.mean([explored(draw(seed, 1.5)).feature_evidence.passes[:10].mean() for seed in range(4)]) > 0.4


def test_a_class_of_one_skewed_row_makes_no_discoveries():
    y = np.repeat([0, 1, 2], [10, 10, 1])
    assert not (q_values(p_values(Units.of(np.exp(noise(21, 500)), y, np.arange(21)))[0]) <= 0.05).any()


def test_correlated_visits_are_no_trend_and_no_difference():
    drawn = [explored(studies.time_course(seed, 0)).study for seed in range(12)]
    for p_value in (
        lambda study: permutation_test(study).p_value,
        lambda study: trend_test(study).p_value,
        lambda study: pairs.tests_of_pairs(study).p_values.min(),
    ):
        assert sum(p_value(study) <= 0.05 for study in drawn) <= 2
    result = explored(studies.time_course(0, 1.5), methods="lda")
    assert (result.verdict.status, codes(result.verdict.findings)) == ("real", ["trend", "some_pairs"])
    assert result.pairs.differ.tolist() == (result.pairs["first"] == 0).tolist()


def test_repeated_measures_equal_their_formulas():
    X, y, options = studies.time_course(0, 1)
    units, values = Units.of(X, y, options["group"]), X[:, 0].reshape(12, 4)
    slopes = np.polyfit(np.arange(4), values.T, 1)[0]
    assert p_values(units, ordered=True)[0][0] == pytest.approx(stats.ttest_1samp(slopes, 0).pvalue)
    error = values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean()
    F = (12 * ((values.mean(axis=0) - values.mean()) ** 2).sum() / 3) / ((error**2).sum() / 33)
    roots = np.linalg.eigvalsh(error.T @ error)
    epsilon = roots.sum() ** 2 / (3 * (roots**2).sum())
    assert p_values(units)[0][0] == pytest.approx(stats.f.sf(F, 3 * epsilon, 33 * epsilon))


def test_the_paired_test_leaves_out_incomplete_pairs_and_gives_d_z():
    X, y, options = studies.paired(0, 2)
    change = X[:12, 1] - X[12:, 1]
    X[:5, 0] = np.nan
    units = Units.of(X, y, options["group"])
    assert p_values(units)[0][0] == pytest.approx(stats.ttest_rel(X[5:12, 0], X[17:, 0]).pvalue)
    assert effects(units)[3][1] == pytest.approx(abs(change.mean()) / change.std(ddof=1))


def test_controls_count_beside_paired_patients():
    result = explored(studies.partly_paired(0, 1.5), methods="lda")
    assert (result.verdict.status, result.pairs.differ.tolist()) == ("real", [True, True, False])
    assert (result.features.higher_in[:3] == 0).all()
    y, group = np.repeat([0, 1], [20, 10]), np.r_[0:20, 10:20]
    assert np.bincount(y[with_one_class_a_group(y, group)]).tolist() == [10, 10]


def test_groups_are_thinned_only_where_their_size_goes_with_the_class():
    rng, group = np.random.default_rng(0), np.arange(20).repeat([2] * 10 + [9] * 10)
    assert set(np.bincount(group[with_like_sizes(group // 10, group, rng)])) == {2}
    assert with_like_sizes(group % 2, group, rng).all()


def test_pairing_does_not_compare_the_arms_of_a_trial():
    y, group = np.array([0, 1] * 12 + [2, 3] * 12), np.arange(24).repeat(2)
    X = noise(48) + 3 * np.outer(y == 1, np.arange(20) < 5)
    result = mcda.explore(X, y, group=group, paired=True, methods="lda")
    assert result.pairs.differ.tolist() == [True] + [False] * 5
    assert (result.pairs.score.isna().sum(), "no_common_group" in codes(result.data.notes)) == (4, True)


def test_one_real_class_lets_no_batch_and_no_gaps_pass_for_another():
    y, batch = np.arange(3).repeat(30), np.r_[np.arange(60) % 10, 10 + np.arange(30) // 15]
    X = noise(90) + 3 * np.outer(y == 0, np.arange(20) < 5)
    shifted = X + noise(12, seed=1)[batch]
    assert mcda.explore(shifted, y, methods="lda").pairs.differ.all()
    assert not mcda.explore(shifted, y, batch=batch, methods="lda").pairs.differ.iloc[2]
    X[(noise(90, seed=2) > 0) & (y == 2)[:, None]] = np.nan
    assert mcda.explore(X, y, methods="lda").pairs.differ.tolist() == [True, True, False]


def test_features_are_not_believed_where_the_verdict_is_confounded():
    batch = np.arange(4).repeat(10)
    X = noise(40, 100) + noise(4, 100, seed=1)[batch]
    result = mcda.explore(X, batch // 2, batch=batch, methods="lda")
    assert (result.verdict.status, result.feature_evidence.finding.code) == ("confounded", "confounded_features")


def test_one_far_value_does_not_turn_a_rank_tests_direction():
    frame = pd.DataFrame(np.exp(noise(40, 3) / 4)).add_prefix("m").assign(label=np.repeat(["a", "b"], 20))
    frame.loc[20:, "m0"] += 5
    frame.loc[0, "m0"] = 900
    assert mcda.explore(frame, methods="pca").features.higher_in["m0"] == "b"


def test_a_small_class_that_varies_more_is_higher_in_nothing():
    def passes(seed, effect):
        return explored(studies.spread(seed, effect, (8, 20), 200)).feature_evidence.passes

    assert sum(passes(seed, 0).any() for seed in range(20)) <= 2
    assert passes(0, 6)[:10].mean() > 0.5
