import pytest
from playwright.sync_api import expect

from scripts.browser import charted, settle

_PLACE = """(el, [x, y]) => {
    el.scrollIntoView({block: "center"})
    const {left, top} = el.getBoundingClientRect(), {x_scale, y_scale} = el.chart.view.frame
    return [left + x_scale.compute(x), top + y_scale.compute(y)]
}"""


def click(page, plot, x, y):
    settle(page)
    page.mouse.click(*page.locator(f'[data-chart="sweep:{plot}"]').evaluate(_PLACE, [x, y]))


def test_a_click_sets_the_slider_in_tuning_and_moves_w_in_the_map(visit):
    page = visit("?n=5000&view=tuning")
    page.get_by_text("Click a plot to set a.").wait_for()
    click(page, "bandwidths", 50, 0)
    page.wait_for_url(lambda url: "a=3" in url)
    assert float(page.get_by_label("a value").input_value()) == 3

    page.get_by_role("button", name="Map", exact=True).click()
    page.get_by_text("x2 does not matter").wait_for()
    click(page, "estimate", 0.8, 0.5)
    page.wait_for_url(lambda url: "w.x2=" in url)
    settle(page)
    assert float(page.get_by_label("w: x2").input_value()) == pytest.approx(2.1, abs=0.4)
    page.get_by_label("Across").locator("visible=true").select_option("y")
    expect(page.get_by_label("Up", exact=True).locator("visible=true")).to_have_value("x2")


def test_rates_along_n_follow_and_a_click_on_them_sets_n(visit):
    page = visit("?n=2000&d1=1&view=tuning")
    page.get_by_role("group", name="Setting").get_by_role("button", name="n").click(timeout=20_000)
    page.wait_for_url(lambda url: "sweep=n" in url)
    settle(page)
    assert max(charted(page, "sweep:rates", "narrowed")["right"]) == 8.5  # the last of nine sizes
    click(page, "rates", 3, 0.3)
    page.wait_for_url(lambda url: "n=5000" in url)


@pytest.mark.parametrize(
    ("query", "said", "unsaid"),
    [("example=a&stop=1/n", "resists at", "missed"), ("example=c", "is narrow too", "false alarm")],
)
def test_the_map_does_not_fail_the_paper_on_its_own_examples(visit, query, said, unsaid):
    page = visit(f"?{query}&n=20000&d1=2&view=map")
    page.locator(".lead").wait_for()
    settle(page)
    text = " ".join(page.locator(".lead, .checks").all_inner_texts())
    assert said in text and unsaid not in text
