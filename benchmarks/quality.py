"""Does the solver reach the known optima, and are its 2-D pictures good?"""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import mcda
from benchmarks.common import arrays, held_out_accuracy, table
from mcda._typing import Array
from mcda.core.training import Training
from mcda.errors import NotApplicableError
from mcda.methods.registry import TUNING_FOLDS, method_named
from mcda.methods.tuning import search
from mcda.methods.validation import encode

SETS = ("att", "binalpha", "msrc_gist", "msrc_hog", "caltech07_hog", "caltech20_hog", "digits")
PEERS = ("OLDA", "RLDA", "NLDA", "PCA")


class Tuned:
    """A peer that is tuned for the score that it is judged by. Compare would balance uneven classes."""

    def __init__(self, name: str) -> None:
        self.method = method_named(name)

    def fit(self, X: Array, y: Array) -> Any:
        estimator = self.method.build(2)
        if self.method.grid:
            points, folds = self.method.grid.points(False), Training(X, *encode(y)).folds(TUNING_FOLDS, 0)
            estimator.set_params(**points[search(estimator, points, folds, scoring="accuracy")[0]])
        return estimator.fit(X, y)


def flat_accuracy(estimator: Any, X: Array, y: Array) -> float:
    try:
        return held_out_accuracy(estimator, X, y)
    except NotApplicableError:
        return np.nan


def main(data: Path) -> None:
    rows = []
    with (data / "benchmarks" / "optima.csv").open() as file:
        for target in csv.DictReader(file):
            X, y = arrays(data, target["dataset"])
            k, scale = int(target["n_components"]), float(target["gamma_scale"])
            fits = [mcda.MCDA(k, gamma_scale=scale, random_state=seed).fit(X, y) for seed in range(5)]
            excess = [fit.objective_ / float(target["objective"]) - 1 for fit in fits]
            figures = (f"{value:.1e}" for value in (excess[0], max(excess), fits[0].optimality_gap_))
            rows.append([target["dataset"], k, f"{scale:g}", target["kind"], *figures, fits[0].n_iter_])
    header = ["set", "k", "gamma_scale", "target", "above it", "worst of 5 seeds", "gap", "steps"]
    table("Objective against the known optima", header, rows)

    estimators = mcda.MCDACV(2), LinearDiscriminantAnalysis(n_components=2), *map(Tuned, PEERS)
    scores = [[flat_accuracy(each, *arrays(data, name)) for each in estimators] for name in SETS]
    lines = [
        [name, *("–" if np.isnan(score) else score for score in row)]
        for name, row in zip((*SETS, "mean"), (*scores, np.mean(scores, axis=0)), strict=True)
    ]
    table("Held-out accuracy in 2-D", ["set", "MCDACV", "scikit-learn's LDA", *PEERS], lines)
