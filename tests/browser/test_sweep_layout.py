"""Tuning and Map fill the window, in the app's type, and hold still under the pointer."""

import pytest

from scripts.browser import settle

_FRAMES = """() => [...Bokeh.index.all_views()]
    .filter((view) => view.model.type === "Figure" && view.el.checkVisibility())
    .map((view) => {
        const {x, y} = view.el.getBoundingClientRect(), frame = view.frame.bbox
        const {major_label_text_font: font, major_label_text_font_size: size} = view.model.below[0]
        const box = [x + frame.x, y + frame.y, frame.width, frame.height]
        return {box, font, size: parseFloat(size)}
    })"""


def frames(page):
    settle(page)
    return page.evaluate(_FRAMES)


@pytest.mark.parametrize("view", ["tuning", "map"])
def test_the_plots_fill_the_window_in_the_type_of_the_slices(visit, view):
    page = visit("?n=2000&d1=2", height=1000)
    usual = frames(page)[0]
    page.get_by_role("button", name=view.title(), exact=True).click()
    plots = frames(page)
    assert 860 < max(plot["box"][1] + plot["box"][3] for plot in plots) < 1000
    assert {(plot["font"], plot["size"]) for plot in plots} == {(usual["font"], usual["size"])}
    presented = frames(visit(f"?n=2000&d1=2&view={view}&present=n", height=1000))
    assert min(plot["size"] for plot in presented) > usual["size"]


@pytest.mark.parametrize(
    ("query", "place", "appears"),
    [
        ("n=5000&view=tuning", (0.14, 0.5), ".note-line:visible"),
        ("n=2000&d1=2&view=map&across=x1", (0.99, 0.02), ".notice:visible, .note-line:visible"),
        ("data=sample&sample=penguins&view=tuning", (0.9, 0.5), "text=Back to automatic"),
        ("data=sample&sample=penguins&view=map", (0.02, 0.98), "text=Reset w"),
    ],
)
def test_what_a_click_brings_up_does_not_move_the_plots(visit, query, place, appears):
    page = visit(f"?{query}", width=1280, height=720)
    settle(page)
    before = [plot["box"] for plot in frames(page)]
    left, top, width, height = before[0]
    page.mouse.click(left + place[0] * width, top + place[1] * height)
    page.locator(appears).first.wait_for(timeout=20_000)
    assert [plot["box"] for plot in frames(page)] == before
