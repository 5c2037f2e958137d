"""Serving the app on loopback and driving it in Chromium, for tests, benchmarks and pictures."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from playwright.sync_api import Browser, Locator, Page, sync_playwright

ROOT = Path(__file__).parents[1]
PATIENCE = 90_000  # milliseconds. Only a failure waits this long.
PHONE: dict[str, Any] = {
    "width": 390,
    "height": 844,
    "has_touch": True,
    "is_mobile": True,
    "user_agent": "Mozilla/5.0 (Linux; Android 14) Chrome/130 Mobile",
}

_LAYER_DATA = """(el, layer) => Object.fromEntries(
    Object.entries(el.chart.sources[layer].data).map(([k, v]) => [k, Array.from(v)]))"""

_SOURCE_DATA = """name => {
    const source = [...Bokeh.documents[0].all_models].findLast((model) => model.name === name)
    const plain = (value) => value?.length === undefined || typeof value === "string"
        ? value : Array.from(value, plain)
    return source && Object.fromEntries(Object.entries(source.data).map(([k, v]) => [k, plain(v)]))
}"""

# True once the server has no work left, no file is on its way to it, and a further exchange with it
# leaves every view as it was: built, styled, painted and in the same place.
_SETTLED = """async () => {
    const frame = () => new Promise(requestAnimationFrame)
    const ready = (view) => view.has_finished()
        && (!view.model.type.endsWith("Column")
            || view.child_views.filter(Boolean).length === view.model.children.length)
        && [...view.shadow_el.querySelectorAll("link")].every((link) => link.sheet)
    const sending = () => [...Bokeh.index.all_views()]
        .some((view) => view.shadow_el?.querySelector("button[aria-busy=true]"))
    const layout = async () => {
        const wasSending = sending()
        if (!await serverIsDone() || wasSending || sending()) return null
        await frame()
        await frame()
        const views = [...Bokeh.index.all_views()]
            .filter((view) => view.shadow_el && view.el.checkVisibility())
        return views.every(ready) && JSON.stringify(views.map((v) => v.el.getBoundingClientRect()))
    }
    const settle = async () => {
        for (let before = null, now; ; before = now) {
            if ((now = await layout()) && now === before) return true
        }
    }
    const late = new Promise((resolve) => setTimeout(resolve, PATIENCE, false))
    return Promise.race([settle(), late])
}""".replace("PATIENCE", str(PATIENCE))


def find_chromium() -> str | None:
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def serving(*command: str, log: IO[Any] | None = None, port: int = 0) -> Iterator[tuple[str, int]]:
    """Run a server (default: `panel serve app.py`, on a free port). Yield its URL and pid."""
    if not port:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
    command = command or ("-m", "panel", "serve", "app.py", "--address", "localhost")
    output = log or subprocess.DEVNULL
    server = subprocess.Popen(
        [sys.executable, *command, "--port", str(port)], cwd=ROOT, stdout=output, stderr=output
    )
    try:
        _wait_for_port(port, server)
        yield f"http://localhost:{port}/app", server.pid
    finally:
        server.terminate()
        server.wait()


def _wait_for_port(port: int, server: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + 90
    while server.poll() is None and time.monotonic() < deadline:
        try:
            socket.create_connection(("localhost", port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            return
    raise RuntimeError("The server did not start.")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        arguments = [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-gpu",  # imitating one costs more than drawing without
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost",
        ]
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=arguments)
        yield browser
        browser.close()


def new_page(browser: Browser, width: int = 1440, height: int = 900, **options: Any) -> Page:
    page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
    page.set_default_timeout(PATIENCE)
    return page


def settle(page: Page) -> None:
    """Wait until the server has answered the last action and the screen is up to date."""
    page.wait_for_function("window.serverIsDone && Bokeh.documents[0].is_idle")
    if not page.evaluate(_SETTLED):
        raise TimeoutError("The page did not settle.")
    page.locator(".chart[aria-busy=true]").first.wait_for(state="detached")


def drawn(page: Page, name: str) -> Any:
    """The data that the browser holds for the Bokeh source called `name`."""
    return page.evaluate(_SOURCE_DATA, name)


def charted(page: Page, chart: str, layer: str) -> Any:
    """The data of one layer of a plot that the browser built."""
    return _chart(page, chart).evaluate(_LAYER_DATA, layer)


def drag(page: Page, chart: str, *places: tuple[float, float], release: bool = True) -> None:
    """Through places given as fractions of the plot's frame, from its top left corner."""
    _chart(page, chart).locator(".bk-Figure").wait_for()
    left, top, width, height = _chart(page, chart).evaluate(
        """(el) => {
            const {x, y} = el.getBoundingClientRect(), frame = el.chart.view.frame.bbox
            return [x + frame.x, y + frame.y, frame.width, frame.height]
        }"""
    )
    for i, (x, y) in enumerate(places):
        page.mouse.move(left + x * width, top + y * height, steps=4)
        if i == 0:
            page.mouse.down()
    if release:
        page.mouse.up()


def _chart(page: Page, name: str) -> Locator:
    return page.locator(f"[data-chart={json.dumps(name)}]:visible")


def save_figure(page: Page, title: str, kind: str, folder: Path) -> Path:
    """Save the first figure whose title holds `title`, as "SVG" or "PNG", under its own name."""
    page.get_by_role("button", name="Save figure").click()
    dialog = page.get_by_role("dialog", name="Save a figure")
    label = dialog.locator("option", has_text=title).first.text_content()
    dialog.get_by_role("combobox").select_option(label=label)
    with page.expect_download() as download:
        dialog.get_by_role("button", name=f"Save {kind}").click()
    dialog.get_by_role("button", name="Close").click()
    download.value.save_as(file := folder / download.value.suggested_filename)
    return file


def choose(page: Page, label: str, option: str) -> None:
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("menuitem", name=option).first.click()


def type_into(page: Page, label: str, text: str) -> None:
    field = page.get_by_label(label, exact=True).locator("visible=true")
    field.fill(text)
    field.press("Enter")


def open_tab(page: Page, name: str) -> None:
    page.get_by_role("tab", name=name).click()
    settle(page)


def upload(page: Page, path: Path, y: str | None = None) -> None:
    """Choose a file. If the app asks what to predict, answer `y`, or accept its suggestion."""
    settle(page)
    page.get_by_role("button", name="Your file").click()
    page.locator("input[type=file]").set_input_files(path)
    page.get_by_text(f"{path.name}:").wait_for()
    settle(page)
    if page.get_by_text("What do you want to predict?").is_visible():
        answer(page, y)


def answer(page: Page, y: str | None = None) -> None:
    if y is not None:
        choose(page, "Column to predict", y)
    page.get_by_role("button", name="Find what matters").click()
    settle(page)
