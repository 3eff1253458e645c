import io
import re
from html import unescape
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from mcda.evaluation import Study
from mcda.export.report import report_html
from mcda.plots import Look, paper_figure
from mcda.plots.paper import figure_bytes
from mcda.plots.style import class_style
from tests import naive
from tests.helpers import dataset


def drawn(n_classes, names=None, methods=("pca", "lda", "mcda")):
    X, y = naive.blobs(max(60, 6 * n_classes), 8, n_classes)
    study = Study(dataset(X, np.array(names or [f"the class number {k}" for k in range(n_classes)])[y]))
    return study, [study.picture(method) for method in methods]


@pytest.mark.parametrize("width_mm", [89, 180])
def test_forty_classes_have_a_whole_legend_inside_a_figure_of_the_width_asked(width_mm):
    study, pictures = drawn(40)
    figure = paper_figure(study, pictures, width_mm=width_mm)
    image = Image.open(io.BytesIO(figure_bytes(figure, "png")))
    assert (image.width, image.info["dpi"][0]) == pytest.approx((width_mm / 25.4 * 300, 300), abs=1)
    (legend,) = figure.legends
    assert [text.get_text() for text in legend.get_texts()] == [*study.data.classes, "held out"]
    box = legend.get_window_extent()
    assert box.x0 >= 0 <= box.y0 < box.y1 <= min(axes.get_tightbbox().y0 for axes in figure.axes)
    assert len({class_style(code)[0] for code in range(40)}) == 40


def test_panels_are_lettered_axes_named_and_names_stay_text():
    names = ["_under", "$5 or $6", "<b>&"]
    svg = figure_bytes(paper_figure(*drawn(3, names), Look(ellipses=True)), "svg")
    texts = set(ElementTree.fromstring(svg).itertext())
    assert {*names, "a  PCA", "c  MCDA"} <= texts
    assert any(re.fullmatch(r"PC 1 \(\d+% of variance\)", text) for text in texts)
    assert svg.count(b'id="ellipse-') == 9
    assert figure_bytes(paper_figure(*drawn(2)), "pdf").startswith(b"%PDF")


def test_the_report_has_every_part_loads_nothing_and_keeps_names_as_text():
    study, pictures = drawn(3, ["<script>alert(1)</script>", "b", "c"])
    study.data.notes.append("A <i>guess</i>.")
    page = report_html(study, pictures)
    assert re.findall(r"<h2>(\w+)", page) == ["Pictures", "Evidence", "Each", "Features", "Doubtful", "How", "Methods"]
    assert not re.search(r'<script|<i>|(src|href)="(?!data:)', page)
    assert all(words in unescape(page) for words in ("A <i>guess</i>.", "scikit-learn 1.", "Zheng, S.", "95% Wilson"))
