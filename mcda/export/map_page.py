"""The map as the browser takes it, in the app or as one file that works offline."""

import html
import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mcda._text import natural_key, shorten
from mcda._typing import Array, Progress
from mcda.data.dataset import Dataset
from mcda.data.images.thumbnails import data_url, thumbnails
from mcda.data.infer.columns.metadata import as_names
from mcda.data.label_sources import accepted_of
from mcda.evaluation.label_map import LabelMap
from mcda.evaluation.plain_map import PlainMap
from mcda.plots import web
from mcda.plots.web.sample import n_shown_columns, shown_rows

_COORDINATES = 8_000_000  # sent for finding neighbours; 1,000 classes would otherwise take 500 MB
_LEAST_AXES = 40
_FEW_LEVELS = 12
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
html {{ font: 15px/1.5 system-ui, sans-serif; color-scheme: light dark; }}
body {{ margin: 0; padding: .8rem 1rem; box-sizing: border-box; height: 100vh; }}
body {{ display: flex; flex-direction: column; gap: .5rem; }}
h1 {{ margin: 0; font-size: 1.5rem; }}
#map {{ flex: 1; min-height: 0; }}
{style}
</style>
<h1>{title}</h1><div class="verdict" data-status="{status}">{belief}</div>{cautions}<div id="map"></div>
<script type="application/json" id="data">{data}</script>
<script>
{script}
const {{ map, pictures }} = JSON.parse(document.getElementById("data").textContent);
new MapView(document.getElementById("map"), null).load(map, () => pictures);
</script>
</html>
"""


def map_data(data: Dataset, atlas: LabelMap | PlainMap, new: Dataset | None = None) -> dict[str, Any]:
    """What map.js takes. Its rows are the `shown_rows` of ``data``, followed by those of ``new``."""
    shown, n_columns = shown_rows(data), n_shown_columns(data)
    positions, points, probabilities = atlas.positions[shown], atlas.points[shown], np.zeros((len(shown), 1))
    both, n_known, novel = data, len(shown), np.zeros(0, int)
    place = np.full(len(data.X), -1)
    place[shown] = np.arange(n_known)
    if isinstance(atlas, LabelMap):
        probabilities = atlas.probabilities[shown]
        if new is not None:
            placed = atlas.placed(new.X)
            positions, points = np.vstack([positions, placed.positions]), np.vstack([points, placed.points])
            probabilities, novel = np.vstack([probabilities, placed.probabilities]), np.flatnonzero(placed.novel)
            ids = [f"new: {name}" for name in new.ids]
            y = np.append(data.y, [""] * len(ids))
            both = replace(data, X=np.vstack([data.X, new.X]), y=y, ids=np.append(data.ids, ids))
        points = points[:, : len(np.unique(atlas.codes[atlas.tested])) - 1]
    top = np.argsort(-probabilities, axis=1, kind="stable")[:, :3]
    n_axes, points = points.shape[1], _leading_axes(points)
    sent_rows = np.append(shown, np.arange(len(data.X), len(both.X)))
    rows = web.rows_data(both, sent_rows, n_columns)
    if all(name == f"row {row + 1}" for name, row in zip(rows["ids"], sent_rows.tolist(), strict=True)):
        rows["ids"] = None  # the browser can count
    changed = [] if data.given is None else shown[data.given[shown] != data.y[shown]].tolist()
    accepted = accepted_of(data)
    return {
        "rows": rows,
        "nKnown": n_known,
        "sampled": _sample_notice(data, n_known),
        "novel": (n_known + novel).tolist(),
        "xy": web.packed(positions),
        "points": web.packed(np.rint(points * 32_000 / (np.abs(points).max(initial=0) or 1)), "int16"),
        "nAxes": points.shape[1],
        "hasAllAxes": points.shape[1] == n_axes and isinstance(atlas, LabelMap),
        "topCodes": web.packed(np.where(probabilities.any(axis=1, keepdims=True), top, -1), "int16"),
        "topChances": web.packed(np.take_along_axis(probabilities, top, axis=1)),
        **_on_labels(data, atlas, place, len(points)),
        "given": {str(place[row]): data.given[row] for row in changed if data.given is not None},
        "accepted": [(row, accepted[name]) for row, name in enumerate(data.ids[shown]) if name in accepted],
        "columns": [_column(name, values.iloc[shown]) for name, values in _other_columns(data).items()],
        "features": [shorten(name, 40) for name in data.feature_names],
        "medians": web.packed(
            pd.DataFrame(data.X[:, :n_columns]).groupby(data.codes).median().reindex(range(len(data.classes)))
        ),
        "spreads": np.nan_to_num(pd.DataFrame(data.X[:, :n_columns]).std().to_numpy()).tolist(),
    }


def _on_labels(data: Dataset, atlas: LabelMap | PlainMap, place: Array, n_sent: int) -> dict[str, Any]:
    """``place`` is each row's number in the browser, or -1. The likely wrong labels are the first of the doubts."""
    confidence = np.full(n_sent, np.nan)
    if isinstance(atlas, PlainMap):
        nothing = {"doubts": web.packed([], "int32"), "nLikelyWrong": 0, "typical": [], "pairs": []}
        return nothing | {"confidence": web.packed(confidence), "finding": None, "beatsGuessing": False}

    def among_shown(some: Any) -> Array:
        return place[some][place[some] >= 0]

    confidence[place[place >= 0]] = atlas.confidence[place >= 0]
    return {
        "confidence": web.packed(confidence),
        "doubts": web.packed(among_shown(atlas.doubts), "int32"),
        "nLikelyWrong": len(among_shown(atlas.likely_wrong)),
        "typical": [among_shown(atlas.typical(code)).tolist() for code in range(len(data.classes))],
        "pairs": atlas.confused_pairs()[:200],
        "finding": atlas.finding,
        "beatsGuessing": atlas.status != "chance",
    }


