"""Choosing a second column as y, in the first question and in the sidebar."""

from collections.abc import Callable
from typing import Any

from dashboards.session.tables import OpenTable
from dashboards.ui.components import on_edit

_NONE = "(none)"
WAY_BACK = f"To go back to one, set “Second response” to {_NONE} in the sidebar."


class SecondResponse:
    """Fills `widget`, a select, and hides it while no column can go with the first response."""

    def __init__(self, widget: Any, on_choice: Callable[[], None]) -> None:
        self.widget, self._on_choice = widget, on_choice
        self.chosen: tuple[str, ...] = ()  # at most one
        on_edit(widget, self._value, self._choose)

    def offer(self, table: OpenTable, y: tuple[str, ...]) -> None:
        partners = table.partners(y[0]) if y else []
        self.chosen = tuple(name for name in y[1:] if name in partners)
        self.widget.param.update(
            options=[_NONE, *partners], value=self._value(), visible=bool(partners)
        )

    def _value(self) -> str:
        return next(iter(self.chosen), _NONE)

    def _choose(self, name: str) -> None:
        self.chosen = () if name == _NONE else (name,)
        self._on_choice()
