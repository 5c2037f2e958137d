"""Choosing which of a table's columns are y and which are x."""

from dataclasses import replace
from typing import Any

from ..components import box, follow
from ..state import State
from ..workspace import Workspace
from .controls import multi_select, select


class RolesPanel:
    def __init__(self, workspace: Workspace) -> None:
        self._state = workspace.state
        self._updating = False
        self._y = select("Response y", [])
        self._x = multi_select("Predictors x")
        self._y.param.watch(lambda event: self._edit(y=(event.new,)), "value")
        self._x.param.watch(lambda event: self._edit(x=tuple(event.new)), "value")
        self.view = box(self._y, self._x, role="part")
        follow(self._state, State.DATA, self._update)

    def _edit(self, **roles: tuple[str, ...]) -> None:
        choice = self._state.table
        if self._updating or choice is None:
            return
        if "y" in roles:
            self._state.choose_roles(choice.with_responses(roles["y"]))
        else:
            ordered: dict[str, Any] = {
                role: tuple(c for c in choice.table.kinds if c in roles[role]) for role in roles
            }
            self._state.choose_roles(replace(choice, **ordered))

    def _update(self) -> None:
        choice = self._state.table
        self.view.visible = choice is not None
        if choice is None:
            return
        self._updating = True
        try:
            self._y.param.update(options=choice.table.numeric, value=next(iter(choice.y), None))
            others = [name for name in choice.table.kinds if name not in choice.y]
            self._x.param.update(options=others, value=list(choice.x))
        finally:
            self._updating = False
