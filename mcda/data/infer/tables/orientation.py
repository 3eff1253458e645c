"""Whether a sample is a row or a column.

Each of `RULES` answers "rows", "columns" or None. Those that are `SURE` settle it. The others are weighed against each
other, together with what the block of measurements shows, and a narrow margin becomes a question.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcda._text import quote
from mcda._typing import Array
from mcda.data.cells import TEXT, Cells
from mcda.data.infer.signs.column_signs import is_mostly_text, looks_like_labels
from mcda.data.infer.signs.id_spellings import known_among
from mcda.data.infer.signs.name_kinds import blocks_by_affix, is_axis, look_like_features, look_like_samples
from mcda.data.infer.tables.block import Block
from mcda.data.infer.tables.hints import Hints
from mcda.data.vocabulary import describes_features, heads_features, label_rank, names_a_group, names_an_axis, words

_ANNOTATION_ROWS = 15
_RANKS = {"kingdom", "domain", "superkingdom", "phylum", "class", "order", "family", "genus", "species"}
_CLEAR = 2.5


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
    hits = known_among(cells[0].text(), hints.samples).sum()
    if not hits or hits < min(cells.kinds.shape[1] / 3, max(4, hints.n_samples / 2)):
        return None
    down = (known_among(cells[:, column].text(), hints.samples).sum() for column in (0, 1, 2, -1))
    return "columns" if hits > max(down) else None


def as_many_as_there_are_labels(cells: Cells, hints: Hints) -> str | None:
    for way, size in zip(("rows", "columns"), cells.kinds.shape, strict=True):
        if hints.n_samples and size - hints.n_samples in (0, 1):
            return way
    return None


def column_named_as_label(cells: Cells, hints: Hints) -> str | None:
    header = cells[0].text()
    is_taxonomy = sum(name.lower() in _RANKS for name in header[:40] + header[-10:][: max(0, len(header) - 40)]) >= 3
    ranks = _RANKS if is_taxonomy else ()
    named = (column for column, name in enumerate(header) if label_rank(name) is not None and name.lower() not in ranks)
    return "rows" if any(looks_like_labels(cells[1:, column]) for column in named) else None


def flag_after_every_sample(cells: Cells, hints: Hints) -> str | None:
    """As microarray software writes a column of calls beside each column of values."""
    across = cells[0].text()
    name, times = Counter(across).most_common(1)[0]
    if times < max(3, len(across) / 3) or cells[1:200].numeric_columns().sum() < times:
        return None
    return "columns" if is_mostly_text(cells[1:, across.index(name)]) else None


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


SURE = (
    expected_names_run_down,
    gene_coordinates_in_columns,
    too_small_to_turn,
    where_an_expected_name_stands,
    known_samples_run_across,
)
# Where the labels seem to stand. Only the first answer counts, as among pixels or ratings any line looks like labels.
_LABELS = {
    as_many_as_there_are_labels: 6.0,
    column_named_as_label: 5.0,
    flag_after_every_sample: 6.0,
    row_named_as_label: 6.0,
    class_numbers_in_runs_on_top: 4.0,
    class_names_on_top: 4.0,
    labels_in_a_column: 2.0,
    labels_in_a_top_row: 2.5,
}
RULES = (*SURE, *_LABELS, features_down_the_side)


@dataclass(frozen=True)
class Sign:
    way: str
    weight: float
    reason: str


def evidence(block: Block, hints: Hints) -> Iterator[Sign]:
    yield from _from_the_labels(block, hints)
    if features_down_the_side(block.cells, hints):
        yield Sign("columns", 3.0, f"the corner says {quote(block.header[0])}")
    if block.numeric.sum() >= 3 and block.has_header:
        yield from _from_the_names(block)
        yield from _from_the_values(block)


def _from_the_labels(block: Block, hints: Hints) -> Iterator[Sign]:
    if not block.margin.has_names and any(label_rank(title) is not None for title in block.margin.lines):
        yield Sign("columns", 6.0, "a line of classes stands above the header")
        return
    for rule, weight in _LABELS.items():
        if way := rule(block.cells, hints):
            yield Sign(way, weight, "the labels stand that way")
            if rule is labels_in_a_column and _has_labels_in_words_on_top(block.cells):
                yield Sign("columns", 3.0, "a line of classes stands above the numbers")
            return


def _from_the_names(block: Block) -> Iterator[Sign]:
    header, sides = block.header, [block.down(column) for column in block.left[:3]]
    across = [name for name, is_numeric in zip(header, block.numeric, strict=True) if is_numeric]
    if any(map(look_like_features, sides)):
        yield Sign("columns", 4.0, "features are named down the side")
    if look_like_features(across) or is_axis(block.cells.numbers[0, block.numeric]):
        yield Sign("rows", 4.0, "features are named along the top")
    if look_like_samples(across):
        yield Sign("columns", 3.0, "samples are named along the top")
    if blocks_by_affix(across[:2000]):
        yield Sign("columns", 5.0, "each sample has a column for each quantity")
    if any(map(look_like_samples, sides)):
        yield Sign("rows", 3.0, "samples are named down the side")
    if _heads_samples(header[0]):
        yield Sign("rows", 2.0, f"the corner says {quote(header[0])}")
    if sum(map(_describes, header[:12] + header[12:][-8:])) >= 3:
        yield Sign("columns", 5.0, "several columns describe features")
    if _starts_with_an_axis(block):
        yield Sign("columns", 3.0, "the first column is an axis")


def _from_the_values(block: Block) -> Iterator[Sign]:
    (by_rows, by_columns), width = block.shares_of_variance, block.numeric.sum()
    if by_columns > 0.5 and by_columns > 4 * by_rows:
        yield Sign("rows", 2.5, "the columns differ in level, as features do")
    is_long = len(block.cells) > 4 * width
    has_only_row_names = block.header[0] == "" and len(block.left) == 1 and width == len(block.header) - 1
    if len(block.left) and by_rows > 0.5 and by_rows > 8 * by_columns:
        yield Sign("columns", 3.0 if is_long else 1.5, "the rows differ in level, as features do")
    elif is_long and has_only_row_names and len(block.cells) > 1000:
        yield Sign("columns", 1.5, "it is long and narrow, with an empty corner")


def _describes(name: str) -> bool:
    return name.lower() in _RANKS or describes_features(name) or heads_features(name)


def _heads_samples(name: str) -> bool:
    return names_a_group(name) or bool({"sample", "samples", "specimen", "respondent"} & set(words(name)))


def _starts_with_an_axis(block: Block) -> bool:
    """A clock or a counter beside a table's rows is an axis too, so it takes a name or smooth curves."""
    if not is_axis(block.cells.numbers[max(block.top, 1) :, 0]) or not block.numeric.all():
        return False
    curves = block.logs[:, 1:]
    return names_an_axis(block.header[0]) or bool(
        np.nanvar(np.diff(curves, axis=0)) < 0.1 * np.nanvar(curves, axis=0).mean()
    )


def _has_labels_in_words_on_top(cells: Cells) -> bool:
    top = (cells[row, 1:] for row in range(min(3, len(cells))))
    in_words = any((row.kinds == TEXT).mean() > 0.6 and looks_like_labels(row) for row in top)
    return bool(in_words and cells[3:].numeric_columns().mean() > 0.6)


def weighed(block: Block, hints: Hints) -> tuple[str, bool, list[str]]:
    """The way, whether it is a close call, and the reasons for it."""
    for rule in SURE:
        if way := rule(block.cells, hints):
            return way, False, []
    signs = list(evidence(block, hints))
    rows, columns = (sum(sign.weight for sign in signs if sign.way == side) for side in ("rows", "columns"))
    way = "columns" if columns > rows and (columns >= _CLEAR or rows) else "rows"
    return way, bool(columns and abs(columns - rows) < _CLEAR), [sign.reason for sign in signs if sign.way == way]


def orientation(cells: Cells, hints: Hints) -> tuple[str, bool]:
    return weighed(Block.of(cells), hints)[:2]
