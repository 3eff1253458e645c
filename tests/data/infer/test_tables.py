"""Text tables as people have them."""

import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcda
from tests.helpers import noted

RNG = np.random.default_rng(0)
Y = ["café", "Müller", "thé vert"] * 8
X = np.round(RNG.normal(size=(24, 4)) * [1, 10, 3000, 0.1], 2)
FRAME = pd.DataFrame(X, columns=["a", "b", "größe", "d"]).assign(kind=Y)
CLEAN = FRAME.to_csv(index=False)
LINES = CLEAN.splitlines()


def grouped(mark, thousands):
    spell = lambda value: f"{value:,.2f}".translate({ord(","): thousands, ord("."): mark})  # noqa: E731
    return FRAME.to_csv(index=False, sep=";" if mark == "," else ",", float_format=spell)


SAME = {
    "clean": CLEAN,
    "semicolons, decimal commas": FRAME.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "tabs": FRAME.to_csv(index=False, sep="\t"),
    "spaces": FRAME.to_csv(index=False, sep=" ").replace(" -", "    -"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "thousands by comma": grouped(".", ","),
    "thousands by point": grouped(",", "."),
    "thousands by space": grouped(",", "\u00a0"),
    "typographer's minus": CLEAN.replace("-", "−"),
    "units in cells": FRAME.assign(a=FRAME.a.astype(str) + " mm").to_csv(index=False),
    "full-width digits": CLEAN.replace("1", "１"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "sep line": "sep=;\n" + FRAME.to_csv(index=False, sep=";"),
    "title": "Results, spring 2024\n\n" + CLEAN,
    "padded title": "Results,,,,\n,,,,\n" + CLEAN,
    "comments": "# made by, the lab\n# 1,2,3\n" + "\n".join([*LINES[:5], "# second day", *LINES[5:]]),
    "numpy's header": "# " + CLEAN,
    "no header": "\n".join(LINES[1:]),
    "units": "\n".join([LINES[0], "mm,mm,g,s,", *LINES[1:]]),
    "header repeated": "\n".join([*LINES[:9], LINES[0], *LINES[9:]]),
    "footnote": CLEAN + "\nSource: the lab\n",
    "total": CLEAN + "Total,1,2,3,\n",
    "statistics": CLEAN + "1,2,3,4,Mean\n1,2,3,4,SD:\n",
    "dashes for units": "\n".join([LINES[0], "-,-,-,-,", *LINES[1:]]),
    "whole lines in quotes": "".join(f'"{line}"\n' for line in LINES),
    "Fortran's exponent": FRAME.to_csv(index=False, float_format=lambda value: f"{value:.8E}".replace("E", "D")),
    "pandas' index, repeating": FRAME.set_index(np.sort(RNG.integers(0, 24, 24))).to_csv(),
    "masses as names": FRAME.set_axis([181.07, 90.05, 3e5, 150.1, "Sorte"], axis=1).to_csv(index=False),
    "classes above the samples": FRAME.iloc[:, :4].set_axis(Y).T.to_csv(index_label="gene"),
    "empty rows, trailing separators": ",\n\n".join(LINES) + ",\n,,,,,\n",
    "trailing separators below the header only": LINES[0] + "\n" + ",\n".join(LINES[1:]) + ",\n",
    "pandas' index": FRAME.to_csv(),
    "pandas' index, shuffled": FRAME.set_index(RNG.permutation(500)[:24]).to_csv(),
    "pandas' default names": FRAME.set_axis(range(5), axis=1).to_csv(index=False),
    "wavelengths as names": FRAME.set_axis([400, 410, 420, 430, "kind"], axis=1).to_csv(index=False),
    "R's row names": FRAME.to_csv(sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC),
    "repeated names": CLEAN.replace("a,b", "a,a", 1),
    "samples in columns": FRAME.set_axis([f"s{i}" for i in range(24)]).iloc[:, [4, 0, 1, 2, 3]].T.to_csv(),
    "samples in columns, bare": FRAME.iloc[:, [4, 0, 1, 2, 3]].T.to_csv(index=False, header=False),
    "Orange's header": "\n".join(
        ["plot," + LINES[0], "d,c,c,c,c,d", "meta,,,,,class", *(f"{i % 4},{line}" for i, line in enumerate(LINES[1:]))]
    ),
    "two levels of names": FRAME.set_axis(
        pd.MultiIndex.from_tuples(zip("LLSSi", [*"xyxy", "kind"], strict=True)), axis=1
    ).to_csv(),
    "a counter, then the class, no header": FRAME.iloc[:, [4, 0, 1, 2, 3]].to_csv(header=False),
    "vectors in cells": pd.DataFrame({"v": X.tolist(), "kind": Y}).to_csv(index=False),
    "vectors as NumPy prints them": pd.DataFrame(
        {"v": [np.array2string(x[None], max_line_width=24, suppress_small=True) for x in X], "kind": Y}
    ).to_csv(),
    "gzip": gzip.compress(CLEAN.encode()),
    "spaces round labels": CLEAN.replace("café\n", " café \n", 3),
}
SAME |= {
    f"{kind}, under a title": "Results\n\n" + SAME[kind].replace("\n", "\n\n", 2)
    for kind in ("Orange's header", "two levels of names")
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_an_ordinary_file_reads_as_the_clean_one(write, content):
    data = mcda.load(write("table.csv", content))
    np.testing.assert_array_equal(data.X, X)
    assert data.y.tolist() == Y


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["красное вино", "белое вино"]),
        ("cp1250", ["żółty", "brązowy"]),
        ("cp932", ["赤ワイン", "白ワイン"]),
        ("cp932", ["犬", "猫"]),
        ("gbk", ["正常", "肿瘤"]),
        ("gbk", ["男", "女性患者"]),
        ("cp949", ["정상", "환자"]),
        ("big5", ["蘋果", "香蕉"]),
        ("cp1252", ["O’Brien", "D’Arcy"]),
    ],
)
def test_other_code_pages(write, encoding, names):
    content = FRAME.rename(columns={"größe": "c"}).assign(kind=names * 12).to_csv(index=False).encode(encoding)
    assert mcda.load(write("t.csv", content)).y.tolist() == names * 12


