"""The app in Chromium, against a real server."""

import re
import runpy
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import mcda
from mcda.evaluation import Study
from mcda.samples import APP_FOLDER, SAMPLES
from tests import naive
from tests.browser import NEEDS_CHROMIUM, PANELS, chromium, serve, settle, upload, visit, wait_for_panels
from tests.helpers import image_files, table_csv, zipped

pytestmark = NEEDS_CHROMIUM
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server():
    with serve(sys.executable, "-m", "mcda", "app", "--no-browser", "--port") as (url, _):
        yield url


@pytest.fixture
def open_page(browser, server):
    faults = []

    def open_page(path="/?sample=wine", url=server):
        page = visit(browser, url + path)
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


def drawn(page, method):
    """The panel's points by row, as the browser holds them."""
    points = page.locator(f".st-key-linked-square-{method} .js-plotly-plot").evaluate(
        "plot => plot._fullData.flatMap(t => (t.customdata ?? []).map((row, i) => [row, t.x[i], t.y[i]]))"
    )
    return np.array(sorted(points))[:, 1:]


def middle(node):
    box = node.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def linked(page, n_panels):
    settle(page)
    expect(page.locator(PANELS + "[data-linked]")).to_have_count(n_panels)


def test_a_second_upload_stays_and_a_bad_one_can_be_taken_back(open_page, write):
    page = open_page()
    for name, n in (("first.csv", 60), ("second.csv", 72)):
        upload(page, write(name, table_csv(*naive.blobs(n, 4, 3))))
        wait_for_panels(page, 3, n)
        settle(page)
    page.get_by_role("tab", name="Data", exact=True).click()
    settle(page)
    expect(page.locator("h2")).to_have_text("second.csv")
    upload(page, write("empty.csv", "\n"))
    page.get_by_role("button", name="Back to second").click()
    wait_for_panels(page, 3, 72)
    expect(page.get_by_role("tab", name="Data", exact=True)).to_have_attribute("aria-selected", "true")


def test_a_zip_and_a_csv_give_the_librarys_pictures(open_page, write):
    page = open_page()
    for path, n_panels in ((write("i.zip", zipped(image_files())), 4), (write("t.csv", table_csv(*naive.blobs())), 3)):
        study = Study(mcda.load(path))
        upload(page, path)
        wait_for_panels(page, n_panels, len(study.X))
        for method in ("pca", "lda", "mcda"):
            np.testing.assert_allclose(drawn(page, method), study.picture(method).coordinates, rtol=1e-3, atol=1e-3)
    expect(page.get_by_text("NLDA does not apply here")).to_be_visible()


def test_a_folder_upload_and_a_corrected_class(open_page, write, tmp_path):
    for name, content in image_files(each=4).items():
        write(f"pets/{name}", content)
    page = open_page()
    page.get_by_text("Or a whole folder").click()
    page.locator('[class*="st-key-folder"] input[type=file]').set_input_files(tmp_path / "pets")
    wait_for_panels(page, 4, 12)
    page.get_by_role("tab", name="Data", exact=True).click()
    settle(page)
    grid = page.locator(".dvn-scroller")
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 60, "y": 50})
    page.locator(".gdg-input").fill("newt")
    page.keyboard.press("Enter")
    expect(page.locator("div.legend")).to_contain_text("newt")


def test_hover_shows_the_image_and_marks_it_everywhere_without_the_server(open_page, write):
    page = open_page()
    upload(page, write("i.zip", zipped(image_files())))
    wait_for_panels(page, 4, 24)
    linked(page, 4)
    page.context.set_offline(True)
    page.locator(".st-key-linked-square-pca .point").first.hover(force=True)
    expect(page.locator(".mcda-ring")).to_have_count(4)
    (row,) = {int(ring.get_attribute("data-row")) for ring in page.locator(".mcda-ring").all()}
    ring, points = page.locator(".mcda-ring").first, page.locator(".st-key-linked-square-pca .point").all()
    assert min(np.linalg.norm(middle(ring) - middle(point)) for point in points) < 2
    expect(page.locator(".mcda-card")).to_contain_text(list(image_files())[row])
    assert page.locator(".mcda-card img").evaluate("image => image.decode().then(() => image.naturalWidth)") == 120


