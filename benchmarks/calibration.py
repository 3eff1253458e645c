"""Do the claims and intervals hold, on data whose truth is known?"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import mcda
from benchmarks.common import table
from benchmarks.designs import CLEAN, TRAPS, spread
from mcda.core.shuffles import LEVEL
from mcda.evaluation import Study
from mcda.evaluation.assessment import assess_picture
from mcda.evaluation.pairs import tests_of_pairs

RUNS, EFFECT = 200, 1.5


@dataclass(frozen=True)
class Kind:
    """``sizes`` are each class's units, of ``rows`` rows each."""

    sizes: tuple[int, ...]
    n_features: int = 10
    rows: int = 1

    def draw(self, apart: float, seed: int) -> mcda.Dataset:
        """Each two class means lie ``apart`` within-class deviations from each other."""
        rng, codes = np.random.default_rng(seed), np.arange(len(self.sizes)).repeat(self.sizes)
        groups = np.arange(len(codes)).repeat(self.rows)
        own = 1.0 if self.rows == 1 else 0.2  # the share of the variance that a row does not share with its group
        X = np.sqrt(1 - own) * rng.normal(size=(len(codes), self.n_features))[groups]
        X += (
            np.sqrt(own) * rng.normal(size=X.shape)
            + apart / np.sqrt(2) * np.eye(len(self.sizes), self.n_features)[codes[groups]]
        )
        names, ids = [f"x{i}" for i in range(self.n_features)], np.arange(len(X)).astype(str)
        return mcda.Dataset(X, codes[groups].astype(str), ids, names, groups=groups if self.rows > 1 else None)


KINDS = {
    "plain: 3 classes of 30": Kind((30, 30, 30)),
    "grouped: 24 patients of 10 rows": Kind((12, 12), rows=10),
    "uneven: 90 against 10": Kind((90, 10)),
    "two classes of 30": Kind((30, 30)),
    "two classes of 20": Kind((20, 20)),
    "wide: 2 classes of 30, 200 features": Kind((30, 30), 200),
    "large: 3 classes of 100, one split": Kind((100, 100, 100)),
    "very large: 2 classes of 300": Kind((300, 300)),
}


def false_claims(kind: Kind, seed: int) -> list[bool]:
    result = mcda.explore(kind.draw(0, seed), random_state=seed)
    ranked = result.compare(["pca", "lda", "mcda", "rlda", "mmc", "ocm"], 2)
    return [each.verdict.status == "real" for each in (result.using(methods="mcda"), result, ranked, result.map)]


def found_and_covered(kind: Kind, apart: float, seed: int) -> list[bool]:
    """Whether the effect is called real, and whether each interval holds the drawn fit's score on fresh rows."""
    study = Study(kind.draw(apart, seed), seed=seed)
    picture = study.picture("mcda")
    found = assess_picture(study, picture)
    fresh = replace(kind, sizes=tuple(50 * size for size in kind.sizes)).draw(apart, 10**6 + seed)
    right = mcda.Model.of(study, picture).predict(fresh) == fresh.y
    balanced = np.mean([right[fresh.y == name].mean() for name in fresh.classes])
    covered = [
        low <= truth <= high
        for truth, (low, high) in ((right.mean(), found.interval), (balanced, found.balanced_interval))
    ]
    return [found.real, *map(bool, covered)]


def explored(design: str, effect: float, seed: int) -> mcda.Analysis:
    X, y, options = CLEAN[design](seed, effect)
    return mcda.explore(X, y, random_state=seed, **options)


def on_noise(design: str, seed: int) -> list[bool]:
    """Whether the verdict claims anything, be it a difference, a trend or a spread; and whether it has a caution."""
    verdict = explored(design, 0, seed).verdict
    warned = [each for each in verdict.cautions if each.code != "missed_classes"]
    return [verdict.status == "real" or bool(verdict.findings), bool(warned)]


def on_an_effect(design: str, seed: int) -> list[bool]:
    return [explored(design, EFFECT, seed).verdict.status == "real"]


def of_pairs(design: str, seed: int) -> list[Any]:
    """Whether a false pair passes its test, and the share of the true ones that do. Only the first class differs."""
    result = explored(design, EFFECT, seed)
    if not result.has_pairs or len(result.data.classes) > 10:
        return [np.nan, np.nan]
    found = tests_of_pairs(result.study)
    differs, is_true = found.p_values <= LEVEL, found.pairs[:, 0] == 0
    return [differs[~is_true].any(), differs[is_true].mean()]


def of_features(design: str, seed: int) -> list[Any]:
    """Whether any passes on noise; with an effect, the share of false ones in the list, and of true ones found."""
    noise, passes = (explored(design, effect, seed).feature_evidence.passes for effect in (0, EFFECT))
    return [noise.any(), passes[10:].sum() / max(passes.sum(), 1), passes[:10].mean()]


def of_spread(seed: int) -> list[Any]:
    """Whether it is found. With a small class, whether a feature passes, and the share of true ones found."""
    verdict = mcda.explore(*spread(seed)[:2], random_state=seed).verdict
    noise, passes = (mcda.explore(*spread(seed, d, (8, 20), 200)[:2]).feature_evidence.passes for d in (0, 4))
    return ["spread" in [finding.code for finding in verdict.findings], noise.any(), passes[:10].mean()]


def trapped(design: str, seed: int) -> list[bool]:
    draw, code = TRAPS[design]
    verdict = mcda.explore(*draw(seed)[:2], random_state=seed).verdict
    return [code in [caution.code for caution in verdict.cautions], verdict.status == "real"]


def per_cent(figures: Any) -> list[str]:
    return ["–" if np.isnan(figure) else f"{figure:.1%}" for figure in figures]


def designs() -> None:
    parts = (on_noise, RUNS), (on_an_effect, RUNS // 5), (of_pairs, 2 * RUNS), (of_features, 2 * RUNS)
    header = [
        "design",
        *("noise: any claim", "any caution", "effect found"),
        *("a false pair", "true pairs found"),
        *("noise: any feature", "false discovery rate", "true features found"),
    ]
    rows = (
        [name, *per_cent(np.concatenate([shares(partial(part, name), runs) for part, runs in parts]))] for name in CLEAN
    )
    table(f"Designs, with {', '.join(str(runs) for _, runs in parts)} runs", header, rows)
    rows = ([name, *per_cent(shares(partial(trapped, name), RUNS // 2))] for name in TRAPS)
    table(f"Traps, {RUNS // 2} runs each", ["noise with", "cautioned", "still called real"], rows)
    header = ["found, 30 against 30", "8 against 20: any feature", "true features found"]
    table(f"Twice the spread, {RUNS} runs", header, [per_cent(shares(of_spread))])


def shares(run: Callable[[int], list[Any]], runs: int = RUNS, n_jobs: int = -1) -> Any:
    return np.mean(Parallel(n_jobs)(map(delayed(run), range(runs))), axis=0)


def main(data: Path) -> None:
    rows = []
    for name, kind in KINDS.items():
        weak, clear = (shares(partial(found_and_covered, kind, apart)) for apart in (1.0, 2.5))
        figures = [*shares(partial(false_claims, kind)), clear[0], *np.minimum(weak, clear)[1:]]
        rows.append([name, *(f"{figure:.1%}" for figure in figures)])
    header = [
        "data",
        "noise: MCDA alone",
        "Explore",
        "Compare",
        "Map",
        "clear effect found",
        "interval holds",
        "balanced one holds",
    ]
    table(f"Calibration, {RUNS} runs each", header, rows)
    designs()
