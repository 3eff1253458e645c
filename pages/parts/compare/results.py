"""Compare's table and figures."""

import numpy as np
import streamlit as st

from mcda.data.dataset import Dataset
from mcda.evaluation import comparison
from mcda.evaluation.comparison import Outcome, Standing
from mcda.evaluation.evidence import data_cautions, ranking_verdict
from mcda.export import csv_files
from mcda.methods.registry import method_named
from mcda.plots import charts
from mcda.plots.style import axis
from mcda.plots.tables import confusion_table
from pages.parts.charts.drawing import chart
from pages.parts.shell import text
from pages.parts.shell.downloads import download
from pages.parts.shell.session import Settings


def ranking(data: Dataset, outcomes: list[Outcome], n_folds: int, key: str) -> None:
    # Only folds that every method has finished are compared, once there is one.
    per_fold = np.bincount([outcome.fold for outcome in outcomes])
    whole = [outcome for outcome in outcomes if per_fold[outcome.fold] == per_fold[0]]
    standings, folds_done = comparison.ranking(whole, None), int((per_fold == per_fold[0]).sum())
    text.headline(
        ranking_verdict(standings, data) if folds_done == n_folds else f"So far: {folds_done} of {n_folds} folds."
    )
    if folds_done == n_folds and (cautions := data_cautions(data)):
        st.caption(text.remarks(*cautions))
    table, plot = st.columns([2, 1], gap="small")
    with table, st.container(key=f"compare-table-{key}"):
        st.html(_table(standings))
        extra = (
            " With several labels, accuracy is the share of all yes/no answers that are right."
            if data.multilabel
            else ""
        )
        st.caption(f"In brackets: the 95% interval. No test tells methods marked = from the best of their rank.{extra}")
    with plot:
        chart(
            charts.dot_plot(standings, standings[0].main_metric), f"dots-{key}", "Each method's accuracy over the folds"
        )


def _table(standings: list[Standing]) -> str:
    metrics = list(standings[0].outcomes[0].scores)
    head = ["", "Method", *(metric[0].upper() + metric[1:] for metric in metrics), "Axes", "Fit", "Parameter"]
    rows = ["".join(f"<th>{name}</th>" for name in head)]
    for standing, record in zip(standings, csv_files.ranking_records(standings), strict=True):
        if standing.reason:
            reason = f'<td class="quiet" colspan="{len(head) - 3}">{text.escaped(standing.reason, 400)}</td>'
            rows.append(f"<td>–</td><td>{_method_cell(standing.trial.method)}</td><td>–</td>{reason}")
            continue
        cells = [
            f"={standing.rank}" if standing.tied else str(standing.rank),
            _method_cell(standing.trial.method),
            *(_score_cell(standing, metric) for metric in metrics),
            f"{record['dims']:,}",
            f"{1000 * record['fit_seconds']:,.0f}&nbsp;ms",
            f'<span class="quiet">{standing.chosen.replace("gamma_scale =", "gamma ×")}</span>',
        ]
        rows.append("".join(f'<td class="{"first" if standing.rank == 1 else ""}">{cell}</td>' for cell in cells))
    guessing = "".join(f"<td>{standings[0].chance(m):.1%}</td>" if "accuracy" in m else "<td></td>" for m in metrics)
    rows.append(f'<td></td><td>Guessing</td>{guessing}<td colspan="3" class="quiet">always the commonest answer</td>')
    return (
        f'<table class="{"wide" if len(metrics) > 1 else ""}">'
        + "".join(f"<tr>{row}</tr>" for row in rows)
        + "</table>"
    )


def _score_cell(standing: Standing, metric: str) -> str:
    if standing.tally(metric) is None:
        return f"{standing.mean(metric):.1%}"
    low, high = standing.interval(metric)
    return f'{standing.mean(metric):.1%}&nbsp;<span class="quiet method">({100 * low:.0f}–{100 * high:.0f})</span>'


def _method_cell(name: str) -> str:
    summary = "The features as they are" if name == comparison.UNPROJECTED else method_named(name).summary
    return f'<span class="method" title="{summary}">{name} <span class="quiet summary">{summary}</span></span>'


def downloads(outcomes: list[Outcome]) -> None:
    with st.container(horizontal=True):
        download(
            "Ranking (CSV)",
            lambda: csv_files.records_csv(csv_files.ranking_records(comparison.ranking(outcomes, None))),
            "ranking.csv",
        )
        download("Every fold (CSV)", lambda: csv_files.outcomes_csv(outcomes), "folds.csv")


def confusion(data: Dataset, outcomes: list[Outcome], settings: Settings) -> None:
    by_name = {s.trial.method: s for s in comparison.ranking(outcomes, None) if not s.reason}
    name = settings.control(st.selectbox, "confused", "Method", list(by_name), default=next(iter(by_name)), width=240)
    counts = comparison.confusion(by_name[name], len(data.classes))
    sizes = counts.sum(axis=1)
    if data.multilabel:
        sizes = np.sum([o.truth.sum(axis=0) for o in by_name[name].outcomes if o.truth is not None], axis=0)
        st.caption(
            "The diagonal counts labels rightly given. The other cells count labels given to rows that lack them."
        )
    st.html(confusion_table(counts, np.diag(counts) / np.where(sizes > 0, sizes, np.nan), data.classes))


def by_dimension(outcomes: list[Outcome], key: str) -> None:
    curves = comparison.by_dimension(outcomes)
    _curves(
        curves,
        axis("dimensions", tickformat="d", tickvals=sorted({o.trial.dims for o in outcomes})),
        outcomes,
        key,
    )


def by_gamma(outcomes: list[Outcome], key: str) -> None:
    found = [standing for standing in comparison.standings(outcomes) if not standing.reason]
    values = [value for standing in found for value in standing.trial.parameters.values()]
    title = "gamma" if "gamma" in outcomes[0].trial.parameters else "gamma, as a multiple of the paper's rule"
    x_axis = axis(title, type="log", exponentformat="power", dtick=1)
    _curves({"MCDA": (values, [standing.mean() for standing in found])}, x_axis, outcomes, key)


def _curves(curves: dict, x_axis: dict, outcomes: list[Outcome], key: str) -> None:
    chart(
        charts.accuracy_curves(curves, x_axis, "held-out accuracy", height=380),
        f"curves-{key}",
        "Accuracy curves",
        width=820,
    )
    if "-" not in key:  # no button on the interim drawings
        download("This sweep (CSV)", lambda: csv_files.outcomes_csv(outcomes), f"{key}.csv")
