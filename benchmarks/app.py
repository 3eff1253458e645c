"""The app in Chromium: from a user's action to the changed plot. Browser and server share the machine."""

import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.common import photo_zip, seconds, table
from benchmarks.reading import csv
from tests.browser import PANELS, chromium, serve, settle, upload, visit, wait_for_panels

COMMAND = sys.executable, "-m", "mcda", "app", "--no-browser", "--port"
MCDA = ".st-key-linked-square-mcda .js-plotly-plot"
# Timed inside the page: from the user's event to the frame after every chart that changes has been redrawn.
_WATCH = """selector => {
    const state = () => [...document.querySelectorAll(selector)].map(plot => plot._fullData
        ? JSON.stringify(plot._fullData.map(trace => [trace.x?.[0], trace.x?.length]))
        : "").join();
    const before = state();
    window.watched = new Promise(resolve => {
        let began, changed, last = before;
        for (const name of ["keydown", "pointerdown"]) addEventListener(name, () => began = performance.now(), true);
        const look = () => {
            const now = performance.now();
            if (began && state() !== last) [changed, last] = [now, state()];
            changed && now - changed > 700 ? resolve((changed - began) / 1000) : requestAnimationFrame(look);
        };
        look();
    });
}"""


def answer_time(page: Any, selector: str, act: Callable[[], Any]) -> float:
    settle(page)
    page.evaluate(_WATCH, selector)
    act()
    return page.evaluate("window.watched")


def spread(times: list[float]) -> str:
    return f"{np.median(times):.2f} s (slowest of {len(times)}: {max(times):.2f} s)"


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


def opened(browser: Any, url: str) -> tuple[Any, float]:
    page = visit(browser, url)
    wait_for_panels(page, 4, 400)
    return page, page.evaluate("performance.now()") / 1000


def uploaded(page: Any, path: Path, n_panels: int, n_points: int) -> float:
    settle(page)
    began = time.perf_counter()
    upload(page, path)
    wait_for_panels(page, n_panels, n_points)
    return time.perf_counter() - began


def slide(page: Any, selector: str, slider: int = 0, key: str = "ArrowRight") -> list[float]:
    press = partial(page.get_by_role("slider").nth(slider).press, key)
    return [answer_time(page, selector, press) for _ in range(5)]


def explore(browser: Any, folder: Path) -> Iterator[list[str]]:
    with serve(*COMMAND) as (url, server), peak_memory(server.pid) as peak:
        page, first = opened(browser, url)
        yield ["opening the page, a started server's first visitor", f"{first:.2f} s"]
        yield [
            "the zip of 210 photos, from upload to four plots",
            f"{uploaded(page, folder / 'photos.zip', 4, 210):.2f} s",
        ]
        yield ["moving the gamma slider on them", spread(slide(page, MCDA))]
        yield ["the server's peak memory meanwhile", peak()]
        page.context.close()
        later = []
        for _ in range(3):
            page, took = opened(browser, url)
            later.append(took)
            page.context.close()
        yield ["opening the page, later visitors with an empty browser cache", spread(later)]

        page = opened(browser, url)[0]
        again = []
        for _ in range(3):
            settle(page)
            page.reload()
            wait_for_panels(page, 4, 400)
            again.append(page.evaluate("performance.now()") / 1000)
        yield ["opening the page again, with the browser's cache", spread(again)]
        yield [
            "a CSV of 20,000 rows, from upload to three plots",
            f"{uploaded(page, folder / 'large.csv', 3, 20_000):.2f} s",
        ]
        page.wait_for_selector(PANELS + "[data-linked]")
        settle(page)
        box, moves = page.locator(MCDA).bounding_box(), iter(np.linspace(0.4, 0.6, 20))

        def hover() -> None:
            page.mouse.move(box["x"] + next(moves) * box["width"], box["y"] + box["height"] / 2)
            page.evaluate("new Promise(requestAnimationFrame)")

        yield ["hovering among those points, to the next frame", f"{1000 * seconds(hover, 20, 0.1):.0f} ms"]
        page.context.close()


def bare_streamlit(browser: Any, folder: Path) -> Iterator[list[str]]:
    """What the framework alone takes to show one chart: no app on it can open sooner."""
    (folder / "bare.py").write_text('import streamlit as st\nst.plotly_chart({"data": [{"y": [1, 2]}]})')
    flags = "--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port"
    with serve(sys.executable, "-m", "streamlit", "run", folder / "bare.py", *flags) as (url, _):
        times = []
        for _ in range(4):
            page = visit(browser, url)
            page.wait_for_selector(".js-plotly-plot .point")
            times.append(page.evaluate("performance.now()") / 1000)
            page.context.close()
    yield ["for scale: a two-line Streamlit app with one chart, empty cache", spread(times[1:])]


def classroom(browser: Any, folder: Path) -> Iterator[list[str]]:
    with serve(*COMMAND) as (url, server), peak_memory(server.pid) as peak:
        pages = [opened(browser, url)[0] for _ in range(10)]
        began = time.perf_counter()
        for page in pages:
            upload(page, folder / "photos.zip")
        for page in pages:
            wait_for_panels(page, 4, 210)
        yield [
            "ten visitors upload the photos at once: all have four plots after",
            f"{time.perf_counter() - began:.1f} s",
        ]
        for page in pages:
            settle(page)
        yield ["the server's peak memory with ten visitors", peak()]
        for page in pages:
            page.context.close()


def lessons(browser: Any) -> Iterator[list[str]]:
    charts = ".chart"
    with serve(*COMMAND) as (url, _):

        def lesson(number: int) -> Any:
            page = visit(browser, f"{url}/lessons?lesson={number}")
            page.wait_for_selector(charts + " .trace")
            return page

        for number, slider, name in (
            (1, 0, "far class"),
            (1, 1, "angle"),
            (2, 0, "samples"),
            (2, 1, "features"),
            (4, 0, "gamma"),
        ):
            yield [f"lesson {number}, {name}", spread(slide(page := lesson(number), charts, slider))]
            page.context.close()
        page = lesson(3)
        clicks = [
            page.get_by_text(name, exact=True).click for name in ("Reveal the held-out points", "Real", "Shuffled")
        ]
        yield ["lesson 3, reveal and labels", spread([answer_time(page, charts, click) for click in clicks])]
        page.context.close()

        page, times = lesson(5), []
        for digit in "01247":
            page.get_by_role("combobox").press("Backspace")
            settle(page)
            page.get_by_role("combobox").fill(digit)
            times.append(answer_time(page, charts, page.get_by_role("option", name=digit, exact=True).click))
        yield ["lesson 5, another digit", spread(times)]


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        (folder / "photos.zip").write_bytes(photo_zip(data))
        (folder / "large.csv").write_bytes(csv(20_000, 20))
        table("Explore", ["what", "measured"], chain(explore(browser, folder), bare_streamlit(browser, folder)))
        table("A classroom", ["what", "measured"], classroom(browser, folder))
        table("A lesson's controls", ["control", "answers in"], lessons(browser))
