"""The Data part of the sidebar: an example, a sample table or an upload."""

from html import escape

import panel as pn
import panel_material_ui as pmui

from dashboards.screens.sidebar.roles import RolesPanel
from dashboards.screens.sidebar.upload import UploadPanel
from dashboards.session.state import State
from dashboards.session.tables import SAMPLES
from dashboards.session.workspace import Workspace
from dashboards.ui.components import Knob, box, button, follow
from dashboards.ui.controls import buttons, caption, heading, select, tied
from dashboards.views.knobs import rows_knob, state_knob
from rodeo_core import examples

_SOURCES = {"Example": "example", "Sample": "sample", "Your file": "upload"}


class DataPanel(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._state = workspace, workspace.state
        self._parts: dict[str, list] = {}
        self._roles: RolesPanel | None = None
        self._body = box(role="part")
        follow(self._state, ["source"], self._update)

    def _update(self) -> None:
        # Built on first use: every widget adds to the time before the first plot.
        source = self._state.source
        if source not in self._parts:
            self._parts[source] = self._build(source)
        self._body.objects = self._parts[source]

    def _build(self, source: str) -> list:
        if source == "example":
            return _example_controls(self._state)
        self._roles = self._roles or RolesPanel(self._workspace)
        if source == "sample":
            return [*_sample_controls(self._state), self._roles.view]
        return [UploadPanel(self._workspace).view, self._roles.view]

    def __panel__(self) -> pn.Column:
        source = _chooser(buttons(_SOURCES), self._state, "source")
        return box(heading("Data"), source, self._body, role="part")


def _chooser(widget: pn.widgets.WidgetBase, state: State, name: str) -> pn.widgets.WidgetBase:
    return tied(widget, state, name, lambda value: state.choose_data(**{name: value}))


def example_picker(state: State) -> pn.widgets.WidgetBase:
    titles = {examples.get(name).title: name for name in examples.NAMES}
    return _chooser(select("Example", titles), state, "example")


def predictors_knob(state: State) -> Knob:
    knob = state_knob(state, "d1", label="d₁", caption="predictors", tooltip="How many x columns.")

    def limit() -> None:
        fewest, most = examples.get(state.example).min_d1, state.param.d1.bounds[1]
        knob.param.update(stops=list(range(fewest, most + 1)), limits=[fewest, most])

    follow(state, ["example"], limit)
    return knob


def _example_controls(state: State) -> list:
    about = caption()

    def describe() -> None:
        about.object = escape(examples.get(state.example).summary)

    follow(state, ["example"], describe)
    low, high = state.param.seed.bounds
    seed = pmui.IntInput(label="Seed", start=low, end=high, size="small", width=140, margin=0)
    tied(seed, state, "seed", lambda v: state.param.update(seed=min(max(v or 0, low), high)))
    again = button("New sample", state.next_sample)
    return [
        example_picker(state),
        about,
        predictors_knob(state),
        rows_knob(state),
        box(seed, again, role="toolbar snug", margin=(8, 12, 4, 12)),
    ]


def _sample_controls(state: State) -> list:
    credit = caption()
    follow(state, ["sample"], lambda: credit.param.update(object=SAMPLES[state.sample].credit))
    titles = {sample.title: name for name, sample in SAMPLES.items()}
    return [_chooser(select("Sample table", titles), state, "sample"), credit]
