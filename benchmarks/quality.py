"""Does the solver reach the known optima, and are its 2-D pictures good?"""

import csv
from pathlib import Path

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import mcda
from benchmarks.common import arrays, held_out_accuracy, table
from mcda._typing import Array
from mcda.evaluation import compare, ranking

SETS = ("att", "binalpha", "msrc_gist", "msrc_hog", "caltech07_hog", "caltech20_hog", "digits")
PEERS = ("OLDA", "RLDA", "NLDA", "PCA")


def flat_accuracies(X: Array, y: Array) -> list[float]:
    """The peers are tuned as Compare tunes them. One that does not apply gets NaN."""
    estimators = mcda.MCDACV(2), LinearDiscriminantAnalysis(n_components=2)
    features, ids = [f"x{i}" for i in range(X.shape[1])], np.arange(len(X)).astype(str)
    outcomes = compare(mcda.Dataset(X, y.astype(str), ids, features), PEERS, dims=2, standardise=False)
    means = {standing.trial.method: standing.mean() for standing in ranking(outcomes) if not standing.reason}
    return [*(held_out_accuracy(each, X, y) for each in estimators), *(means.get(name, np.nan) for name in PEERS)]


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

    scores = [flat_accuracies(*arrays(data, name)) for name in SETS]
    lines = [
        [name, *("–" if np.isnan(score) else score for score in row)]
        for name, row in zip((*SETS, "mean"), (*scores, np.mean(scores, axis=0)), strict=True)
    ]
    table("Held-out accuracy in 2-D", ["set", "MCDACV", "scikit-learn's LDA", *PEERS], lines)
