"""Whether a sample is a row or a column.

Each of `RULES` answers "rows", "columns", or None to pass the question on. The surest come first.
"""

from collections import Counter

import numpy as np

from mcda._typing import Array
from mcda.data.cells import TEXT, Cells
from mcda.data.infer.column_signs import is_mostly_text, looks_like_labels
from mcda.data.infer.hints import Hints
from mcda.data.vocabulary import describes_features, heads_features, label_rank

_ANNOTATION_ROWS = 15


def expected_names_run_down(cells: Cells, hints: Hints) -> str | None:
    return "columns" if hints.mostly_among(cells[:, 0]) and not hints.mostly_among(cells[0]) else None


def gene_coordinates_in_columns(cells: Cells, hints: Hints) -> str | None:
    """Geneid, Chr, Start, End, Strand, Length, as featureCounts writes."""
    corner, *names = cells[0, :8].text()
    has_samples = cells.kinds.shape[1] > 7 and not any(label_rank(name) is not None for name in cells[0].text())
    return "columns" if has_samples and heads_features(corner) and sum(map(describes_features, names)) >= 3 else None


def too_small_to_turn(cells: Cells, hints: Hints) -> str | None:
    n_rows, n_columns = cells.kinds.shape
    if n_columns < 4:
        return "rows"
    if n_rows == 1:
        return "columns" if looks_like_labels(cells[0]) else "rows"
    return None


def where_an_expected_name_stands(cells: Cells, hints: Hints) -> str | None:
    if not hints.columns:
        return None
    if hints.columns & set(cells[0].text()):
        return "rows"
    return "columns" if hints.columns & {name for name in cells[:, 0].text() if not name.isdecimal()} else None


def known_samples_run_across(cells: Cells, hints: Hints) -> str | None:
    hits = len(hints.samples & set(cells[0].text()))
    if hits < cells.kinds.shape[1] / 3:
        return None
    down = (len(hints.samples & set(cells[:, column].text())) for column in (0, 1, 2, -1))
    return "columns" if hits > max(down) else None


def as_many_as_there_are_labels(cells: Cells, hints: Hints) -> str | None:
    for way, size in zip(("rows", "columns"), cells.kinds.shape, strict=True):
        if hints.n_samples and size - hints.n_samples in (0, 1):
            return way
    return None


def column_named_as_label(cells: Cells, hints: Hints) -> str | None:
    named = (column for column, name in enumerate(cells[0].text()) if label_rank(name) is not None)
    return "rows" if any(looks_like_labels(cells[1:, column]) for column in named) else None


def flag_after_every_sample(cells: Cells, hints: Hints) -> str | None:
    """As microarray software writes a column of calls beside each column of values."""
    across = cells[0].text()
    name, times = Counter(across).most_common(1)[0]
    return "columns" if times >= max(3, len(across) / 3) and is_mostly_text(cells[1:, across.index(name)]) else None


def row_named_as_label(cells: Cells, hints: Hints) -> str | None:
    rows = [*range(min(_ANNOTATION_ROWS, len(cells))), -1]
    named = (row for row, name in zip(rows, cells[rows, 0].text(), strict=True) if label_rank(name) is not None)
    return "columns" if any(looks_like_labels(cells[row, 1:]) for row in named) else None


def class_numbers_in_runs_on_top(cells: Cells, hints: Hints) -> str | None:
    """1,1,1,2,2,2,3,3,3"""
    values, runs = np.unique(cells.numbers[0], return_counts=True)
    in_runs = len(values) > 2 and runs.min() > 1 and (np.diff(cells.numbers[0]) >= 0).all()
    return "columns" if in_runs and looks_like_labels(cells[0]) else None


def class_names_on_top(cells: Cells, hints: Hints) -> str | None:
    """gene,ctl,ctl,ctl,trt,trt,trt"""
    repeats = Counter(cells[0, 1:].text())
    if len(repeats) < 2 or min(repeats.values()) < 3 or (cells.kinds[0, 1:] != TEXT).any():
        return None
    only_names_down = set(_text_columns(cells)) <= {0} and len(set(cells[:, 0].text())) == len(cells)
    return "columns" if only_names_down else None


def labels_in_a_column(cells: Cells, hints: Hints) -> str | None:
    return "rows" if any(looks_like_labels(cells[1:, column]) for column in (0, -1, *_text_columns(cells))) else None


def labels_in_a_top_row(cells: Cells, hints: Hints) -> str | None:
    rows = [row for row in range(min(_ANNOTATION_ROWS, len(cells))) if row == 0 or is_mostly_text(cells[row, 1:])]
    return "columns" if not hints.n_samples and any(looks_like_labels(cells[row, 1:]) for row in rows) else None


def features_down_the_side(cells: Cells, hints: Hints) -> str | None:
    """The corner says "gene", "OTU ID" or the like."""
    return "columns" if heads_features(cells[0, :1].text()[0]) else None


def _text_columns(cells: Cells) -> Array:
    return np.flatnonzero(~cells[1:].numeric_columns())[:20]


RULES = (
    expected_names_run_down,
    gene_coordinates_in_columns,
    too_small_to_turn,
    where_an_expected_name_stands,
    known_samples_run_across,
    as_many_as_there_are_labels,
    column_named_as_label,
    flag_after_every_sample,
    row_named_as_label,
    class_numbers_in_runs_on_top,
    class_names_on_top,
    labels_in_a_column,
    labels_in_a_top_row,
    features_down_the_side,
)


def orientation(cells: Cells, hints: Hints) -> tuple[str, bool]:
    """The way, and whether it is a close call: a column looks like labels, but the table could be turned too."""
    for rule in RULES:
        if way := rule(cells, hints):
            return way, rule is labels_in_a_column and _could_be_turned(cells, hints)
    return "rows", False


def _could_be_turned(cells: Cells, hints: Hints) -> bool:
    top = (cells[row, 1:] for row in range(min(3, len(cells))))
    # Only words count: among pixels or ratings, any row looks like labels.
    in_words = any((row.kinds == TEXT).mean() > 0.6 and looks_like_labels(row) for row in top)
    has_numbers = cells[3:].numeric_columns().mean() > 0.6
    return bool(has_numbers and (in_words or features_down_the_side(cells, hints)))
