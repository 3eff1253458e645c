"""Exports that are more than one rectangle below one header. The values are invented, and the layouts are programs'."""

import numpy as np
import pandas as pd
import pytest

import mcda
from tests.data.infer.test_exports import CLASSES, NAMES, RNG, SAMPLES, VALUES, N, P, block, codes, long, words, written

AXIS = np.arange(600, 600 - 5 * P, -5)
MERGED = ["mock", "", "", "", "drug", "", "", ""]


def lines(tmp_path, rows):
    path = tmp_path / "export.txt"
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return path


def sheet_of(tmp_path, names=SAMPLES):
    return written(tmp_path, {"sample": names[::-1], "condition": CLASSES[::-1]}, "samples.csv")


def assert_read(data, features=NAMES, values=VALUES):
    assert (data.ids.tolist(), data.feature_names, data.y.tolist()) == (SAMPLES, features, CLASSES)
    np.testing.assert_array_equal(data.X, values.T)
    assert not any(question.close for question in data.questions)


def test_titled_lines_above_the_header_describe_the_samples_and_name_the_averages(tmp_path):
    top = [
        ["", "", "", "Class", *CLASSES, "NA", "NA"],
        ["", "", "", "Injection order", *range(N, 0, -1), "NA", "NA"],
        ["", "", "", "Batch ID", *[1, 2] * 4, "Average", "Average"],
        ["ID", "Average Mz", "Metabolite name", "MS/MS spectrum", *SAMPLES, "mock", "drug"],
    ]
    body = [[i, 100.5 + i, NAMES[i], "null", *row, row[:4].mean(), row[4:].mean()] for i, row in enumerate(VALUES)]
    data = mcda.load(lines(tmp_path, top + body))
    assert_read(data)
    assert (data.metadata["Injection order"][0], data.batch_column) == (N, "Batch ID")


def test_merged_cells_above_the_header_give_the_quantity_and_the_class(tmp_path):
    top = [
        ["", "", "Normalised abundance", *[""] * (N - 1), "Raw abundance", *[""] * (N - 1)],
        [],
        ["", "", *MERGED, *MERGED],
        ["# exported on Monday"],
        ["Compound", "m/z", *SAMPLES, *SAMPLES],
    ]
    path = lines(tmp_path, top + [[NAMES[i], 100.5 + i, *row, *2 * row] for i, row in enumerate(VALUES)])
    assert_read(mcda.load(path))
    assert_read(mcda.load(path, view="Raw abundance"), values=2 * VALUES)


