"""Spectra that each bring their own axis, side by side or one below the other, as spectrometers write them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mcda import limits
from mcda._text import Note
from mcda._typing import Array
from mcda.data.cells import BLANK, NUMBER, Cells, as_text
from mcda.data.infer.signs.name_kinds import is_axis
from mcda.data.table import Sheet, Table, of_measurements, unique_names
from mcda.errors import InputError

_LEAST_POINTS = 10


@dataclass(frozen=True)
class Spectrum:
    titles: list[str]  # the texts above it, one of which names it
    axis: Array
    values: Array


def spectra_table(sheet: Sheet) -> Table | None:
    spectra = _side_by_side(sheet.cells) or _stacked(sheet.cells)
    if len(spectra) < 3:
        return None
    axis = pd.unique(np.concatenate([each.axis for each in spectra]))
    if len(axis) > 2 * max(len(each.axis) for each in spectra):
        raise InputError(
            f"{sheet.name} holds {len(spectra)} spectra that were measured at different points. Interpolate them to "
            "one axis, or export them on one."
        )
    limits.check("CELLS", len(spectra) * len(axis), sheet.name)
    values = np.array([pd.Series(each.values, each.axis).reindex(axis) for each in spectra])
    text = f"Read as {len(spectra):,} spectra with an axis each, and without the text between them (--samples rows)."
    notes = [*sheet.notes, Note(text, "spectra")]
    features = [as_text(point) for point in axis.tolist()]
    table = of_measurements(sheet.name, _names(spectra), {}, features, Cells.of_numbers(values), notes)
    return replace(table, parts=sheet.parts)


def _names(spectra: list[Spectrum]) -> list[str]:
    """The first of the titles that tells the most spectra apart."""
    choices = list(zip(*(each.titles for each in spectra), strict=False))
    best = max(choices, key=lambda titles: len(set(titles)), default=())
    return unique_names(best, []) if len(set(best)) > 1 else [f"spectrum {i + 1}" for i in range(len(spectra))]


def _side_by_side(cells: Cells) -> list[Spectrum]:
    """Pairs of columns, each an axis and its values."""
    head = cells.kinds[:60]
    if len(head) < _LEAST_POINTS or head.shape[1] < 6:
        return []
    top = int(np.argmax((head[:, :6] == NUMBER).all(axis=1)))
    if not all(is_axis(cells.numbers[top : top + _LEAST_POINTS, c]) for c in (0, 2, 4)):
        return []
    spectra = []
    for column in range(0, np.flatnonzero(head[top] != BLANK)[-1] + 1, 2):
        rows = top + np.flatnonzero(np.logical_and.accumulate(cells.kinds[top:, column] == NUMBER))
        axis, first = cells.numbers[rows, column], cells.numbers[top : top + _LEAST_POINTS, 0]
        if (
            column + 1 == head.shape[1]
            or not is_axis(axis)
            or not np.isclose(axis[1] - axis[0], first[1] - first[0], 0.2)
        ):
            return []
        titles = [*cells[:top, column + 1].text(), *cells[:top, column].text()]
        spectra.append(Spectrum(titles, axis, cells.numbers[rows, column + 1]))
    return spectra


def _stacked(cells: Cells) -> list[Spectrum]:
    """Runs of lines of two numbers, with lines of text between the runs."""
    if cells.kinds.shape[1] < 2 or (cells.kinds[:2000, 2:] == NUMBER).any():
        return []
    is_point = np.r_[False, cells.kinds[:, 0] == NUMBER, False]
    spectra, done = [], 0
    for start, stop in np.flatnonzero(np.diff(is_point)).reshape(-1, 2):
        if not is_axis(axis := cells.numbers[start:stop, 0]):
            return []
        lines = (" ".join(filter(None, cells[row].text())) for row in range(done, start))
        spectra.append(Spectrum(list(filter(None, lines)), axis, cells.numbers[start:stop, 1]))
        done = stop
    return spectra if all(each.titles for each in spectra) else []