def test_a_lasso_selects_in_every_panel_and_downloads(open_page):
    page = open_page()
    linked(page, 3)
    box = page.locator(".st-key-linked-square-lda .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 3, box["y"] + 30)
    page.mouse.down()
    for across, down in ((0.4, 0.1), (0.4, 0.98), (0.02, 0.98), (0.02, 0.15)):
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=5)
    page.mouse.up()
    expect(page.get_by_text(re.compile(r"\d+ rows selected"))).to_be_visible()
    selected = (
        "plot => plot.data.flatMap(t => (t.selectedpoints ?? []).map(i => t.customdata[i])).sort((a, b) => a - b)"
    )
    rows, *others = (plot.evaluate(selected) for plot in page.locator(PANELS).all())
    assert others == [rows, rows]
    x = drawn(page, "lda")[:, 0]
    assert 20 < len(rows) < 120
    assert x[rows].max() < np.median(x) + x.std()
    assert (pd.read_csv(download(page, "Download selection")).id - 1).tolist() == rows
    page.get_by_role("button", name="Clear selection").click()
    linked(page, 3)
    assert [plot.evaluate(selected) for plot in page.locator(PANELS).all()] == [[], [], []]


def download(page, label):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=label).click()
    return waiting.value.path()


def test_each_download_and_new_data(open_page, browser, tmp_path, monkeypatch, write):
    page = open_page("/?sample=wine&gamma=30")
    on_screen = drawn(page, "mcda")
    page.get_by_role("tab", name="Keep it").click()
    settle(page)

    assert {"c  MCDA", "cultivar 2"} <= set(ElementTree.parse(download(page, "SVG")).getroot().itertext())
    image = Image.open(download(page, "PNG"))
    assert image.width == 2125
    assert (np.asarray(image.convert("L")) < 200).mean() > 0.01
    assert "Doubtful labels" in download(page, "Report (HTML)").read_text(encoding="utf-8")

    offline = browser.new_context(offline=True).new_page()
    offline.goto(write("pictures.html", download(page, "Web page (HTML)").read_bytes()).as_uri())
    expect(offline.locator(".scatterlayer .point")).to_have_count(3 * 178)

    coordinates = pd.read_csv(download(page, "Coordinates (CSV)"))
    np.testing.assert_allclose(coordinates[["MCDA_dim1", "MCDA_dim2"]], on_screen, atol=1e-5)
    held, scores = coordinates[coordinates.role == "held out"], pd.read_csv(download(page, "Scores (CSV)"), index_col=0)
    assert scores.held_out_accuracy["PCA"] == pytest.approx((held.PCA_predicted == held.label).mean())

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["pictures.py"])
    again = runpy.run_path(str(download(page, "Script (Python)")))["pictures"][-1]
    np.testing.assert_allclose(again.coordinates, on_screen, atol=1e-4)
    np.testing.assert_array_equal(Image.open("pictures.png"), image)

    saved = write("model.npz", download(page, "Model file (npz)").read_bytes())
    np.testing.assert_allclose(mcda.load_model(saved).transform(mcda.load(SAMPLES["wine"].path)), on_screen, atol=1e-5)

    page = open_page("/?sample=penguins")
    page.get_by_role("tab", name="New data").click()
    new = pd.read_csv(SAMPLES["wine"].path)[::60]
    for zone, path in (("model", saved), ("new", write("new.csv", new.iloc[:, -2::-1].to_csv(index=False)))):
        page.locator(f'[class*="st-key-{zone}-"] input[type=file]').set_input_files(path)
        settle(page)
    predictions = pd.read_csv(download(page, "Predictions (CSV)"))
    assert predictions.label.tolist() == new.cultivar.tolist()
    np.testing.assert_allclose(predictions[["dim1", "dim2"]], on_screen[::60], atol=1e-5)


def test_names_stay_text(open_page, write):
    names = ["<img src=x onerror=alert(1)>", "**b** [l](http://x.test) :red[r]", "$x$ www.x.test :smile:"]
    X, y = naive.blobs(30, 2, 3)
    frame = pd.DataFrame(X, columns=["a", names[0]]).assign(
        **{names[1]: "text", names[2]: "text"}, label=np.array(names)[y]
    )
    page = open_page()
    upload(page, write("_t_ `i`.csv", frame.to_csv(index=False)))
    wait_for_panels(page, 3, 30)
    linked(page, 3)
    expect(page.locator("h2")).to_have_text("_t_ `i`.csv")
    page.locator(".st-key-linked-square-pca .point").first.hover(force=True)
    expect(page.locator(".mcda-card")).to_contain_text(names[0])
    assert all(name in page.locator("div.legend").inner_text() for name in names)
    assert all(name in page.locator(".st-key-alerts").inner_text().replace("\u2060", "") for name in names[1:])
    for tab in ("What drives it?", "Data"):
        page.get_by_role("tab", name=tab, exact=True).click()
        settle(page)
        assert page.locator('[data-testid="stMain"] :is(a[href*="x.test"], img[src="x"], .katex)').count() == 0


