import io
import time
import zipfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.datasets import load_digits
from sklearn.model_selection import StratifiedKFold

from mcda._typing import Array
from mcda.core.neighbours import predict


def arrays(data: Path, name: str) -> tuple[Array, Array]:
    if name == "digits":
        return load_digits(return_X_y=True)
    file = np.load(data / "benchmarks" / f"{name}.npz")
    return file["X"], file["Y" if "Y" in file else "y"]


def seconds(run: Callable[[], Any], repeats: int = 5, rest: float = 0.0) -> float:
    """The median time of ``run``. A ``rest`` lets the BLAS threads of whatever ran before stop spinning."""
    times = []
    for _ in range(repeats):
        time.sleep(rest)
        began = time.perf_counter()
        run()
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def in_turns(runs: Sequence[Callable[[], Any]], rounds: int = 7, rest: float = 0.0) -> Array:
    """Each run's best time. They take turns, so that a busy spell on the machine slows all of them or none."""
    return np.min([[seconds(run, 1, rest) for run in runs] for _ in range(rounds)], axis=0)


def held_out_accuracy(estimator: Any, X: Array, y: Array, seed: int = 0) -> float:
    """Stratified 5-fold, 3-NN."""
    scores = []
    for fitted, held in StratifiedKFold(5, shuffle=True, random_state=seed).split(X, y):
        Z = estimator.fit(X[fitted], y[fitted]).transform(X)
        scores.append((predict(Z[fitted], y[fitted], Z[held]) == y[held]).mean())
    return float(np.mean(scores))


def photos(data: Path) -> list[Path]:
    return sorted((data / "photos").glob("*/*.jpg"))


def photo_zip(data: Path, copies: int = 1) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for copy in range(copies):
            for path in photos(data):
                archive.write(path, f"{path.parent.name}/{copy}_{path.name}")
    return packed.getvalue()


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(f'{v:.3f}' if isinstance(v, float) else str(v) for v in row)} |", flush=True)
