"""Results as CSV. Users' text stays text when a spreadsheet opens the file."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mcda._typing import Array
from mcda.data.dataset import Dataset, label_text
from mcda.evaluation.assessment import assess_picture
from mcda.evaluation.comparison import BALANCED, Outcome, Standing
from mcda.evaluation.doubts import Doubts
from mcda.evaluation.importance import Importance
from mcda.evaluation.study import Picture, Study

Row = dict[str, Any]


def _inert(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(value, str):
        return "" if value != value else value
    risky = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
    return f"'{value}" if risky and not re.fullmatch(r"[+-]?\d+(\.\d+)?", value) else value


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in (header, *rows))
    return text.getvalue()


def records_csv(records: Sequence[Row]) -> str:
    header = list(dict.fromkeys(key for record in records for key in record))
    return to_csv(header, ([record.get(key) for key in header] for record in records))


def coordinates_csv(ids: Array, labels: Array, coordinates: Array) -> str:
    header = ["id", "label", *(f"dim{axis + 1}" for axis in range(coordinates.shape[1]))]
    return to_csv(header, ([i, label, *xs] for i, label, xs in zip(ids, labels, coordinates.tolist(), strict=True)))


def dataset_csv(data: Dataset, rows: Array | None = None) -> str:
    """Rows with their features, in a form that ``mcda.load`` reads back."""
    data = data if rows is None else data.take(rows)
    columns = {"id": data.ids, "label": data.label_text}
    if data.held_out is not None:
        columns["split"] = np.where(data.held_out, "test", "train")
    return to_csv(
        [*columns, *data.feature_names],
        ([*a, *b] for *a, b in zip(*columns.values(), data.X.tolist(), strict=True)),
    )


def pictures_csv(study: Study, pictures: Sequence[Picture]) -> str:
    """Each row's place in each picture, and for held-out rows the class that 3-NN gave it there."""
    data = study.data
    columns = {"id": data.ids, "label": data.label_text}
    columns["role"] = np.select([study.fitted, study.held], ["fitted", "held out"], "unlabelled")
    for picture in pictures:
        name = picture.method.name
        columns |= {f"{name}_dim{axis + 1}": values for axis, values in enumerate(picture.coordinates.T)}
        columns[f"{name}_predicted"] = np.full(len(data.X), "", dtype=object)
        columns[f"{name}_predicted"][study.held] = label_text(picture.predicted, data.classes)
    return to_csv(list(columns), zip(*(values[study.shown].tolist() for values in columns.values()), strict=True))


def scores_csv(study: Study, pictures: Sequence[Picture]) -> str:
    return records_csv(
        [
            {
                "method": picture.method.name,
                "held_out_accuracy": picture.accuracy,
                "held_out_rows": len(picture.correct),
                **(_closest(study, picture) if study.has_labels else {}),
                **picture.fit.parameters,
                **(_evidence(study, picture) if study.held.any() else {}),
            }
            for picture in pictures
        ]
    )


def _evidence(study: Study, picture: Picture) -> Row:
    found = assess_picture(study, picture)
    return {
        "scored_on": found.basis(study.noun),
        **dict(zip(("accuracy", "accuracy_low", "accuracy_high"), (found.accuracy, *found.interval), strict=True)),
        "balanced_accuracy": found.balanced_accuracy,
        **dict(zip(("balanced_low", "balanced_high"), found.balanced_interval, strict=True)),
        "chance": found.chance,
        "p_value": found.p_value,
        "real": found.real,
    }


def feature_records(data: Dataset, found: Importance) -> list[Row]:
    """The strongest first."""
    return [
        {
            "feature": data.feature_names[i],
            "strength": float(found.strength[i]),
            **{f"correlation_dim{axis + 1}": float(values[i]) for axis, values in enumerate(found.correlations)},
            f"share_of_resamples_in_top_{found.top}": float(found.stability[i]),
        }
        for i in found.order
    ]


def _closest(study: Study, picture: Picture) -> Row:
    first, second, share = picture.closest
    return {
        "closest_class_1": study.data.classes[first],
        "closest_class_2": study.data.classes[second],
        "closest_share_of_widest": share,
    }


def outcomes_csv(outcomes: Sequence[Outcome]) -> str:
    return records_csv(
        [
            {"method": o.trial.method, "dims": o.axes, "fold": o.fold + 1, **o.scores, **o.parameters}
            | {"fit_seconds": round(o.seconds, 4), "note": o.reason}
            for o in outcomes
        ]
    )


def ranking_records(standings: Sequence[Standing]) -> list[Row]:
    """One record a method, for the page's table and for CSV alike."""
    records = []
    for standing in standings:
        record: Row = {"method": standing.trial.method, "rank": standing.rank, "tied": standing.tied}
        if not standing.reason:
            for metric in (metric for metric in standing.outcomes[0].scores if metric != BALANCED):
                key = metric.lower().replace(" ", "_")
                record |= {key: standing.mean(metric), f"{key}_sd": standing.spread(metric)}
            record |= {
                "dims": min(outcome.axes for outcome in standing.outcomes),
                "folds": len(standing.outcomes),
                "fit_seconds": round(float(np.mean([outcome.seconds for outcome in standing.outcomes])), 4),
                "parameter": standing.chosen,
            }
        records.append(record | {"note": standing.reason} | ({} if standing.reason else _bounds(standing)))
    return records


def doubts_csv(data: Dataset, doubts: Doubts) -> str:
    columns = data.ids[doubts.rows], data.label_text[doubts.rows], doubts.suggested, doubts.confidence.tolist()
    return to_csv(["id", "label", "suggested", "confidence"], zip(*columns, strict=True))


def _bounds(standing: Standing) -> Row:
    """These come last, so that a program that reads the other columns by place still can."""
    low, high = standing.interval()
    record = {"accuracy_low": low, "accuracy_high": high, "chance": standing.chance()}
    if standing.main_metric == BALANCED:
        low, high = standing.interval(BALANCED)
        record |= {"balanced_accuracy": standing.mean(BALANCED), "balanced_low": low, "balanced_high": high}
    return record


def labels_csv(data: Dataset, decisions: Mapping[str, str]) -> str:
    """Every sample's label after ``decisions``, for ``label_file``. An excluded sample has none."""
    given = data.y if data.given is None else data.given
    columns = {"id": data.ids, "label": [decisions.get(*pair) for pair in zip(data.ids, given, strict=True)]}
    if data.images is not None:  # these came from the label file that this one replaces
        columns = columns | {
            str(name): values.tolist() for name, values in data.metadata.items() if name not in columns
        }
    return to_csv(list(columns), zip(*columns.values(), strict=True))
