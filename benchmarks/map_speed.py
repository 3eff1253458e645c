"""The map's time against supervised UMAP's, and its growth."""

import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from scipy.stats import gmean

import mcda
from benchmarks.common import arrays, in_turns, seconds, table
from benchmarks.quality import SETS
from benchmarks.scale import blobs, process_megabytes


def growth() -> list[str]:
    small, large = (seconds(partial(mcda.MCDAMap().fit, *blobs(n, 400, 20)), 3) for n in (2000, 20_000))
    return [f"{small:.1f} s", f"{large:.1f} s", f"{large / small:.1f}x", f"{process_megabytes():.0f} MB"]


def main(data: Path) -> None:
    from umap import UMAP

    warnings.filterwarnings("ignore", category=FutureWarning)
    rows, ratios = [], []
    for name in SETS:
        # The best of three leaves out UMAP's compilation. Without a seed it runs on all cores.
        theirs, ours = in_turns([partial(e.fit, *arrays(data, name)) for e in (UMAP(), mcda.MCDAMap())], 3, 0.2)
        ratios.append(ours / theirs)
        rows.append([name, f"{theirs:.2f} s", f"{ours:.2f} s", f"{ratios[-1]:.2f}x"])
    rows.append(["geometric mean", "", "", f"{gmean(ratios):.2f}x"])
    table("Time of the map", ["set", "supervised UMAP", "map", "ratio"], rows)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        header = ["2,000 rows", "20,000 rows", "grew", "peak memory of the process"]
        table("The map of 400 features and 20 classes", header, [pool.submit(growth).result()])
