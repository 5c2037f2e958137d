"""The Learn tab."""

from typing import Any
from urllib.parse import parse_qsl

import panel as pn
import param

from dashboards.session import links
from dashboards.session.state import CONTENTS, EXERCISE_NAMES, State
from dashboards.session.workspace import Workspace
from dashboards.ui.component import Component
from dashboards.ui.components import box, follow, html
from dashboards.ui.markup import notices
from dashboards.views import bundles
from dashboards.views.lessons.catalogue import LESSONS, MENU, SUCCESSORS
from dashboards.views.lessons.contents import contents


def _open_lesson(state: State) -> str:
    return SUCCESSORS.get(state.lesson, state.lesson)


class LessonPane(Component):
    content = param.String(
        None, doc="A packed lesson, with all its frames. Empty for the contents."
    )
    dials = param.Dict({}, doc="Where its dials stand when it is drawn.")
    courses = param.List(MENU)
    contents = param.String(contents(lambda kind, name: f"?tab=learn&{kind}={name}"))

    _esm = bundles.figure_script(*bundles.LESSON, "learn")
    _stylesheets = bundles.STYLES

    def __init__(self, state: State) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._state = state

    def _handle_msg(self, wish: dict[str, Any]) -> None:
        if "lesson" in wish:
            name = wish["lesson"] if wish["lesson"] in LESSONS else CONTENTS
            self._state.param.update(lesson=name, dials={})
        elif "dials" in wish and wish["of"] == _open_lesson(self._state):
            self._state.dials = self.dials = wish["dials"]
        elif "exercise" in wish:
            name = wish["exercise"]
            self._state.exercise = name if name in EXERCISE_NAMES else EXERCISE_NAMES[0]
        elif "link" in wish:
            self._open(wish["link"])

    def _open(self, link: str) -> None:
        links.restore(shown := State(), dict(parse_qsl(link)))
        if shown.source == "sample":
            self._state.choose_data(**shown.values_of("source", "sample", "tab"))
        else:
            self._state.show_example(**shown.values_of(*State.preset(), "tab"))


class LearnScreen(pn.viewable.Viewer):
    """A lesson leaves the visitor's data and tuning alone."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._state, self._runner = workspace.state, workspace.lanes.new()
        self._pane, self._error = LessonPane(self._state), html()
        follow(self._runner, ["error"], self._show_error)
        follow(self._state, ["lesson"], self._open)

    def _open(self) -> None:
        # The contents take the same lane, so that a lesson still being drawn cannot replace them.
        lesson = LESSONS.get(_open_lesson(self._state))
        content = lesson.packed if lesson else lambda: ""
        self._runner.submit("Drawing the lesson", content, self._show)

    def _show(self, content: str) -> None:
        self._pane.dials = self._state.dials
        self._pane.content = content

    def _show_error(self) -> None:
        self._error.object = notices([self._runner.error], "error")

    def __panel__(self) -> pn.Column:
        return box(self._error, self._pane, role="screen")
