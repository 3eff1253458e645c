"""A sheet with its samples in columns: which columns those are, and what the others say about the features."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mcda._text import Alert, Note, count, listing, quote
from mcda._typing import Array
from mcda.data.cells import TEXT, Cells
from mcda.data.infer.signs.id_spellings import known_among
from mcda.data.infer.signs.name_kinds import best_quantity, blocks_by_affix, is_axis, numbered_family
from mcda.data.infer.tables.block import Block
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.producers import Producer, column_like, matching
from mcda.data.options import Key, pick
from mcda.data.sample_choice import named_by
from mcda.data.table import Margins, unique_names
from mcda.data.vocabulary import describes_features, heads_features
from mcda.errors import InputError

_UNCOUNTED = re.compile(
    r"__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|N_(unmapped|multimapping|noFeature|ambiguous)"
)


@dataclass
class Turning:
    """``samples`` gives each sample's name by its column. ``views`` are the quantities that the file offers."""

    name: str
    block: Block
    producer: Producer | None
    hints: Hints
    notes: list[str]
    samples: dict[int, str] = field(default_factory=dict)
    views: list[str] = field(default_factory=list)

    @property
    def header(self) -> list[str]:
        return self.block.header

    def choose_samples(self, view: Key | None) -> None:
        hints, header = self.hints, self.header
        if hints.sample_columns:
            columns = np.flatnonzero(named_by(hints.sample_columns, header, self.name, "sample_columns", "column"))
            self.samples = {column: self._sample_name(column) for column in columns.tolist()}
        elif blocks := self._blocks():
            self.views = list(blocks)
            usual = self.views[0] if self.producer else best_quantity(self.views)
            title = usual if view is None else self.views[pick(self.views, view, "quantity", self.name, "view")]
            self.samples, others = blocks[title], [other for other in blocks if other != title]
            if others:
                self.notes.append(
                    Note(f"The values are the columns of {quote(title)}. Other views: {listing(others)}.", "view")
                )
        else:
            self.samples = {column: header[column] for column in self._by_their_looks().tolist()}
        if hints.annotations:
            asked = named_by(hints.annotations, header, self.name, "annotations", "column")
            self.samples = {column: name for column, name in self.samples.items() if not asked[column]}
        if not self.samples:
            what = f" It looks like results from {self.producer.name}." if self.producer else ""
            raise InputError(
                f"{self.name} has no column for each sample.{what} Give the table that has all samples' values side by "
                "side, or name their columns (--sample-columns).",
                "sample_columns",
            )

    def _sample_name(self, column: int) -> str:
        patterns = self.producer.quantities.values() if self.producer else ()
        return next(
            (match[1] for pattern in patterns if (match := matching(pattern, self.header[column]))), self.header[column]
        )

    def _blocks(self) -> dict[str, dict[int, str]]:
        header, cells = self.header, self.block.cells
        # A sample in which nothing was found, or whose gaps are spelt "Filtered", is a sample still.
        usable = self.block.numeric | ~(cells.kinds[1:] == TEXT).any(axis=0)
        if not (self.producer and self.producer.quantities):
            found = blocks_by_affix([name if is_usable else "" for name, is_usable in zip(header, usable, strict=True)])
            return {
                title: {c: header[c].replace(title, "", 1).strip(" _.:") for c in own} for title, own in found.items()
            }
        blocks = {}
        for title, pattern in self.producer.quantities.items():
            is_open = title == "quantity"  # the pattern takes any name, so only numbers tell the samples
            matches = {
                c: matching(pattern, name) for c, name in enumerate(header) if self.block.numeric[c] or not is_open
            }
            if own := {column: match[1] for column, match in matches.items() if match}:
                blocks[title] = (
                    own if len(set(own.values())) == len(own) else {column: header[column] for column in own}
                )
        return blocks

    def _by_their_looks(self) -> Array:
        block, header, producer = self.block, self.header, self.producer
        is_sample, numbers = block.numeric.copy(), block.cells.numbers[max(block.top, 1) :]
        is_sample |= ~(block.cells.kinds[1:] == TEXT).any(axis=0) & numbered_family(header) & (block.top > 0)
        known = known_among(header, self.hints.samples)
        for column in np.flatnonzero(is_sample & ~known).tolist():
            is_fact = describes_features(header[column]) or bool(
                producer and producer.facts and matching(producer.facts, header[column])
            )
            is_sample[column] = not is_fact
        is_sample[0] &= not (heads_features(header[0]) or header[0] == "" or is_axis(numbers[:, 0]))
        if producer and producer.tallies_follow and (last := column_like(producer.tallies_follow, header)) is not None:
            after = numbers[:, last + 1 :]
            is_tally = (after % 1 == 0).all(axis=0) & (after.max(axis=0, initial=0) <= is_sample.sum())
            is_sample[last + 1 :] &= ~np.logical_and.accumulate(is_tally)
        columns = np.flatnonzero(is_sample & block.numeric)
        # Unlike numbers alone prove nothing, as a blank or a failed sample has them too. Its name must be unlike also.
        is_kin = known[columns] | numbered_family([header[column] for column in columns])
        strangers = [column for column in block.strangers(columns) if not is_kin[np.searchsorted(columns, column)]]
        if strangers := [column for column in strangers if not re.search(r"\d|(?i:blank|qc|neg)", header[column])]:
            text = (
                f"Not samples, as they are unlike the others: {listing(header[c] for c in strangers)} "
                f"(--sample-columns)."
            )
            self.notes.append(Alert(text, "not_samples"))
            is_sample[strangers] = False
        return np.flatnonzero(is_sample)

    def names_column(self) -> int | None:
        """Of the annotations, the one that names the features."""
        header, cells, hints = self.header, self.block.cells, self.hints
        others = [column for column in range(len(header)) if column not in self.samples]
        if hints.feature_names is not None:
            return pick(header, hints.feature_names, "column", self.name, "feature_names")
        if expected := [column for column in others[:30] if hints.mostly_among(cells[:, column])]:
            return expected[0]
        for pattern in self.producer.names if self.producer else ():
            if (column := column_like(pattern, header)) is not None:
                return column
        leading = [column for column in others if column < min(self.samples)]
        texts = [column for column in leading if not self.block.numeric[column]][:8]
        candidates = texts or leading[:1] or [column for column in others if not self.block.numeric[column]][:1]
        return max(candidates, key=lambda column: len(set(cells[:, column].text())), default=None)

    def features(self, names: Sequence[str]) -> Array:
        """A mask of the rows that stay."""
        producer, cells = self.producer, self.block.cells
        is_junk = np.array([bool(_UNCOUNTED.fullmatch(name)) for name in names])
        self._say_left_out(names, is_junk, "counts of reads that belong to no gene")
        if producer and (producer.flags or producer.junk):
            flagged = np.array([bool(re.fullmatch(producer.junk, name)) for name in cells[:, 0].text()])
            for column in (column_like(pattern, self.header) for pattern in producer.flags):
                flagged |= column is not None and np.array(cells[:, column].text()) == "+"
            self._say_left_out(names, flagged, "decoys, contaminants or doubtful identifications")
            is_junk |= flagged
        if producer and producer.lineage:
            parents = {name.rpartition(producer.lineage)[0] for name in names}
            sums = np.array([name in parents for name in names])
            self._say_left_out(names, sums, "sums of the taxa below them")
            is_junk |= sums
        return ~is_junk | (np.arange(len(names)) == 0)

    def _say_left_out(self, names: Sequence[str], mask: Array, why: str) -> None:
        if len(rows := np.flatnonzero(mask[1:]) + 1):
            text = (
                f"Left out, as {why}: {count(len(rows), 'feature')} "
                f"({listing((names[row] for row in rows.tolist()), 3)})."
            )
            self.notes.append(Note(text, "features_left_out"))

    def reduced(self) -> tuple[Cells, Array, list[int], pd.DataFrame | None, Margins]:
        """The cells of the features' names and of the samples; their rows and columns; and the annotations."""
        block, header, named_by_column = self.block, self.header, self.names_column()
        others = [column for column in range(len(header)) if column not in self.samples and column != named_by_column]
        if named_by_column is None:
            names = [""] + [f"row {row + 1}" for row in range(1, len(block.cells))]
        else:
            names = block.cells[:, named_by_column].text()
        for row in range(1, block.top):  # a line about the samples may have its title in any cell of the margin
            names[row] = names[row] or next(filter(None, block.cells[row, : min(self.samples)].text()), "")
        rows, columns = np.flatnonzero(self.features(names)), list(self.samples)
        names = [names[row] for row in rows]
        body = block.cells[np.ix_(rows, np.array(columns))]
        body = (
            body
            if list(self.samples.values()) == [header[c] for c in columns]
            else body.with_text(0, list(self.samples.values()))
        )
        cells = Cells.beside([Cells.of_column(self.name, names), body])
        margins = Margins.of(block.cells, "columns", block.top, columns, named_by_column)
        return cells, rows, [named_by_column or 0, *columns], self._annotations(others, rows, names), margins

    def _annotations(self, others: list[int], rows: Array, names: list[str]) -> pd.DataFrame | None:
        header, times = self.header, Counter(self.header)
        if not others:
            return None
        in_views = {column for own in self._blocks().values() for column in own} if self.views else set()
        titles = listing(dict.fromkeys(header[column] or "unnamed" for column in others if column not in in_views), 6)
        self.notes += [Note(f"Not samples, as they describe the features: {titles}.", "annotations")] if titles else []
        # A column that every sample has, such as a flag, says nothing about a feature by itself.
        kept = [column for column in others if times[header[column]] == 1 and column not in in_views][:30]
        found = {header[column] or "description": self.block.cells[rows[1:], column].text() for column in kept}
        return pd.DataFrame(found, index=unique_names(names, [])[1:]) if found else None
