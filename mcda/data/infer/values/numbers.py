"""Text to numbers, under either decimal mark, with or without thousands separators."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcda._text import quote
from mcda._typing import Array
from mcda.errors import InputError

_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_CHUNK = 20_000
_GAPS = " '’\u00a0\u202f\u2009"
_MARK_NAMES = {".": "point", ",": "comma"}


def parse_numbers(
    name: str, strings: pa.Array, codes: Array, notes: list[str], decimal: str | None, separator: str
) -> Array:
    """The value of each of ``strings``, or NaN. ``codes`` (n, p) says in which column each one stands.

    "1,234" and "1.234" have two readings. A column follows those of its cells that have only one; a column
    without such cells follows the rest of the file.
    """
    by_point = _cast(strings)
    rest = np.flatnonzero(np.isnan(by_point))
    strings = _without_units(strings, rest, codes, notes)
    tidied = _tidy(strings.take(rest))
    by_point[rest] = _read(tidied, ".")
    commas = np.isfinite(_read(tidied, ",")) & np.asarray(pc.match_substring(tidied, ","), dtype=bool)
    decorated = rest[np.isfinite(by_point[rest]) & ~commas & np.isnan(_cast(strings.take(rest)))]
    if len(decorated):
        example = int(decorated[0])
        notes.append(f"Numbers such as {quote(strings[example])} are read as {by_point[example]:.15g}.")
    if decimal == "." or (decimal is None and not commas.any() and separator != ";"):
        return by_point

    by_comma = _read(_tidy(strings), ",")
    if decimal == ",":
        return by_comma
    point_only = (np.isfinite(by_point) & np.isnan(by_comma))[codes].sum(axis=0)
    comma_only = (np.isfinite(by_comma) & np.isnan(by_point))[codes].sum(axis=0)
    torn = np.abs(by_point - by_comma) > 0
    if torn.any() and not (point_only.any() or comma_only.any()):
        example = int(np.argmax(torn))
        row, column = np.argwhere(codes == example)[0] + 1
        raise InputError(
            f"{name}, row {row}, column {column}: {quote(strings[example])} may mean {by_point[example]:.15g} or "
            f"{by_comma[example]:.15g}, and no other number in the file tells which. Choose the decimal mark.",
            "decimal",
        )
    uses_comma = np.where(comma_only == point_only, comma_only.sum() > point_only.sum(), comma_only > point_only)
    if uses_comma.any() or torn.any():
        marks = [m for m, used in ((",", comma_only[uses_comma]), (".", point_only[~uses_comma])) if used.any()]
        notes.append(f"Decimal mark: {' in some columns, '.join(_MARK_NAMES[mark] for mark in marks)}.")
    by_point[codes[:, uses_comma]] = by_comma[codes[:, uses_comma]]
    return by_point


def _without_units(strings: pa.Array, rest: Array, codes: Array, notes: list[str]) -> pa.Array:
    """ "39.1 mm" as "39.1", in columns where most cells end in a unit and all in the same one."""
    found = pc.extract_regex(strings.take(rest), r"^(?P<number>[-+]?[\d.,]*\d) ?(?P<unit>[A-Za-zµμ°][A-Za-z/²³]{0,5})$")
    places, found = rest[np.asarray(found.is_valid(), dtype=bool)], found.drop_null()
    if len(places) <= len(codes) / 2:
        return strings
    units = np.zeros(len(strings), dtype=np.int32)
    units[places] = np.asarray(found.field("unit").dictionary_encode().indices) + 1
    units = units[codes]
    agreed = ((units > 0).mean(axis=0) > 0.5) & ((units == 0) | (units == units.max(axis=0))).all(axis=0)
    strip = np.zeros(len(strings), dtype=bool)
    strip[codes[(units > 0) & agreed]] = True
    if not strip.any():
        return strings
    notes.append(f"Units are dropped from cells such as {quote(strings[int(strip.argmax())])}.")
    return pc.replace_with_mask(strings, pa.array(strip), found.field("number").filter(strip[places]))


def _tidy(strings: pa.Array) -> pa.Array:
    """Without currency and per cent signs, and with an ordinary minus for the typographer's or accountant's."""
    strings = pc.replace_substring_regex(pc.utf8_normalize(strings, "NFKC"), r"^[−–]", "-")  # full-width digits too
    strings = pc.replace_substring_regex(strings, r"^\((.*\d.*)\)$", r"-\1")
    strings = pc.replace_substring_regex(strings, r"^([-+]?\d*\.\d+)D([-+]\d+)$", r"\1e\2")  # Fortran's exponent
    return pc.replace_substring_regex(strings, rf"^(-?)[$€£¥][{_GAPS}]?|[{_GAPS}]?[%$€£¥]$", r"\1")


def _read(strings: pa.Array, mark: str) -> Array:
    thousands = f"[{_GAPS}{',' if mark == '.' else '.'}]"
    whole = rf"(\d*|[1-9]\d{{0,2}}({thousands}\d{{3}})+|[1-9]\d?({thousands}\d\d)+{thousands}\d{{3}})"
    valid = pc.match_substring_regex(strings, rf"^[+-]?{whole}([{mark}]\d*)?([eE][+-]?\d+)?$")
    plain = pc.replace_substring(pc.replace_substring_regex(strings.filter(valid), thousands, ""), ",", ".")
    values = np.full(len(strings), np.nan)
    values[np.asarray(valid, dtype=bool)] = _cast(plain)
    return values


def _cast(strings: pa.Array) -> Array:
    values = np.full(len(strings), np.nan)
    for start in range(0, len(strings), _CHUNK):
        chunk, place = strings[start : start + _CHUNK], values[start : start + _CHUNK]
        try:
            place[:] = pc.cast(chunk, pa.float64()).to_numpy()  # most chunks of a clean file hold nothing else
        except pa.ArrowInvalid:
            valid = pc.match_substring_regex(chunk, _PLAIN)
            place[np.asarray(valid, dtype=bool)] = pc.cast(chunk.filter(valid), pa.float64())
    values[np.isinf(values)] = np.nan
    return values
