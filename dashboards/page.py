"""Builds one visitor's page."""

from collections.abc import Callable

import panel as pn
import panel_material_ui as pmui
import param

from .banner import Banner
from .components import StatusBar, box, follow
from .data_screen import DataScreen
from .distribution.screen import DistributionScreen
from .explore.screen import ExploreScreen
from .export.screen import ExportScreen
from .relevance.screen import RelevanceScreen
from .sidebar.data import DataPanel
from .sidebar.tuning import TuningPanel
from .state import TABS, State
from .tables import TableChoice
from .workspace import Workspace

_TYPE = {"fontSize": 13, "button": {"textTransform": "none"}}
_THEME = {
    "light": {"palette": {"primary": {"main": "#1f5f94"}}, "typography": _TYPE},
    "dark": {"palette": {"primary": {"main": "#6db3e8"}}, "typography": _TYPE},
}


_SCREENS: dict[str, Callable[[Workspace], pn.viewable.Viewer]] = {
    "explore": ExploreScreen,
    "relevance": RelevanceScreen,
    "distribution": DistributionScreen,
    "data": DataScreen,
    "export": ExportScreen,
}


def build_page(table: TableChoice | None = None) -> pmui.Page:
    """The whole app for one visitor, opened on `table` if one is given."""
    pn.config.respect_explicit_sizing = True  # layout.css, not a child, decides what stretches
    state = State()
    if table is not None:
        state.choose_data(source="upload", upload=table)
    workspace = Workspace(state)
    workspace.refit()
    status = StatusBar(width=0, height=0, margin=0)
    for runner in workspace.runners:
        status.watch(runner)
    workspace.on_new_runner = status.watch
    page = pmui.Page(
        title="CDRodeo",
        header=[_tab_menu(state), status],
        sidebar=[DataPanel(workspace), TuningPanel(workspace)],
        main=[_main_area(workspace)],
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


def _tab_menu(state: State) -> pmui.TabMenu:
    white = {
        "& .MuiTab-root": {"color": "#ffffffc8", "fontSize": 15, "minWidth": 0, "px": 1.5},
        "& .MuiTab-root.Mui-selected": {"color": "white"},
        "& .MuiTabs-indicator": {"backgroundColor": "white", "height": 3},
    }
    menu = pmui.TabMenu(items=[tab.title() for tab in TABS], sx=white, margin=(0, 0, 0, 18))
    follow(state, ["tab"], lambda: menu.param.update(active=TABS.index(state.tab)))
    menu.param.watch(lambda event: state.param.update(tab=TABS[event.new]), "active")
    return menu


def _main_area(workspace: Workspace) -> pn.Column:
    """A screen is built when its tab first opens, and then only hidden."""
    area, built = box(Banner(workspace), role="main-area"), {}

    def show_tab() -> None:
        tab = workspace.state.tab
        with pn.io.hold():
            if tab not in built:
                built[tab] = _SCREENS[tab](workspace).__panel__()
                area.append(built[tab])
            for name, screen in built.items():
                screen.visible = name == tab

    follow(workspace.state, ["tab"], show_tab)
    return area
