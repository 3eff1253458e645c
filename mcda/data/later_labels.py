"""Whether a file that comes after the data holds its labels, or is other data."""

from mcda.data.dataset import Dataset
from mcda.data.formats.registry import TABLE_SUFFIXES
from mcda.data.infer.classes.joins import describes
from mcda.data.infer.tables.hints import Hints
from mcda.data.options import Layout
from mcda.data.reader import read_table
from mcda.data.sources import Source
from mcda.errors import InputError

_MOST_BYTES = 20_000_000
_MOST_NUMBERS = 12  # columns of them; a sample sheet has a few


def is_label_file_for(data: Dataset, source: Source) -> bool:
    if source.suffix not in TABLE_SUFFIXES or source.size > _MOST_BYTES:
        return False
    try:
        table = read_table(source, Layout(), Hints(), of_labels=True)
    except InputError:
        return False
    if len(table.columns) == 1:
        return not data.labelled.any() and len(table.cells) == len(data.X)
    n_numbers, n_shared = table.cells.numeric_columns().sum(), len(set(table.columns) & set(data.feature_names))
    if n_shared > 1 or n_numbers > max(2, min(_MOST_NUMBERS, data.X.shape[1] // 3)):
        return False
    # Two unrelated tables may both number their rows, so numbers count only where labels are wanted.
    are_numbers = all(str(name).isdecimal() for name in data.ids[:20])
    return not (are_numbers and data.labelled.any()) and describes(
        table, data.ids.tolist(), are_files=data.images is not None
    )
