"""A field for one coordinate of w."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from dashboards.session.values import parse_value
from dashboards.ui.resources import asset_text, styles
from rodeo_core.columns import Column

_MOST_OPTIONS = 500  # more levels than this are typed, not picked


class PointField(JSComponent):
    column = param.String()
    colour = param.String()
    levels = param.List()
    text = param.String()
    reading = param.Dict({}, doc="What the walk did to this column: word, meaning and truth.")

    _esm = asset_text("js/point-field.js")
    _stylesheets = styles("controls")

    def __init__(self, column: Column, colour: str, move: Callable[[Any], None]) -> None:
        levels = list(column.levels) if len(column.levels) <= _MOST_OPTIONS else []
        super().__init__(
            column=column.name, colour=colour, levels=levels, sizing_mode="stretch_width", margin=0
        )
        self._column, self._move = column, move

    def _handle_msg(self, text: str) -> None:
        try:
            value = parse_value(self._column, text)
        except ValueError as error:
            self._send_msg(str(error))
        else:
            self._move(value)


def field_layout(columns: list[Column], colours: list[str]) -> list[Any]:
    """What fields and their plots are built from. While it stays equal, they can be reused."""
    return [(c.name, c.kind, c.log, c.levels, hue) for c, hue in zip(columns, colours, strict=True)]
