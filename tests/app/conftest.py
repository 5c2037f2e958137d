import pytest

from dashboards.session.state import State
from dashboards.session.workspace import Workspace


@pytest.fixture
def opened():
    """Opens a visitor's workspace with the given choices, and waits for its fit."""

    def open_workspace(**choices):
        workspace = Workspace(State(**choices))
        workspace.refit()
        workspace.lanes.wait(60)
        return workspace

    return open_workspace


@pytest.fixture
def other_back_end(monkeypatch):
    """HoloViews as a notebook may have set it. This back end refuses every option."""
    import holoviews as hv
    import holoviews.plotting.bokeh
    from holoviews.core.options import Options, OptionTree

    monkeypatch.setitem(hv.Store.renderers, "other", hv.Store.renderers["bokeh"])
    monkeypatch.setitem(hv.Store.registry, "other", {})
    monkeypatch.setitem(hv.Store._options, "other", OptionTree(groups=Options._option_groups))
    monkeypatch.setitem(hv.Store._custom_options, "other", {})
    monkeypatch.setattr(hv.Store, "current_backend", "other")
