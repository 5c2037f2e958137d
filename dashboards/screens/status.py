"""The progress bar under the header."""

from typing import Any

import param

from dashboards.session.runner import Lanes, Runner
from dashboards.ui.component import Component
from dashboards.ui.components import assign, follow
from dashboards.ui.resources import asset_text, styles
from rodeo_core.kernels import is_compiled

_UNTOLD = 0.3  # seconds for which work is not worth a message. controls.css adds to the delay.


class StatusBar(Component):
    """The progress of a visitor's work, with Cancel. Quick work never shows."""

    status = param.String("idle")
    label = param.String()
    progress = param.Number(0.0)

    _esm = asset_text("js/status.js")
    _stylesheets = styles("controls")

    def __init__(self, lanes: Lanes, **params: Any) -> None:
        super().__init__(**params)
        self._lanes = lanes
        self._runners: list[Runner] = []
        self._waiting = False
        follow(lanes, ["runners"], self._watch_new_runners)

    def _watch_new_runners(self) -> None:
        for runner in self._lanes.runners[len(self._runners) :]:
            self._runners.append(runner)
            follow(runner, ["status", "label", "progress"], self._update)

    def _shown(self) -> Runner:
        rank = {"busy": 0, "cancelled": 1, "idle": 2}
        return min(self._runners, key=lambda runner: rank[runner.status])

    def _update(self) -> None:
        status = self._shown().status
        if self.status != "idle" or status == "cancelled":
            self._tell()
        elif status == "busy" and not self._waiting:
            self._waiting = True
            self._lanes.inbox.after(_UNTOLD, self._tell_if_working)

    def _tell_if_working(self) -> None:
        self._waiting = False
        if self._lanes.working:
            self._lanes.inbox.post(self._tell)

    def _tell(self) -> None:
        runner = self._shown()
        label = runner.label if is_compiled() else "Compiling: only the first start needs this"
        assign(self, status=runner.status, label=label, progress=runner.progress)

    def _handle_msg(self, wish: str) -> None:
        runner = self._shown()
        runner.cancel() if wish == "cancel" else runner.resume()
