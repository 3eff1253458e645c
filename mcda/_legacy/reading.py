"""Steps that the readers no longer take."""

from collections.abc import Sequence

import numpy as np

from mcda._typing import Array
from mcda.data.images.folders import folder_classes
from mcda.data.infer.columns.groups import noted_groups
from mcda.data.options import Options, pick
from mcda.data.table import Table


def in_class_folders(names: Sequence[str]) -> bool:
    return bool(folder_classes(names))


def read_groups(table: Table, options: Options, rows: Array, notes: list[str]) -> Array | None:
    """The group column at ``rows``."""
    if options.group is None:
        return None
    column = pick(table.columns, options.group, "column", table.name, "group")
    return noted_groups(table.columns[column], np.array([*table.text(column), ""])[rows], notes)
