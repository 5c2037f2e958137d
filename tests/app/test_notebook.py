"""`dashboards.show` is a guest in the notebook's process."""

import asyncio
import gc
import os
import signal
import subprocess
import sys
import time
import weakref
from urllib.request import ProxyHandler, build_opener

import pytest
from tables import patients_table

import dashboards
from dashboards.session import tables
from scripts.browser import ROOT

# A shell changes its process for good, so it gets one of its own.
NOTEBOOK = """
import asyncio, gc
from unittest.mock import Mock
from urllib.request import ProxyHandler, build_opener

import pandas as pd
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import dashboards

async def cell():
    return dashboards.show(pd.read_csv("assets/samples/penguins.csv"), browser=False)

shell = InteractiveShell.instance()
shell.kernel = Mock()
frozen = gc.get_freeze_count()
with shell.builtin_trap, capture_output() as first_cell:
    app = asyncio.run(cell())
with shell.builtin_trap, capture_output() as later_cell:
    assert b"CDRodeo" in build_opener(ProxyHandler({})).open(app.url).read()
app.stop()
print("frozen", gc.get_freeze_count() > frozen)
print("first cell", first_cell.stdout == f"Serving {app.url}\\n", len(first_cell.outputs))
print("later cell", len(later_cell.stdout + later_cell.stderr), len(later_cell.outputs))
"""


def run(program, **options):
    command = [sys.executable, "-c", program]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, **options)


def test_show_freezes_nothing_and_writes_only_its_address(tmp_path):
    done = run(NOTEBOOK, env=os.environ | {"IPYTHONDIR": str(tmp_path)})
    expected = ["frozen False", "first cell True 0", "later cell 0 0"]
    assert done.stdout.splitlines() == expected, done.stderr


@pytest.fixture
def served(monkeypatch):
    """Weak references to the tables that `show` opens."""
    references, open_frame = [], tables.open_frame

    def watched(*arguments):
        choice = open_frame(*arguments)
        references.append(weakref.ref(choice.table))
        return choice

    monkeypatch.setattr(tables, "open_frame", watched)
    return references


def is_freed(reference):
    deadline = time.monotonic() + 20  # cancelled work takes a moment to notice
    while reference() is not None and time.monotonic() < deadline:
        gc.collect()
        time.sleep(0.05)
    return reference() is None


def test_stop_frees_the_table(served):
    async def cell():
        return dashboards.show(patients_table(), browser=False)

    app = asyncio.run(cell())
    build_opener(ProxyHandler({})).open(app.url).close()
    gc.collect()
    assert served[0]() is not None
    app.stop()
    assert is_freed(served[0])


def test_a_script_gets_back_its_memory_and_its_ctrl_c(served):
    handler, loop = signal.getsignal(signal.SIGINT), asyncio.new_event_loop()
    asyncio.set_event_loop(loop)
    loop.call_soon(signal.raise_signal, signal.SIGINT)
    try:
        dashboards.show(patients_table(), browser=False)
        assert signal.getsignal(signal.SIGINT) is handler
        assert is_freed(served[0])
    finally:
        signal.signal(signal.SIGINT, handler)
        asyncio.set_event_loop(None)
        loop.close()