def test_a_space_before_one_digit_is_no_thousands_separator(write):
    data = mcda.load(write("t.txt", "".join(f"{i * 7 % 5}{i},{i}5 {['NA', '7'][i % 2]}\n" for i in range(8))))
    assert (data.X[1, 0], data.y[1]) == (21.15, "7")


@settings(max_examples=120)
@given(
    separator=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    header=st.booleans(),
    label_first=st.booleans(),
    names=st.lists(
        st.sampled_from(["NA", "None", "é b", 'say "x"', "a,b", "x;y z", "=1+1", "7"]),
        min_size=2,
        max_size=3,
        unique=True,
    ),
    shape=st.tuples(st.integers(8, 30), st.integers(1, 6)),
)
def test_any_dialect_reads_back_equal(
    tmp_path, separator, decimal, encoding, newline, quoting, header, label_first, names, shape
):
    values = np.random.default_rng(shape).normal(size=shape) * 50
    labels = [names[i % len(names)] for i in range(shape[0])]
    rows = [
        [*(repr(v).replace(".", decimal) for v in row), label]
        for row, label in zip(values.tolist(), labels, strict=True)
    ]
    rows = [[*(f"f{i}" for i in range(shape[1])), "kind"]] * header + rows
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=newline, quoting=quoting)
    writer.writerows(row[-1:] + row[:-1] if label_first else row for row in rows)
    (tmp_path / "t.txt").write_bytes(text.getvalue().encode(encoding))
    data = mcda.load(tmp_path / "t.txt")
    np.testing.assert_array_equal(data.X, values)
    assert data.y.tolist() == labels


def test_ids_row_numbers_dates_and_copies_of_the_label_are_no_features(write):
    frame = FRAME.sort_values("kind", kind="stable")
    extras = {
        "patient_id": RNG.integers(1000, 9999, 24),
        "count": np.arange(24) + 100,
        "within class": np.tile(np.arange(8), 3),
        "when": 20240101 + RNG.integers(0, 28, 24),
        "day": "2024-01-31",
        "code": np.repeat([5, 2, 9], 8),
        "with a gap": pd.array([1, None, *range(3, 25)], dtype="Int64"),
        "ring number": RNG.permutation(9000)[:24],
        "created_at": 1.7e9 + RNG.random(24) * 1e6,
        "is_café": (frame.kind == "café").astype(int),
    }
    path = write("t.csv", frame.assign(**extras).to_csv(index=False))
    data = mcda.load(path, label="kind")
    assert data.feature_names == ["a", "b", "größe", "d"]
    assert noted(data, "Left out", *extras)
    assert mcda.load(path, label="kind", exclude="a,b").feature_names == ["größe", "d"]
    assert mcda.load(path, label="kind", columns=["a", "count"]).feature_names == ["a", "count"]


