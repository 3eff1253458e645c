"""Timing what a user does, inside the browser."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import psutil

COMMAND = sys.executable, "-m", "mcda", "app", "--no-browser", "--port"
_WATCH = """([event, reading]) => {
    const state = new Function(`return ${reading}`);
    window.watched = new Promise((resolve, reject) => addEventListener(event, ({timeStamp: began}) => {
        const before = state();
        const look = () => {
            if (state() !== before) setTimeout(() => resolve((performance.now() - began) / 1000));  // once painted
            else if (performance.now() - began > 20000) reject(new Error(`${reading} did not change`));
            else requestAnimationFrame(look);
        };
        requestAnimationFrame(look);
    }, {capture: true, once: true}));
}"""


def answer_time(page: Any, event: str, reading: str, act: Callable[[], Any]) -> float:
    """From the ``event`` that ``act`` causes, to the end of the first frame in which the script ``reading`` differs."""
    page.evaluate(_WATCH, [event, reading])
    act()
    return page.evaluate("window.watched")


def spread(times: list[float]) -> str:
    return f"{1000 * np.median(times):,.0f} ms (slowest of {len(times)}: {1000 * max(times):,.0f})"


@contextmanager
def peak_memory(pid: int) -> Iterator[Callable[[], str]]:
    peak, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            peak[0] = max(peak[0], psutil.Process(pid).memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield lambda: f"{peak[0] / 1e6:.0f} MB"
    finally:
        done.set()
