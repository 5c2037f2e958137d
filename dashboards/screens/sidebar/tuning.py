"""The Tuning part of the sidebar."""

from functools import cache, partial
from typing import Any

import panel as pn

from dashboards.session.estimators import ESTIMATORS, FOR_EXAMPLES, FOR_MEANS, FOR_TABLES
from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, follow, on_edit, show_only
from dashboards.ui.controls import PLAIN_CASE, buttons, caption, folded, heading, select, tied
from dashboards.ui.material import pmui
from dashboards.views.knobs import TUNING_KNOBS, sidebar_tunes, tuning_knob

_WALKS_ONLY = " Tuning changes the walks, not the verdicts."
_STOPS = {
    "Automatic: the algorithm's own": "automatic",
    "log n / n, Algorithm 1": "algorithm1",
    "1 / n, the experiments": "1/n",
}
_WALKS = {
    "RevDir: both ways": "revdir",
    "Direct: only shrink": "direct",
    "Reverse: only grow": "reverse",
}
_DENSITIES = {"Known": "known", "Estimated": "estimated", "Both, overlaid": "both"}
_KERNELS = {"Gaussian": "gaussian", "Biweight (compact)": "biweight", "Order four": "gaussian4"}
_SELECTS = {
    "walk": ("Walk", _WALKS),
    "f_x": ("Density of x (f_X)", _DENSITIES),
    "kernel": ("Kernel", _KERNELS),
    "stop": ("Emergency stop on Πh", _STOPS),
}
_FOLDED = tuple(_SELECTS)


def estimator_picker(state: State) -> Any:
    names = {method.label: name for name, method in ESTIMATORS.items()}
    return tied(buttons(names), state, "estimator", state.choose_estimator)


def _target_picker(state: State) -> Any:
    """The mean of y or its density. It is low enough to share the heading's line."""

    def wants_mean() -> bool:
        return ESTIMATORS[state.estimator].of_mean

    def choose(mean: bool) -> None:
        of_density = FOR_EXAMPLES if state.source == "example" and state.knows_f_x else FOR_TABLES
        state.choose_estimator((FOR_MEANS if mean else of_density).name)

    picker = buttons({"Mean of y": True, "Density of y": False}, width=184)
    low = {part: style | {"py": 0, "px": 0.5} for part, style in PLAIN_CASE.items()}
    picker.param.update(sx=low, margin=(0, 12, 0, 0))
    follow(state, ["estimator"], lambda: picker.param.update(value=wants_mean()))
    on_edit(picker, wants_mean, choose)
    return picker


def _density_picker(state: State) -> Any:
    """It keeps its last value while the mean is chosen, when it is out of view."""
    names = {method.label: name for name, method in ESTIMATORS.items() if not method.of_mean}
    picker = buttons(names)
    picker.margin = (5, 12)

    def show() -> None:
        if state.estimator in names.values():
            picker.value = state.estimator

    follow(state, ["estimator"], show)
    on_edit(picker, lambda: state.estimator, state.choose_estimator)
    return picker


def _option(state: State, name: str) -> Any:
    if name in _SELECTS:
        return tied(select(*_SELECTS[name]), state, name)
    switch = pmui.Switch(label="Remove the trend first", size="small", margin=(4, 16))
    return tied(switch, state, name)


class TuningPanel(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._state = state = workspace.state
        self._about = caption()
        self._option = cache(partial(_option, state))
        self._more = folded("More options")
        self._knobs = [tuning_knob(workspace, name) for name in TUNING_KNOBS]
        title = heading("Estimate")
        title.margin = (0, 0, 0, 12)
        self._target = box(title, _target_picker(state), role="toolbar snug", margin=(4, 0, 0, 0))
        self._densities = _density_picker(state)
        self._view = box(role="part")
        follow(state, _FOLDED, self._unfold)
        follow(state, ["estimator", "tab", "detrend", *State.DATA, *_FOLDED], self._update)
        follow(state, ["tab", "law", "source", "estimator"], self._show_if_it_applies)
        follow(self._more, ["collapsed"], self._update)

    def _show_if_it_applies(self) -> None:
        self._view.visible = sidebar_tunes(self._state)

    def _changed(self, *names: str) -> list[str]:
        return [name for name in names if name in self._state.own_tuning()]

    def _unfold(self) -> None:
        if changed := [name.replace("f_x", "f_X") for name in self._changed(*_FOLDED)]:
            self._more.collapsed = False
        self._more.title = f"More options ({', '.join(changed)} set)" if changed else "More options"

    def _update(self) -> None:
        chosen, method = ESTIMATORS[self._state.estimator], self._state.method
        opened = not self._more.collapsed
        on_table, has_x = self._state.source != "example", self._state.has_predictors
        self._about.object = chosen.words.about + _WALKS_ONLY * on_table
        self._about.margin = (6 * chosen.of_mean, *self._about.margin[1:])
        parts = [self._target, *[self._densities] * (not chosen.of_mean), self._about, *self._knobs]
        parts += [*self._options(detrend="detrend" in method.knobs and has_x), self._more]
        show_only(self._view, dict.fromkeys(parts, True))
        more = {name: name in ("walk", *method.knobs) for name in _FOLDED}
        more["f_x"] &= has_x and self._state.knows_f_x  # or else there is no choice
        show_only(self._more, dict.fromkeys(self._options(**more) if opened else (), True))

    def _options(self, **applies: bool) -> list[Any]:
        """A setting that does nothing here stays in view, greyed, unless it is at its default."""
        shown = [name for name in applies if applies[name] or self._changed(name)]
        for name in shown:
            self._option(name).disabled = not applies[name]
        return [self._option(name) for name in shown]

    def __panel__(self) -> pn.Column:
        return self._view
