"""The fields of a model of one's own. A faulty one stays as typed, and changes nothing."""

from typing import Any

from dashboards.session.datasets import CORRELATIONS, Formula
from dashboards.session.state import State
from dashboards.ui.components import Knob, box, follow, html
from dashboards.ui.controls import COMPACT, select
from dashboards.ui.markup import notices
from dashboards.ui.material import pmui

_LABELS = {"mean": "Mean of y", "sd": "Spread of y (sd)"}
_LAWS = {"Standard normal": "normal", "Uniform on [−1, 1]": "uniform"}
_CODE = {"& input": {"fontFamily": "monospace", "fontSize": 14}}


class FormulaFields:
    def __init__(self, state: State) -> None:
        self._state, self._showing = state, False
        texts = {
            n: pmui.TextInput(label=label, sx=_CODE, **COMPACT) for n, label in _LABELS.items()
        }
        self._faults = {name: html(margin=(0, 12)) for name in texts}
        law = select("Law of the x's", _LAWS)
        correlation = Knob(
            label="ρ",
            caption="correlation",
            tooltip="The correlation of each x column with the next.",
            stops=[tenths / 10 for tenths in range(-9, 10)],
            limits=list(CORRELATIONS),
            sizing_mode="stretch_width",
            margin=(3, 12),
        )
        self._fields = {**texts, "predictors": law, "correlation": correlation}
        self.of_y = [box(texts[name], self._faults[name], role="part") for name in texts]
        self.of_x = [law, correlation]
        follow(state, ["formula", "example"], self._show)
        for field in self._fields.values():
            field.param.watch(lambda _: self._apply(), "value")

    def _show(self) -> None:
        self._showing = True
        try:
            for name, field in self._fields.items():
                field.value = getattr(self._state.formula, name)
        finally:
            self._showing = False
        self._blame()

    def _apply(self) -> None:
        if self._showing:
            return
        # All at once: a mean that fails on normal predictors may hold on uniform ones.
        typed: dict[str, Any] = {name: field.value for name, field in self._fields.items()}
        try:
            typed["correlation"] = float(typed["correlation"] or 0)
            formula = Formula(**typed)
        except ValueError as error:
            name, _, fault = str(error).partition(": ")
            self._blame(*((name, fault) if name in self._faults else ("mean", str(error))))
        else:
            self._blame()
            self._state.choose_formula(formula)

    def _blame(self, faulty: str = "", fault: str = "") -> None:
        message = notices([f"{fault} The plots still show the last good model."], "error")
        for name, area in self._faults.items():
            area.object = message if name == faulty else ""
            self._fields[name].error_state = name == faulty
