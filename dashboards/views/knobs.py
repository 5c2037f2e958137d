"""The knobs that the sidebar and the presentation mode share."""

from functools import cache
from typing import Any

import numpy as np

from dashboards.session.estimators import Method
from dashboards.session.fits import DEFAULT_BETA
from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.ui.components import Knob, assign, follow
from dashboards.ui.text import short_cell
from dashboards.views.glossary import GLOSSARY

TUNING_KNOBS = {"a": ("a", "strictness"), "beta": ("β", "step"), "h0": ("h₀", "start")}


@cache
def knob_stops(name: str, method: Method) -> list[float]:
    """The positions of the slider for a, beta or h0."""
    if name == "h0":
        return sorted({float(f"{h:.2g}") for h in np.geomspace(*method.starts, 61)})
    stops = np.linspace(-2, 5, 71) if name == "a" else np.linspace(0.3, 0.95, 66)
    return list(stops.round(2).tolist())


def sidebar_tunes(state: State) -> bool:
    """Whether the sidebar shows the tuning. On a table, only where the walks give the answer.

    The way back from an estimator that may refuse the table stays in view.
    """
    by_walks = state.tab == "explore" or (state.tab == "distribution" and not state.pooled)
    return bool(by_walks or state.source == "example" or not state.method.suits_tables)


def unseen_tuning(state: State) -> str:
    """A sentence, if a table's tuning is not automatic. Its roles push the knobs out of view."""
    tuning = state.own_tuning() if state.needs.data and state.table is not None else {}
    settings = ", ".join(f"{name} = {short_cell(value)}" for name, value in tuning.items())
    return settings and f"The tuning is not automatic: {settings}. It changes the walks only."


def in_place_of_the_mean(state: State) -> str:
    """A sentence, if the mean is chosen but the walks on screen are those of a density."""
    if not (state.why_no_mean and sidebar_tunes(state)):
        return ""
    shown = f"{state.method.words.walks} of its density are shown instead"
    return f"{state.why_no_mean}. {shown}, and your settings are kept."


def state_knob(state: State, name: str, **options: Any) -> Knob:
    """It reports while it is held, on the tabs that can follow it."""
    knob = Knob.of(state, name, **options)
    follow(state, ["tab"], lambda: knob.param.update(live=state.needs.live_knobs))
    return knob


def tuning_knob(workspace: Workspace, name: str) -> Knob:
    """The knob for a, beta or h0. It shows the value that "automatic" stands for."""
    (label, words), stops = TUNING_KNOBS[name], knob_stops(name, workspace.state.method)
    knob = state_knob(
        workspace.state, name, label=label, caption=words, tooltip=GLOSSARY[label], stops=stops
    )

    def show_automatic() -> None:
        if name == "beta":
            assign(knob, automatic=DEFAULT_BETA)
        elif (fit := workspace.fit) is not None:
            is_automatic = getattr(fit.tuning, name) is None
            estimator = fit.estimator if is_automatic else fit.estimator.retuned(**{name: None})
            assign(
                knob, automatic=getattr(estimator, f"{name}_"), stops=knob_stops(name, fit.method)
            )
        elif knob.automatic is None:
            knob.automatic = 1.0

    follow(workspace, ["fit"], show_automatic)
    return knob


def rows_knob(state: State) -> Knob:
    knob = state_knob(state, "n", label="n", caption="rows", tooltip=GLOSSARY["n"])

    def limit() -> None:
        assign(knob, stops=state.opening.sizes, limits=list(state.opening.n_bounds))

    follow(state, ["example"], limit)
    return knob
