"""Take the screenshots in docs/images again: ``python -m docs.screenshots``."""

import io
import sys
from pathlib import Path
from typing import Any

from PIL import Image

from tests.browser import PANELS, chromium, serve, settle, visit

IMAGES = Path(__file__).parent / "images"


def save(what: Any, name: str) -> None:
    IMAGES.mkdir(exist_ok=True)
    image = Image.open(io.BytesIO(what.screenshot())).convert("RGB")
    image.save(IMAGES / f"{name}.png", optimize=True)


def show(browser: Any, url: str, height: int, ready: str) -> Any:
    page = visit(browser, url)
    page.set_viewport_size({"width": 1366, "height": height})
    page.wait_for_selector(ready)
    settle(page)
    return page


def press(page: Any, role: str, name: str) -> None:
    page.get_by_role(role, name=name, exact=role == "radio").click()
    settle(page)
    settle(page)


if __name__ == "__main__":
    with serve(sys.executable, "-m", "mcda", "app", "--no-browser", "--port") as (url, _), chromium() as browser:
        page = show(browser, url, 1150, PANELS + "[data-linked]")
        save(page, "explore")

        page.set_viewport_size({"width": 1366, "height": 1500})
        for role, name in (("tab", "Can I believe it?"), ("button", "Run the test")):
            press(page, role, name)
        save(page.get_by_test_id("stTabs"), "belief")

        save(show(browser, f"{url}/lessons", 740, ".chart .trace"), "lesson")
        page = show(browser, f"{url}/compare", 900, "h2")
        for role, name in (("radio", "2"), ("button", "Run the comparison")):
            press(page, role, name)
        save(page, "compare")
