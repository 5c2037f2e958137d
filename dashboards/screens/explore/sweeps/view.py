"""Tuning and Map, of which one shows at a time."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from threading import Lock
from typing import Any

import panel as pn
import param

from dashboards.screens.explore import budget
from dashboards.screens.explore.budget import Job
from dashboards.screens.explore.sweeps.plane import Map, readable
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.scenes import map_scene, tuning_scene
from dashboards.screens.explore.sweeps.tuning import SYMBOLS, Sweep
from dashboards.session.fits import Fit
from dashboards.session.runner import giving_way
from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.ui.component import Component
from dashboards.ui.components import assign, box, follow, show_only
from dashboards.ui.packing import pack
from dashboards.ui.resources import styles
from dashboards.views import bundles
from dashboards.views.fit_screen import FitScreen
from dashboards.views.knobs import unseen_tuning

Drawn = tuple[Sweep | Map, str]  # with its packed scene
Answer = tuple[Drawn | None, Job | None]  # what there is to show, and what is left to do

_WORTH_DRAWING = 0.4  # seconds. After a quicker pass, drawing it would only delay the next.
_CHECKS_TURN = Lock()


class SweepPane(Component):
    """The browser builds its plots, as it does the walk's."""

    scene = param.String(doc="Packed. Empty while there is nothing to show.")
    offer = param.Dict({}, doc="Of the work that waits to be asked for.")
    tuned = param.String(doc="The tuning that is not automatic, where the sidebar may hide it.")

    _esm = bundles.figure_script("dom", "terms", "sweeps")
    _stylesheets = styles("text", "controls", "figures", "sweeps")

    def __init__(self, hear: Callable[[dict[str, Any]], None]) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._hear = hear

    def _handle_msg(self, wish: dict[str, Any]) -> None:
        self._hear(wish)


class SweepView(FitScreen):
    """It takes no room, and does no work, while another view is open."""

    tab = "explore"
    label = "Repeating the walk"
    inputs = ("view", "w", "leave_out", "swept", "focus", "across", "up")
    unsuited = "A map needs two columns. Add a predictor, or choose Tuning."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.runner.later = True  # the walk at w comes first
        self._rest = workspace.lanes.new(later=True)
        self._shown: Sweep | Map | None = None
        self._offered: Job | None = None
        self._asked_for: tuple[Any, ...] = ()  # the view and data of which a dear start is wanted
        self._pane = pane = SweepPane(self._hear)
        self._root, self._screen = box(role="part"), super().__panel__()
        self.start(pane, lanes=[self._rest])
        follow(self.state, ["tab", "view"], self._open_or_close)
        follow(
            self.state,
            [*State.DATA, *State.TUNING],
            lambda: assign(pane, tuned=unseen_tuning(self.state)),
        )

    @property
    def is_open(self) -> bool:
        return super().is_open and self.state.view in ("tuning", "map")

    def _open_or_close(self) -> None:
        if not self.is_open:
            self.refresh()
        elif isinstance(self._shown, Map) != (self.state.view == "map"):
            self._place(None)
        show_only(self._root, {self._screen: self.is_open})
        self._root.visible = self.is_open

    def refresh(self, *_: Any) -> None:
        self._rest.drop()
        self._offered = None
        super().refresh()

    def suits(self, fit: Fit) -> bool:
        return self.state.view != "map" or len(fit.names) > 1

    def prepare(self, fit: Fit) -> Callable[[], Answer]:
        state = self.state
        find: Callable[[], Sweep | Map]
        if state.view == "tuning":
            find = partial(Sweep.of, fit, state.w, state.leave_out, state.swept)
            start = budget.first_sweep(fit, state.swept)
        else:
            find = partial(Map.first, fit, state.w, state.focus, state.across, state.up)
            start = budget.first_map(fit)
        if start.is_dear and self._asked_for != (state.view, state.data_request()):
            return lambda: (None, start)

        def first_answer() -> Answer:
            found = find()
            rest = _rest_of(found)  # first, since another visitor may complete it at any moment
            return _draw(found, counting=not (rest and rest.is_dear)), rest

        return first_answer

    def show(self, result: Answer) -> None:
        drawn, rest = result
        self._place(drawn)
        self._offer(rest if rest and rest.is_dear else None)
        if rest and not rest.is_dear:
            self._go_on()

    def _offer(self, job: Job | None) -> None:
        self._offered = job
        assign(self._pane, offer=budget.offer(job))

    def _go_on(self) -> None:
        self._offer(None)
        if (shown := self._shown) is None:
            self._asked_for = self.state.view, self.state.data_request()
            self.refresh()
        else:
            label = "Filling in the map" if isinstance(shown, Map) else "Trying other samples"
            self._rest.submit(label, partial(self._complete, shown), self._place)

    def _complete(self, found: Sweep | Map) -> Drawn:
        drawn_at, fuller = time.monotonic(), found
        for fuller in _fuller(found):
            if time.monotonic() - drawn_at > _WORTH_DRAWING:
                self._rest.preview(partial(self._place, _draw(fuller)))
                drawn_at = time.monotonic()
        return _draw(fuller)

    def _place(self, drawn: Drawn | None) -> None:
        self._shown, self._pane.scene = drawn or (None, "")

    def _hear(self, wish: dict[str, Any]) -> None:
        shown, state = self._shown, self.state
        if wish == {"go": "offer"} and self._offered:
            return self._go_on()
        if shown is None or shown.fit.dataset.request != state.data_request():
            return
        with pn.io.hold():
            match wish:
                case {"click": [int(x) | float(x), int(y) | float(y)]}:
                    state.param.update(**shown.clicked(x, y, state.w))
                case {"swept": str(name)} if name in SYMBOLS:
                    state.swept = name
                case {"focus": name} if name in readable(shown.fit):
                    state.focus = name
                case {"across": across, "up": up} if across in shown.point and up in shown.point:
                    state.param.update(across=across, up=up)
                case {"go": "automatic"}:
                    state.reset_tuning()

    def __panel__(self) -> pn.Column:
        return self._root


def _rest_of(found: Sweep | Map) -> Job | None:
    """None if it is whole."""
    if isinstance(found, Sweep):
        missing = Rates(found).missing
        return budget.rates(found.fit, found.swept, missing) if missing else None
    if found.is_finest and not found.cells_to_check():
        return None
    return budget.map_cells(found.fit, int((~found.plane.walked).sum()))


def _fuller(found: Sweep | Map) -> Iterator[Sweep | Map]:
    """Each has more to show than the one before."""
    if isinstance(found, Sweep):
        yield from (found for _ in Rates(found).find())
        return
    while not found.is_finest:
        yield (found := found.finer())
    with giving_way(_CHECKS_TURN):
        found = found.checked()
    yield found


def _draw(found: Sweep | Map, counting: bool = True) -> Drawn:
    if isinstance(found, Map):
        return found, pack(map_scene(found))
    return found, pack(tuning_scene(found, Rates(found), counting))