def test_a_time_written_as_one_long_number_is_no_feature(write):
    frame = FRAME.assign(time=20240131120000 + RNG.permutation(60)[:24])
    assert "time" not in mcda.load(write("t.csv", frame.to_csv(index=False))).feature_names


def test_numbers_that_part_the_classes_alone_are_pointed_out(write):
    codes = 1000 * (np.arange(24) % 3) + RNG.permutation(900)[:24]
    assert noted(mcda.load(write("t.csv", FRAME.assign(Probe=codes).to_csv(index=False))), "read off “Probe” alone")
    assert not noted(mcda.load(write("t.csv", FRAME.assign(mass=codes % 1000).to_csv(index=False))), "read off")


def test_a_last_row_goes_as_a_total_only_if_it_is_one(write):
    classes = ["Low", "High", "Average"] * 8
    frame = FRAME.iloc[:, :4].abs().assign(kind=classes)
    assert mcda.load(write("t.csv", frame.to_csv(index=False))).y.tolist() == classes
    sums = ",".join(map(str, np.abs(X).sum(axis=0)))
    assert len(mcda.load(write("t.csv", frame.to_csv(index=False) + sums + ",\n")).X) == 24
    assert len(mcda.load(write("t.csv", frame.to_csv(index=False) + ",,,,Low\n")).X) == 25


def test_an_empty_field_between_single_spaces_keeps_its_place(write):
    frame = FRAME.copy()
    frame.iloc[3, 0] = frame.iloc[5, 1] = np.nan
    data = mcda.load(write("t.txt", frame.to_csv(index=False, sep=" ")))
    np.testing.assert_array_equal(data.X, frame.iloc[:, :4])


def test_thousands_in_a_label_are_not_rounded_away(write):
    doses = ["1", "1,000", "2,000"] * 8
    assert mcda.load(write("t.csv", FRAME.assign(kind=doses).to_csv(index=False)), label="kind").y.tolist() == doses


def test_missing_values_and_a_stray_word_are_placed_and_kept(write):
    frame = FRAME.astype(object)
    frame.iloc[2, 0], frame.iloc[5, 1], frame.iloc[7, 1], frame.iloc[9, 4] = "", "NA", "oops", ""
    path = write("t.csv", frame.to_csv(index=False))
    data = mcda.load(path)
    assert np.argwhere(np.isnan(data.X)).tolist() == [[2, 0], [5, 1], [7, 1]]
    assert noted(data, "“oops” on line 9 in “b”")
    assert noted(data, "3 missing values", "line 4, 7 and 9")
    assert np.flatnonzero(~data.labelled).tolist() == [9]
    assert noted(data, "No label on 1 row")
    np.testing.assert_array_equal(mcda.load(path, missing="drop").X, np.delete(X, [2, 5, 7], axis=0))


def test_letter_case_stays_apart_until_merged(write):
    path = write("t.csv", FRAME.assign(kind=["cat", "Cat", "cat", "dog"] * 6).to_csv(index=False))
    assert sorted(mcda.load(path).classes) == ["Cat", "cat", "dog"]
    assert noted(mcda.load(path), "letter case", "“Cat”")
    assert mcda.load(path, merge_case=True).classes.tolist() == ["cat", "dog"]


def test_numpy_savetxt_with_the_class_as_a_float(tmp_path):
    np.savetxt(tmp_path / "t.txt", np.c_[X, np.arange(24) % 3])
    assert mcda.load(tmp_path / "t.txt").y.tolist() == ["0", "1", "2"] * 8


def test_samples_in_columns_under_a_row_of_class_numbers(write):
    pixels = RNG.integers(0, 2, (30, 12))
    path = write("t.txt", "\n".join(",".join(map(str, row)) for row in [np.repeat([1, 2, 3], 4), *pixels]))
    with pytest.warns(UserWarning, match="“row 1” is a guess"):
        data = mcda.load(path)
    np.testing.assert_array_equal(data.X, pixels.T)


