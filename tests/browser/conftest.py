import os

import pytest
from playwright.sync_api import expect

from scripts import browser as tools

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def chromium():
    if tools.find_chromium() is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no Chromium or Chrome on PATH; set CHROMIUM to its path")
    with tools.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def url(chromium, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with log.open("w") as output, tools.serving(log=output) as (address, _):
        yield address
    assert "Traceback" not in log.read_text()


@pytest.fixture
def visit(chromium, url):
    """Opens pages. The test fails on any console error, dialog or outside request."""
    pages, problems = [], []

    def open_page(query="", address=None, **options):
        page = tools.new_page(chromium, **options)
        pages.append(page)
        page.on("console", lambda m: m.type == "error" and problems.append(m.text))
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        local = ("http://localhost:", "blob:", "data:", "file:")
        page.on("request", lambda r: r.url.startswith(local) or problems.append(r.url))
        page.goto((address or url) + query)
        return page

    yield open_page
    for page in pages:
        page.context.close()
    assert problems == []
