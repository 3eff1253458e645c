"""A server and the system's Chromium, for the browser tests and the app's benchmark."""

import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

PANELS = '[class*="st-key-linked-square"] .js-plotly-plot'
_QUIET = ["--disable-background-networking", "--disable-component-update", "--enable-unsafe-swiftshader"]


def find_chromium():
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))
    return os.environ.get("MCDA_CHROMIUM") or next(filter(None, found), None)


NEEDS_CHROMIUM = [
    pytest.mark.browser,
    pytest.mark.skipif(not find_chromium(), reason="needs Chromium on PATH, or its path in MCDA_CHROMIUM"),
]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


@contextmanager
def serve(*command, cwd=None):
    """Run ``command`` with a free port as its last argument; yield its address and its process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    process = subprocess.Popen([*map(str, command), str(port)], cwd=cwd, stdout=subprocess.DEVNULL)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(600):
            try:
                direct.open(f"http://127.0.0.1:{port}/_stcore/health", timeout=5).close()
                break
            except OSError:
                assert process.poll() is None, "the server did not start"
                time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


def visit(browser, url):
    page = browser.new_context(viewport={"width": 1366, "height": 900}).new_page()
    page.set_default_timeout(60_000)
    page.goto(url)
    return page


def wait_for_panels(page, n_panels, n_points):
    """Until that many panels each hold that many samples."""
    page.wait_for_function(
        """([selector, panels, points]) => {
            const plots = [...document.querySelectorAll(selector)];
            const count = plot => plot._fullData.reduce((sum, trace) => sum + (trace.customdata?.length ?? 0), 0);
            return plots.length === panels && plots.every(plot => plot._fullData && count(plot) === points);
        }""",
        arg=[PANELS, n_panels, n_points],
    )


def settle(page):
    page.wait_for_timeout(400)
    page.wait_for_selector('[data-test-script-state="notRunning"]')
    page.wait_for_timeout(400)


def upload(page, path):
    page.locator('[class*="st-key-files"] input[type=file]').set_input_files(path)
