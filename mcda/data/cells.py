"""A rectangle of cells, each known both as text and as a number, held in flat arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcda import limits
from mcda._typing import Array
from mcda.data.infer.values.numbers import parse_numbers

# LOW and HIGH say only that a value lies beyond what could be measured, as "<0.05" and "Inf" do.
NUMBER, BLANK, MISSING, TEXT, LOW, HIGH = range(6)
_LIMIT = r"=?\s*([-+]?[\d.,]+(e[-+]?\d+)?|[lum]{0,2}o?[dq]l?|rl|min|max|limit|blank)"
_LOW = rf"^([<≤]{_LIMIT}|[-−]inf(inity)?|b\.?[dq]\.?l\.?|bl[oq]?[dq]|below (lo[dq]|detection( limit)?)|not detected)$"
_HIGH = rf"^([>≥]{_LIMIT}|\+?inf(inity)?)$"
_MISSING_WORDS = pa.array(
    [
        "na",
        "n/a",
        "n.a.",
        "n.d.",
        "nan",
        "null",
        "none",
        "nil",
        "<na>",
        "#n/a",
        "?",
        "-",
        "--",
        "–",
        "—",
        ".",
        "missing",
    ]
)


@dataclass(frozen=True)
class Cells:
    """``numbers`` is NaN where ``kinds`` is not NUMBER. ``codes`` index ``strings``; -1 is a bare number."""

    numbers: Array
    kinds: Array
    codes: Array
    strings: pa.Array

    def __getitem__(self, index: Any) -> Cells:
        return Cells(self.numbers[index], self.kinds[index], self.codes[index], self.strings)

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def T(self) -> Cells:
        return Cells(self.numbers.T, self.kinds.T, self.codes.T, self.strings)

    def text(self) -> list[str]:
        """A row or a column as it was typed, without surrounding spaces."""
        typed = self.strings.take(pa.array(self.codes, mask=self.codes < 0)).to_pylist()
        if (self.codes >= 0).all():
            return typed
        return [_spell(number) if t is None else t for t, number in zip(typed, self.numbers.tolist(), strict=True)]

    def without_formula_guards(self) -> Cells:
        """Without the apostrophe that our CSV files put before text which a spreadsheet would run."""
        return replace(self, strings=pc.replace_substring_regex(self.strings, r"^'(\s*[-=+@])", r"\1"))

    @classmethod
    def of_numbers(cls, numbers: Array) -> Cells:
        numbers = np.array(numbers, dtype=float)
        finite = np.isfinite(numbers)
        kinds = np.where(finite, np.int8(NUMBER), np.int8(BLANK))
        kinds[numbers == -np.inf], kinds[numbers == np.inf] = LOW, HIGH
        no_text = np.broadcast_to(np.int32(-1), numbers.shape)
        numbers[~finite] = np.nan
        return cls(numbers, kinds, no_text, pa.array([], pa.large_string()))

    @classmethod
    def of_rows(
        cls,
        name: str,
        rows: Iterable[Sequence[str]],
        notes: list[str],
        decimal: str | None,
        separator: str = "",
    ) -> Cells:
        """From rows of text, which are taken a batch at a time. Short rows are padded with blanks."""
        batches, batch, lengths, width = [], [""], [], 1
        for row in rows:
            batch.extend(row)
            lengths.append(len(row))
            width = max(width, len(row))
            if len(batch) > 200_000:
                limits.check("CELLS", len(lengths) * width, name)
                batches.append(pa.array(batch, pa.large_string()))
                batch = []
        limits.check("CELLS", len(lengths) * width, name)
        strings = pa.concat_arrays([*batches, pa.array(batch, pa.large_string())])
        codes = np.zeros((len(lengths), width), dtype=np.int32)
        codes[np.arange(width) < np.array(lengths, dtype=int)[:, None]] = np.arange(1, len(strings), dtype=np.int32)
        return cls.of_strings(name, pc.utf8_trim_whitespace(strings), codes, notes, decimal, separator)

    @classmethod
    def of_strings(
        cls, name: str, strings: pa.Array, codes: Array, notes: list[str], decimal: str | None, separator: str
    ) -> Cells:
        numbers = parse_numbers(name, strings, codes, notes, decimal, separator)
        kinds = np.zeros(len(strings), dtype=np.int8)
        others = np.flatnonzero(np.isnan(numbers))
        words = pc.utf8_lower(strings.take(others))
        kinds[others] = np.where(pc.is_in(words, _MISSING_WORDS), MISSING, TEXT)
        kinds[others[np.asarray(pc.equal(words, ""), dtype=bool)]] = BLANK
        for kind, pattern in ((LOW, _LOW), (HIGH, _HIGH)):
            kinds[others[np.asarray(pc.match_substring_regex(words, pattern), dtype=bool)]] = kind
        return cls(numbers[codes], kinds[codes], codes, strings)

    @classmethod
    def of_column(cls, name: str, values: Iterable[Any]) -> Cells:
        return cls.of_rows(name, ([as_text(value)] for value in values), [], ".")

    @classmethod
    def beside(cls, parts: Sequence[Cells]) -> Cells:
        # Slices of one table share its strings, which are kept once.
        strings = {id(part.strings): part.strings for part in parts}
        starts = dict(zip(strings, np.cumsum([0, *map(len, strings.values())], dtype=np.int32), strict=False))
        codes = [
            np.where(p.codes < 0, -1, p.codes + starts[id(p.strings)]) if len(p.strings) else p.codes for p in parts
        ]
        return cls(
            np.hstack([part.numbers for part in parts]),
            np.hstack([part.kinds for part in parts]),
            np.hstack(codes),
            pa.concat_arrays(list(strings.values())),
        )

    def with_text(self, row: int, texts: Sequence[str]) -> Cells:
        """These cells with other text in one row."""
        cells = Cells(
            self.numbers.copy(),
            self.kinds.copy(),
            self.codes.copy(),
            pa.concat_arrays([self.strings, pa.array(texts, pa.large_string())]),
        )
        cells.numbers[row], cells.kinds[row] = np.nan, [TEXT if text else BLANK for text in texts]
        cells.codes[row] = len(self.strings) + np.arange(len(texts))
        return cells

    def rows(self, mask: Array) -> Cells:
        """Without a copy where the rows follow each other, as in a clean file."""
        kept = np.flatnonzero(mask)
        return self[kept[0] : kept[-1] + 1] if len(kept) and kept[-1] - kept[0] == len(kept) - 1 else self[kept]

    def numeric_columns(self) -> Array:
        return numeric_columns(self.kinds)


def tally(mask: Array, axis: int) -> Array:
    """``mask.sum(axis)``, several times faster."""
    return np.add.reduce(
        mask.view(np.uint8), axis=axis, dtype=np.uint8 if mask.shape[axis] < 256 else np.uint32
    ).astype(int)


def numeric_columns(kinds: Array, rows: Array | None = None) -> Array:
    """Columns of numbers. A few stray words do not make a column text."""
    numbers, words = tally(kinds == NUMBER, 0), tally(kinds == TEXT, 0)
    if rows is not None:  # the rows that do not count are few
        numbers, words = numbers - tally(kinds[~rows] == NUMBER, 0), words - tally(kinds[~rows] == TEXT, 0)
    return (numbers > 0) & ((words <= numbers / 4) | ((words == 1) & (numbers > 1)))


def _spell(number: float) -> str:
    return "" if number != number else repr(number).removesuffix(".0")


def as_text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float):
        return _spell(float(value))
    return "" if value is None else str(value)
