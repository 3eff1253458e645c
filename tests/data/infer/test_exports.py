"""Tables as instruments and pipelines write them. The values are invented, and the layouts are theirs."""

import numpy as np
import pandas as pd
import pytest

import mcda
from mcda.data.infer.tables.producers import PRODUCERS
from mcda.data.later_labels import is_label_file_for
from mcda.data.sources import Source

N, P = 8, 40
RNG = np.random.default_rng(0)
VALUES = np.round(RNG.lognormal(8, 2, (P, 1)) * RNG.lognormal(0, 0.3, (P, N)), 1)
SAMPLES = [f"E{i}" for i in range(1, N + 1)]
NAMES = [f"name{chr(97 + i % 26)}{chr(97 + i // 26)}" for i in range(P)]
CLASSES = ["mock"] * 4 + ["drug"] * 4


def block(pattern="{}", values=VALUES, samples=SAMPLES):
    return {pattern.format(name, number=i + 1): values[:, i] for i, name in enumerate(samples)}


def numbers(*titles):
    return {title: RNG.uniform(50, 900, P).round(3) for title in titles}


def words(*titles):
    return dict.fromkeys(titles, NAMES)


def counts(*titles):
    return {title: RNG.integers(0, 5, P) for title in titles}


def written(tmp_path, columns, name="data.tsv", above=""):
    path = tmp_path / name
    path.write_text(above + pd.DataFrame(columns).to_csv(sep="\t" if name.endswith("tsv") else ",", index=False))
    return path


def codes(data):
    return [getattr(note, "code", "") for note in data.notes]


def long(sample, feature, value, **more):
    return {sample: np.tile(SAMPLES, P), feature: np.repeat(NAMES, N), value: VALUES.ravel(), **more}


