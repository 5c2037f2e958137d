"""The few controls that stand above the screen in place of the sidebar, while presenting."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import panel as pn

from dashboards.screens.sidebar.data import example_picker, predictors_knob
from dashboards.screens.sidebar.formula import FormulaFields
from dashboards.screens.sidebar.tuning import estimator_picker
from dashboards.session.datasets import OWN_MODEL
from dashboards.session.state import EXPERIMENT_TITLES
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, button, follow
from dashboards.ui.controls import select, tied
from dashboards.views.knobs import TUNING_KNOBS, rows_knob, tuning_knob

_OF_EXAMPLES = ("example", "d1", "n", "seed")


def presenter_controls(workspace: Workspace) -> pn.Column:
    state, area = workspace.state, box(role="presenter")
    experiments = {title: name for name, title in EXPERIMENT_TITLES.items()}
    makers: dict[str, Callable[[], Any]] = {
        "example": partial(example_picker, state),
        "d1": partial(predictors_knob, state),
        "n": partial(rows_knob, state),
        "seed": partial(button, "New sample", state.next_sample),
        "estimator": partial(estimator_picker, state),
        "experiment": lambda: tied(select("Experiment", experiments), state, "experiment"),
        **{name: partial(tuning_knob, workspace, name) for name in TUNING_KNOBS},
    }
    control = cache(lambda name: makers[name]())
    formulas = cache(lambda: FormulaFields(state).of_y)

    def update() -> None:
        names = (state.present or []) if state.needs.data else []
        if state.present is not None and state.tab == "experiments":
            names = ["experiment"]
        usable = [n for n in names if state.source == "example" or n not in _OF_EXAMPLES]
        usable = [n for n in usable if not (state.in_mystery and n in ("example", "d1"))]
        usable = [n for n in usable if not (state.from_python and n == "d1")]
        shown = [control(name) for name in usable]
        if "example" in usable and state.example == OWN_MODEL:
            after = usable.index("example") + 1
            shown[after:after] = formulas()
        if shown != area.objects or area.visible != bool(shown):
            area.param.update(objects=shown, visible=bool(shown))

    follow(state, ["present", "tab", "source", "example", "mystery"], update)
    return area
