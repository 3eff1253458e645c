"""Roles, close calls, leaks, and notes that must be true."""

import numpy as np
import pandas as pd
import pytest

import mcda
from mcda.data.infer.classes.labels import Labels
from mcda.data.infer.columns import roles
from mcda.data.infer.signs import column_signs
from mcda.data.table import Table
from mcda.evaluation import Study
from tests.data.infer.test_rules import cells
from tests.data.infer.test_tables import FRAME, X, Y
from tests.helpers import noted

NAMES = ["mass", "note", "key", "order_id", "n", "when", "code", "plate", "patient", "aside"]
CELLS = cells(
    " ".join(
        f"{i * 7 % 5}.5,t{i},{i}.25,{i * 7 % 5},{i},2024010{i % 9 + 1},{i % 2},{i % 3},{i // 2},1.5" for i in range(12)
    )
)
EXPECTED = {
    roles.names_the_rows: ("key", "id"),
    roles.named_as_a_batch: ("plate", "batch"),
    roles.named_as_a_group: ("patient", "metadata"),
    roles.set_aside_by_the_file: ("aside", "metadata"),
    roles.holds_no_numbers: ("note", "metadata"),
    roles.named_as_an_id: ("order_id", "metadata"),
    roles.counts_the_rows: ("n", "metadata"),
    roles.holds_dates_as_numbers: ("when", "metadata"),
    roles.copies_the_label: ("code", "metadata"),
}


@pytest.fixture
def load(write):
    return lambda frame, **options: mcda.load(write("t.csv", frame.to_csv(index=False)), **options)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("rule", roles.RULES)
def test_a_rule_takes_its_column_and_leaves_a_measurement(rule):
    table = Table("t", NAMES, CELLS, np.arange(12), candidates=range(9))
    survey = roles.Survey(table, Labels(np.array(["a", "b"] * 6)), [2], column_signs.row_numbers(CELLS.numbers))
    name, role = EXPECTED[rule]
    assert (rule(survey, NAMES.index(name)).role, rule(survey, 0)) == (role, None)