def test_an_ambiguous_number_is_asked_about(write):
    path = write("t.csv", "a;b;kind\n" + "".join(f"{i + 1},250;{7 - i},500;{'xy'[i % 2]}\n" for i in range(6)))
    with pytest.raises(mcda.InputError, match=r"row 2, column 1: “1,250” may mean 1250 or 1\.25") as caught:
        mcda.load(path)
    assert caught.value.setting == "decimal"
    assert [mcda.load(path, decimal=mark).X[0, 0] for mark in ",."] == [1.25, 1250]


def test_every_guess_can_be_overridden(write):
    content = "junk:1:2:3:4\n" + FRAME.iloc[:, [4, 0, 1, 2, 3]].T.to_csv(sep=":", index=False, header=False)
    options = {
        "encoding": "mac_roman",
        "separator": ":",
        "skip_rows": 1,
        "header": False,
        "samples": "columns",
    }
    data = mcda.load(write("t.csv", content.encode("mac_roman")), label=0, **options)
    np.testing.assert_array_equal(data.X, X)
    assert data.y.tolist() == Y


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        (",,\n,,\n", {}, "is empty"),
        ("a,b,label\n", {}, "no rows"),
        ("a,label\n" + "p,x\nq,y\n" * 4, {"categories": False}, "no numeric column"),
        (FRAME.assign(kind="one").to_csv(index=False), {"label": "kind"}, "only one class, “one”"),
        (FRAME.to_csv(index_label="id"), {"label": "id"}, "an id, not a class"),
        (CLEAN, {"label": "a"}, "a measurement, not a class"),
        (CLEAN, {"label": "knid"}, "Did you mean “kind”"),
        ("a,b,label\n" + "1,2,x\n1,2,y\n" * 4, {}, "same features"),
        (CLEAN.replace("Müller", "Müller, Jr.", 1), {}, "line 3, has 6 fields"),
        (CLEAN.replace("Müller", '"Müller', 1), {}, "line 3: a quotation mark"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "line 1, is not utf-8"),
        (CLEAN.encode().replace("ü".encode(), b"\xfc", 1), {}, "line 3, is not utf-8"),
        (CLEAN, {"columns": ["kind"]}, "chosen as a feature"),
        (b"\x00\x01\x02" * 50, {}, "Save it as CSV"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(write, content, options, message):
    with pytest.raises(mcda.InputError, match=message) as caught:
        mcda.load(write("bad.csv", content), **options)
    assert "bad.csv" in str(caught.value)


def test_tags_and_zero_one_columns_are_the_same_labels(write):
    tags = ["sky;grass", "sky", " grass ; sea", "", "sea;sky", "grass"] * 4
    expected = np.array([[name in row for name in ("grass", "sea", "sky")] for row in tags], dtype=int)
    marks = FRAME.iloc[:, :4].assign(grass=expected[:, 0], sea=expected[:, 1], sky=expected[:, 2])
    by_tags, by_marks = (
        write("a.csv", FRAME.assign(kind=tags).to_csv(index=False)),
        write("b.csv", marks.to_csv(index=False)),
    )
    for data in (mcda.load(by_tags), mcda.load(by_marks), mcda.load(by_marks, label=["grass", "sea", "sky"])):
        np.testing.assert_array_equal(data.y, expected)
        np.testing.assert_array_equal(data.X, X)
        assert data.label_names == ["grass", "sea", "sky"]
        assert noted(data, "No label on 4 rows")
    assert mcda.load(by_tags, tags=False).y.ndim == 1


def test_a_group_column_is_no_feature(write):
    data = mcda.load(write("t.csv", FRAME.assign(batch=np.arange(24) // 4 * 1.5).to_csv(index=False)), group="batch")
    assert data.X.shape == (24, 4)
    assert np.bincount(data.groups).tolist() == [4] * 6


@pytest.mark.parametrize("mark", ",;|")
def test_spaces_inside_labels_do_not_separate(write, mark):
    values = write("x.csv", "id,a,b\n" + "".join(f"w{i},{i / 7},{i % 3 / 5}\n" for i in range(12)))
    labels = write("y.csv", f"id{mark}label\n" + "".join(f"w{i}{mark}dose {i % 2}\n" for i in range(12)))
    assert mcda.load(values, label_file=labels).y.tolist() == ["dose 0", "dose 1"] * 6
