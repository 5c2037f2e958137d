import pytest

from dashboards.screens.banner import Banner
from dashboards.screens.sidebar.presenter import presenter_controls
from dashboards.screens.top_bar import TopBar
from dashboards.session.state import State
from dashboards.session.tabs import TABS, Needs
from dashboards.session.workspace import Workspace
from dashboards.views.knobs import rows_knob


@pytest.mark.parametrize("name", sorted(set(State.param) - {"name"}))
def test_every_choice_can_go_back_to_its_default(name):
    state = State()
    setattr(state, name, State.param[name].default)
    assert getattr(state, name) == State.param[name].default


def test_presenting_can_be_stopped():
    bar = TopBar(state := State(present=["a"]))
    bar.present = None
    assert state.present is None
    assert "present" not in bar.query


@pytest.mark.parametrize("wanted", [True, False])
def test_the_parts_around_a_screen_follow_its_needs_and_not_its_name(monkeypatch, wanted):
    needs = Needs(data=wanted, sidebar="settings" if wanted else None, live_knobs=wanted)
    tab = "learn" if wanted else "explore"
    monkeypatch.setitem(TABS, tab, needs)
    workspace = Workspace(state := State(tab=tab, source="upload"))
    assert Banner(workspace).view.visible == wanted  # it asks for a file
    assert rows_knob(state).live == wanted
    assert TopBar(state).drawer == wanted
    state.present = ["a"]
    assert presenter_controls(workspace).visible == wanted
