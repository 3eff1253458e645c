"""LIBSVM's text: a label, then index:value for each feature that is not zero."""

import io
import re

import numpy as np
from sklearn.datasets import load_svmlight_file

from mcda import limits
from mcda.data.cells import Cells, as_text
from mcda.data.options import Layout
from mcda.data.table import Table
from mcda.errors import reading

_LINE = re.compile(rb"\s*[-+\d.,eE]*(\s+qid:\d+)?(\s+\d+:[-+.\deE]+)*\s*")


def is_libsvm(content: bytes) -> bool:
    start = content[:200_000].removeprefix(b"\xef\xbb\xbf")
    lines = [line.partition(b"#")[0] for line in start.splitlines()[: -1 if len(content) > 200_000 else None][:50]]
    # A clock is no pair: "7 12:05" has an index, but so has every other row the same one.
    has_pairs = len(set(re.findall(rb"\s(\d+):", b" ".join(lines)))) > 1
    return has_pairs and all(_LINE.fullmatch(line) for line in lines)


def read_libsvm(name: str, content: bytes, layout: Layout) -> Table:
    limits.check("CELLS", content.count(b":"), name)
    with reading(name, "LIBSVM text", "Each line needs a label, then index:value pairs in rising order."):
        X, labels = load_svmlight_file(
            io.BytesIO(content.removeprefix(b"\xef\xbb\xbf")), multilabel=True, zero_based=True
        )
    first = 0 if (X.indices == 0).any() else 1
    limits.check("CELLS", X.shape[0] * (X.shape[1] - first + 1), name)
    tags = Cells.of_column(name, (";".join(map(as_text, row)) for row in labels))
    columns = ["label", *(f"feature {index}" for index in range(first, X.shape[1]))]
    cells, places = Cells.beside([tags, Cells.of_numbers(X[:, first:].toarray())]), np.arange(X.shape[0]) + 1
    notes = ["Read as LIBSVM text. A feature that a row leaves out is zero."]
    return Table(name, columns, cells, places, notes, labels=[0], is_sparse=True)
