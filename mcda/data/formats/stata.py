"""Stata files. A value that has a label is read as that label."""

import io

import pandas as pd

from mcda import limits
from mcda.data.options import Layout
from mcda.data.table import Table, of_records
from mcda.errors import reading


def read_stata(name: str, content: bytes, layout: Layout) -> Table:
    with reading(name, "a Stata file"):
        with pd.read_stata(io.BytesIO(content), iterator=True) as file:
            width = max(len(file.variable_labels()), 1)
            frame = file.read(limits.limit("CELLS") // width + 1)  # one row too many is enough for a refusal
        limits.check("CELLS", frame.size, name)
        for column in frame.select_dtypes("float32"):
            frame[column] = frame[column].astype(str).astype(float)  # 3.1, and not 3.0999999
        rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
        return of_records(name, list(frame.columns), rows, "Stata, with its value labels")
