"""One table in many formats, written by other libraries or by each format's specification."""

import io
import struct
import tarfile
import tempfile
from importlib.util import find_spec
from pathlib import Path

import xlwt
from scipy import sparse

EXTRAS = {"xls": "python_calamine", "ods": "python_calamine", "sav": "pyreadstat", "h5ad": "h5py"}


def packed(save, *args, **options):
    save(file := io.BytesIO(), *args, **options)
    return file.getvalue()


def tar(files, compression="gz"):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode=f"w:{compression}") as archive:
        for name, content in files.items():
            (member := tarfile.TarInfo(name)).size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def idx(array):
    return bytes([0, 0, 8, array.ndim]) + struct.pack(f">{array.ndim}I", *array.shape) + array.astype("u1").tobytes()


def xls(frame):
    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    for i, row in enumerate([frame.columns, *frame.to_numpy()]):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    return packed(book.save)


def sav(frame):
    if not find_spec("pyreadstat"):
        return b""
    import pyreadstat

    codes, names = frame.kind.factorize()
    with tempfile.TemporaryDirectory() as folder:
        labels = {"kind": dict(enumerate(names))}
        pyreadstat.write_sav(frame.assign(kind=codes), f"{folder}/t.sav", variable_value_labels=labels)
        return Path(folder, "t.sav").read_bytes()


def h5ad(frame, link=False):
    if not find_spec("h5py"):
        return b""
    import h5py

    X, (codes, names) = sparse.csr_array(frame.iloc[:, :4].to_numpy()), frame.kind.factorize()
    with h5py.File(packed := io.BytesIO(), "w") as file:
        file.update({f"X/{part}": getattr(X, part) for part in ("data", "indices", "indptr")})
        file["X"].attrs.update({"encoding-type": "csr_matrix", "shape": X.shape})
        file.update(
            {"obs/i": [f"c{i}" for i in range(len(codes))], "obs/n_counts": X.sum(axis=1), "var/i": list("abcd")}
        )
        file.update(
            {"obs/cell_type/codes": codes, "obs/cell_type/categories": list(names), "obsm/X_pca": X.toarray()[:, :2]}
        )
        file["obs"].attrs.update({"_index": "i", "column-order": ["n_counts", "cell_type"]})
        file["var"].attrs["_index"] = "i"
        if link:
            file["layers/other"] = h5py.ExternalLink("other.h5", "/X")
    return packed.getvalue()


def across(frame, *first_columns):
    names = list(frame.columns[:4])
    return "".join("\t".join([name, *first_columns, *map(str, frame[name])]) + "\n" for name in names)


def files(frame):
    samples, n = "\t".join(f"s{i}" for i in range(len(frame))), len(frame)
    kinds = "\t".join(f'"kind: {kind}"' for kind in frame.kind)
    titles = "\t".join(f'"culture {i}"' for i in range(n))
    plain = frame.set_axis([*"abcd", "kind"], axis=1)
    return {
        "t.xls": xls(frame),
        "t.ods": packed(frame.to_excel, engine="odf", index=False),
        "t.sav": sav(plain),
        "t.dta": packed(plain.astype({"kind": "category"}).to_stata, write_index=False, version=118),
        "t.h5ad": h5ad(frame),
        "t.jsonl": frame.to_json(orient="records", lines=True),
        "records.json": frame.to_json(orient="records", indent=1),
        "t.tar.gz": tar({"data/t.csv": frame.to_csv(index=False).encode()}),
        "t.tar.xz": tar({"t.csv": frame.to_csv(index=False).encode()}, "xz"),
        "t.gct": f"#1.3\n4\t{n}\t1\t1\nid\tsymbol\t{samples}\nkind\tna\t"
        + "\t".join(frame.kind)
        + "\n"
        + across(frame, "na"),
        "series_matrix.txt": f'!Series_title\t"t"\n!Sample_title\t{titles}\n!Sample_characteristics_ch1\t{kinds}\n'
        f"!series_matrix_table_begin\nID_REF\t{samples}\n{across(frame)}!series_matrix_table_end\n",
    }
