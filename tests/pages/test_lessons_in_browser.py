"""The lessons that one handles. What the browser works out is checked against the Python solvers."""

import re

import numpy as np
from playwright.sync_api import expect

from mcda.lessons.findings import Collision
from tests.browser import NEEDS_CHROMIUM, drag, settle

pytestmark = NEEDS_CHROMIUM


def test_the_opener_finds_the_null_space_and_one_more_point_takes_it_away(open_page):
    page = open_page("/lessons")
    start = page.locator(".opener").evaluate("host => host.line")
    drag(page, page.locator(".knob"), (0.5, 0.5), (-2, -3))
    assert page.locator(".opener").evaluate("host => host.line") != start
    page.get_by_role("button", name="Show me").click()
    expect(page.locator(".status")).to_contain_text("this line is the null space")
    expect(page.get_by_text("is 0.00 wide")).to_have_count(2)
    page.get_by_text("Add one point").click()
    settle(page)
    page.get_by_role("button", name="Show me").click()
    expect(page.locator(".status")).to_contain_text("they are not dots")
    expect(page.get_by_text("is 0.00 wide")).to_have_count(0)


def test_dragged_means_give_the_solvers_objectives_and_lines(open_page):
    page = open_page("/lessons?lesson=1")
    for code, to in ((2, (-1, -2)), (0, (2, -1)), (1, (0, 2.5))):
        before = sum(page.received)
        drag(page, page.locator(f".class-{code}"), (0.5, 0.5), to, release=False)
        means, solutions = page.locator(".collision").evaluate("host => [host.means, host.solutions]")
        assert sum(page.received) == before
        page.mouse.up()
        lesson = Collision(means=np.array(means))
        curves = lesson.averages(np.linspace(-90, 90, 1801))
        for solution, curve, picture in zip(solutions, curves, (lesson.nlda, lesson.mcda), strict=True):
            np.testing.assert_allclose(solution["values"], curve, atol=1e-9)
            placed = lesson.along(solution["best"])
            np.testing.assert_allclose(np.abs(placed - placed[:, None]), picture.distances, atol=0.01)
        settle(page)
    assert open_page("/lessons?" + page.url.partition("?")[2]).locator(".collision").evaluate("h => h.means") == means


def test_the_curve_is_dragged_and_back_and_forward_step_through_the_lessons(open_page):
    page = open_page("/lessons?lesson=2")
    drag(page, page.locator(".learning svg"), (0.3, 0.5), (0.9, 0.5))
    expect(page.get_by_text("NLDA does not exist")).to_be_visible()
    page.get_by_role("button", name="Forward").click()
    expect(page.locator("h2")).to_contain_text("three spots")
    settle(page)
    page.go_back()
    expect(page.get_by_text("NLDA does not exist")).to_be_visible()
    page.go_forward()
    expect(page).to_have_url(re.compile("lesson=3"))
    expect(page.locator("h2")).to_contain_text("three spots")


def test_the_digits_themselves_are_drawn(open_page):
    page = open_page("/lessons?lesson=5")
    page.wait_for_function(
        "[...document.querySelectorAll('.canvas')].filter(c => c.scatter.tiles.length > 9).length == 4"
    )
    assert page.locator(".canvas").count() == 4
