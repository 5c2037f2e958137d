"""The player. It gets every step of a walk at once and replays them in the browser."""

import json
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
    replay = param.String("{}", doc="JSON: the steps, and the ids of the sources they drive.")
    step = param.Integer(None, doc="Where the player rests. None: at the end.")

    _esm = asset_text("js/replay.js") + asset_text("js/player.js")
    _stylesheets = styles("controls")

    def load(self, result: Exploration, **plots: Any) -> None:
        """`plots` holds what the path, evidence and slice plots returned from `update`."""
        replay = plots | {
            "colours": result.colours,
            "sentences": sentences(result.trace),
            "estimates": [number(step.estimate, 3) for step in result.trace.steps],
            "profile": {"reach": _PROFILE_GRID[-1], "values": np.exp(-0.5 * _PROFILE_GRID**2)},
        }
        # As text, because Panel searches every element of a nested list for models.
        self.replay = json.dumps(replay, default=lambda array: array.tolist())
