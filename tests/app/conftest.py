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
