"""The exercises, which stand in for the lessons on the Learn tab."""

from typing import Any

import panel as pn
import param

from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.ui.component import Component
from dashboards.ui.components import box, follow, html
from dashboards.ui.markup import notices
from dashboards.ui.resources import styles
from dashboards.views import bundles
from dashboards.views.homework.catalogue import EXERCISES, TITLES


class ExercisePane(Component):
    content = param.String(doc="A packed exercise, with its walks and its answer.")
    titles = param.List(list(TITLES.items()))

    _esm = bundles.figure_script(*bundles.WALK, "exercises")
    _stylesheets = [*bundles.STYLES, *styles("homework")]  # noqa: RUF012

    def __init__(self, state: State) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._state = state

    def _handle_msg(self, wish: dict[str, Any]) -> None:
        state = self._state
        match wish:
            case {"exercise": str(name)}:
                state.exercise = name if name in EXERCISES else None
            case {"walk": int(place)} if state.exercise is not None:
                walks = EXERCISES[state.exercise].settings()
                state.show_example(**walks[place % len(walks)], tab="explore")


class ExercisesScreen(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._state, self._runner = workspace.state, workspace.lanes.new()
        self._pane, self._error = ExercisePane(self._state), html()
        follow(self._runner, ["error"], self._show_error)
        follow(self._state, ["exercise"], self._open)

    def _open(self) -> None:
        if (name := self._state.exercise) is not None:
            self._runner.submit("Drawing the exercise", EXERCISES[name].packed, self._show)

    def _show(self, content: str) -> None:
        self._pane.content = content

    def _show_error(self) -> None:
        self._error.object = notices([self._runner.error], "error")

    def __panel__(self) -> pn.Column:
        return box(self._error, self._pane, role="screen")
