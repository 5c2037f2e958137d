"""Builds one visitor's page."""

from collections.abc import Callable
from functools import partial

import panel as pn
import param

from dashboards.screens.banner import Banner
from dashboards.screens.connection import Connection
from dashboards.screens.data import DataScreen
from dashboards.screens.distribution.screen import DistributionScreen
from dashboards.screens.exercises import ExercisesScreen
from dashboards.screens.experiments.screen import ExperimentsScreen
from dashboards.screens.explore.screen import ExploreScreen
from dashboards.screens.export.screen import ExportScreen
from dashboards.screens.learn import LearnScreen
from dashboards.screens.mystery import mystery_area
from dashboards.screens.question import QuestionScreen
from dashboards.screens.relevance.screen import RelevanceScreen
from dashboards.screens.sidebar.panel import sidebar
from dashboards.screens.sidebar.presenter import presenter_controls
from dashboards.screens.status import StatusBar
from dashboards.screens.top_bar import TopBar
from dashboards.session import hosting, links
from dashboards.session.given import Given
from dashboards.session.state import State
from dashboards.session.tables import TableChoice
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, follow, switcher
from dashboards.ui.material import pmui, use_material_design

Served = TableChoice | Given | None  # what the server was started with

_TYPE = {"fontSize": 13, "button": {"textTransform": "none"}}
_THEME = {
    "light": {"palette": {"primary": {"main": "#1f5f94"}}, "typography": _TYPE},
    "dark": {"palette": {"primary": {"main": "#6db3e8"}}, "typography": _TYPE},
}
_LOOK = {
    "& .header": {"background": "#1b4f7c", "color": "white"},
    "& .header [aria-label$=drawer]": {"display": "var(--drawer-button, inline-flex)", "mr": 1},
    "@media (max-width: 600px)": {"& .header .title": {"display": "none"}},
}
_SCREENS: dict[str, Callable[[Workspace], pn.viewable.Viewer]] = {
    "explore": ExploreScreen,
    "relevance": RelevanceScreen,
    "distribution": DistributionScreen,
    "data": DataScreen,
    "export": ExportScreen,
    "experiments": ExperimentsScreen,
    "learn": LearnScreen,
    "exercises": ExercisesScreen,
    "question": QuestionScreen,
}


def build_page(served: Served = None) -> pmui.Page:
    """The whole app for one visitor, opened on what is `served` or on what the URL says."""
    use_material_design()
    pn.config.respect_explicit_sizing = True  # for this page: layout.css decides what stretches
    pn.config.browser_info = False
    hosting.keep_extensions_off()
    hosting.keep_stylesheets_local()
    hosting.keep_messages_moving()
    hosting.keep_closed_tabs_quiet()
    workspace = Workspace(_opening_state(served))
    workspace.refit()
    status = StatusBar(workspace.lanes, width=0, height=0, margin=0)
    bar = TopBar(workspace.state, narrow="Mobi" in pn.state.headers.get("User-Agent", ""))
    page = pmui.Page(
        title="CDRodeo",
        header=[bar, status, _connection(workspace, served)],
        sidebar=[sidebar(workspace)],
        main=[_main_area(workspace)],
        sidebar_width=290,
        sidebar_resizable=False,
        theme_config=_THEME,
        sx=_LOOK,
        busy_indicator=None,
        meta_viewport="width=device-width, initial-scale=1",
    )
    # Page follows the server-wide busy flag, and searches all its models each time that flips.
    if "busy" in page.param:
        with param.edit_constant(page):
            page.param.busy.readonly = False
            page.busy = False
    follow(page, ["dark_theme"], lambda: bar.param.update(dark=page.dark_theme))
    _open_sidebar_when_needed(page, bar, workspace.state)
    workspace.lanes.wait(0.5)  # quick results then travel with the page itself
    return page


def _open_sidebar_when_needed(page: pmui.Page, bar: TopBar, state: State) -> None:
    """The visitor's own opening or closing stands until the need changes."""
    needed = None

    def update() -> None:
        nonlocal needed
        awaits_file = state.source == "upload" and state.upload is None
        now = state.needs.sidebar is not None and (
            awaits_file or not (bar.narrow or state.present is not None)
        )
        if now != needed:
            page.sidebar_open = needed = now

    follow(state, ["tab", "present", "source", "upload"], update)
    follow(bar, ["narrow"], update)


def _opening_state(served: Served) -> State:
    state = State()
    query = {
        key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()
    }
    if isinstance(served, TableChoice):
        links.open_file(state, served)
    elif served is not None:
        state.offer(served)
        if "v" not in query:  # a link says by itself which example it means
            state.open_given()
    # In a link, a tab that is not named is Explore.
    state.tab = "relevance" if isinstance(served, TableChoice) and "v" not in query else "explore"
    notices = links.restore(state, query)
    state.link_notices = [*notices, *state.link_notices]
    state.welcome = served is None and not query.keys() - {"theme"}
    return state


def _connection(workspace: Workspace, served: Served) -> Connection:
    connection, state = Connection(workspace.lanes, width=0, height=0, margin=0), workspace.state

    def update() -> None:
        survivors = (None, served.table.upload if isinstance(served, TableChoice) else None)
        upload = state.upload and state.upload.table.upload
        connection.holds_file = all(upload is not survivor for survivor in survivors)

    follow(state, ["upload"], update)
    return connection


def _lead_with_when_visible(area: pn.Column, *parts: pn.Column) -> None:
    """Each joins the page when it first has something to show. A hidden one would slow its load."""

    def update() -> None:
        rest = [child for child in area if child not in parts]
        leading = [part for part in parts if part.visible or part in area.objects]
        if [*leading, *rest] != area.objects:
            area.objects = [*leading, *rest]

    for part in parts:
        follow(part, ["visible"], update)


def _main_area(workspace: Workspace) -> pn.Column:
    area = box(role="main-area")
    leading = presenter_controls(workspace), Banner(workspace).view, mystery_area(workspace.state)
    _lead_with_when_visible(area, *leading)
    show = switcher(area, {tab: partial(screen, workspace) for tab, screen in _SCREENS.items()})
    state = workspace.state

    def update() -> None:
        asks = state.awaits_response and state.needs.response
        practises = state.tab == "learn" and state.exercise is not None
        show("question" if asks else "exercises" if practises else state.tab)

    follow(state, ["tab", "source", "upload", "asking", "exercise"], update)
    return area
