"""Which columns of a sheet are its samples, where those run across it."""

import re
from dataclasses import dataclass, field

import numpy as np

from mcda._text import Alert, Note, listing, quote
from mcda._typing import Array
from mcda.data.infer.signs.id_spellings import known_among
from mcda.data.infer.signs.name_kinds import are_samples, best_quantity, blocks_by_affix, is_axis, numbered_family
from mcda.data.infer.tables.block import Block
from mcda.data.infer.tables.hints import Hints
from mcda.data.infer.tables.producers import Producer, column_like, matching
from mcda.data.options import Key, pick
from mcda.data.sample_choice import named_by
from mcda.data.table import Table
from mcda.data.vocabulary import describes_features, heads_features
from mcda.errors import InputError

Names = dict[int, str]  # each sample's name, by its column
_COULD_BE_A_SAMPLE = re.compile(r"(?i)(?<!log)(?<!ms)(?<!\d)\d|blank|qc|neg|pool")  # but not log2 or MS1


@dataclass(frozen=True)
class SampleColumns:
    """``views`` has the samples' columns for each quantity, where the file offers several."""

    names: Names
    views: dict[str, Names] = field(default_factory=dict)


def sample_columns(
    table: Table, block: Block, producer: Producer | None, view: Key | None, hints: Hints
) -> SampleColumns:
    """Those that the user names; or else the block of one quantity; or else those that look like samples."""
    header, views = block.header, {}
    if hints.sample_columns:
        columns = np.flatnonzero(named_by(hints.sample_columns, header, table.name, "sample_columns", "column"))
        names = {column: _sample_name(header[column], producer) for column in columns.tolist()}
    elif views := _views(block, producer, hints):
        titles = list(views)
        usual = titles[0] if producer and producer.quantities else best_quantity(titles)
        names = views[chosen_quantity(table, titles, usual, view)]
    else:
        names = {column: header[column] for column in _by_their_looks(block, producer, hints, table.notes)}
    if hints.annotations:
        asked = named_by(hints.annotations, header, table.name, "annotations", "column")
        names = {column: name for column, name in names.items() if not asked[column]}
    if not names:
        what = f" It looks like results from {producer.name}." if producer else ""
        raise InputError(
            f"{table.name} has no column for each sample.{what} Give the table that has all samples' values side by "
            "side, or name their columns (--sample-columns).",
            "sample_columns",
        )
    return SampleColumns(names, views)


def chosen_quantity(table: Table, titles: list[str], usual: str, view: Key | None) -> str:
    title = usual if view is None else titles[pick(titles, view, "quantity", table.name, "view")]
    if others := [other for other in titles if other != title]:
        text = f"The values are the columns of {quote(title)}. Other views: {listing(others)}."
        table.notes.append(Note(text, "view"))
    return title


def _sample_name(title: str, producer: Producer | None) -> str:
    patterns = producer.quantities.values() if producer else ()
    return next((match[1] for pattern in patterns if (match := matching(pattern, title))), title)


def _views(block: Block, producer: Producer | None, hints: Hints) -> dict[str, Names]:
    header = block.header
    if not (producer and producer.quantities):
        usable = [name if is_usable else "" for name, is_usable in zip(header, block.without_text, strict=True)]
        return blocks_by_affix(usable, known_among(usable, hints.samples))
    views = {}
    for title, pattern in producer.quantities.items():
        is_open = title == "quantity"  # the pattern takes any name, so only numbers tell the samples
        matches = {c: matching(pattern, name) for c, name in enumerate(header) if block.numeric[c] or not is_open}
        if own := {column: match[1] for column, match in matches.items() if match}:
            views[title] = own if len(set(own.values())) == len(own) else {column: header[column] for column in own}
    return views


def _by_their_looks(block: Block, producer: Producer | None, hints: Hints, notes: list[str]) -> list[int]:
    if block.margin.columns:
        return list(block.margin.columns)
    header, known = block.header, known_among(block.header, hints.samples)
    is_sample = block.numeric | (block.without_text & numbered_family(header) & (block.top > 0))
    is_sample &= ~_facts(block, producer, is_sample & ~known)
    columns = np.flatnonzero(is_sample & block.numeric)
    names = [header[column] for column in columns]
    is_kin = known[columns] | are_samples(names) | numbered_family(names)
    # Odd numbers or an odd place prove nothing, as a blank or a failed sample has them too. The name must be odd also.
    is_odd = ~is_kin & np.array([not _COULD_BE_A_SAMPLE.search(name) for name in names], dtype=bool)
    is_apart = np.isin(columns, block.strangers(columns)) | _apart_from(columns[is_kin], columns, block, known)
    if len(strangers := columns[is_odd & is_apart]):
        text = (
            f"Not samples, as they are unlike the others: {listing(header[c] for c in strangers)} (--sample-columns)."
        )
        notes.append(Alert(text, "not_samples"))
        is_sample[strangers] = False
    if len(doubtful := columns[is_odd & ~is_apart]) and is_odd.mean() < 0.5 and is_kin.sum() > 3:
        text = (
            f"Taken as samples, although named unlike the others: {listing(header[c] for c in doubtful)} "
            f"(--annotations)."
        )
        notes.append(Alert(text, "doubtful_samples"))
    return np.flatnonzero(is_sample).tolist()


def _facts(block: Block, producer: Producer | None, among: Array) -> Array:
    """The columns of numbers that are known to describe the features, by their names or by the program."""
    header, numbers = block.header, block.cells.numbers[max(block.top, 1) :]
    is_fact = np.zeros(len(header), dtype=bool)
    for column in np.flatnonzero(among):
        name = header[column]
        is_fact[column] = describes_features(name) or bool(
            producer and producer.facts and matching(producer.facts, name)
        )
    is_fact[0] |= heads_features(header[0]) or header[0] == "" or is_axis(numbers[:, 0])
    if producer and producer.tallies_follow and (last := column_like(producer.tallies_follow, header)) is not None:
        after = numbers[:, last + 1 :]
        is_tally = (after % 1 == 0).all(axis=0) & (after.max(axis=0, initial=0) <= (block.numeric & ~is_fact).sum())
        is_fact[last + 1 :] |= np.logical_and.accumulate(is_tally)
    return is_fact


def _apart_from(samples: Array, columns: Array, block: Block, known: Array) -> Array:
    """Which ``columns`` have text between them and the ``samples``, or lie beyond all that a sample sheet knows."""
    if len(samples) < 3:
        return np.zeros(len(columns), dtype=bool)
    if (listed := np.flatnonzero(known & block.numeric)).size >= max(3, len(samples) / 2):
        return (columns < listed[0]) | (columns > listed[-1])
    run = np.cumsum(~block.without_text)
    is_one_block = len(set(run[samples])) <= len(samples) / 3  # and not a column of flags after each sample
    return ~np.isin(run[columns], run[samples]) & is_one_block
