"""The notice that the server is gone, and the heartbeat behind it."""

from typing import Any

import param

from dashboards.session.runner import Lanes
from dashboards.ui.component import Component
from dashboards.ui.resources import asset_text, styles


class Connection(Component):
    holds_file = param.Boolean(False, doc="Whether a reload would cost the visitor their upload.")

    _esm = asset_text("js/connection.js")
    _stylesheets = styles("controls", "connection")

    def __init__(self, lanes: Lanes, **params: Any) -> None:
        super().__init__(**params)
        self._lanes = lanes

    def _handle_msg(self, question: int) -> None:
        # Panel applies the changes that came before a message first, so the answer covers them.
        self._send_msg({"question": question, "working": self._lanes.working})
