"""The few controls that stand above the screen in place of the sidebar, while presenting."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import panel as pn

from dashboards.screens.sidebar.data import example_picker, predictors_knob
from dashboards.screens.sidebar.tuning import estimator_picker
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, button, follow
from dashboards.views.knobs import TUNING_KNOBS, rows_knob, tuning_knob

_OF_EXAMPLES = ("example", "d1", "n", "seed")


def presenter_controls(workspace: Workspace) -> pn.Column:
    state, area = workspace.state, box(role="presenter")
    makers: dict[str, Callable[[], Any]] = {
        "example": partial(example_picker, state),
        "d1": partial(predictors_knob, state),
        "n": partial(rows_knob, state),
        "seed": partial(button, "New sample", state.next_sample),
        "estimator": partial(estimator_picker, state),
        **{name: partial(tuning_knob, workspace, name) for name in TUNING_KNOBS},
    }
    control = cache(lambda name: makers[name]())

    def update() -> None:
        names = (state.present or []) if state.needs.data else []
        usable = [n for n in names if state.source == "example" or n not in _OF_EXAMPLES]
        area.param.update(objects=[control(name) for name in usable], visible=bool(usable))

    follow(state, ["present", "tab", "source"], update)
    return area
