"""The sidebar: data and tuning, or the list of experiments."""

from collections.abc import Callable

import panel as pn

from dashboards.screens.sidebar.data import DataPanel
from dashboards.screens.sidebar.tuning import TuningPanel
from dashboards.session.state import EXPERIMENT_TITLES, State
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, follow, switcher
from dashboards.ui.controls import heading
from dashboards.ui.material import pmui


def sidebar(workspace: Workspace) -> pn.Column:
    state = workspace.state
    parts: dict[str, Callable[[], pn.Column]] = {
        "none": lambda: box(role="part"),
        "experiments": lambda: _menu("Experiments", EXPERIMENT_TITLES, state, "experiment"),
        "settings": lambda: box(*DataPanel(workspace).rows, TuningPanel(workspace), role="part"),
    }
    area = box(role="part")
    show = switcher(area, parts)
    follow(state, ["tab"], lambda: show(state.needs.sidebar or "none"))
    return area


def _menu(title: str, labels: dict[str, str], state: State, name: str) -> pn.Column:
    keys = list(labels)
    plain = {"& .MuiListItemAvatar-root, & .MuiListItemIcon-root": {"display": "none"}}
    menu = pmui.MenuList(
        items=list(labels.values()), sx=plain, sizing_mode="stretch_width", margin=0
    )
    follow(state, [name], lambda: menu.param.update(active=keys.index(getattr(state, name))))
    menu.on_click(lambda label: setattr(state, name, keys[list(labels.values()).index(label)]))
    return box(heading(title), menu, role="part")