EXPORTS = {
    "MaxQuant": words("Protein IDs", "Gene names")
    | counts("Peptides")
    | numbers("Intensity")
    | block("Intensity {}", VALUES * 2)
    | block("LFQ intensity {}")
    | counts("id"),
    "MaxQuant, through R": words("Majority.protein.IDs") | block("LFQ.intensity.{}") | block("iBAQ.{}", VALUES * 3),
    "FragPipe": words("Protein", "Protein ID", "Entry Name")
    | counts("Protein Length", "Combined Spectral Count")
    | block("{} Spectral Count", VALUES // 99)
    | block("{} Intensity", VALUES * 2)
    | block("{} MaxLFQ Intensity"),
    "FragPipe (TMT-Integrator)": words("Index")
    | counts("NumberPSM")
    | numbers("MaxPepProb", "ReferenceIntensity")
    | block(),
    "DIA-NN": words("Protein.Group", "Protein.Names", "Genes")
    | counts("N.Sequences", "N.Proteotypic.Sequences")
    | block(r"D:\ms\{}.raw"),
    "DIA-NN (main report)": long(
        "Run", "Protein.Group", "PG.MaxLFQ", **{"Precursor.Id": np.repeat(NAMES, N), "RT": RNG.random(N * P)}
    ),
    "Spectronaut": words("PG.ProteinGroups")
    | block("[{number}] {}.raw.PG.Qvalue", VALUES / 1e9)
    | block("[{number}] {}.raw.PG.Quantity"),
    "Spectronaut (long report)": long("R.FileName", "PG.ProteinGroups", "PG.Quantity"),
    "MZmine": words("row ID")
    | numbers("row m/z", "row retention time")
    | block("{}.mzML Peak height", VALUES / 9)
    | block("{}.mzML Peak area"),
    "MZmine, version 3": words("id")
    | numbers("area", "rt", "mz")
    | block("datafile:{}.mzML:rt", VALUES * 0 + 1)
    | block("datafile:{}.mzML:area"),
    "XCMS": words("name")
    | numbers("fold", "mzmed", "mzmin", "mzmax", "rtmed", "rtmin", "rtmax")
    | counts("npeaks", "KO", "WT")
    | block(),
    "featureCounts": words("Geneid", "Chr") | counts("Start", "End") | words("Strand") | counts("Length") | block(),
    "DESeq2": words("") | numbers("baseMean", "log2FoldChange", "lfcSE", "stat", "pvalue", "padj") | block(),
    "salmon": words("gene_id", "gene_name") | block(),
    "QIIME or BIOM": words("#OTU ID") | block() | words("taxonomy"),
    "MetaPhlAn": words("clade_name") | counts("NCBI_tax_id") | block(),
    "HUMAnN": words("# Pathway") | block("{}_Abundance"),
    "mothur": {"label": 0.03, "Group": SAMPLES, "numOtus": P} | dict(zip(NAMES, VALUES, strict=True)),
    "PLINK": {"FID": 1, "IID": SAMPLES, "PAT": 0, "MAT": 0, "PHENOTYPE": -9} | dict(zip(NAMES, VALUES, strict=True)),
    "unknown: quantities before whole file names": words("Name")
    | numbers("Calc. MW", "Area (Max.)")
    | block("Area: {}")
    | block("Peak Rating: {}", VALUES % 9),
    "unknown: quantities after the names": words("name") | block("{}_num") | block("{}_frac", VALUES / VALUES.sum(0)),
    "unknown: names in single quotes": words("#'gene'") | block("'{}'"),
    "unknown: numbers beyond a column of text": words("peak")
    | {"Peak Score": VALUES.mean(axis=1)}
    | words("Annotation")
    | block(),
    "unknown: long, with many other columns": long("SampleID", "Assay", "NPX", LOD=np.repeat(RNG.random(P), N))
    | {f"check {i}": RNG.random(N * P) for i in range(20)},
    "unknown: a time beside each area": {"Name": SAMPLES}
    | {
        f"{name} {what}": row * by
        for name, row in zip(NAMES, VALUES, strict=True)
        for what, by in (("RT", 0.1), ("Area", 1))
    },
    "unknown: an empty corner": words("") | block(),
    "unknown: numeric facts": words("compound") | numbers("m/z", "RT", "score") | block(),
    "unknown: two quantities": words("accession") | block("Found in: {}", VALUES * 0) | block("Abundance: {}"),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_without_a_question(tmp_path, name):
    data = mcda.load(written(tmp_path, EXPORTS[name]))
    assert (data.ids.tolist(), data.feature_names, len(data.classes)) == (SAMPLES, NAMES, 0)
    np.testing.assert_array_equal(data.X, VALUES.T)
    assert [question.code for question in data.questions if question.close] == []


def test_every_producer_has_an_example():
    assert {each.name for each in PRODUCERS if "one sample" not in each.name} <= set(EXPORTS)


@pytest.mark.parametrize(
    "columns",
    [
        words("Name") | numbers("Length", "EffectiveLength", "TPM", "NumReads"),
        words("") | numbers("baseMean", "log2FoldChange", "padj"),
    ],
)
def test_results_without_samples_are_refused(tmp_path, columns):
    with pytest.raises(mcda.InputError) as refusal:
        mcda.load(written(tmp_path, columns))
    assert refusal.value.setting == "sample_columns"


def test_decoys_and_sums_of_taxa_go_with_a_note_and_another_quantity_can_be_chosen(tmp_path):
    path = written(tmp_path, EXPORTS["MaxQuant"] | {"Reverse": ["+"] * 3 + [""] * (P - 3)})
    data = mcda.load(path, view="Intensity")
    np.testing.assert_array_equal(data.X, 2 * VALUES[3:].T)
    assert ("features_left_out" in codes(data), data.annotations.loc[NAMES[3], "Gene names"]) == (True, NAMES[3])
    model = mcda.explore(path, CLASSES, view="Intensity", methods="pca").focus.to_model()
    np.testing.assert_array_equal(mcda.Model.from_bytes("m", model.to_bytes()).read(path).X, data.X)
    clades = ["k__B", "k__B|p__a", *(f"k__B|p__a|s__{name}" for name in NAMES[2:])]
    assert (
        mcda.load(written(tmp_path, {"clade_name": clades} | block(), above="#mpa_v30\n")).feature_names == clades[2:]
    )


def test_spectra_are_named_by_their_axis_whichever_way_they_run(tmp_path):
    axis = np.arange(400, 400 + 5 * P, 5)
    curves = np.sin(axis[:, None] / 40) + RNG.normal(scale=0.01, size=(P, N))
    data = mcda.load(written(tmp_path, {"x": axis} | block(values=curves)))
    assert (data.X.shape, data.feature_names[:2]) == ((N, P), ["400", "405"])
    upright = pd.DataFrame(np.vstack([axis, curves.T])).add_prefix("V").assign(label=["", *CLASSES])
    path = written(tmp_path, {"id": ["shift", *SAMPLES]} | dict(upright))
    assert (mcda.load(path).X.shape, mcda.load(path, feature_names="shift").feature_names[0]) == ((N, P), "400.0")


def test_both_margins_have_annotations(tmp_path):
    top = [["status", "", *CLASSES], ["age", "", *range(30, 30 + 7 * N, 7)]]
    body = [[name, "repair", *row] for name, row in zip(NAMES, VALUES, strict=True)]
    data = mcda.load(written(tmp_path, pd.DataFrame(top + body, columns=["", "pathway", *SAMPLES])))
    assert (data.feature_names, data.y.tolist(), data.metadata.age[1]) == (NAMES, CLASSES, 37)
    assert data.annotations.pathway[NAMES[0]] == "repair"


def test_without_clear_evidence_there_is_a_question(tmp_path):
    short = {"name": NAMES[:12]} | block(values=VALUES[:12])
    with pytest.warns(UserWarning, match="samples"):
        question = mcda.load(written(tmp_path, short)).questions[0]
    assert (question.setting, question.close) == ("samples", True)


def test_the_user_overrules_either_margin(tmp_path):
    path = written(tmp_path, words("gene", "alias") | block() | {"pool": VALUES.mean(axis=1)})
    assert mcda.load(path).ids.tolist() == [*SAMPLES, "pool"]
    for options in (
        {"annotations": "pool"},
        {"sample_columns": "E*"},
        {"exclude_samples": "pool"},
        {"include_samples": "E*"},
    ):
        assert mcda.load(path, **options).ids.tolist() == SAMPLES
    assert list(mcda.load(path, feature_names="alias", annotations="pool").annotations) == ["gene", "pool"]
    upright = written(
        tmp_path, {"id": ["mass", *SAMPLES], "label": ["", *CLASSES]} | dict(enumerate(RNG.random((3, N + 1))))
    )
    assert mcda.load(upright, annotations="mass").ids.tolist() == SAMPLES


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("R.{}", "R-{}"),
        ("X1{}", "1{}"),
        ("/runs/{}.sorted.bam", "{}"),
        ("{}.mzML Area", "{}.mzML"),
        ("lab_{}_L001", "{}"),
        ("{}", "study {}"),
    ],
)
def test_ids_join_across_their_spellings(tmp_path, ours, theirs):
    order = RNG.permutation(N)
    sheet = written(
        tmp_path, {"sample": [theirs.format(SAMPLES[i]) for i in order], "group": np.array(CLASSES)[order]}, "s.csv"
    )
    data = mcda.load(written(tmp_path, words("") | block(ours)), label_file=sheet)
    assert data.y.tolist() == CLASSES
    assert "ids_respelt" in codes(data) or "bam" in ours


