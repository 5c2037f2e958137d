"""What a visitor waits for, beside a bare Panel page, in Chromium on the server's own machine.

An argument names another bare page to compare with.
"""

import sys
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path
from urllib.request import urlopen

import numpy as np
from playwright.sync_api import Browser, Page

from scripts.browser import chromium, new_page, serving, settle

ROUNDS = 7
_PLOTS = """[...window.Bokeh?.index?.all_views() ?? []].filter((v) => v.model.type === "Figure")"""

# The time at which `count` plots have been painted with their data.
_ALL_PAINTED = f"""(count) => {{
    const painted = (view) => view.has_finished() && view.frame.bbox.width > 0
    return {_PLOTS}.filter(painted).length >= count && performance.now()
}}"""

# Resolves once a plot has new data, and a frame has been painted with it.
_MOVE_SLIDER = f"""(slider, position) => new Promise((resolve) => {{
    const changes = {_PLOTS}.flatMap((view) => view.model.renderers)
        .map((renderer) => renderer.data_source.properties.data.change)
    const start = performance.now()
    const painted = () => {{
        changes.forEach((change) => change.disconnect(painted))
        requestAnimationFrame(() => requestAnimationFrame(() => resolve(performance.now() - start)))
    }}
    changes.forEach((change) => change.connect(painted))
    if (slider.matches("input")) {{
        slider.value = position
        slider.dispatchEvent(new Event("change"))
    }} else {{
        [...Bokeh.documents[0].all_models].find((m) => m.type === "Slider").value = position / 10
    }}
}})"""

# The gaps between painted frames in which the path moved.
_FRAME_GAPS = """(path) => new Promise((resolve) => {
    const source = path.chart.sources.tips, gaps = []
    let data = source.data, before = null, end = performance.now() + 8000
    const frame = (now) => {
        const moved = source.data !== data
        if (moved && before !== null) gaps.push(now - before)
        data = source.data
        before = moved ? now : null
        now < end ? requestAnimationFrame(frame) : resolve(gaps)
    }
    requestAnimationFrame(frame)
})"""


def first_plots_ms(browser: Browser, url: str, plots: int) -> float:
    page = new_page(browser)
    page.goto(url, wait_until="commit")
    elapsed = page.wait_for_function(_ALL_PAINTED, arg=plots, polling=20).json_value()
    page.context.close()
    time.sleep(1)  # for the server to finish what this visitor started
    return float(elapsed)


def build_ms(url: str) -> float:
    start = time.perf_counter()
    with urlopen(url) as response:
        response.read()
    elapsed = 1000 * (time.perf_counter() - start)
    time.sleep(1)
    return elapsed


def slider_ms(page: Page, selector: str, position: int) -> float:
    elapsed = page.locator(selector).evaluate(_MOVE_SLIDER, position)
    time.sleep(1.5)
    return float(elapsed)


def frames_per_second(page: Page) -> float:
    page.get_by_label("Play", exact=True).click()
    rate = 1000 / np.mean(page.locator("[data-chart=path]").evaluate(_FRAME_GAPS))
    page.get_by_label("Last step").click()
    return float(rate)


def compare(what: str, ours: Callable[[], float], bare: Callable[[], float]) -> None:
    """In turns, so that both meet the same moods of the machine."""
    own, yardstick = np.median([(ours(), bare()) for _ in range(ROUNDS)], axis=0)
    print(f"| {what} | {own:.0f} ms | {yardstick:.0f} ms | {own / yardstick:.1f}× |", flush=True)


def arrivals(browser: Browser, link: Callable[[], str], bare_url: str, kind: str) -> None:
    def plots(ours: int, bare: int) -> tuple[Callable[[], float], Callable[[], float]]:
        return (
            lambda: first_plots_ms(browser, link(), ours),
            lambda: first_plots_ms(browser, bare_url, bare),
        )

    for warm_up in plots(1, 1):
        warm_up()
    compare(f"First plot{kind}", *plots(1, 1))
    compare(f"Every plot (5 against 6){kind}", *plots(5, 6))
    compare(f"Server builds the page{kind}", lambda: build_ms(link()), lambda: build_ms(bare_url))


def measure(browser: Browser, url: str, bare_url: str) -> None:
    seeds, positions = count(1), count(22)
    arrivals(browser, lambda: url, bare_url, "")
    arrivals(browser, lambda: f"{url}?seed={next(seeds)}", bare_url, ", with a new sample")
    page, bare = new_page(browser), new_page(browser)
    page.goto(f"{url}?v=1")  # a bare address would play
    bare.goto(bare_url)
    settle(page)
    compare(  # no position is used twice, so none comes from the shared results
        "Slider to picture",
        lambda: slider_ms(page, "input[aria-label='a strictness']", next(positions)),
        lambda: slider_ms(bare, ".noUi-target", next(positions)),
    )
    bare.close()
    for d1 in (3, 12):
        page.goto(f"{url}?d1={d1}")
        settle(page)
        print(f"Animation, d = {d1 + 1}: {frames_per_second(page):.0f} frames a second")


if __name__ == "__main__":
    yardstick = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("bare_page.py"))
    command = "-m", "panel", "serve", str(yardstick.resolve()), "--address", "localhost"
    with serving() as (url, _), serving(*command) as (other, _), chromium() as browser:
        print("| Wait | CDRodeo | Bare page | Ratio |")
        measure(browser, url, other.removesuffix("app") + yardstick.stem)
