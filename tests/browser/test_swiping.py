"""Real touch events on a phone."""

import pytest
from playwright.sync_api import expect

from scripts.browser import PHONE, settle

UP = [(3, 0), (7, -1), (9, -6), *((10 + k, -20 * k) for k in range(1, 8))]  # a thumb sets off askew
SIDEWAYS = [(10 * k, k % 2) for k in range(1, 7)]


def swipe(page, plot, path):
    """From inside the plot, by these offsets. Returns how far the page scrolled."""
    plot.evaluate("e => e.scrollIntoView({block: 'end'})")
    settle(page)
    box, touch = plot.bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + 0.4 * box["width"], box["y"] + 0.3 * box["height"]
    before = page.locator(".main-scroll").evaluate("e => e.scrollTop")
    for i, (dx, dy) in enumerate([(0, 0), *path]):
        kind, points = "touchMove" if i else "touchStart", [{"x": x + dx, "y": y + dy}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page)
    return page.locator(".main-scroll").evaluate("e => e.scrollTop") - before


@pytest.mark.parametrize(
    ("query", "plot", "drags"),
    [
        ("?n=5000&scatter=True", '[data-chart="slice:x1"]', True),
        ("?data=sample&sample=penguins&tab=distribution", "svg[role=slider]", True),
        ("?n=2000&d1=2&view=map", '[data-chart="sweep:endings"]', False),
    ],
)
def test_a_vertical_swipe_scrolls_and_leaves_w_alone(visit, query, plot, drags):
    page = visit(query, **PHONE | {"height": 640})
    plot = page.locator(plot).first
    expect(plot).to_be_visible()
    assert swipe(page, plot, UP) > 20
    assert "w." not in page.url.split("?")[1]
    if drags:
        swipe(page, plot, SIDEWAYS)
        page.wait_for_url(lambda url: "&w." in url)
