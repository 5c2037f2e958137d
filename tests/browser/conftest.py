import os
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from scripts import browser as tools

expect.set_options(timeout=tools.PATIENCE)


@pytest.fixture(scope="session")
def chromium():
    if tools.find_chromium() is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no Chromium or Chrome on PATH; set CHROMIUM to its path")
    with tools.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with log.open("w") as output, tools.serving(log=output) as (url, pid):
        yield SimpleNamespace(url=url, pid=pid, log=log)
    assert "Traceback" not in log.read_text()


@pytest.fixture
def visit(chromium, server):
    """Opens pages. The test fails on any console error, dialog or outside request.

    A page whose connection the test will break may complain in its console.
    """
    pages, problems = [], []

    def open_page(query="", address=None, will_break=False, before=None, **options):
        if not query and address is None:  # or a bare address would play its walk under the test
            options.setdefault("reduced_motion", "reduce")
        page = tools.new_page(chromium, **options)
        pages.append(page)
        if not will_break:
            page.on("console", lambda m: m.type == "error" and problems.append(m.text))
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        local = ("http://localhost:", "blob:", "data:", "file:")
        page.on("request", lambda r: r.url.startswith(local) or problems.append(r.url))
        if before:
            before(page)
        page.goto((address or server.url) + query, wait_until="commit")
        return page

    yield open_page
    for page in pages:
        page.context.close()
    assert problems == []
