"""The Broad Institute's GCT matrices, and the CLS files that hold their classes."""

import re

import numpy as np

from mcda import limits
from mcda.data.cells import Cells
from mcda.data.encoding import decode
from mcda.data.options import Layout
from mcda.data.table import Table, of_measurements
from mcda.errors import reading


def is_gct(content: bytes) -> bool:
    return bool(re.match(rb"(\xef\xbb\xbf)?#1\.[23]\s+\d+\s+\d+", content[:10_000]))


def read_gct(name: str, content: bytes, layout: Layout) -> Table:
    text = decode(name, content, layout.encoding)[0]
    limits.check("CELLS", text.count("\t"), name)
    notes = ["Read as GCT. Each column is a sample."]
    with reading(name, "GCT", "Its second line must give the numbers of rows and of samples."):
        _, sizes, header, *rows = (line.split("\t") for line in text.splitlines() if line.strip())
        n_features, n_samples, *described = map(int, " ".join(sizes).split())
        about_features, about_samples = described or (1, 0)  # version 1.2 has one column of descriptions
        samples = slice(1 + about_features, 1 + about_features + n_samples)
        about, rows = rows[:about_samples], rows[about_samples:]
        if len(rows) != n_features or len(header[samples]) != n_samples or any(header[samples.stop :]):
            raise ValueError(f"it declares {n_features:,} rows of {n_samples:,} samples, and holds something else")
        values = Cells.of_rows(name, (row[samples] for row in rows), notes, layout.decimal).T
        features = [row[0] for row in rows]
        return of_measurements(name, header[samples], {row[0]: row[samples] for row in about}, features, values, notes)


def read_cls(name: str, content: bytes, layout: Layout) -> Table:
    with reading(
        name, "a CLS file of classes", "It needs a line of counts, a line of class names and a line of labels."
    ):
        sizes, names, *rest = (line for line in decode(name, content, layout.encoding)[0].splitlines() if line.strip())
        classes, labels = names.lstrip("# ").split(), " ".join(rest).split()
        if len(labels) != int(sizes.split()[0]):
            raise ValueError(f"it declares {sizes.split()[0]} samples and has {len(labels):,} labels")
        if set(labels) <= set(map(str, range(len(classes)))):
            labels = [classes[int(label)] for label in labels]
        elif not set(labels) <= set(classes):  # other marks stand for the names in the order of first use
            named = dict(zip(dict.fromkeys(labels), classes, strict=True))
            labels = [named[label] for label in labels]
    return Table(
        name, ["class"], Cells.of_column(name, labels), np.arange(len(labels)) + 1, ["Read as CLS."], labels=[0]
    )
