"""Small tables in HTML, for pages and the report alike. Users' text is escaped here."""

import html
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from mcda._text import percent, shorten
from mcda._typing import Array
from mcda.evaluation.importance import Importance

_MOST_CLASSES = 16
_LETTERS_ACROSS = 45  # beyond this, the names above a confusion table stand on end


def cell(text: object, most: int = 60) -> str:
    return html.escape(shorten(text, most))


def table(header: Sequence[str], rows: Iterable[Sequence[object]], most: int = 200) -> str:
    body = "".join("<tr>" + "".join(f"<td>{cell(value, most)}</td>" for value in row) + "</tr>" for row in rows)
    return f'<table class="plain"><tr>{"".join(f"<th>{cell(name)}</th>" for name in header)}</tr>{body}</table>'


def features_table(found: Importance, names: Sequence[str], most: int) -> str:
    rows = []
    for i in found.order[:most]:
        stable = "–" if np.isnan(found.stability[i]) else f"{found.stability[i]:.0%}"
        rows.append([shorten(names[i], 36), *(f"{r:+.2f}" for r in found.correlations[:2, i]), stable])
    return table(["feature", *("across", "up")[: len(found.correlations)], "stable"], rows)


def evidence_table(features: pd.DataFrame) -> str:
    """Rows of ``Analysis.features``, with the first of the file's annotations that is text."""
    about = list(features.columns[features.columns.get_loc("stable") + 1 :])
    about = sorted(about, key=lambda name: -features[name].fillna("").str.count("[a-z]").mean())[:1]
    formats = {"effect": "{:.1f}", "fold_change": "×{:.3g}", "q_value": "{:.2g}", "stable": "{:.0%}"}
    columns = [name for name in ("higher_in", *formats) if features[name].notna().any()]
    rows = (
        [
            shorten(name, 30),
            *(shorten(row[title], 44) if isinstance(row[title], str) else "" for title in about),
            *("–" if pd.isna(row[title]) else formats.get(title, "{}").format(row[title]) for title in columns),
        ]
        for name, row in features.astype(object).iterrows()
    )
    titles = {"higher_in": "highest in", "effect": "Cohen’s d", "fold_change": "fold change", "q_value": "q"}
    return table(["feature", *about, *(titles.get(name, name) for name in columns)], rows)


def pairs_table(pairs: pd.DataFrame) -> str:
    """``Analysis.pairs`` as the lower half of a matrix. Of many classes, the least clear pairs are listed."""
    names = list(dict.fromkeys([*pairs["first"], *pairs["second"]]))
    if len(names) > _MOST_CLASSES:
        worst = pairs.sort_values(["p_value", "score"], ascending=[False, True]).head(12)
        rows = (
            [a, b, _score(score), f"{p:.2g}", "yes" if differ else "no"]
            for a, b, score, p, differ, _ in worst.to_numpy()
        )
        return table(["class", "and", "told apart", "adjusted p", "differ"], rows, 24)
    cells = {}
    for first, second, score, p_value, differ, touch in pairs.to_numpy():
        style = "background:rgba(47,143,208,.3)" if differ else "background:rgba(213,94,0,.22)"
        text = f"{_score(score)}{'*' if touch is True else ''}" if differ else "alike"
        if pd.isna(score):
            style, text = "", "not tested"
        cells[second, first] = f'<td style="{style}" title="{_score(score)}, adjusted p = {p_value:.2g}">{text}</td>'
    head = "".join(
        f'<th title="{cell(name, 200)}">{cell(name, 8 if len(names) > 5 else 18)}</th>' for name in names[:-1]
    )
    lines = (
        f"<tr><th>{cell(row, 24)}</th>{''.join(cells.get((row, column), '<td></td>') for column in names[:-1])}</tr>"
        for row in names[1:]
    )
    body = f"<tr><th></th>{head}</tr>{''.join(lines)}"
    return f'<div class="scroll"><table class="plain confusion pairs">{body}</table></div>'


def _score(score: float) -> str:
    return "–" if np.isnan(score) else percent(score)


PAIRS_KEY = (
    "How often each two classes are told apart on unseen samples; guessing gets 50%. “Alike” means that a permutation "
    "test, adjusted for the number of pairs, cannot tell them apart. * marks classes that touch, with no gap between."
)


def closest_pairs_table(distances: Array, names: Array, most: int = 8) -> str:
    first, second = np.triu_indices(len(names), 1)
    shares = distances[first, second] / (distances.max() or 1)
    pairs = np.argsort(shares, kind="stable")[:most]
    return table(["class", "and", "gap"], ([names[first[i]], names[second[i]], f"{shares[i]:.1%}"] for i in pairs), 18)


def confusion_table(counts: Array, recalls: Array, classes: Array) -> str:
    """Counts of each class by what it was taken for, with its recall. Many classes are listed, worst first."""
    tested = np.flatnonzero(~np.isnan(recalls))
    if len(tested) > _MOST_CLASSES:
        rows = (
            [classes[i], percent(recalls[i]), counts[i, i], _taken_for(counts[i], i, classes)]
            for i in tested[np.argsort(recalls[tested], kind="stable")]
        )
        return f'<div class="scroll">{table(["class", "found", "right", "taken for"], rows)}</div>'
    columns = np.flatnonzero(~np.isnan(recalls) | counts.any(axis=0))
    is_crowded = sum(min(len(str(classes[j])), 10) for j in columns) > _LETTERS_ACROSS
    turned = ' style="writing-mode:vertical-rl"' if is_crowded else ""
    head = "".join(
        f'<th title="{cell(classes[j], 200)}"><span{turned}>{cell(classes[j], 10)}</span></th>' for j in columns
    )
    lines = [f"<tr><th>taken for →<br>is ↓</th>{head}<th>found</th></tr>"]
    for i in tested:
        cells = "".join(_count(counts[i, j], counts[i, j] / max(counts[i].sum(), 1), right=i == j) for j in columns)
        lines.append(f"<tr><th>{cell(classes[i], 24)}</th>{cells}<th>{percent(recalls[i])}</th></tr>")
    return f'<div class="scroll"><table class="plain confusion">{"".join(lines)}</table></div>'


def _count(number: int, share: float, *, right: bool) -> str:
    tint = "47,143,208" if right else "213,94,0"
    return f'<td style="background:rgba({tint},{0.12 + 0.5 * share:.2f})">{number:,}</td>' if number else "<td>·</td>"


def _taken_for(row: Array, own: int, classes: Array) -> str:
    others = [j for j in np.argsort(-row, kind="stable")[:5] if j != own and row[j]]
    return ", ".join(f"{shorten(classes[j], 24)} ({row[j]:,})" for j in others[:4])
