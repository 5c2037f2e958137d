"""The app reaches inside its libraries. Each patch must still bite, and still be needed.

Run these, and tests/browser/test_bokeh_patches.py, before raising an upper bound in pyproject.toml.
"""

import asyncio
import importlib
import re
from pathlib import Path
from unittest.mock import Mock

import panel as pn
import pytest
from bokeh.core.property import bases, validation
from bokeh.document import Document
from panel.io import document as panel_document
from panel.io.resources import Resources, bundle_resources
from panel.io.state import set_curdoc
from panel.util import edit_readonly

from dashboards.page import build_page
from dashboards.screens.experiments.catalogue import EXPERIMENTS
from dashboards.session import hosting
from dashboards.ui import rendering
from dashboards.ui.components import Knob
from dashboards.ui.material import pmui
from dashboards.ui.resources import ASSETS
from dashboards.views.experiments.rendering import figures


@pytest.mark.parametrize("patched", [True, False])
def test_holoviews_leaves_validation_on_for_other_threads(monkeypatch, patched):
    rows, seen = EXPERIMENTS["curse"].run(d1=[1, 2], n=500, n_samples=2), set()
    if not patched:
        monkeypatch.setattr(rendering.backend.plot, "validate", validation.validate)
    is_on = bases.validation_on
    monkeypatch.setattr(bases, "validation_on", lambda: seen.add(is_on()) or is_on())
    assert list(figures(rows)[1])
    assert seen == ({True} if patched else {True, False})


def test_holoviews_does_as_it_always_did_for_others():
    with rendering.backend.plot.validate(False):
        assert not bases.validation_on()


@pytest.mark.parametrize(
    ("owner", "name", "patch"),
    [
        (type(pn.state), "_extensions_", hosting.keep_extensions_off),
        (panel_document, "_WRITE_BLOCK", hosting.keep_messages_moving),
    ],
)
def test_a_patch_whose_target_is_gone_stands_back(monkeypatch, owner, name, patch):
    monkeypatch.setattr(panel_document, "_dispatch_msgs", hosting._DISPATCH)
    monkeypatch.delattr(owner, name)
    with set_curdoc(Document()):
        patch()
    assert panel_document._dispatch_msgs is hosting._DISPATCH


def test_the_page_ignores_the_busy_flag_of_the_whole_server():
    ours, plain = build_page(), pmui.Page()
    with edit_readonly(pn.state), pn.state.param.update(busy=True):
        assert plain.busy and not ours.busy


@pytest.mark.parametrize("patched", [True, False])
def test_panel_passes_on_a_knobs_value_without_delay(monkeypatch, patched):
    if not patched:
        monkeypatch.delattr(Knob, "_debounce")
    document, later = Document(), Mock()
    model = Knob().get_root(document)
    monkeypatch.setattr(Document, "session_context", Mock())
    monkeypatch.setattr(Document, "add_timeout_callback", later)
    model.data.value = 1
    _, delay = later.call_args.args
    assert (delay == 0) == patched


@pytest.mark.parametrize("patched", [True, False])
def test_a_message_queued_during_a_write_is_sent(monkeypatch, patched):
    document, connection, sent = Document(), Mock(), []
    connection.protocol.create = lambda kind, events: events[0]

    def write(connection, msg):
        sent.append(msg)
        if msg == "first":
            panel_document.schedule_write_events(document, [connection], ["second"])
        return []

    async def visit():
        panel_document.schedule_write_events(document, [connection], ["first"])
        for _ in range(10):
            await asyncio.sleep(0)

    monkeypatch.setattr(panel_document, "dispatch_django", write)
    monkeypatch.setattr(panel_document, "_dispatch_msgs", hosting._DISPATCH)
    with set_curdoc(document if patched else Document()):  # another app's page is left alone
        hosting.keep_messages_moving()
    asyncio.run(visit())
    assert sent == ["first", "second"][: 1 + patched]


@pytest.mark.parametrize("patched", [True, False])
def test_a_page_loads_no_extension_of_panel(patched):
    importlib.import_module("panel.models.tabulator")  # as a notebook may have
    with set_curdoc(Document()):
        if patched:
            hosting.keep_extensions_off()
        scripts = bundle_resources([], Resources(mode="server")).js_files
    assert any("tabulator" in str(script) for script in scripts) != patched


def test_the_manual_lists_each_private_name_and_module_of_bokeh_that_a_script_uses():
    manual = (Path(__file__).parents[2] / "docs" / "development.md").read_text(encoding="utf-8")
    code = "".join(path.read_text(encoding="utf-8") for path in (ASSETS / "js").glob("*.js"))
    used = re.findall(r'Bokeh\.require\("(.+?)"', code) + re.findall(r"\w\.(_\w+)", code)
    assert used and [name for name in used if f"`{name}`" not in manual] == []
