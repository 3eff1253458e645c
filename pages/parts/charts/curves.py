"""Small line charts that need no Plotly, so that the first screen need not load it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcda._typing import Array
from pages.parts.charts.components import component


@dataclass(frozen=True)
class Line:
    name: str
    x: Array
    y: Array
    colour: str
    dashed: bool = False
    ends: bool = False


def _round_values(low: float, high: float) -> Array:
    rough = (high - low) / 3.5
    step = next(s for s in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10]) if s >= rough)
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step


def _power(exponent: float) -> str:
    return (
        f"{10**exponent:g}"
        if -2 <= exponent <= 2
        else "10" + f"{exponent:.0f}".translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    )


def _short(value: float) -> str:
    for size, suffix in ((1e12, ""), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}" if suffix else f"{value:.3g}"
    return f"{value + 0:.4g}"


def _axis(values: Array, kind: str) -> tuple[dict[str, Any], bool]:
    """The axis, and whether it is logarithmic: only where the values span powers of ten."""
    low, high = float(values.min()), float(values.max())
    if is_log := kind == "log" and low > 0 and high > 30 * low:
        low, high = np.log10([low, high]).tolist()
        ticks = [
            (tick, _power(tick)) for tick in range(int(np.ceil(low)), int(high // 1) + 1, int((high - low) // 4) + 1)
        ]
        return {"low": low, "high": high, "ticks": ticks}, is_log
    spare = max(0, (0.02 * abs(high) or 1) - (high - low)) / 2  # a flat line needs some room
    low, high = low - spare, high + spare
    if kind == "share":
        low, high = max(0, min(low, 0.98)), min(1, max(high, 0.02))
    marks = _round_values(low, high).tolist()
    spelled = [
        (mark, f"{mark:.0%}" if kind == "share" else _short(mark)) for mark in marks if kind != "count" or mark % 1 == 0
    ]
    return {"low": low, "high": high, "ticks": spelled}, False


def curves(key: str, alt: str, lines: Sequence[Line], x_kind: str, y_kind: str, mark: float | None = None) -> None:
    """An axis's kind is "count", "share" or "log". ``mark`` is an x to rule."""
    x, x_is_log = _axis(np.concatenate([line.x for line in lines]), x_kind)
    y, y_is_log = _axis(np.concatenate([line.y for line in lines]), y_kind)

    def placed(values: Any, is_log: bool) -> Any:
        return (np.log10(values) if is_log else np.asarray(values)).tolist()

    drawn = [vars(line) | {"x": placed(line.x, x_is_log), "y": placed(line.y, y_is_log)} for line in lines]
    data = {"x": x, "y": y, "lines": drawn, "mark": mark and placed(mark, x_is_log), "alt": alt}
    component("curves", ("rows.js",), "charts/svg.js", "charts/curves.js")(key=key, data=data)
