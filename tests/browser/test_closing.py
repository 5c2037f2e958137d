"""A closed tab must give back its data, or a class would fill the server's memory."""

import gc
import time
import weakref

import pandas as pd

from dashboards.server import RunningApp
from dashboards.session.tables import open_frame, sample_path
from scripts.browser import PATIENCE, open_tab, serving, settle

# The app, plus a page that tells how many visitors' tables are still in memory.
WATCHED_APP = """
import gc

import panel as pn

from dashboards.session.datasets import Dataset
from dashboards.page import build_page
from dashboards.session.hosting import own_the_process

own_the_process()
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
        page = visit("?data=sample&sample=penguins", address=url)
        settle(page)
        for tab in ("Relevance", "Distribution", "Export"):
            open_tab(page, tab)

        def wait_until_alive(count):
            deadline = time.monotonic() + PATIENCE / 1000
            while f"<title>{count} alive" not in page.request.get(f"{url}?count=1").text():
                assert time.monotonic() < deadline
                time.sleep(0.5)

        wait_until_alive(2)
        page.goto("about:blank")
        wait_until_alive(1)  # the bundled table's rows stay, for other visitors


def test_stop_closes_the_open_pages_of_a_notebook_and_frees_the_table(visit, caplog):
    caplog.set_level("WARNING", "panel")  # pytest keeps records, and Panel's hold parts of the page
    table = open_frame(pd.read_csv(sample_path("penguins")).head(100), "body_mass_g")
    app, alive = RunningApp(table, port=None, show=False), weakref.ref(table.table)
    del table
    try:
        page = visit(address=app.url, will_break=True)
        settle(page)
        open_tab(page, "Data")
    finally:
        app.stop()
    page.get_by_text("The connection to the server is lost").wait_for()
    deadline = time.monotonic() + 20
    while alive() is not None:
        assert time.monotonic() < deadline
        gc.collect()
