"""No old answer may look current. Errors are made by breaking something that the drawing calls."""

import pytest
from playwright.sync_api import expect

from scripts import browser as tools
from scripts.browser import charted, settle, type_into

BREAK = """([owner, name]) => {
    const target = eval(owner), real = target[name]
    target[name] = () => { throw new Error("broken on purpose") }
    window.mend = () => { target[name] = real }
}"""
SOURCE = "Bokeh.Models.ColumnDataSource.prototype"
FIGURE_VIEW = "Bokeh.require('models/plots/plot_canvas').PlotView.prototype"


@pytest.fixture
def page(chromium):
    page, errors = tools.new_page(chromium, reduced_motion="reduce"), []
    page.on("pageerror", lambda error: errors.append(error.message))
    yield page
    page.context.close()
    assert set(errors) == {"broken on purpose"}


def assert_veiled(page, old, veiled=True):
    if veiled:  # a plot that cannot be painted never settles
        page.evaluate("async () => { while (!await serverIsDone()); }")
    else:
        settle(page)
    message = page.get_by_role("alert").filter(has_text="could not be drawn")
    expect(message).to_have_count(int(veiled))
    expect(page.locator(old)).to_have_css("opacity", "0.2" if veiled else "1")


def test_values_that_hash_alike_are_different_walks(visit):
    typed, linked = visit("?v=1&n=5000&a=-2"), visit("?v=1&n=5000&a=-1")
    settle(typed)
    type_into(typed, "a value", "-1")
    for page in (typed, linked):
        settle(page)
    for part in (".headline", ".counter", ".sentence"):
        assert typed.locator(part).inner_text() == linked.locator(part).inner_text()


def test_a_walk_is_veiled_until_the_next_good_answer(page, server):
    page.goto(f"{server.url}?v=1&n=2000")
    settle(page)
    good = page.locator(".headline").inner_text(), charted(page, "slice:y", "estimate")
    # In reading the scene, in half of the drawing, and in Bokeh's own painting.
    for fault in (["window", "atob"], [SOURCE, "setv"], [FIGURE_VIEW, "_paint_levels"]):
        page.evaluate(BREAK, fault)
        type_into(page, "a value", "2")
        assert_veiled(page, ".explore")
        page.evaluate("mend()")
        page.evaluate("dispatchEvent(new Event('look-changed'))")  # redraws what is there
        assert_veiled(page, ".explore")
        page.locator(".knob", has=page.get_by_label("a value")).last.get_by_role("button").click()
        assert_veiled(page, ".explore", False)
        assert good == (
            page.locator(".headline").inner_text(),
            charted(page, "slice:y", "estimate"),
        )


def test_a_lesson_and_its_figure_are_veiled_until_the_next_good_answer(page, server):
    page.goto(f"{server.url}?tab=learn&lesson=crowding")
    settle(page)
    page.get_by_role("button", name="Just show me").click()
    dial = page.locator(".dial input").first
    page.evaluate(BREAK, [SOURCE, "setv"])
    dial.fill("1")
    page.evaluate("mend()")
    assert_veiled(page, ".figure > .plots")
    dial.fill("2")
    assert_veiled(page, ".figure > .plots", False)

    page.evaluate(BREAK, ["window", "atob"])
    page.get_by_label("Lesson", exact=True).select_option("bumps")
    assert_veiled(page, ".lesson-page")
    page.evaluate("mend()")
    page.get_by_label("Lesson", exact=True).select_option("window")
    assert_veiled(page, ".lesson-page", False)


def test_the_profiler_is_veiled_and_a_lost_message_stops_the_page(page, server):
    page.goto(f"{server.url}?v=1&data=sample&sample=concrete&tab=distribution")
    settle(page)
    page.evaluate(BREAK, ["SVGSVGElement.prototype", "replaceChildren"])
    type_into(page, "w: cement", "190")
    assert_veiled(page, ".plots")
    page.evaluate("mend()")
    type_into(page, "w: cement", "200")
    assert_veiled(page, ".plots", False)

    page.evaluate(BREAK, [SOURCE, "setv"])
    type_into(page, "w: cement", "210")
    stop = page.get_by_role("alertdialog", name="This page is out of date")
    with page.expect_navigation():
        stop.get_by_role("button", name="Reload").click()
    expect(page.get_by_label("w: cement")).to_have_value("210")