def _sample_notice(data: Dataset, n_shown: int) -> str | None:
    if n_shown == len(data.X):
        return None
    return (
        f"Showing a random sample of {n_shown:,} of the {len(data.X):,} {data.noun}s, with some of every class. "
        "Search, selections, neighbours and doubtful labels cover the sample only."
    )


def _leading_axes(points: Array) -> Array:
    """The points, or their first principal components if they are too many numbers to send."""
    most = max(_COORDINATES // len(points), _LEAST_AXES)
    if points.shape[1] <= most:
        return points
    centred = points - points.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred)[1][:, -most:]


def _other_columns(data: Dataset) -> dict[str, pd.Series]:
    columns = {str(name): values for name, values in data.metadata.items()}
    named = {role.role: name for name, role in data.roles.items()}
    split = None if data.held_out is None else np.where(data.held_out, "test", "train")
    for name, values in (
        (data.batch_column or "batch", data.batches),
        (named.get("group", "group"), data.groups if data.has_named_groups else None),
        ("split", split),
    ):
        if values is not None:
            columns.setdefault(name, pd.Series(values).astype(str))
    return columns


def _column(name: str, values: pd.Series) -> dict[str, Any]:
    if values.dtype.kind in "fiu" and values.nunique() > _FEW_LEVELS:
        return {"name": shorten(name, 40), "values": web.packed(values.to_numpy(float, na_value=np.nan))}
    texts = as_names(values).tolist()
    levels = sorted(set(texts) - {""}, key=natural_key)
    codes: Array = pd.Index(levels).get_indexer(texts)
    return {"name": shorten(name, 40), "levels": list(map(shorten, levels)), "values": web.packed(codes, "int32")}


def map_html(data: Dataset, atlas: LabelMap | PlainMap, progress: Progress | None = None) -> str:
    content = {"map": map_data(data, atlas), "pictures": list(map(data_url, thumbnails(data, progress)))}
    notes = [*atlas.verdict.cautions, *(atlas.remarks if isinstance(atlas, LabelMap) else ())]
    return _PAGE.format(
        title=html.escape(data.name),
        status=atlas.verdict.status,
        belief=html.escape(atlas.verdict.headline),
        cautions="".join(f'<div class="quiet">{html.escape(note)}</div>' for note in notes),
        data=json.dumps(content).replace("<", "\\u003c"),  # or a name could end the script element
        style=web.source("scatter.css", "map.css"),
        script=web.source(*web.MAP),
    )
