import sys

import pytest
from playwright.sync_api import expect

from tests.browser import chromium, serve, settle, traffic

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    # Without a graphics card, plain compositing is quicker than an emulated card.
    with chromium("--disable-gpu-compositing") as browser:
        yield browser


@pytest.fixture(scope="module")
def server():
    with serve(sys.executable, "-m", "mcda", "app", "--no-browser", "--port") as (url, _):
        yield url


@pytest.fixture
def open_page(browser, server):
    faults = []

    def open_page(path="/?sample=wine", url=server):
        page = browser.new_context(viewport={"width": 1366, "height": 900}).new_page()
        page.set_default_timeout(60_000)
        page.received = traffic(page)
        page.goto(url + path)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: faults.append("a script in the data ran"))
        page.on("request", lambda r: r.url.startswith((url, "blob:", "data:")) or faults.append(r.url))
        page.wait_for_selector("h2")
        settle(page)
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert not faults
