"""Which reader a file needs, told from its first bytes and then from its name."""

import re

from mcda.errors import InputError, reading
from mcda.io import arrays
from mcda.io.delimited import read_delimited
from mcda.io.layout import Hints, find_table
from mcda.io.options import Layout
from mcda.io.sources import Source, gunzip
from mcda.io.table import Sheet, Table
from mcda.io.variables import arrange
from mcda.io.weka import read_arff
from mcda.io.workbooks import read_parquet, read_xlsx

TABLE_SUFFIXES = {
    *(".csv", ".tsv", ".txt", ".tab", ".data", ".dat", ".gz"),
    *(".xlsx", ".xlsm", ".parquet", ".pq", ".arff", ".mat", ".npz", ".npy"),
}
_AS_TABLE = "Save it as CSV, xlsx or Parquet."
_AS_ZIP = "Unpack it, and give the folder or a zip of it."
_UNSUPPORTED = {
    (".xls", ".xlsb"): ("an old or binary Excel workbook", "In Excel, save it as xlsx or CSV."),
    (".ods", ".numbers"): ("a spreadsheet in a format that cannot be read", "Export it as xlsx or CSV."),
    (".pkl", ".pickle", ".joblib", ".pt", ".pth"): (
        "a pickle, which can run code and is never loaded",
        _AS_TABLE,
    ),
    (".json", ".jsonl", ".ndjson"): ("JSON", _AS_TABLE),
    (".xml", ".html", ".htm"): ("XML or HTML", f"{_AS_TABLE} Mulan's XML goes with its ARFF file."),
    (".h5", ".hdf5", ".h5ad", ".nc"): ("an HDF5 or NetCDF file", _AS_TABLE),
    (".rds", ".rdata", ".rda"): ("an R data file", "In R, save it with write.csv."),
    (".sav", ".dta", ".sas7bdat"): ("an SPSS, Stata or SAS file", _AS_TABLE),
    (".feather", ".arrow", ".sqlite", ".db"): ("a Feather file or a database", _AS_TABLE),
    (".pdf", ".doc", ".docx", ".pptx"): (
        "a document (PDF or Office)",
        "Copy its table into a CSV or xlsx file.",
    ),
    (".7z", ".rar", ".tar", ".tgz", ".bz2", ".xz"): ("an archive other than zip", _AS_ZIP),
    (".svg", ".psd", ".dcm", ".cr2", ".nef", ".dng"): (
        "an image in a format that cannot be read",
        "Save it as PNG.",
    ),
}
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": ".xls",
    b"%PDF": ".pdf",
    b"\x80\x02": ".pkl",
    b"\x80\x03": ".pkl",
    b"\x80\x04": ".pkl",
    b"\x80\x05": ".pkl",
    b"7z\xbc\xaf": ".7z",
    b"Rar!": ".rar",
    b"SQLite format": ".db",
    b"\x89HDF": ".h5",
    b"PAR1": ".parquet",
    b"\x93NUMPY": ".npy",
    b"MATLAB ": ".mat",
}


def read_table(source: Source, layout: Layout, hints: Hints) -> Table:
    found = _read(source.name, source.read(), layout)
    return find_table(found, layout, hints) if isinstance(found, Sheet) else found


def _read(name: str, content: bytes, layout: Layout) -> Sheet | Table:
    if content.startswith(b"\x1f\x8b"):
        content = gunzip(name, content)
    if not content or content.isspace():
        raise InputError(f"{name} is empty. Choose a file with a row for each sample.")
    suffix = "." + name.lower().removesuffix(".gz").rpartition(".")[2]
    if content.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in content:
        suffix = ".xlsx"
    elif suffix == ".xls" and b"\x00" not in content[:2000] and not content.lstrip().startswith(b"<"):
        suffix = ".txt"  # instruments give tab-separated text this name
    elif suffix != ".mat":
        suffix = next((known for start, known in _SIGNATURES.items() if content.startswith(start)), suffix)
    for suffixes, (kind, remedy) in _UNSUPPORTED.items():
        if suffix in suffixes:
            raise InputError(f"{name} is {kind}. {remedy}")

    if suffix in (".xlsx", ".xlsm"):
        return read_xlsx(name, content, layout)
    if suffix in (".parquet", ".pq"):
        return read_parquet(name, content)
    if reader := {".npy": arrays.read_npy, ".npz": arrays.read_npz, ".mat": arrays.read_mat}.get(suffix):
        with reading(name, "arrays of numbers and text"):
            return arrange(name, reader(name, content), layout)
    if suffix == ".arff" or re.search(rb"(?im)^@relation\s", content[:20_000]):
        return read_arff(name, content, layout)
    if re.match(rb"\s*[-+\d.,]+( \d+:[-+.\deE]+){2,}\s*\n", content[:100_000]):
        raise InputError(f"{name} is in LIBSVM's format. Read it with scikit-learn's load_svmlight_file. {_AS_TABLE}")
    return read_delimited(name, content, layout)
