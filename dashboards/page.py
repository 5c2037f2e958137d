"""Builds one visitor's page."""

import panel as pn
import panel_material_ui as pmui
import param

from .banner import Banner
from .components import StatusBar, box
from .explore.screen import ExploreScreen
from .sidebar.data import DataPanel
from .sidebar.tuning import TuningPanel
from .state import State
from .workspace import Workspace

_TYPE = {"fontSize": 13, "button": {"textTransform": "none"}}
_THEME = {
    "light": {"palette": {"primary": {"main": "#1f5f94"}}, "typography": _TYPE},
    "dark": {"palette": {"primary": {"main": "#6db3e8"}}, "typography": _TYPE},
}


def build_page() -> pmui.Page:
    pn.config.respect_explicit_sizing = True  # layout.css, not a child, decides what stretches
    workspace = Workspace(State())
    workspace.refit()
    status = StatusBar(sizing_mode="stretch_width", margin=(0, 12))
    for runner in workspace.runners:
        status.watch(runner)
    workspace.on_new_runner = status.watch
    page = pmui.Page(
        title="CDRodeo",
        header=[status],
        sidebar=[DataPanel(workspace), TuningPanel(workspace)],
        main=[box(Banner(workspace), ExploreScreen(workspace), role="main-area")],
        sidebar_width=290,
        sidebar_resizable=False,
        theme_config=_THEME,
        sx={"& .header": {"background": "#1b4f7c", "color": "white"}},
        busy_indicator=None,
    )
    # Page follows the server-wide busy flag, and searches all its models each time that flips.
    with param.edit_constant(page):
        page.param.busy.readonly = False
        page.busy = False
    if pn.state.curdoc is not None:
        pn.state.on_session_destroyed(lambda _: workspace.close())
    workspace.wait(0.5)  # quick results then travel with the page itself
    return page
