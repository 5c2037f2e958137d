"""The profiler on screen. However many plots and fields it has, it is one Bokeh model."""

from typing import Any

import param

from dashboards.session.fits import Fit
from dashboards.session.state import State
from dashboards.session.values import parse_value
from dashboards.ui.component import Component
from dashboards.ui.resources import scripts, styles
from dashboards.views.law.results import Law
from dashboards.views.profiler.drawing import drawing, fields_alone
from dashboards.views.profiler.results import Profiles, predictors
from rodeo_core.columns import Column


class Profiler(Component):
    drawing = param.Dict({})

    _esm = scripts("pace", "profile-plot", "profiler")
    _stylesheets = styles("controls", "profiler")

    def __init__(self, state: State) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._state = state
        self._columns: dict[str, Column] = {}
        self._found: Profiles | None = None

    def show(self, law: Law, found: Profiles | None) -> None:
        self._columns, self._found = predictors(law.fit), found
        if law.response.has_classes:
            self._columns[law.outcome.name] = law.response
        self.drawing = drawing(law, found)

    def show_fields(self, fit: Fit, point: dict[str, Any]) -> None:
        self._columns, self._found = predictors(fit), None
        self.drawing = fields_alone(fit, point)

    def _handle_msg(self, message: dict[str, str]) -> None:
        if message.get("focus") in self._columns:
            self._state.focus = message["focus"]
        elif (name := message.get("name", "")) in self._columns:
            try:
                value = parse_value(self._columns[name], message["text"])
            except ValueError as error:
                self._send_msg({"name": name, "problem": str(error)})
            else:
                moved = self._found.moved(name, value) if self._found else {name: value}
                self._state.param.update(w=self._state.w | moved, step=None)
