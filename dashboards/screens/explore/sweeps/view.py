"""Tuning and Map, of which one shows at a time."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from bokeh.events import Tap
from bokeh.plotting import figure

from dashboards.screens.explore.sweeps import words
from dashboards.screens.explore.sweeps.results import Map, Sweep, readable
from dashboards.session.fits import Fit
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, follow, html, on_edit, show_only
from dashboards.ui.controls import buttons, picker, tied
from dashboards.ui.plotting import plot_pane, refill
from dashboards.views.fit_screen import FitScreen
from dashboards.views.knobs import TUNING_KNOBS

Drawn = tuple[Sweep | Map, list[figure]]

_PICKERS = {"focus": "Column read", "across": "Across", "up": "Up"}
_WORTH_DRAWING = 0.4  # seconds. After a quicker pass, drawing it would only delay the next.


class SweepView(FitScreen):
    """It takes no room, and does no work, while another view is open."""

    tab = "explore"
    label = "Repeating the walk"
    inputs = ("view", "w", "leave_out", "swept", *_PICKERS)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.runner.later = True  # the walk at w comes first
        self._finer = workspace.lanes.new(later=True)
        self._shown: Sweep | Map | None = None
        self._chosen: dict[str, str] = {}
        self._controls: dict[str, Any] = {}
        self._cards: dict[tuple[type, int], tuple[pn.Column, figure]] = {}
        self._lead, self._bar, self._figures = html(), box(role="toolbar"), box(role="panel-grid")
        self._root, self._screen = box(role="part"), super().__panel__()
        self.start(self._bar, self._figures, lanes=[self._finer])
        follow(self.state, ["tab", "view"], self._open_or_close)

    @property
    def is_open(self) -> bool:
        return super().is_open and self.state.view in ("tuning", "map")

    def _open_or_close(self) -> None:
        if not self.is_open:
            self.refresh()
        elif isinstance(self._shown, Map) != (self.state.view == "map"):
            self._shown, self._bar.objects, self._figures.objects = None, [], []
        show_only(self._root, {self._screen: self.is_open})
        self._root.visible = self.is_open

    def refresh(self, *_: Any) -> None:
        self._finer.drop()
        super().refresh()

    def prepare(self, fit: Fit) -> Callable[[], Drawn]:
        state = self.state
        find: Callable[[], Sweep | Map]
        if state.view == "tuning":
            find = partial(Sweep.of, fit, state.w, state.leave_out, state.swept)
        else:
            find = partial(Map.first, fit, state.w, state.focus, state.across, state.up)
        return lambda: _draw(find())

    def show(self, result: Drawn) -> None:
        self._place(result)
        found = result[0]
        if isinstance(found, Map) and not found.is_finest:
            self._finer.submit("Filling in the map", partial(self._fill_in, found), self._place)

    def _fill_in(self, found: Map) -> Drawn:
        start = time.monotonic()
        while not (found := found.finer()).is_finest:
            if time.monotonic() - start > _WORTH_DRAWING:
                self._finer.preview(partial(self._place, _draw(found)))
        return _draw(found)

    def _place(self, result: Drawn) -> None:
        found, plots = result
        self._shown = found
        if isinstance(found, Sweep):
            self._lead.object, headings = words.sweep_lead(found), words.sweep_headings(found)
            controls, across = [self._slider_switch()], 1
        else:
            self._lead.object, headings = words.map_lead(found), words.map_headings(found)
            controls, across = self._pickers(found), 3
        cards = [
            self._card((type(found), i), heading, plot)
            for i, (heading, plot) in enumerate(zip(headings, plots, strict=True))
        ]
        self._figures.css_classes = ["panel-grid", f"across-{across}"]
        show_only(self._bar, dict.fromkeys([self._lead, *controls], True))
        show_only(self._figures, dict.fromkeys(cards, True))

    def _card(self, key: tuple[type, int], heading: str, plot: figure) -> pn.Column:
        """New Bokeh models are slow to send, so a figure that is there takes the new numbers."""
        if key in self._cards:
            refill(self._cards[key][1], plot)
        else:
            plot.name = f"{key[0].__name__.lower()}:{key[1]}"
            plot.on_event(Tap, self._click)
            pane = plot_pane(plot, styles={"cursor": "crosshair"})
            self._cards[key] = box(html(), pane, role="card"), plot
        card = self._cards[key][0]
        card[0].object = heading
        return card

    def _slider_switch(self) -> Any:
        if "swept" not in self._controls:
            names = {symbol: name for name, (symbol, *_) in TUNING_KNOBS.items()}
            self._controls["swept"] = tied(buttons(names, width=150), self.state, "swept")
        return self._controls["swept"]

    def _pickers(self, found: Map) -> list[Any]:
        self._chosen = {"focus": found.column, "across": found.across.name, "up": found.up.name}
        for name, label in _PICKERS.items():
            if name not in self._controls:
                self._controls[name] = widget = picker(label, width=112)
                on_edit(widget, partial(self._choice, name), partial(self._choose, name))
            options = readable(found.fit) if name == "focus" else found.fit.dataset.names
            self._controls[name].param.update(options=options, value=self._chosen[name])
        return [self._controls[name] for name in _PICKERS]

    def _choice(self, name: str) -> str:
        return self._chosen[name]

    def _choose(self, name: str, column: str) -> None:
        """Choosing the other side's column turns the map over."""
        changes = {name: column}
        other = {"across": "up", "up": "across"}.get(name)
        if other and self._chosen[other] == column:
            changes[other] = self._chosen[name]
        self._chosen |= changes
        self.state.param.update(**changes)

    def _click(self, event: Tap) -> None:
        shown, state = self._shown, self.state
        if shown is not None and shown.fit.dataset.request == state.data_request():
            with pn.io.hold():
                state.param.update(**shown.clicked(event.x, event.y, state.w))

    def __panel__(self) -> pn.Column:
        return self._root


def _draw(found: Sweep | Map) -> Drawn:
    """Runs in the worker's thread."""
    from dashboards.screens.explore.sweeps.plots import figures  # HoloViews is slow to import

    return found, figures(found)