def test_lines_above_the_header_may_name_and_describe_the_features(tmp_path):
    top = [
        ["^HEADER"],
        ["!Version", 1.2],
        ["", "", "", "SeqId", *NAMES],
        ["", "", "", "Target", *(name.upper() for name in NAMES)],
        ["", "", "", "Dilution", *[40, 1] * (P // 2)],
        ["SampleId", "Subarray", "SampleGroup", "", *[""] * P],
    ]
    body = [[name, 7 * i % 5, CLASSES[i], "", *VALUES[:, i]] for i, name in enumerate(SAMPLES)]
    data = mcda.load(lines(tmp_path, top + body))
    assert_read(data)
    assert data.annotations.Target[NAMES[1]] == NAMES[1].upper()


def test_headings_over_groups_of_features_turn_nothing_and_drop_nothing(tmp_path):
    top = [["", "", "", "size", "", "", "colour", "", ""], ["plant", "kind", "age", *NAMES[:6]]]
    body = [[name, CLASSES[i], 3.5 + 7 * i % 5, *VALUES[:6, i]] for i, name in enumerate(SAMPLES)]
    data = mcda.load(lines(tmp_path, top + body))
    assert (data.feature_names, data.y.tolist()) == (["age", *NAMES[:6]], CLASSES)


def test_tagged_lines_below_the_header_give_the_samples_and_their_classes(tmp_path):
    top = [[*SAMPLES, "Intensity", "Gene"], ["#!{Type}E", *"E" * (N - 1), "N", "T"], ["#!{C:Group1}mock", *CLASSES[1:]]]
    assert_read(mcda.load(lines(tmp_path, top + [[*row, row.sum(), NAMES[i]] for i, row in enumerate(VALUES)])))


def test_spectra_with_an_axis_each_are_read_side_by_side_or_stacked(tmp_path):
    beside = [
        [cell for name in SAMPLES for cell in (name, "")],
        ["Wavelength (nm)", "Abs"] * N,
        *([cell for value in row for cell in (point, value)] for point, row in zip(AXIS, VALUES, strict=True)),
        [],
        ["Collection Time: 10:10"],
        ["<SBW (nm)>", 1.0],
    ]
    stacked = [
        row
        for i, name in enumerate(SAMPLES)
        for row in ([name], ["nm", "Absorbance"], *zip(AXIS, VALUES[:, i], strict=True), [])
    ]
    for rows in (beside, stacked):
        assert_read(mcda.load(lines(tmp_path, rows), label_file=sheet_of(tmp_path)), list(map(str, AXIS)))
    shifted = [row for i in range(N) for row in ([SAMPLES[i]], *zip(AXIS + i / 9, VALUES[:, i], strict=True))]
    with pytest.raises(mcda.InputError):
        mcda.load(lines(tmp_path, shifted))


def test_a_section_for_each_compound(tmp_path):
    rows = [["Summary Report"], []]
    for i, name in enumerate(NAMES):
        rows += [[f"Compound {i + 1}:  {name}"], [], ["", "Name", "RT", "Area"]]
        rows += [*([j + 1, SAMPLES[j], round(RNG.random(), 2), VALUES[i, j]] for j in range(N)), []]
    assert_read(mcda.load(lines(tmp_path, rows), label_file=sheet_of(tmp_path)))


def test_it_may_take_several_columns_to_name_a_long_tables_feature():
    frame = pd.DataFrame(long("File Name", "Protein Name", "Area", Condition=np.tile(CLASSES, P)))
    both = pd.concat([frame.assign(Fragment="y7"), frame.assign(Fragment="y8", Area=2 * frame.Area)])
    assert_read(mcda.load(both), [f"{name} y{i}" for i in (7, 8) for name in NAMES], np.vstack([VALUES, 2 * VALUES]))


@pytest.mark.parametrize(("title", "absent"), [("reads", 0), ("intensity", np.nan)])
def test_a_count_without_a_line_is_zero(title, absent):
    frame = pd.DataFrame(long("file", "taxon_name", title)).iloc[:-1]
    np.testing.assert_equal(mcda.load(frame).X[-1, -2:], [VALUES[-2, -1], absent])


def test_many_cells_of_each_sample_are_not_pivoted():
    cells = {"sample": RNG.choice(SAMPLES, 900), "marker": RNG.choice(NAMES[:6], 900), "area": RNG.random(900)}
    assert len(mcda.load(pd.DataFrame(cells | {"size": RNG.random(900)})).X) == 900


def test_regions_are_named_by_their_coordinates(tmp_path):
    regions = {"chr": "chr1", "start": 10 * np.arange(P), "end": 10 * np.arange(P) + 10}
    data = mcda.load(written(tmp_path, regions | block()), label_file=sheet_of(tmp_path))
    assert data.feature_names[:2] == ["chr1:0-10", "chr1:10-20"]


def test_a_species_share_of_a_pathway_is_not_counted_twice(tmp_path):
    names = ["UNMAPPED", f"{NAMES[2]}|g__Dorea", *NAMES[2:]]
    assert mcda.load(written(tmp_path, {"# Pathway": names} | block("{}_Abundance"))).feature_names == NAMES[2:]


def test_an_id_joins_the_one_name_that_holds_it(tmp_path):
    table = written(tmp_path, words("gene") | block("tags/{}/ Tag Count ({number}00.5 Total)"))
    data = mcda.load(table, label_file=sheet_of(tmp_path))
    assert (data.y.tolist(), "ids_respelt" in codes(data)) == (CLASSES, True)


def test_an_id_cut_to_its_number_joins_no_long_count_of_rows(tmp_path):
    wells = written(tmp_path, {"Well": np.arange(1, P + 1)} | block())
    with pytest.raises(mcda.InputError):
        mcda.load(wells, label_file=sheet_of(tmp_path, [f"rat {i + 1}" for i in range(N)]), samples="rows")


def test_a_column_that_is_named_unlike_the_samples_is_pointed_out(tmp_path):
    data = mcda.load(written(tmp_path, words("gene") | {"Best Match": VALUES.mean(axis=1)} | block()))
    assert "doubtful_samples" in codes(data)
    assert_read(mcda.load(tmp_path / "data.tsv", label_file=sheet_of(tmp_path)))


def test_a_long_tables_other_values_are_named_as_left_out():
    frame = pd.DataFrame(long("sample", "assay", "value"))
    assert ["other_values" in codes(mcda.load(each)) for each in (frame, frame.assign(rt=RNG.random(N * P)))] == [
        False,
        True,
    ]


def test_a_total_below_the_features_is_no_feature(tmp_path):
    path = written(tmp_path, {"gene": [*NAMES, "Total"]} | block(values=np.vstack([VALUES, VALUES.sum(axis=0)])))
    assert_read(mcda.load(path, label_file=sheet_of(tmp_path)))
