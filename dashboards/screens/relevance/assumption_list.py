"""The list of assumptions on Relevance, each with the control that overrules it or undoes that."""

from functools import partial
from typing import Any

from param.parameterized import batch_call_watchers

from dashboards.session.datasets import OVERRULES, Dataset
from dashboards.session.tables import TableChoice, with_codes_kept
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, button, follow, html, show_only
from dashboards.ui.controls import picker
from dashboards.views.assumptions import KINDS, Guess, as_html, listed
from dashboards.views.group_picker import group_picker
from rodeo_core.relevance import RelevanceMap

_WIDTH = 185  # of every control, so that the texts end in line
_TO_THE_RIGHT = {"justifyContent": "flex-end"}


class AssumptionList:
    def __init__(self, workspace: Workspace) -> None:
        self._state, self._reader = workspace.state, workspace.lanes.new()
        self._title, self._problem = html(markup.title("Assumptions")), html()
        self._group = group_picker(picker(KINDS["groups"].action, width=_WIDTH), self._state)
        self._lines: dict[tuple[Guess, bool], Any] = {}
        self.view = box(role="card part assumptions", visible=False)
        follow(self._reader, ["error"], self._show_problem)

    def show(self, dataset: Dataset, found: RelevanceMap | None) -> None:
        keys = [(guess, not dataset.is_example) for guess in listed(dataset, found)]
        self._lines = {key: self._lines.get(key) or self._line(*key) for key in keys}
        show_only(self.view, dict.fromkeys([self._title, *self._lines.values(), self._problem], 1))
        self.view.visible = bool(keys)

    def _show_problem(self) -> None:
        self._problem.object = markup.notices([self._reader.error], "error")

    def _line(self, guess: Guess, can_overrule: bool) -> Any:
        controls = [self._control(kind, guess.is_chosen) for kind in guess.overrules]
        beside = box(*controls, role="part", width=_WIDTH, sizing_mode=None)
        return box(html(as_html(guess)), *[beside] * can_overrule, role="toolbar assumption-line")

    def _control(self, kind: str, is_chosen: bool) -> Any:
        if kind == "groups":
            return self._group
        label = "Undo" if is_chosen else KINDS[kind].action
        act = partial(self._overrule, kind, not is_chosen)
        return button(label, act, variant="text", width=_WIDTH, sx=_TO_THE_RIGHT)

    def _overrule(self, kind: str, wanted: bool) -> None:
        state = self._state
        if (choice := state.table) is None:
            return
        if kind == "rows":
            with batch_call_watchers(state):
                state.independent = wanted
                state.choose_roles(choice.with_group(()))
        elif kind == "codes":
            read = partial(with_codes_kept, choice, wanted)
            self._reader.submit("Reading the file", read, partial(self._take, choice))
        else:
            now = dict.fromkeys(state.overruled or (), True) | {kind: wanted}
            state.overruled = [name for name in OVERRULES if now.get(name)] or None

    def _take(self, before: TableChoice, read_again: TableChoice) -> None:
        if self._state.table == before:
            self._state.choose_roles(read_again)
