"""The tabs, Present, Save figure and Copy link."""

from typing import Any

import param

from dashboards.session import links
from dashboards.session.state import PRESENTER_CONTROLS, State
from dashboards.session.tabs import TABS
from dashboards.ui.component import Component
from dashboards.ui.components import assign, follow
from dashboards.ui.resources import scripts, styles


class TopBar(Component):
    """It also keeps the address bar equal to the state, and follows Back and Forward."""

    tabs = param.List(list(TABS))
    tab = param.Selector(objects=list(TABS))
    controls = param.List(list(PRESENTER_CONTROLS.items()))
    present = param.List(None, allow_None=True)
    query = param.String()
    handed_out = param.String(doc="The query that Copy link gives.")
    tooltip = param.String()
    turns = param.Integer(0, doc="How many presses of Back or Forward have been answered.")
    drawer = param.Boolean(True, doc="Whether there is a sidebar to open.")
    dark = param.Boolean(False)
    narrow = param.Boolean(False, doc="Whether the window has no room for the sidebar.")

    _esm = scripts("dom", "address", "meanings", "top-bar")
    _stylesheets = styles("controls", "top-bar")

    def __init__(self, state: State, **params: Any) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, align="center", **params)
        self._state = state
        follow(state, links.WATCHED, self._update)
        self.param.watch(lambda event: setattr(state, event.name, event.new), ["tab", "present"])

    def _update(self) -> None:
        state, holds = self._state, "The link holds this screen and all its settings."
        if state.source == "upload":
            holds = "The link holds the settings and your file's name, but none of its data, nor w."
        elif state.in_mystery:
            holds = "The link sets this mystery, unanswered, with your settings."
        query = links.to_query(state)
        shown = state.values_of("tab", "present") | {"handed_out": links.unanswered(query)}
        drawer = state.needs.sidebar is not None and state.present is None
        assign(self, query=query, tooltip=holds, drawer=drawer, **shown)

    def _handle_msg(self, query: str) -> None:
        links.turn_to(self._state, query)
        self.turns += 1
