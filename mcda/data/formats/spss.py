"""SPSS files. A value that has a label is read as that label."""

import json

from mcda.data.formats.isolated import run_worker
from mcda.data.options import Layout
from mcda.data.table import Table, of_records
from mcda.errors import reading, require_extra


def read_spss(name: str, content: bytes, layout: Layout) -> Table:
    require_extra("pyreadstat", "formats", name, "an SPSS file")
    with reading(name, "an SPSS file"):
        columns = json.loads(run_worker("spss_worker.py", name, content))
    return of_records(name, list(columns), zip(*columns.values(), strict=True), "SPSS, with its value labels")
