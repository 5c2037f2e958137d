"""The player. It gets every step of a walk at once and replays them in the browser."""

import json
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from dashboards.session.state import State
from dashboards.ui.components import follow
from dashboards.ui.resources import asset_text, styles
from dashboards.ui.text import number
from dashboards.views.walk.narration import sentences
from dashboards.views.walk.results import Exploration
from rodeo_core.kernels import KERNELS

_PROFILE_GRID = np.linspace(0, 5, 201)


class Player(JSComponent):
    replay = param.String("{}", doc="JSON: the steps, and the ids of the sources they drive.")
    step = param.Integer(None, doc="Where the player rests. None: at the end.")

    _esm = asset_text("js/replay.js") + asset_text("js/player.js")
    _stylesheets = styles("controls")

    def follow_step(self, state: State) -> None:
        follow(state, ["step"], lambda: self.param.update(step=state.step))
        self.param.watch(lambda event: state.param.update(step=event.new), "step")

    def load(self, result: Exploration, **plots: Any) -> None:
        """`plots` holds what the path, evidence and slice plots returned from `update`."""
        kernel = KERNELS[getattr(result.fit.estimator, "kernel", "gaussian")]
        replay = plots | {
            "colours": result.colours,
            "sentences": sentences(result.trace),
            "estimates": [number(step.estimate, 3) for step in result.trace.steps],
            "profile": {"reach": _PROFILE_GRID[-1], "values": kernel.profile(_PROFILE_GRID)},
        }
        # As text, because Panel searches every element of a nested list for models.
        self.replay = json.dumps(replay, default=lambda array: array.tolist())
