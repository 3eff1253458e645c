"""Labels in a second file, and the other files that lie beside the data."""

import numpy as np
import pandas as pd
import pytest

import mcda
from tests.data.infer.test_tables import CLEAN, FRAME, X, Y
from tests.helpers import encoded, image_files, noted, picture, zipped

RNG = np.random.default_rng(1)
FEATURES, ORDER = FRAME.iloc[:, :4], RNG.permutation(24)
NAMES, NUMBERS = [f"s{i}" for i in range(24)], RNG.permutation(90)[:24]


def test_labels_from_a_second_file_by_id(write):
    ids = [f"s{i}" for i in range(24)]
    features = write("x.csv", FRAME.iloc[:, :4].set_axis(ids).to_csv(index_label="name"))
    labels = pd.DataFrame({"who": [*ids[1:], "ghost"], "kind": [*Y[1:], "café"]}).iloc[::-1]
    data = mcda.load(features, label_file=write("y.csv", labels.to_csv(index=False)))
    assert data.y.tolist() == ["", *Y[1:]]
    assert noted(data, "Not found in y.csv", "s0")
    assert noted(data, "Not found in x.csv", "ghost")
    strangers = write("z.csv", labels.assign(who="p" + labels.who).to_csv(index=False))
    with pytest.raises(mcda.InputError, match="share no ids"):
        mcda.load(features, label_file=strangers)
    assert mcda.load(features, label_file=strangers, join="order").y.tolist() == labels.kind.tolist()


@pytest.mark.parametrize("header", ["", "kind\n"])
@pytest.mark.parametrize("across", [False, True])
def test_labels_from_a_second_file_by_order(write, header, across):
    table = FRAME.iloc[:, :4]
    features = write("x.csv", (table.T if across else table).to_csv(index=False, header=False))
    data = mcda.load(features, label_file=write("y.txt", header + "\n".join(Y)))
    np.testing.assert_array_equal(data.X, X)
    assert data.y.tolist() == Y
    with pytest.raises(mcda.InputError, match="22 labels"):
        mcda.load(features, label_file=write("y.txt", header + "\n".join(Y[:22])))


def test_genes_in_rows_with_flag_columns_between(write):
    order, genes = RNG.permutation(24), np.round(RNG.normal(size=(24, 40)) * 300)
    lines = ["Description,Accession," + ",".join(f"{i + 1},call" for i in order)]
    lines += [
        f"gene {g // 2},G{g}," + ",".join(f"{genes[i, g]:g},{'AP'[(i + g) % 2]}" for i in order) for g in range(40)
    ]
    labels = write("y.csv", "patient,cancer\n" + "".join(f"{i + 1},{kind}\n" for i, kind in enumerate(Y)))
    data = mcda.load([write("x.csv", "\n".join(lines)), labels])
    np.testing.assert_array_equal(data.X, genes[order])
    assert data.y.tolist() == [Y[i] for i in order]
    assert data.feature_names[:2] == ["G0", "G1"]


@pytest.mark.parametrize(
    ("column", "ours", "theirs"),
    [
        ("id", NAMES, [name.upper() for name in NAMES]),
        ("id", NUMBERS, NUMBERS.astype(float)),
        ("id", NUMBERS, [f"{number:03}" for number in NUMBERS]),
        ("Tier", NUMBERS, NUMBERS),
        ("id", [*NAMES[:-3], *NAMES[:3]], [*NAMES[:-3], *NAMES[:3]]),
    ],
    ids=["letter case", "floats", "zeros in front", "any name that both have", "repeats"],
)
@pytest.mark.parametrize("index", [False, True])
def test_ids_join_however_they_are_spelled(write, column, ours, theirs, index):
    labels = pd.DataFrame({column: theirs, "kind": Y}).iloc[ORDER].reset_index(drop=True)
    features = write("x.csv", FEATURES.assign(**{column: ours}).to_csv(index=index))
    data = mcda.load(features, label_file=write("y.csv", labels.to_csv(index=index)))
    np.testing.assert_array_equal(data.X, X)
    assert data.y.tolist() == Y


def test_a_real_id_with_a_typo_beats_row_numbers_that_all_match(write):
    labels = pd.DataFrame({"id": ["typo", *NAMES[1:]], "kind": Y}).iloc[ORDER].reset_index(drop=True)
    data = mcda.load(write("x.csv", FEATURES.assign(id=NAMES).to_csv()), label_file=write("y.csv", labels.to_csv()))
    assert data.y.tolist() == ["", *Y[1:]]


def test_row_numbers_that_may_be_fresh_are_asked_about(write):
    paths = write("x.csv", FEATURES.iloc[ORDER].to_csv()), write("y.csv", FRAME.kind.to_csv())
    with pytest.raises(mcda.InputError, match="only row numbers"):
        mcda.load(paths)
    assert mcda.load(paths, join="id").y.tolist() == [Y[row] for row in ORDER]


def test_a_second_table_of_samples_is_no_file_of_labels(write):
    other = FRAME.iloc[ORDER].reset_index(drop=True).to_csv()
    files = {"train.csv": FRAME.to_csv(), "test.csv": other, "sample_submission.csv": "id,label\n0,a\n1,b\n"}
    data = mcda.load(write("t.zip", zipped(files)))
    assert data.y.tolist() == Y
    assert noted(data, "Only the training table", "test.csv")
    with pytest.raises(mcda.InputError, match="have the same columns"):
        mcda.load([write("a.csv", FRAME.to_csv()), write("b.csv", other)])


@pytest.mark.parametrize("stray", ["From the web\n", "column,meaning\na,length\nb,width\n"])
def test_a_stray_file_does_not_stop_the_reading(write, stray):
    for files in ({"t.csv": CLEAN.replace("kind", "class")}, image_files()):
        data = mcda.load(write("t.zip", zipped(files | {"info.txt": stray})))
        assert len(data.X) == 24
        assert noted(data, "Not used", "info.txt")


@pytest.mark.parametrize("key", ["./train/{:02}.png", "C:\\data\\train\\{:02}.png", "{:02}.PNG", "{}"])
def test_a_competition_s_images_get_the_training_table_s_labels(write, key):
    files = {f"{side}/{i:02}.png": encoded(picture(i + len(side) * 20)) for side in ("train", "test") for i in range(8)}
    for name, labels in (("train.csv", "xy"), ("sample_submission.csv", ["dummy", "other dummy"])):
        files[name] = "image,label\n" + "".join(f"{key.format(i)},{labels[i % 2]}\n" for i in range(8))
    assert mcda.load(write("t.zip", zipped(files))).y.tolist() == [""] * 8 + [*"xyxyxyxy"]


def test_a_table_overrules_folders_only_with_a_label(write):
    files = image_files()
    table = "file,camera\n" + "".join(f"{name},{'AB'[i // 2 % 2]}\n" for i, name in enumerate(files))
    path = write("t.zip", zipped(files | {"meta.csv": table}))
    assert mcda.load(path).classes.tolist() == ["cat", "dog", "owl"]
    assert len(set(mcda.load(path, group="camera").groups)) == 2
    assert mcda.load(path, label="camera").classes.tolist() == ["A", "B"]
