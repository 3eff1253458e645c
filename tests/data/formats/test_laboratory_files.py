"""What each of the laboratories' formats has of its own."""

import gzip
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import dump_svmlight_file

import mcda
from mcda import errors
from mcda.data.formats import regular_text
from mcda.evaluation import Study
from tests.data.formats import writers
from tests.data.formats.test_formats import CODES, NUMERIC, ROWS, arff
from tests.data.formats.writers import packed
from tests.data.infer.test_tables import FRAME, X, Y
from tests.helpers import noted, zipped


def test_an_extra_is_named(write, monkeypatch):
    monkeypatch.setattr(errors, "find_spec", lambda module: None)
    with pytest.raises(mcda.InputError, match=r'pip install "\.\[formats\]"'):
        mcda.load(write("t.sav", b"$FL2"))


def test_anndata_keeps_obs_apart_offers_views_and_follows_no_link(write):
    pytest.importorskip("h5py", reason="needs the extra 'formats'")
    path = write("t.h5ad", writers.h5ad(FRAME))
    np.testing.assert_allclose(mcda.load(path).metadata.n_counts, X.sum(axis=1))
    np.testing.assert_array_equal(mcda.load(path, view="X_pca").X, X[:, :2])
    with pytest.raises(mcda.InputError, match="links to other places"):
        mcda.load(write("u.h5ad", writers.h5ad(FRAME, link=True)))


def test_libsvm_and_new_rows_that_lack_the_last_feature(write):
    values = np.where(X > 0, X, 0)
    data = mcda.load(write("t", packed(lambda file: dump_svmlight_file(values, CODES, file, zero_based=False))))
    np.testing.assert_allclose(data.X, values)
    assert data.y.astype(int).tolist() == CODES.tolist()
    model = mcda.Model.of(study := Study(data), study.picture("pca"))
    assert model.read(write("new.txt", "0 1:2 2:3\n")).X.tolist() == [[2, 3, 0, 0]]


@pytest.mark.parametrize("marks", ["0 1 2", "cold dry hot", "b c a"])
def test_gct_with_cls(write, marks):
    samples = "\t".join(f"s{i}" for i in range(24))
    gct = write("e.gct", f"#1.2\n4\t24\nName\tDescription\t{samples}\n{writers.across(FRAME, 'na')}")
    data = mcda.load([gct, write("e.cls", f"24 3 1\n# cold dry hot\n{(marks + ' ') * 8}\n")])
    np.testing.assert_array_equal(data.X, X)
    assert data.y.tolist() == ["cold", "dry", "hot"] * 8


def test_idx_pairs_of_both_sides(write, tmp_path):
    images = np.random.default_rng(0).integers(256, size=(24, 32, 32))
    for side, rows in (("train", slice(18)), ("t10k", slice(18, 24))):
        write(f"m/{side}-images-idx3-ubyte.gz", gzip.compress(writers.idx(images[rows])))
        write(f"m/{side}-labels.idx1-ubyte", writers.idx(CODES[rows]))
    data, order = mcda.load(tmp_path / "m", features="pixels"), np.r_[18:24, :18]
    np.testing.assert_allclose(data.X * 255, images.reshape(24, -1)[order])
    assert (data.y.astype(int).tolist(), data.held_out.tolist()) == (CODES[order].tolist(), (order >= 18).tolist())


def test_parquet_parts_are_stacked_with_their_partition(write, tmp_path):
    FRAME.to_parquet(tmp_path / "hive", partition_cols=["kind"], index=False)
    for i in range(3):
        write(f"spark/part-0000{i}-a1.snappy.parquet", packed(FRAME[8 * i : 8 * i + 8].to_parquet, index=False))
    write("spark/_SUCCESS", "")
    np.testing.assert_array_equal(mcda.load(tmp_path / "spark").X, X)
    hive = mcda.load(tmp_path / "hive")
    assert sorted(zip(hive.y, hive.X.tolist(), strict=True)) == sorted(zip(Y, X.tolist(), strict=True))


def test_arff_comments_and_numbers_that_are_names(write):
    attributes = [*(f"{line} % measured" for line in NUMERIC), "soil {1,2,3}", "class {'5% fat',lean}"]
    rows = [f"{row},{i // 8 + 1},{['lean', repr('5% fat')][i % 2]} % it's checked" for i, row in enumerate(ROWS)]
    path = write("t.arff", arff("t", attributes, rows))
    np.testing.assert_array_equal(mcda.load(path).X, X)
    assert mcda.load(path).classes.tolist() == ["5% fat", "lean"]
    assert mcda.load(path, categories=True).feature_names[4:] == ["soil=1", "soil=2", "soil=3"]


@pytest.mark.parametrize("declared", [b"A1:B2", b"A1:AMJ65536"])
def test_a_workbooks_declared_range_is_not_believed(write, declared):
    with zipfile.ZipFile(write("a.xlsx", packed(FRAME.to_excel, index=False))) as book:
        parts = {
            name: re.sub(rb'(dimension ref=")[^"]*', rb"\1" + declared, book.read(name)) for name in book.namelist()
        }
    np.testing.assert_array_equal(mcda.load(write("b.xlsx", zipped(parts))).X, X)


def test_formulas_that_were_never_calculated(write):
    with pytest.raises(mcda.InputError, match="formulas with no saved values"):
        mcda.load(write("t.xlsx", packed(FRAME.assign(a="=B2*2").to_excel, index=False)))
    one = FRAME.astype(object)
    one.iloc[3, 0] = "=B2*2"
    assert noted(mcda.load(write("t.xlsx", packed(one.to_excel, index=False))), "no saved values, in A5")


@pytest.mark.parametrize(
    "names", [["fox, red", "fox, grey", "owl"], ["day 1", "day 7", "week 7"], ["none", "dose 1", "dose 2"]]
)
@pytest.mark.parametrize("blank", [None, 0, 5, 23])
def test_a_line_of_a_list_is_one_label(write, names, blank):
    labels = ["" if i == blank else names[code] for i, code in enumerate(CODES)]
    vectors = write("vectors.tsv", pd.DataFrame(X).to_csv(sep="\t", header=False, index=False))
    data = mcda.load([vectors, write("metadata.tsv", "\n".join(labels) + "\n")])
    np.testing.assert_array_equal(data.X, X)
    assert data.y.tolist() == labels


@settings(max_examples=60)
@given(
    separator=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    newline=st.sampled_from(["\n", "\r\n", "\n\n"]),
    odd=st.sampled_from(["", "NA", " 7 ", "007", 'a "b"', "a\nb", "1e3", "inf", "0x10", "é,;"]),
)
def test_the_quick_way_through_a_file_reads_what_the_slow_way_does(
    write, monkeypatch, separator, decimal, newline, odd
):
    frame = FRAME.astype({"b": object}).assign(id=[f"{i:03}" for i in range(24)])
    frame.iloc[3, 1] = frame.iloc[::4, 4] = odd
    path = write("t.csv", frame.to_csv(index=False, sep=separator, decimal=decimal).replace("\n", newline))
    found = []
    for least in (0, 10**9):
        monkeypatch.setattr(regular_text, "_LEAST_BYTES", least)
        data = mcda.load(path, label="kind")
        found.append((repr(data.X.tolist()), data.y.tolist(), data.ids.tolist(), data.notes))
    assert found[0] == found[1]
