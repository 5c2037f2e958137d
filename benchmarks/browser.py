"""What a visitor waits for, measured in Chromium on the same machine as the server."""

import numpy as np
from playwright.sync_api import Browser, Page

from scripts.browser import chromium, new_page, serving, settle, type_into

# Resolves once the slices hold new data and a frame has been painted with it.
_RELEASE_SLIDER = """(slider, position) => new Promise((resolve) => {
    const source = Bokeh.documents[0].get_model_by_name("slice:y")
    const start = performance.now()
    const painted = () => {
        source.properties.data.change.disconnect(painted)
        requestAnimationFrame(() => requestAnimationFrame(() => resolve(performance.now() - start)))
    }
    source.properties.data.change.connect(painted)
    slider.value = position
    slider.dispatchEvent(new Event("change"))
})"""

_FIRST_PLOT = """() => {
    const source = window.Bokeh?.documents[0]?.get_model_by_name("slice:y")
    const plots = source?.data.x.length ? [...Bokeh.index.all_views()] : []
    const painted = (view) => view.model.renderers?.some((r) => r.data_source === source)
        && view.has_finished() && view.frame.bbox.width > 0
    return plots.some(painted) && performance.now()
}"""

# The gaps between painted frames in which the path moved.
_FRAME_GAPS = """() => new Promise((resolve) => {
    const source = Bokeh.documents[0].get_model_by_name("path"), gaps = []
    let data = source.data, before = null, end = performance.now() + 4000
    const frame = (now) => {
        const moved = source.data !== data
        if (moved && before !== null) gaps.push(now - before)
        data = source.data
        before = moved ? now : null
        now < end ? requestAnimationFrame(frame) : resolve(gaps)
    }
    requestAnimationFrame(frame)
})"""


def first_plot_ms(browser: Browser, url: str) -> float:
    page = new_page(browser)
    page.goto(url, wait_until="commit")
    elapsed = page.wait_for_function(_FIRST_PLOT, polling=50).json_value()
    page.context.close()
    return float(elapsed)


def release_ms(page: Page, position: int) -> float:
    elapsed = page.get_by_role("slider", name="a strictness").evaluate(_RELEASE_SLIDER, position)
    settle(page)
    return float(elapsed)


def frames_per_second(page: Page) -> float:
    page.get_by_label("Play", exact=True).click()
    rate = 1000 / np.mean(page.evaluate(_FRAME_GAPS))
    page.get_by_label("Last step").click()
    return float(rate)


def report(what: str, times: list[float]) -> None:
    print(f"{what}: median {np.median(times):.0f} ms, slowest of {len(times)} {max(times):.0f} ms")


if __name__ == "__main__":
    with serving() as (url, _), chromium() as browser:
        first_plot_ms(browser, url)  # warms the server
        report("First plot, empty browser cache", [first_plot_ms(browser, url) for _ in range(5)])
        page = new_page(browser)
        page.goto(url)
        settle(page)
        report("Slider release to redrawn slices", [release_ms(page, p) for p in range(26, 38)])
        print(f"Animation, d = 4: {frames_per_second(page):.0f} frames a second")
        type_into(page, "d₁ value", "12")
        page.get_by_label("w: x12").wait_for()
        settle(page)
        print(f"Animation, d = 13: {frames_per_second(page):.0f} frames a second")