def test_ids_that_nearly_match_are_never_sent_to_join_by_order(tmp_path):
    table = written(tmp_path, words("gene") | block("plant{}"))
    for ids, offered in (
        ([f"plnt{name}" for name in SAMPLES], ["id"]),
        ([letter * 3 for letter in "bcdfghjk"], ["id", "order"]),
    ):
        sheet = written(tmp_path, {"sample": ids, "group": CLASSES}, "s.csv")
        with pytest.raises(mcda.InputError) as refusal:
            mcda.load(table, label_file=sheet)
        assert list(refusal.value.choices) == offered
    numbered = written(tmp_path, {"sample": [f"drug_{i}" for i in range(N)], "group": CLASSES}, "s.csv")
    with pytest.raises(mcda.InputError):
        mcda.load(written(tmp_path, words("gene") | block("ctrl_{number}")), label_file=numbered)


def test_a_sample_sheet_from_r_keeps_its_header(tmp_path):
    sheet = written(tmp_path, {"": SAMPLES, "condition": CLASSES, "batch": list("AB" * 4)}, "coldata.csv")
    data = mcda.load(written(tmp_path, words("") | block()), label_file=sheet, label="condition")
    assert (data.y.tolist(), data.batch_column) == (CLASSES, "batch")


def test_labels_on_another_sheet_in_the_names_or_in_a_later_file(tmp_path):
    sheet = pd.DataFrame({"site": SAMPLES, "habitat": CLASSES})[::-1]
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame(VALUES.T, pd.Index(SAMPLES, name="site"), NAMES).to_excel(book, sheet_name="counts")
        sheet.to_excel(book, sheet_name="sites", index=False)
    assert mcda.load(tmp_path / "book.xlsx").y.tolist() == CLASSES
    path = written(tmp_path, words("gene") | block(samples=[f"{name}_{i % 4 + 1}" for i, name in enumerate(CLASSES)]))
    assert (mcda.load(path).y.tolist(), len(mcda.load(path, label=False).classes)) == (CLASSES, 0)
    path = written(tmp_path, words("gene") | block(samples=[f"P{i // 2}_{i % 2}" for i in range(N)]))
    assert (len(mcda.load(path).classes), len(mcda.load(path, label="name stem").classes)) == (0, 4)
    data, other = mcda.load(written(tmp_path, EXPORTS["salmon"])), pd.DataFrame(VALUES.T, SAMPLES, NAMES)
    dropped = [Source.of_bytes("later.csv", text.encode()) for text in (sheet.to_csv(index=False), other.to_csv())]
    assert [is_label_file_for(data, source) for source in dropped] == [True, False]


