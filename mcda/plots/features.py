"""The features that differ: a volcano plot and a heat map for a page, and what the figure for a paper shares."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import plotly.graph_objects as go

from mcda._text import shorten
from mcda._typing import Array
from mcda.evaluation.features import FeatureEvidence
from mcda.evaluation.study import Study
from mcda.plots.style import GREY, Spec, axis, class_style, figure, plain

DIVERGING = "#2166AC", "#F7F7F7", "#B2182B"
MOST_CLASSES = 30
_MOST_ROWS = 300


def members_of(study: Study) -> tuple[Array, list[Array]]:
    """The classes that are shown, and the rows of each."""
    codes = study.training.present[:MOST_CLASSES]
    has = [study.labels[:, code] > 0 if study.data.multilabel else study.labels == code for code in codes]
    return codes, [np.flatnonzero(study.usable & rows) for rows in has]


@dataclass(frozen=True)
class Volcano:
    """``cut`` is the height of the weakest feature that passes, or None if none does."""

    x: Array
    y: Array
    colours: list[str]
    title: str
    cut: float | None

    @classmethod
    def of(cls, study: Study, found: FeatureEvidence) -> Self:
        data, present = study.data, study.training.present
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log2(found.fold_change)
        is_fold = (
            np.isfinite(logs[~np.isnan(found.p_value)]).mean() > 0.9 if (~np.isnan(found.p_value)).any() else False
        )
        x, what = (logs, "log₂ fold change") if is_fold else (found.effect, "effect size (Cohen’s d)")
        finite = np.abs(x[np.isfinite(x)]).max(initial=1)
        x, title = np.clip(x, -1.1 * finite, 1.1 * finite), f"{what}, highest class against the rest"
        if len(present) == 2 and not data.multilabel:
            first, second = (shorten(name, 14) for name in data.classes[present])
            x, title = np.where(found.higher_in == present[0], -x, x), f"{what}, {second} against {first}"
        y = -np.log10(np.maximum(found.p_value, 1e-300))
        pairs = zip(found.higher_in, found.passes, strict=True)
        colours = [class_style(code, data)[0] if passes else GREY for code, passes in pairs]
        return cls(x, y, colours, title, float(y[found.passes].min()) if found.passes.any() else None)


def leading(study: Study, found: FeatureEvidence, most: int) -> Array:
    """The best features of each class in turn, listed class by class."""
    order = found.order[: max(1, int((found.passes if found.passes.any() else ~np.isnan(found.p_value)).sum()))]
    turn = np.empty(len(order), dtype=int)
    by_class = np.argsort(found.higher_in[order], kind="stable")
    classes = found.higher_in[order][by_class]
    turn[by_class] = np.arange(len(order)) - np.searchsorted(classes, classes)
    chosen = order[np.sort(np.argsort(turn, kind="stable")[:most])]
    return chosen[np.argsort(found.higher_in[chosen], kind="stable")]


def z_scores(study: Study, features: Array) -> tuple[Array, Array, Array]:
    """(features, samples), with the samples class by class; those samples; and where each class ends."""
    members = members_of(study)[1]
    step = 1 + sum(map(len, members)) // _MOST_ROWS
    rows = np.concatenate([each[::step] for each in members])
    values = study.X[np.ix_(rows, features)]
    values = (values - values.mean(axis=0)) / np.where(values.std(axis=0) > 0, values.std(axis=0), 1)
    values[np.isnan(study.data.X[np.ix_(rows, features)])] = np.nan
    return values.T, rows, np.cumsum([len(each[::step]) for each in members])


def heat_map_caveat(found: FeatureEvidence) -> str:
    """The best of many noise features make a convincing heat map."""
    if found.passes.any() and found.confounded:
        return "Something other than the classes could explain this pattern."
    return "" if found.passes.any() else "None of these passes: noise gives such a pattern too."


def volcano(study: Study, found: FeatureEvidence, names: list[str]) -> go.Figure:
    drawn, some = Volcano.of(study, found), found.order[:5000][::-1]
    points: Spec = {
        "type": "scatter",
        "mode": "markers",
        "x": drawn.x[some],
        "y": drawn.y[some],
        "text": [f"{plain(names[i], 80)}<br>q = {found.q_value[i]:.2g}" for i in some],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {"color": [drawn.colours[i] for i in some], "size": 8 if len(some) < 100 else 4, "opacity": 0.8},
    }
    label = {"text": "q = 0.05", "textposition": "start", "font": {"size": 11}}
    cut = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": drawn.cut, "y1": drawn.cut, "label": label}
    shapes = [] if drawn.cut is None else [cut | {"line": {"color": GREY, "dash": "dot", "width": 1}}]
    axes: Spec = {"xaxis": axis(plain(drawn.title, 90)), "yaxis": axis("−log₁₀ p", rangemode="tozero")}
    return figure(
        [points], **axes, shapes=shapes, showlegend=False, height=340, margin={"l": 4, "r": 4, "t": 8, "b": 4}
    )


def heat_map(study: Study, found: FeatureEvidence) -> go.Figure:
    data, features = study.data, leading(study, found, 20)
    values, _, ends = z_scores(study, features)
    cells: Spec = {
        "type": "heatmap",
        "z": values,
        "zmin": -2.5,
        "zmax": 2.5,
        "colorscale": [[place / 2, colour] for place, colour in enumerate(DIVERGING)],
        "colorbar": {"thickness": 10, "len": 0.6, "title": {"text": "z"}, "outlinewidth": 0},
        "hovertemplate": "z = %{z:.1f}<extra></extra>",
    }
    names = [plain(name, 14) for name in data.classes[members_of(study)[0]]]
    x = axis("", tickvals=(ends - np.diff(ends, prepend=0) / 2 - 0.5).tolist(), ticktext=names, showgrid=False)
    titles = [plain(data.feature_names[i], 22) for i in features]
    y = axis(
        "",
        tickvals=list(range(len(features))),
        ticktext=titles,
        autorange="reversed",
        showgrid=False,
        tickfont={"size": 11},
    )
    line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": "#1F2430", "width": 1.5}}
    shapes = [line | {"x0": end - 0.5, "x1": end - 0.5} for end in ends[:-1].tolist()]
    return figure([cells], xaxis=x, yaxis=y, shapes=shapes, height=340, margin={"l": 4, "r": 4, "t": 8, "b": 4})
