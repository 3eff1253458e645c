"""Explore and the lessons in Chromium, which shares the machine with the server."""

import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.browsing import COMMAND, answer_time, spread
from benchmarks.common import photo_zip, table
from benchmarks.reading import csv
from tests.browser import chromium, serve, settle, upload, visit, wait_for_panels

_MCDA = "document.querySelector('.st-key-panel-mcda .canvas').scatter.scene.xy.slice(0, 8).join()"
_CONCLUSION = "document.querySelector('.verdict').textContent"


def opening(browser: Any, folder: Path) -> Iterator[list[str]]:
    """Against what the framework alone takes to show one chart. Each visitor has an empty cache."""
    (folder / "bare.py").write_text('import streamlit as st\nst.plotly_chart({"data": [{"y": [1, 2]}]})')
    flags = "--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port"
    bare_command = sys.executable, "-m", "streamlit", "run", folder / "bare.py", *flags
    with serve(*COMMAND) as (url, _), serve(*bare_command, cwd=folder) as (bare, _):

        def opened(address: str) -> float:
            page = visit(browser, address)
            if address == bare:
                page.wait_for_function("document.querySelector('.js-plotly-plot .point')")
            else:
                wait_for_panels(page, 4, 400)
            took = page.evaluate("performance.now()") / 1000
            settle(page)
            page.context.close()
            return took

        times = np.array([[opened(url), opened(bare)] for _ in range(6)])
    for title, (ours, theirs) in (("a server's first visitor", times[0]), ("later ones", np.median(times[1:], axis=0))):
        yield [title, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}x"]


def uploaded(page: Any, path: Path, n_panels: int, n_points: int) -> str:
    settle(page)
    began = time.perf_counter()
    upload(page, path)
    wait_for_panels(page, n_panels, n_points)
    return f"{time.perf_counter() - began:.1f} s"


def dragged(page: Any, selector: str, reading: str, step: float) -> str:
    settle(page)
    page.locator(selector).scroll_into_view_if_needed()
    box = page.locator(selector).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    moves = (partial(page.mouse.move, x + step * count, y) for count in range(1, 11))
    times = [answer_time(page, "pointermove", reading, move) for move in moves]
    page.mouse.up()
    return spread(times)


def explore(browser: Any, url: str, folder: Path) -> Iterator[list[str]]:
    page, slider = visit(browser, url), ".st-key-panel-mcda input[type=range]"
    wait_for_panels(page, 4, 400)
    yield ["the zip of 210 photos, from upload to four pictures", uploaded(page, folder / "photos.zip", 4, 210)]
    yield ["dragging gamma on them", dragged(page, slider, _MCDA, 6)]
    yield ["a CSV of 20,000 rows, from upload to three pictures", uploaded(page, folder / "large.csv", 3, 20_000)]
    yield ["dragging gamma on those", dragged(page, slider, _MCDA, 6)]
    page.context.close()


def lessons(browser: Any, url: str) -> Iterator[list[str]]:
    for number, host, handle, name in (
        (0, ".opener", ".knob", "turning the line"),
        (1, ".collision", ".class-2", "dragging a class"),
    ):
        page = visit(browser, f"{url}/lessons?lesson={number}")
        page.wait_for_selector(handle)
        yield [f"lesson {number}, {name}", dragged(page, handle, f"document.querySelector('{host}').innerHTML", -4)]
        page.context.close()
    for number, name in ((2, "samples"), (4, "gamma")):
        page, times = visit(browser, f"{url}/lessons?lesson={number}"), []
        page.wait_for_selector(".verdict")
        for _ in range(4):
            settle(page)
            times.append(
                answer_time(page, "keydown", _CONCLUSION, partial(page.get_by_role("slider").first.press, "ArrowRight"))
            )
        yield [f"lesson {number}, a step of the slider for {name}", spread(times)]
        page.context.close()


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        (folder / "photos.zip").write_bytes(photo_zip(data))
        (folder / "large.csv").write_bytes(csv(20_000, 20))
        table("Opening the page", ["who", "four pictures", "a two-line app", "ratio"], opening(browser, folder))
        with serve(*COMMAND) as (url, _):
            table("Handling", ["what", "measured"], [*explore(browser, url, folder), *lessons(browser, url)])
