"""What is known of a table before it is read."""

from collections.abc import Set
from dataclasses import dataclass

from mcda.data.cells import Cells
from mcda.data.options import Key


@dataclass(frozen=True)
class Hints:
    """Names known from elsewhere to belong to columns (a label, a model's features) or to samples."""

    columns: Set[str] = frozenset()
    samples: Set[str] = frozenset()
    n_samples: int = 0
    # What the user said of the margins. See `mcda.load`.
    sample_columns: tuple[Key, ...] = ()
    annotations: tuple[Key, ...] = ()
    feature_names: Key | None = None

    def mostly_among(self, line: Cells) -> bool:
        """Whether a row or a column holds most of the expected names."""
        return len(self.columns) > 1 and len(self.columns & set(line.text())) >= max(2, 0.8 * len(self.columns))
