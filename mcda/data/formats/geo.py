"""The series matrices of NCBI's Gene Expression Omnibus."""

import csv
from collections import defaultdict
from collections.abc import Sequence

from mcda import limits
from mcda.data.cells import Cells
from mcda.data.encoding import decode
from mcda.data.options import Layout
from mcda.data.table import Table, of_measurements
from mcda.errors import InputError, reading


def is_series_matrix(content: bytes) -> bool:
    return content[:2000].lstrip(b'\xef\xbb\xbf"\r\n').startswith(b"!S") and b"!series_matrix_table_begin" in content


def read_series_matrix(name: str, content: bytes, layout: Layout) -> Table:
    text = decode(name, content, layout.encoding)[0]
    limits.check("CELLS", text.count("\t"), name)
    head, _, rest = text.partition("!series_matrix_table_begin")
    notes = ["Read as a GEO series matrix. Each column is a sample."]
    with reading(name, "a GEO series matrix", "Download it again."):
        body, end, _ = rest.partition("!series_matrix_table_end")
        if not end:
            raise ValueError("it is cut short")
        header, *rows = (row for row in csv.reader(body.splitlines(), delimiter="\t") if len(row) > 1)
        if not rows:
            raise InputError(
                f"{name} describes its samples but holds no values. Take them from its supplementary files."
            )
        about = _about(list(csv.reader(head.splitlines(), delimiter="\t")), len(header) - 1)
        values = Cells.of_rows(name, (row[1:] for row in rows), notes, ".").T
        return of_measurements(name, header[1:], about, [row[0] for row in rows], values, notes)


def _about(lines: list[list[str]], n_samples: int) -> dict[str, Sequence[str]]:
    """Each sample's characteristics. They are written "key: value", and one line may hold different keys."""
    about: dict[str, list[str]] = defaultdict(lambda: [""] * n_samples)
    for title, *values in (line for line in lines if len(line) == n_samples + 1):
        if title in ("!Sample_title", "!Sample_source_name_ch1"):
            about[title.removeprefix("!Sample_").removesuffix("_name_ch1")] = values
        elif title.startswith("!Sample_characteristics"):
            for sample, value in enumerate(values):
                key, colon, rest = value.partition(":")
                if value:
                    about[key.strip() if colon else "characteristics"][sample] = rest.strip() if colon else value
    return dict(about)