def test_every_column_has_a_role_and_the_rest_is_metadata(load):
    extras = {"id": [f"s{i}" for i in range(24)], "batch": np.arange(24) % 2, "patient_no": np.arange(24) // 2 * 7}
    data = load(FRAME.assign(**extras).rename(columns={"kind": "diagnosis"}))
    assert [role.role for role in data.roles.values()] == [*["feature"] * 4, "label", "id", "batch", "metadata"]
    assert all(role.reason and 0 < role.confidence <= 1 for role in data.roles.values())
    assert data.metadata.to_dict("list") == {name: list(values) for name, values in extras.items()}
    assert (data.batches[:2].tolist(), list(data.likely_groups)) == (["0", "1"], ["patient_no"])
    assert data.take(np.array([5])).metadata.id.tolist() == ["s5"]
    assert "batch" in load(FRAME.assign(**extras), include="batch").feature_names


@pytest.mark.parametrize(("outcome", "chosen"), [("Survived", "Survived"), ("Gerettet", "Hafen")])
def test_a_close_call_names_its_rivals_and_the_flag(load, rng, outcome, chosen):
    frame = pd.DataFrame(
        {"Nr": range(60), outcome: rng.integers(2, size=60), "Alter": rng.random(60), "Hafen": rng.choice([*"CQS"], 60)}
    )
    with pytest.warns(UserWarning, match="Check the label"):
        data = load(frame)
    assert data.label_columns == (chosen,)
    assert (set(data.notes[0].choices), "--label" in data.notes[0]) == ({outcome, "Hafen", False}, True)
    assert not any(question.close for question in load(frame, label=outcome).questions)


def test_a_clean_table_raises_no_question(load, rng):
    assert not load(FRAME).questions
    assert not load(
        pd.DataFrame(rng.integers(2, size=(60, 30))).add_prefix("p").assign(label=np.arange(60) % 3)
    ).questions


def test_a_doubtful_orientation_is_asked_about(load, rng):
    genes = pd.DataFrame(rng.random((40, 8))).add_prefix("s")
    genes.insert(0, "biotype", rng.choice(["coding", "lncRNA"], 40))
    genes.insert(0, "gene_id", [f"g{i}" for i in range(40)])
    with pytest.warns(UserWarning, match="samples="):
        load(genes)
    assert load(genes, samples="columns").X.shape == (8, 40)


def test_a_numeric_class_behind_a_counter(write):
    rows = np.c_[np.arange(1, 25), np.arange(24) % 3, X]
    data = mcda.load(write("t.data", "\n".join(",".join(f"{value:g}" for value in row) for row in rows)))
    np.testing.assert_array_equal(data.X, X)
    assert data.y.tolist() == ["0", "1", "2"] * 8


@pytest.mark.parametrize("n_features", [3, 300])
def test_the_score_that_the_label_was_cut_from_is_flagged(load, rng, n_features):
    frame = (
        pd.DataFrame(rng.normal(size=(300, n_features))).add_prefix("x").assign(score=rng.uniform(0, 9, 300).round(2))
    )
    frame["class"] = pd.cut(frame.score, [-1, 2, 6, 9], labels=["low", "middle", "high"])
    assert [(question.setting, question.choices) for question in load(frame).questions] == [("exclude", ["score"])]
    assert not load(frame, exclude="score").questions


def test_a_gene_that_follows_the_classes_is_no_copy_of_the_label(load, rng):
    frame = (
        pd.DataFrame(rng.poisson(0.5, (6, 3000)))
        .add_prefix("gene_")
        .assign(gene_1=[0, 0, 0, 1, 1, 1], label=[0, 0, 0, 1, 1, 1])
    )
    assert "gene_1" in load(frame).feature_names


def test_coarse_rows_that_are_equal_are_no_duplicates(load, rng):
    ratings = load(pd.DataFrame(rng.integers(1, 6, (80, 4)), columns=[*"abcd"]).assign(label=np.arange(80) % 2))
    assert len(np.unique(ratings.X, axis=0)) < 80
    assert (ratings.groups, noted(ratings, "duplicates")) == (None, False)
    assert noted(load(pd.concat([FRAME, FRAME[:1]])), "duplicates")


def test_data_without_labels_gets_pca_and_an_invitation(load):
    study = Study(data := load(FRAME.iloc[:, :4]), standardise=False)
    assert noted(data, "No labels", "--label")
    np.testing.assert_allclose(study.picture("pca").coordinates, mcda.PCA().fit_transform(X))
    assert (study.picture("tsne").coordinates.shape, "needs labels" in study.attempt("lda")) == ((24, 2), True)


@pytest.mark.parametrize(
    ("cell", "value"), [("<0.5", 0.25), ("< LOD", 1), ("BDL", 1), ("-Inf", 2), (">99", 99), ("Inf", 23)]
)
def test_a_value_beyond_a_limit_is_an_extreme(load, cell, value):
    column = [cell if i % 2 else 2.0 + (i * 5 % 22 + (i == 4)) for i in range(24)]
    data = load(FRAME.assign(a=column), columns=["a", "b"])
    highest = max(column[::2])
    assert set(data.X[1::2, 0]) == {highest if cell == "Inf" else value}
    assert noted(data, "12 in “a”")


def test_ranges_stay_classes(load):
    ages = ["<18", "18-65", ">65"] * 8
    assert load(FRAME.assign(kind=ages)).y.tolist() == ages


def test_lists_of_tags_and_of_other_lengths(load):
    data = load(FRAME.drop(columns="kind").assign(tags=[["sky"], ["sky", "it's, wet"], []] * 8))
    assert (data.label_names, data.y[:3].tolist()) == (["it's, wet", "sky"], [[0, 1], [1, 1], [0, 0]])
    vectors = [None, *X[1:].tolist()]
    np.testing.assert_array_equal(load(pd.DataFrame({"v": vectors, "kind": Y})).X, [[np.nan] * 4, *X[1:]])
    with pytest.raises(mcda.InputError, match="line 25: the list in “v” is not 4 numbers"):
        load(pd.DataFrame({"v": [*vectors[:-1], [1.5]], "kind": Y}))


def test_annotations_above_samples_are_no_features(write, rng):
    genes = rng.normal(size=(12, 40)).round(2)
    about = {
        "sex": [*"FM"] * 6,
        "age": rng.integers(20, 80, 12),
        "batch": [1, 1, 2] * 4,
        "condition": [*"aaabbbcccddd"],
    }
    frame = pd.concat([pd.DataFrame(about), pd.DataFrame(genes).add_prefix("g")], axis=1).add_prefix("s", axis=0)
    data = mcda.load(write("t.tsv", frame.T.to_csv(sep="\t", index_label="gene")))
    np.testing.assert_array_equal(data.X, genes)
    assert (data.y.tolist(), list(data.metadata)) == (about["condition"], ["sample", "sex", "age", "batch"])


def test_featurecounts_with_a_sheet_of_bare_names(write, rng):
    counts = rng.poisson(50, (30, 6))
    facts = pd.DataFrame(
        {
            "Geneid": [f"g{i}" for i in range(30)],
            "Chr": "chr1",
            "Start": 5,
            "End": 900,
            "Strand": [*"+-"] * 15,
            "Length": 895,
        }
    )
    table = pd.concat([facts, pd.DataFrame(counts, columns=[f"/run/s{i}.bam" for i in range(6)])], axis=1)
    sheet = write("samples.csv", "sample,condition\n" + "".join(f"s{i},{'ab'[i % 2]}\n" for i in range(5, -1, -1)))
    data = mcda.load(
        write("counts.txt", "# Program:featureCounts\n" + table.to_csv(sep="\t", index=False)), label_file=sheet
    )
    np.testing.assert_array_equal(data.X, counts.T)
    assert data.y.tolist() == [*"ababab"]
