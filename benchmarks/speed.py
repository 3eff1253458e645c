"""Time against scikit-learn, pymanopt and scikit-image, as ratios from one run."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pymanopt
from PIL import Image
from scipy.stats import gmean
from skimage.feature import hog
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from threadpoolctl import threadpool_limits

import mcda
from benchmarks.common import arrays, in_turns, photos, table
from mcda._typing import Array
from mcda.core.objective import Objective
from mcda.core.solvers import descend
from mcda.core.training import Training
from mcda.methods.starts import paper_start
from mcda.methods.validation import encode

SETS = ("att", "binalpha", "caltech20_hog", "mnist4000")
_REST = 0.2


def against_lda(data: Path) -> Iterator[list[Any]]:
    ratios = []
    for name in SETS:
        X, y = arrays(data, name)
        k = len(np.unique(y)) - 1
        estimators = LinearDiscriminantAnalysis(), mcda.MCDA(k), mcda.MCDA(k, gamma_scale=100), mcda.MCDACV(2)
        lda, *ours = in_turns([partial(estimator.fit, X, y) for estimator in estimators], 9, _REST)
        ratios.append(np.array(ours) / lda)
        gap = max(estimator.optimality_gap_ for estimator in estimators[1:3])
        yield [name, f"{1000 * lda:.0f} ms", *(f"{ratio:.2f}x" for ratio in ratios[-1]), f"{gap:.0e}"]
    for title, some in (("geometric mean", ratios), ("of the first three", ratios[:3])):
        yield [title, "", *(f"{ratio:.2f}x" for ratio in gmean(some)), ""]


class _ReachedError(Exception):
    pass


def conjugate_gradient(objective: Objective, start: Array, gamma: float, target: float) -> bool:
    """pymanopt on our own fast objective and gradient, from our start, until it is as low as ``target``."""
    manifold = pymanopt.manifolds.Grassmann(*start.T.shape)
    unit = objective.evaluate(start[None], np.array([gamma]))[0].sum()
    last: dict[str, Any] = {}

    def evaluate(point: Array) -> tuple[float, Array]:
        if last.get("point") is not point:
            terms, gradient = objective.evaluate(np.ascontiguousarray(point.T)[None], np.array([gamma]))
            last.update(point=point, result=(terms.sum() / unit, gradient[0].T / unit))
            if terms.sum() <= target:
                raise _ReachedError
        return last["result"]

    function = pymanopt.function.numpy(manifold)
    cost, gradient = function(lambda point: evaluate(point)[0]), function(lambda point: evaluate(point)[1])
    limits = {"max_iterations": 10**6, "max_time": 30, "min_gradient_norm": 0, "min_step_size": 0}
    optimiser = pymanopt.optimizers.ConjugateGradient(verbosity=0, max_cost_evaluations=10**9, **limits)
    with contextlib.suppress(_ReachedError):
        optimiser.run(pymanopt.Problem(manifold, cost, euclidean_gradient=gradient), initial_point=start.T)
        return False
    return True


def against_pymanopt(data: Path) -> Iterator[list[Any]]:
    ratios = []
    for name in SETS:
        X, y = arrays(data, name)
        scatter = Training(X, *encode(y)).scatter
        objective, start = Objective.of(scatter), paper_start(scatter, len(scatter.sizes) - 1)
        for scale in (1, 100):
            gamma = scale * objective.balanced_gamma()
            solve = partial(descend, objective, start[None], gamma, max_iter=1000, tol=mcda.MCDA().tol)
            history = solve()[0].terms.sum(axis=1)
            near = int(np.argmax(history <= history[-1] * (1 + 1e-6)))
            cells = []
            for steps, target in ((len(history) - 1, history[-1]), (near, history[-1] * (1 + 1e-6))):
                theirs = partial(conjugate_gradient, objective, start, gamma, target)
                reached = theirs()
                slow, fast = in_turns([theirs, partial(solve, max_iter=steps)], 3 if reached else 1)
                ratios.append(slow / fast)
                cells.append(f"{'' if reached else 'over '}{ratios[-1]:.1f}x")
            yield [name, scale, len(history) - 1, *cells]
    yield ["geometric mean", "", "", *(f"{gmean(ratios[column::2]):.1f}x" for column in (0, 1))]


def decode_only(paths: list[Path]) -> None:
    def decode(some: list[Path]) -> None:
        for path in some:
            with Image.open(path) as image:
                image.draft("L", None)
                image.resize((80, 64), Image.Resampling.BILINEAR)

    cores = os.cpu_count() or 1
    with ThreadPoolExecutor(cores) as pool:
        list(pool.map(decode, [paths[start::cores] for start in range(cores)]))


def against_skimage(data: Path) -> Iterator[list[Any]]:
    def grey(path: Path) -> Array:
        return np.asarray(Image.open(path).convert("L").resize((80, 64), Image.Resampling.BILINEAR)) / 255

    reference = partial(hog, orientations=9, pixels_per_cell=(16, 16), cells_per_block=(2, 2))
    images = np.array([grey(path) for path in photos(data)])

    def loop() -> list[Array]:
        return [reference(grey(path)) for path in photos(data)]

    for title, theirs, ours in (
        ("HOG of a batch", lambda: [reference(image) for image in images], lambda: mcda.features.hog(images)),
        ("JPEG files to HOG", loop, lambda: mcda.load(data / "photos")),
        ("for scale: only decoding and resizing them, on all cores", loop, lambda: decode_only(photos(data))),
    ):
        slow, fast = in_turns([theirs, ours], 15)
        yield [title, f"{1000 * fast:.0f} ms", f"{slow / fast:.1f}x"]

    with tempfile.TemporaryDirectory() as folder:
        large = [Path(folder, f"{path.parent.name}_{i}.jpg") for i, path in enumerate(photos(data)[::5])]
        for path, target in zip(photos(data)[::5], large, strict=True):
            Image.open(path).convert("RGB").resize((4000, 3000)).save(target, quality=90)
        slow, fast = in_turns([lambda: [reference(grey(path)) for path in large], lambda: mcda.load(folder)], 3)
        yield [f"{len(large)} of them enlarged to 12 megapixels", f"{1000 * fast:.0f} ms", f"{slow / fast:.1f}x"]


def main(data: Path) -> None:
    header = ["set", "LDA", "MCDA(K-1)", "at gamma_scale 100", "MCDACV(2)", "largest gap"]
    for threads in dict.fromkeys([os.cpu_count(), 1]):
        with threadpool_limits(threads):
            table(f"Time against scikit-learn's LDA, BLAS threads: {threads}", header, against_lda(data))
    with threadpool_limits(1):
        table(
            "The solve against pymanopt, one thread",
            ["set", "gamma_scale", "our steps", "faster to our final objective", "faster to 1e-6 above it"],
            against_pymanopt(data),
        )
    table(
        "Features of the photos against Pillow and scikit-image", ["what", "ours", "faster by"], against_skimage(data)
    )
