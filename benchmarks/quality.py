"""Does the solver reach the known optima, and are its 2-D pictures good?"""

import csv
from pathlib import Path

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import mcda
from benchmarks.common import arrays, held_out_accuracy, table

SETS = ("att", "binalpha", "msrc_gist", "msrc_hog", "caltech07_hog", "caltech20_hog", "digits")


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

    estimators = mcda.MCDACV(2), LinearDiscriminantAnalysis(n_components=2)
    scores = [[held_out_accuracy(estimator, *arrays(data, name)) for estimator in estimators] for name in SETS]
    lines = [[name, *row] for name, row in zip((*SETS, "mean"), (*scores, np.mean(scores, axis=0)), strict=True)]
    table("Held-out accuracy in 2-D", ["set", "MCDACV", "scikit-learn's LDA"], lines)
