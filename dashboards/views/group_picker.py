"""Choosing the column that names each row's site, patient or batch."""

from typing import Any

from dashboards.session.state import State
from dashboards.ui.components import follow, on_edit

_NONE = "(none)"


def group_picker(select: Any, state: State) -> Any:
    """Tie `select` to the group of the open table."""

    def current() -> str:
        return next(iter(state.table.group), _NONE) if state.table else _NONE

    def show() -> None:
        choice = state.table
        names = [name for name in choice.table.kinds if name not in choice.y] if choice else []
        select.param.update(options=[_NONE, *names], value=current())

    def choose(name: str) -> None:
        if state.table is not None:
            state.choose_roles(state.table.with_group(() if name == _NONE else (name,)))

    follow(state, State.DATA, show)
    on_edit(select, current, choose)
    return select
