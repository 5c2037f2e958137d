"""The Data part of the sidebar: an example, a sample table or an upload."""

from functools import cache, partial
from html import escape

import panel as pn

from dashboards.screens.sidebar.formula import FormulaFields
from dashboards.screens.sidebar.roles import RolesPanel
from dashboards.screens.sidebar.upload import UploadPanel
from dashboards.session import mysteries
from dashboards.session.datasets import FROM_PYTHON, OWN_MODEL
from dashboards.session.state import State
from dashboards.session.tables import SAMPLES
from dashboards.session.workspace import Workspace
from dashboards.ui.components import Knob, box, button, follow, show_only
from dashboards.ui.controls import buttons, caption, heading, select, tied
from dashboards.ui.text import listing
from dashboards.views.knobs import rows_knob, state_knob
from rodeo_core import examples

_SOURCES = {"Example": "example", "Sample": "sample", "Your file": "upload"}
_GROUPS = {"From the paper": ("a", "b", "c"), "Simpler Rodeos": ("product", "wave", "peak")}
_OTHERS = "More conditional densities"
_MYSTERY = "A mystery: made-up rows, with the predictors shuffled. Copy link hands it out."


class DataPanel:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._state = workspace, workspace.state
        self._parts: dict[str, list] = {}
        self._roles: RolesPanel | None = None
        self._body = box(role="part")
        self.rows = heading("Data"), _chooser(buttons(_SOURCES), self._state, "source"), self._body
        follow(self._state, ["source", "mystery", "example"], self._update)

    def _update(self) -> None:
        # Built on first use: every widget adds to the time before the first plot.
        source = "mystery" if self._state.in_mystery else self._state.source
        source = FROM_PYTHON if self._state.from_python else source
        if source not in self._parts:
            self._parts[source] = self._build(source)
        self._body.objects = self._parts[source]

    def _build(self, source: str) -> list:
        if source == "example":
            return _example_controls(self._state)
        if source == FROM_PYTHON:
            about = caption(escape(_about_given(self._state.given.model)))
            return [example_picker(self._state), about, *_rows_controls(self._state)]
        if source == "mystery":
            return [caption(_MYSTERY), *_rows_controls(self._state)]
        self._roles = self._roles or RolesPanel(self._workspace)
        if source == "sample":
            return [*_sample_controls(self._state), self._roles.view]
        return [UploadPanel(self._workspace).view, self._roles.view]


def _chooser(widget: pn.widgets.WidgetBase, state: State, name: str) -> pn.widgets.WidgetBase:
    return tied(widget, state, name, lambda value: state.choose_data(**{name: value}))


def example_picker(state: State) -> pn.widgets.WidgetBase:
    groups: dict[str, dict[str, str]] = {}
    for name in examples.NAMES:
        group = next((title for title, names in _GROUPS.items() if name in names), _OTHERS)
        groups.setdefault(group, {})[examples.get(name).title] = name
    groups["Yours"] = {"A model of one's own": OWN_MODEL}
    if FROM_PYTHON in state.param.example.objects:
        groups["Yours"]["Your model from Python"] = FROM_PYTHON
    return _chooser(select("Example", [], groups=groups), state, "example")


def predictors_knob(state: State) -> Knob:
    knob = state_knob(state, "d1", label="d₁", caption="predictors", tooltip="How many x columns.")

    def limit() -> None:
        if state.example == FROM_PYTHON:  # the knob is out of view
            return
        fewest, most = state.model.min_d1, state.opening.d1_bounds[1]
        knob.param.update(stops=list(range(fewest, most + 1)), limits=[fewest, most])

    follow(state, ["example", "formula", "mystery"], limit)
    return knob


def _example_controls(state: State) -> list:
    about, model = caption(), box(role="part")
    fields = cache(lambda: FormulaFields(state))

    def describe() -> None:
        if state.mystery is not None:
            return
        own = state.example == OWN_MODEL
        about.object = escape(_dependence(state.model) if own else state.model.summary)
        parts = [*fields().of_y, about, *fields().of_x] if own else [about]
        show_only(model, dict.fromkeys(parts, True))

    follow(state, ["example", "formula", "mystery"], describe)
    hide = button(
        "Make it a mystery", partial(mysteries.hide, state), variant="text", margin=(0, 8)
    )
    follow(state, ["d1"], lambda: hide.param.update(visible=state.d1 > 0))
    return [example_picker(state), model, predictors_knob(state), *_rows_controls(state), hide]


def _rows_controls(state: State) -> list:
    seed = Knob.of(state, "seed", label="Seed", tooltip="The same seed draws the same rows.")
    seed.margin = 0
    again = button("New sample", state.next_sample)
    return [rows_knob(state), box(seed, again, role="toolbar snug", margin=(8, 12, 4, 12))]


def _dependence(model: examples.Example) -> str:
    columns = listing(model.relevant) if model.relevant else "no column"
    return (
        f"y is normal, and depends on {columns}. "
        "Try x1^2, exp(x1), abs(x2) or a condition such as (x2 > 0)."
    )


def _about_given(model: examples.Example) -> str:
    """With what is left out, for want of a density."""
    told = [model.summary]
    if model.is_simulator:
        columns = listing(model.relevant, 6) if model.relevant else "no column"
        told.append(f"You said that y depends on {columns}.")
    if not model.has_pdf:
        told.append("With no pdf, there are no true curves, ideal bandwidths or errors.")
    elif not model.has_marginal_pdf:
        told.append("With no marginal_pdf, there are no ideal bandwidths or errors.")
    return " ".join(told)


def _sample_controls(state: State) -> list:
    credit = caption()
    follow(state, ["sample"], lambda: credit.param.update(object=SAMPLES[state.sample].credit))
    titles = {sample.title: name for name, sample in SAMPLES.items()}
    return [_chooser(select("Sample table", titles), state, "sample"), credit]