def test_a_column_like_all_the_others_is_no_label():
    presence = pd.DataFrame(RNG.integers(0, 2, (30, P)), columns=NAMES)
    assert len(mcda.load(presence).classes) == 0
    assert len(mcda.load(presence.assign(kind=np.arange(30) % 3 + 1)).classes) == 3


def test_a_long_table_is_pivoted_unless_its_rows_are_the_samples():
    frame = pd.DataFrame(long("sample", "metabolite", "value", group=np.tile(CLASSES, P))).iloc[:-1]
    data = mcda.load(frame)
    assert (data.y.tolist(), data.feature_names, data.row_index.tolist()) == (CLASSES, NAMES, SAMPLES)
    np.testing.assert_array_equal(data.X.ravel()[:-1], VALUES.T.ravel()[:-1])
    assert len(mcda.load(frame, pivot=False, label="group").X) == len(frame)
    twice = mcda.load(pd.concat([frame, frame.assign(value=0)]), pivot=["sample", "metabolite", "value"])
    assert (twice.X[0, 0], "averaged" in codes(twice)) == (VALUES[0, 0] / 2, True)
    visits = pd.DataFrame(long("patient", "visit", "weight", height=RNG.random(N * P), group=np.tile(CLASSES, P)))
    assert len(mcda.load(visits).X) == N * P


def test_rating_scales_are_read_and_a_model_reads_them_alike(tmp_path):
    answers, y = RNG.integers(1, 6, (40, 4)), np.arange(40) % 2
    scales = {
        None: np.array(["Not at all - 1", 2, 3, 4, "5 (fully)"], dtype=object),
        True: np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]),
    }
    for asked, points in scales.items():
        frame = pd.DataFrame(points[answers - 1]).add_prefix("Q").assign(age=RNG.integers(20, 60, 40), group=y)
        for source in (frame, written(tmp_path, frame)):
            np.testing.assert_array_equal(mcda.load(source, scales=asked).X[:, :4], answers)
        model = mcda.explore(frame, scales=asked, methods="lda").focus.to_model()
        np.testing.assert_allclose(model.transform(frame[:1]), model.transform(frame)[:1])
        np.testing.assert_array_equal(model.read(written(tmp_path, frame[:2])).X[:, :4], answers[:2])
    assert [question.code for question in mcda.load(frame).questions] == ["scales"]


def test_a_code_for_no_value_is_asked_about_and_kept_by_a_model():
    frame = (
        pd.DataFrame(RNG.integers(1, 8, (40, 3)))
        .add_prefix("q")
        .assign(pulse=RNG.integers(70, 110, 40), label=list("ab" * 20))
    )
    frame.loc[:3, "pulse"] = 99
    assert mcda.load(frame).questions == []
    frame.loc[[2, 9], "q1"] = -99
    assert mcda.load(frame).questions[0].choices == [(-99,)]
    result = mcda.explore(frame, missing_codes=[-99], methods="lda")
    assert np.argwhere(np.isnan(result.data.X)).tolist() == [[2, 1], [9, 1]]
    model = mcda.Model.from_bytes("m", result.focus.to_model().to_bytes())
    np.testing.assert_allclose(model.transform(frame), result.focus.coordinates, atol=1e-9)


def test_whole_numbers_of_many_sizes_are_not_taken_for_reads():
    staff = pd.DataFrame(RNG.integers(1, 6, (60, 22)), columns=NAMES[:22]).assign(income=RNG.integers(2000, 9000, 60))
    assert mcda.load(staff.assign(label=list("ab" * 30))).questions == []
