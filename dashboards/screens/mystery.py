"""The task of a mystery, above every screen that shows its data."""

from typing import Any

import panel as pn
import param

from dashboards.session import mysteries
from dashboards.session.state import State
from dashboards.ui.component import Component
from dashboards.ui.components import box, follow, show_only
from dashboards.ui.resources import scripts, styles


class MysteryBar(Component):
    task = param.Dict({}, doc="The columns and, only once there is an answer, the truth.")
    waiting = param.Integer(0, doc="How many other mysteries were left unanswered.")
    parting = param.String(doc="What is said after Leave, until the data changes again.")

    _esm = scripts("mystery")
    _stylesheets = styles("text", "controls", "homework")

    def __init__(self, state: State) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._state = state
        follow(state, [*State.DATA, "waiting_mysteries"], self._update)

    def _update(self) -> None:
        state = self._state
        self.param.update(waiting=len(state.waiting_mysteries), parting="")
        if not state.in_mystery:
            self.task = {}
            return
        model = state.model
        task = {"number": state.mystery, "columns": model.columns[: model.d1]}
        if state.answer is not None:
            task |= {"ticked": state.answer, "right": model.relevant, "model": model.summary}
        self.task = task

    def _handle_msg(self, wish: dict[str, Any]) -> None:
        state = self._state
        match wish:
            case {"ticked": list(ticked)} if state.in_mystery and state.answer is None:
                state.answer = [name for name in self.task["columns"] if name in ticked]
            case {"go": "another"}:
                mysteries.another(state)
            case {"go": "leave"} if state.in_mystery:
                self.parting = mysteries.leave(state)
            case {"go": "back"} if state.waiting_mysteries:
                state.show_example(**state.waiting_mysteries[0])
            case {"go": "forget"}:
                state.waiting_mysteries = state.waiting_mysteries[1:]


def mystery_area(state: State) -> pn.Column:
    area = box(role="part banner")
    bars: list[MysteryBar] = []

    def update() -> None:
        due = state.in_mystery or bool(state.waiting_mysteries)
        if due and not bars:
            bars.append(MysteryBar(state))
            follow(bars[0], ["parting"], update)
        show_only(area, dict.fromkeys(bars, True))
        area.visible = (due or any(bar.parting for bar in bars)) and state.needs.data

    follow(state, ["source", "mystery", "waiting_mysteries", "tab"], update)
    return area
