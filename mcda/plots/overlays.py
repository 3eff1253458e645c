"""Lines over a picture, as plain coordinates, so that the screen and the paper draw the same ones."""

from collections.abc import Iterator

import numpy as np

from mcda._typing import Array
from mcda.evaluation.study import Picture, Study

Outline = tuple[int, Array, Array]  # a class, and the x and y of its line


def ellipses(study: Study, picture: Picture) -> Iterator[Outline]:
    """Each would hold 95% of a normal class."""
    points, members = picture.coordinates[study.fitted, :2], study.training.indicator.tocsc()
    circle = np.exp(np.linspace(0, 2j * np.pi, 49))
    for code in study.training.present[:100] if points.shape[1] == 2 else ():
        if len(inside := points[members.indices[members.indptr[code] : members.indptr[code + 1]]]) > 2:
            values, vectors = np.linalg.eigh(np.cov(inside.T))
            x, y = (vectors * np.sqrt(5.99 * np.maximum(values, 0))) @ [circle.real, circle.imag]  # chi-squared's 95%
            yield int(code), x + inside[:, 0].mean(), y + inside[:, 1].mean()


def distributions(study: Study, picture: Picture) -> Iterator[Outline]:
    """Where there is one axis: each class's density along it, on a line below the points."""
    if picture.own_axes > 1 or study.data.multilabel or len(study.training.present) != 2:
        return
    shown = picture.coordinates[study.shown]
    low, width = shown[:, 0].min(), np.ptp(shown[:, 0])
    if not width:
        return
    x = low + width * np.linspace(-0.08, 1.08, 120)
    floor = (shown[:, 1].min() if shown.shape[1] > 1 else 0) - 0.26 * width
    # The fitted rows lie tighter than new ones will, so the held-out rows are used where there are enough.
    enough = (
        np.bincount(study.labels[study.held], minlength=len(study.data.classes))[study.training.present].min() >= 10
    )
    for code in study.training.present:
        values = picture.coordinates[(study.held if enough else study.usable) & (study.labels == code), 0]
        values = values[:: max(1, len(values) // 2000)]
        bandwidth = max(1.06 * values.std() * len(values) ** -0.2, width / 60)
        density = np.exp(-0.5 * ((x[:, None] - values) / bandwidth) ** 2).sum(axis=1)
        yield int(code), np.r_[x[0], x, x[-1], x[0]], floor + 0.2 * width * np.r_[0, density / density.max(), 0, 0]
