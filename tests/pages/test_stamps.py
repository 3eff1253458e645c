import numpy as np
import pytest

from mcda.plots import web
from tests.browser import NEEDS_CHROMIUM

pytestmark = NEEDS_CHROMIUM

PAINT = """([kind, marks]) => {
    const pen = Object.assign(document.createElement("canvas"), { width: 90, height: 60 }).getContext("2d");
    Object.assign(pen, { fillStyle: "#fff" }).fillRect(0, 0, 90, 60);
    const stamps = new { SheetStamps, CanvasStamps }[kind](pen);
    for (const [look, x, y, opacity] of marks) stamps.stamp(sprite(...look), x, y, opacity);
    stamps.finish();
    return [...pen.getImageData(0, 0, 90, 60).data];
}"""


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        page = context.new_page()
        page.add_script_tag(content=web.source(*web.SCATTER))
        yield page


def test_a_sheet_blends_markers_as_the_browser_does(page):
    rng = np.random.default_rng(0)
    looks = [["#d55e00", "circle", "filled", 6], ["#0072b2", "star", "hollow", 9], ["#009e73", "square", "#111", 5]]
    places = rng.uniform([-8, -8], [98, 68], (150, 2)).tolist()  # some hang over each edge
    marks = [[looks[i % 3], x, y, 0.12 if i < 60 else 1] for i, (x, y) in enumerate(places)]
    ours, browsers = (np.array(page.evaluate(PAINT, [kind, marks])) for kind in ("SheetStamps", "CanvasStamps"))
    assert (browsers < 200).mean() > 0.1
    np.testing.assert_allclose(ours, browsers, atol=4)


def test_a_browser_that_hides_its_pixels_stamps_for_itself(page):
    chosen = "stampsFor(document.createElement('canvas').getContext('2d'), 20000).constructor.name"
    assert page.evaluate(chosen) == "SheetStamps"
    page.evaluate(
        "() => { CanvasRenderingContext2D.prototype.getImageData ="
        " (x, y, width, height) => ({ width, height, data: new Uint8ClampedArray(4 * width * height).fill(77) }); }"
    )
    assert page.evaluate(chosen) == "CanvasStamps"
