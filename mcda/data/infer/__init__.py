"""Cells to a dataset, in three steps. Nothing here sees a file's bytes.

1. `tables`: find the block of measurements and its margins, and give every sample a row. `to_table` runs it.
2. `classes`: find each sample's label.
3. `columns`: give every other column a role, and choose the features. `table_dataset` runs these two.

A step imports only from the steps before it, and from `values` (what one cell holds) and `signs` (what a whole row or
column says).
"""

from mcda import _moved

_moved.keep_old_names(__name__)
