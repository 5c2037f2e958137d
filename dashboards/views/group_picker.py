"""Choosing the column that names each row's site, patient or batch, or ruling any grouping out."""

from typing import Any

from param.parameterized import batch_call_watchers

from dashboards.session.state import State
from dashboards.ui.components import follow, on_edit

_AUTOMATIC, _INDEPENDENT = "(automatic)", "(none: independent rows)"


def group_picker(select: Any, state: State) -> Any:
    """Tie `select` to the group of the open table."""

    def current() -> str:
        unnamed = _INDEPENDENT if state.independent else _AUTOMATIC
        return next(iter(state.table.group), unnamed) if state.table else unnamed

    def show() -> None:
        choice = state.table
        names = [name for name in choice.table.kinds if name not in choice.y] if choice else []
        select.param.update(options=[_AUTOMATIC, _INDEPENDENT, *names], value=current())

    def choose(name: str) -> None:
        if state.table is not None:
            group = () if name in (_AUTOMATIC, _INDEPENDENT) else (name,)
            with batch_call_watchers(state):
                state.independent = name == _INDEPENDENT
                state.choose_roles(state.table.with_group(group))

    follow(state, State.DATA, show)
    on_edit(select, current, choose)
    return select
