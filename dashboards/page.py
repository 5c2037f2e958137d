"""Builds one visitor's page."""

import gc
from collections.abc import Callable
from functools import partial

import panel as pn
import panel_material_ui as pmui
import param

from dashboards.screens.banner import Banner
from dashboards.screens.connection import Connection
from dashboards.screens.data import DataScreen
from dashboards.screens.distribution import DistributionScreen
from dashboards.screens.experiments.screen import ExperimentsScreen
from dashboards.screens.explore import ExploreScreen
from dashboards.screens.export import ExportScreen
from dashboards.screens.learn import LearnScreen
from dashboards.screens.question import QuestionScreen
from dashboards.screens.relevance import RelevanceScreen
from dashboards.screens.sidebar.panel import sidebar
from dashboards.screens.status import StatusBar
from dashboards.session import hosting, links
from dashboards.session.state import TABS, State
from dashboards.session.tables import TableChoice
from dashboards.session.workspace import Workspace
from dashboards.ui.components import LinkButton, box, follow, switcher
from dashboards.ui.plotting import PictureButton

# The libraries' objects live for ever. Left to the collector, they stall every new and closed tab.
gc.freeze()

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
    "experiments": ExperimentsScreen,
    "learn": LearnScreen,
    "question": QuestionScreen,
}
_NEED_NO_RESPONSE = ("data", "experiments", "learn")


def build_page(table: TableChoice | None = None) -> pmui.Page:
    """The whole app for one visitor, opened on `table` or on what the URL says."""
    # Naming no extension keeps their scripts off the page. layout.css decides what stretches.
    pn.extension(respect_explicit_sizing=True)
    hosting.keep_stylesheets_local()
    hosting.keep_closed_tabs_quiet()
    workspace = Workspace(_opening_state(table))
    workspace.refit()
    status = StatusBar(workspace.lanes, sizing_mode="stretch_width", height=0, margin=0)
    connection = _connection(workspace, table)
    page = pmui.Page(
        title="CDRodeo",
        header=[_tab_menu(workspace.state), status, connection, _link_button(workspace.state)],
        sidebar=[sidebar(workspace)],
        main=[_main_area(workspace), PictureButton(width=0, height=0, margin=0)],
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
    workspace.lanes.wait(0.5)  # quick results then travel with the page itself
    return page


def _opening_state(table: TableChoice | None) -> State:
    state = State()
    if table is not None:
        links.open_file(state, table)
    query = {
        key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()
    }
    # In a link, a tab that is not named is Explore.
    state.tab = "relevance" if table is not None and "v" not in query else "explore"
    notices = links.restore(state, query)
    state.link_notices = [*notices, *state.link_notices]
    return state


def _connection(workspace: Workspace, served: TableChoice | None) -> Connection:
    connection, state = Connection(workspace.lanes, width=0, height=0, margin=0), workspace.state

    def update() -> None:
        survivors = (None, served and served.table.upload)
        upload = state.upload and state.upload.table.upload
        connection.holds_file = all(upload is not survivor for survivor in survivors)

    follow(state, ["upload"], update)
    return connection


def _link_button(state: State) -> LinkButton:
    link = LinkButton(partial(links.turn_to, state), margin=(0, 8), align="center")

    def update() -> None:
        holds = "The link holds this screen and all its settings."
        if state.source == "upload":
            holds = "The link holds the settings and your file's name, but none of its data, nor w."
        link.param.update(query=links.to_query(state), tooltip=holds)

    follow(state, links.WATCHED, update)
    return link


def _tab_menu(state: State) -> pmui.TabMenu:
    white = {
        "& .MuiTab-root": {"color": "#ffffffc8", "fontSize": 15, "minWidth": 0, "px": 1.3},
        "& .MuiTab-root.Mui-selected": {"color": "white"},
        "& .MuiTabs-indicator": {"backgroundColor": "white", "height": 3},
    }
    menu = pmui.TabMenu(items=[tab.title() for tab in TABS], sx=white, margin=(0, 0, 0, 14))
    follow(state, ["tab"], lambda: menu.param.update(active=TABS.index(state.tab)))
    menu.param.watch(lambda event: state.param.update(tab=TABS[event.new]), "active")
    return menu


def _main_area(workspace: Workspace) -> pn.Column:
    area = box(Banner(workspace), role="main-area")
    show = switcher(area, {tab: partial(screen, workspace) for tab, screen in _SCREENS.items()})
    state = workspace.state

    def update() -> None:
        asks = state.awaits_response and state.tab not in _NEED_NO_RESPONSE
        show("question" if asks else state.tab)

    follow(state, ["tab", "source", "upload", "asking"], update)
    return area
