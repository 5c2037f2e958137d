"""How long Explore's diagnosis, Error, Tuning and Map keep a visitor waiting, in Chromium.

Each time runs from the action to the screen, on the opening example at a point that it misreads.
"""

import time
from collections.abc import Callable

import numpy as np
from playwright.sync_api import Page

from scripts.browser import chromium, new_page, serving, settle, type_into

ROUNDS = 7
_PLOTS = """() => [...Bokeh.index.all_views()].filter((view) => view.model.type === "Figure"
    && view.el.checkVisibility() && view.has_finished() && view.frame.bbox.width > 0
    && view.el.parentNode.dataset?.chart?.startsWith("sweep:")).length"""


def cause_seconds(page: Page, act: Callable[[], None]) -> float:
    """NaN if there is then no alarm, so that no cause is due."""
    headline = page.locator(".headline").first
    before, start = headline.inner_text(), time.perf_counter()
    act()
    page.wait_for_function(
        "([el, before]) => el.innerText !== before", arg=[headline.element_handle(), before]
    )
    seconds = np.nan
    page.wait_for_function(  # the ideal has come
        "el => el.querySelector('.width').textContent",
        arg=page.locator(".explore").element_handle(),
    )
    if page.locator(".note-line.alarm").count():
        page.wait_for_function(
            "el => el.querySelector('.cause')", arg=page.locator(".explore").element_handle()
        )
        seconds = time.perf_counter() - start
    settle(page)
    return seconds


def view_seconds(page: Page, url: str, view: str) -> float:
    page.goto(url)
    settle(page)
    start = time.perf_counter()
    page.get_by_role("group", name="View").get_by_role("button", name=view).click()
    page.wait_for_function(_PLOTS)
    return time.perf_counter() - start


def error_seconds(page: Page, url: str) -> float:
    page.goto(url)
    settle(page)
    start = time.perf_counter()
    page.get_by_role("group", name="View").get_by_role("button", name="Error").click()
    page.wait_for_function(
        "el => el.querySelector('.ideal')", arg=page.locator(".error-plane").element_handle()
    )
    return time.perf_counter() - start


def ideal_seconds(page: Page, x1: float) -> float:
    """Until the plane is drawn anew, with the ideal and the ground of the new point."""
    star = page.locator(".error-plane .ideal").element_handle()
    start = time.perf_counter()
    type_into(page, "w: x1", f"{x1:.2f}")
    page.wait_for_function("el => !el.isConnected", arg=star)
    seconds = time.perf_counter() - start
    settle(page)
    return seconds


def report(what: str, seconds: list[float]) -> None:
    count = np.isfinite(seconds).sum()
    print(f"| {what} | {np.nanmedian(seconds):.2f} s | {np.nanmax(seconds):.2f} s | {count} |")


def measure(page: Page, url: str) -> None:
    def move(x2: float) -> float:
        return cause_seconds(page, lambda: type_into(page, "w: x2", f"{x2:.2f}"))

    page.goto(f"{url}?w.x1=0.6")
    settle(page)
    report("The first cause, with 20 samples to draw", [move(2.15)])
    page.goto(f"{url}?w.x1=0.6&w.x2=2.15&w.x3=2.5&w.y=0.6")  # sparse, so often misread
    settle(page)
    report("A cause after a move of w", [move(2.2 + k / 20) for k in range(ROUNDS)])
    new_sample = page.get_by_role("button", name="New sample").click
    report("A cause after a new sample", [cause_seconds(page, new_sample) for _ in range(ROUNDS)])
    links = [f"{url}?seed={300 + k}&w.x1=0.{k}" for k in range(ROUNDS)]
    report("Error's first plot", [error_seconds(page, link) for link in links])
    settle(page)
    moves = [ideal_seconds(page, -0.1 - k / 10) for k in range(ROUNDS)]
    report("The ideal and the error after a move of w", moves)
    for first_seed, view in ((100, "Tuning"), (200, "Map")):
        links = [f"{url}?seed={first_seed + k}" for k in range(ROUNDS)]
        report(f"{view}'s first plot", [view_seconds(page, link, view) for link in links])


if __name__ == "__main__":
    with serving() as (address, _), chromium() as browser:
        print("| Wait | Median | Longest | Times |")
        measure(new_page(browser), address)