def test_a_lessons_link_works_as_the_first_request_to_a_cold_server(open_page):
    command = sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port"
    with serve(*command, cwd=APP_FOLDER) as (url, _):
        page = open_page("/lessons?lesson=1&far=2", url)
        assert [link.inner_text().split()[-1] for link in page.get_by_test_id("stTopNavLink").all()] == [
            "Explore",
            "Lessons",
            "Compare",
        ]
        width = "plot => Math.max(...plot._fullData[0].x) - Math.min(...plot._fullData[0].x)"
        nlda = page.locator(".st-key-tall-half-NLDA .js-plotly-plot")
        assert nlda.evaluate(width) == pytest.approx(2)
        page.get_by_role("slider").first.press("ArrowRight")
        expect(page).to_have_url(re.compile(r"/lessons\?.*far=2\.25"))
        settle(page)
        assert nlda.evaluate(width) == pytest.approx(2.25)


def test_the_replay_plays(open_page):
    page = open_page("/lessons?lesson=4&replay=1&power=2")
    step = "document.querySelector('.st-key-tall-replay .js-plotly-plot')._fullData[1].x[0]"
    expect(page.get_by_text("▶ Play")).to_be_visible()
    last = page.evaluate(step)
    page.get_by_text("▶ Play").click(force=True)
    page.wait_for_function(f"{step} < {last}")
    page.wait_for_function(f"{step} == {last}")
    assert last > 5


def test_compare_stops_and_continues(open_page):
    page = open_page("/compare")
    page.get_by_role("radio", name="The paper's").click()
    settle(page)
    page.get_by_role("button", name="Run the comparison").click()
    expect(page.get_by_text("So far")).to_be_visible()
    page.locator(".st-key-stop-ranking button").click()
    expect(page.get_by_text(re.compile(r"Stopped after \d+ of 65 fits"))).to_be_visible()
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text("scores highest of the projections")).to_be_visible(timeout=120_000)
    settle(page)
    folds = pd.read_csv(download(page, "Every fold (CSV)"))
    assert (len(folds), len(folds.drop_duplicates(["method", "fold"]))) == (65, 65)
    ranking = pd.read_csv(download(page, "Ranking (CSV)"), index_col="method")
    assert ranking.accuracy["MCDA"] == pytest.approx(folds[folds.method == "MCDA"].accuracy.mean())


def test_without_plotly_in_the_window_plain_charts_are_drawn(browser, server):
    page = browser.new_page()
    page.add_init_script("Object.defineProperty(window, 'Plotly', {get() {}, set() {}})")
    page.goto(server + "/?sample=wine")
    expect(page.locator('[class*="st-key-plain-linked-square"] .scatterlayer .point')).to_have_count(3 * 178)
    page.close()


def test_the_app_starts_beside_another_package_named_pages(open_page, write, tmp_path, monkeypatch):
    write("site/pages/__init__.py", "")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    with serve(sys.executable, "-m", "mcda", "app", "--no-browser", "--port", cwd=tmp_path) as (url, _):
        expect(open_page(url=url).locator(PANELS)).to_have_count(3)


def test_a_role_changes_with_one_click_and_a_leak_is_left_out_with_one(open_page, write):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(60, 3)), columns=["a", "b", "score"]).assign(ward=rng.choice(["x", "y"], 60))
    page = open_page()
    upload(
        page,
        write(
            "t.csv",
            frame.assign(grade=np.where(frame.score > 0, "hi", "lo"), town=rng.choice([*"pq"], 60)).to_csv(index=False),
        ),
    )
    page.get_by_role("radiogroup", name="Role of grade").get_by_role("radio", name="label").click()
    wait_for_panels(page, 3, 60)
    page.get_by_role("button", name="Leave out score").click()
    expect(page.get_by_text("2 classes · 2 features")).to_be_visible()
    page.get_by_role("tab", name="Data", exact=True).click()
    page.get_by_role("radiogroup", name="Role of ward").get_by_role("radio", name="feature").click()
    expect(page.get_by_text("2 classes · 4 features")).to_be_visible()
