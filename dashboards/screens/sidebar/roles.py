"""Choosing which of a table's columns are y, x or the group, and which take a log scale."""

from html import escape

from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, follow
from dashboards.ui.controls import caption, multi_select, select
from dashboards.ui.text import listing
from dashboards.views.group_picker import group_picker
from dashboards.views.second_response import SecondResponse


class RolesPanel:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._state = workspace, workspace.state
        self._updating = False
        self._y = select("Response y", [])
        self._second = SecondResponse(select("Second response", []), self._edit_responses)
        self._x, self._log = multi_select("Predictors x"), multi_select("On a log scale")
        self._y.param.watch(lambda _: self._edit_responses(), "value")
        self._x.param.watch(lambda event: self._edit("x", event.new), "value")
        self._log.param.watch(lambda event: self._edit("log", event.new), "value")
        self._hints = caption()
        group = group_picker(select("Group (site, patient, batch)", []), self._state)
        self.view = box(
            self._y, self._second.widget, self._x, self._log, group, self._hints, role="part"
        )
        follow(self._state, State.DATA, self._update)
        follow(workspace, ["fit"], self._hint)

    def _edit_responses(self) -> None:
        if not self._updating and (choice := self._state.table) is not None:
            self._state.choose_roles(choice.with_responses((self._y.value, *self._second.chosen)))

    def _edit(self, role: str, names: list[str]) -> None:
        choice = self._state.table
        if self._updating or choice is None:
            return
        ordered = tuple(name for name in choice.table.kinds if name in names)
        self._state.choose_roles(choice.with_role(role, ordered))

    def _update(self) -> None:
        choice = self._state.table
        self.view.visible = choice is not None and not self._state.awaits_response
        if choice is None:
            return
        table, self._updating = choice.table, True
        try:
            responses = [c for c in table.kinds if c in choice.y or c not in table.not_responses]
            self._y.param.update(options=responses, value=next(iter(choice.y), None))
            self._second.offer(table, choice.y)
            others = [name for name in table.kinds if name not in (*choice.y, *choice.group)]
            chosen = [] if choice.awaits_predictors else list(choice.x)
            self._x.param.update(options=others, value=chosen)
            self._log.param.update(options=list(table.positive), value=list(choice.log))
        finally:
            self._updating = False

    def _hint(self) -> None:
        choice, fit = self._state.table, self._workspace.fit
        hints = []
        if choice is not None and fit is not None:
            used, rows = len(fit.dataset.Y), len(choice.table.read.frame)
            if skewed := [
                c for c in choice.table.skewed if c in fit.dataset.names and c not in choice.log
            ]:
                hints.append(
                    f"Skewed, so a log scale may help the walks: {escape(listing(skewed))}."
                )
            if used < rows:
                hints.append(f"<b>Using {used:,} of {rows:,} rows.</b>")
            if count := len(choice.notes) + len(fit.dataset.notes):
                hints.append(f"The Data tab has {count} note{'s' * (count > 1)} on this table.")
        self._hints.object = " ".join(hints)
