import pytest

from scripts.browser import settle

_PLACE = """([name, x, y]) => {
    const view = [...Bokeh.index.all_views()].find((view) => view.model.name === name)
    view.el.scrollIntoView({block: "center"})
    const {left, top} = view.el.getBoundingClientRect()
    return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
}"""


def click(page, plot, x, y):
    settle(page)
    page.mouse.click(*page.evaluate(_PLACE, [plot, x, y]))


def test_a_click_sets_the_slider_in_tuning_and_moves_w_in_the_map(visit):
    page = visit("?n=5000&view=tuning")
    page.get_by_text("Click a plot to set a.").wait_for()
    click(page, "sweep:0", 50, 0)
    page.wait_for_url(lambda url: "a=3" in url)
    assert float(page.get_by_label("a value").input_value()) == 3

    page.get_by_role("button", name="Map", exact=True).click()
    page.get_by_text("x2 is irrelevant").wait_for()
    click(page, "map:1", 0.8, 0.5)
    page.wait_for_url(lambda url: "w.x2=" in url)
    settle(page)
    assert float(page.get_by_label("w: x2").input_value()) == pytest.approx(2.1, abs=0.4)
