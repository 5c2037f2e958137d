"""A closed tab must give back its data, or a class would fill the server's memory."""

import time

from scripts.browser import PATIENCE, open_tab, serving, settle

# The app, plus a page that tells how many visitors' tables are still in memory.
WATCHED_APP = """
import gc

import panel as pn

from dashboards.session.datasets import Dataset
from dashboards.page import build_page

if "count" in pn.state.session_args:
    gc.collect()
    pn.state.curdoc.title = f"{sum(type(o) is Dataset for o in gc.get_objects())} alive"
else:
    build_page().servable()
"""


def test_a_closed_tab_frees_its_data(visit, tmp_path):
    app = tmp_path / "app.py"
    app.write_text(WATCHED_APP)
    command = "-m", "panel", "serve", str(app), "--address", "localhost"
    soon = "--check-unused-sessions", "500", "--unused-session-lifetime", "4000"
    with serving(*command, *soon) as (url, _):
        page = visit("?data=sample", address=url)
        settle(page)
        for tab in ("Relevance", "Distribution", "Export"):
            open_tab(page, tab)

        def wait_until_alive(count):
            deadline = time.monotonic() + PATIENCE / 1000
            while f"<title>{count} alive" not in page.request.get(f"{url}?count=1").text():
                assert time.monotonic() < deadline

        wait_until_alive(2)
        page.goto("about:blank")
        wait_until_alive(1)  # the bundled table's rows stay, for other visitors
