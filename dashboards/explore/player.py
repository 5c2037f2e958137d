"""The player. It gets every step of a walk at once and replays them in the browser."""

from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from ..resources import asset_text, styles
from ..text import number
from .narration import sentences
from .results import Exploration

_PROFILE_GRID = np.linspace(0, 5, 201)


class Player(JSComponent):
    replay = param.Dict({}, doc="The steps, and the ids of the Bokeh sources they drive.")
    step = param.Integer(None, doc="Where the player rests. None: at the end.")

    _esm = asset_text("js/replay.js") + asset_text("js/player.js")
    _stylesheets = styles("controls")

    def load(self, result: Exploration, **plots: Any) -> None:
        """`plots` holds what the path, evidence and slice plots returned from `update`."""
        self.replay = plots | {
            "colours": result.colours,
            "sentences": sentences(result.trace),
            "estimates": [number(step.estimate, 3) for step in result.trace.steps],
            "profile": {"reach": _PROFILE_GRID[-1], "values": np.exp(-0.5 * _PROFILE_GRID**2)},
        }
