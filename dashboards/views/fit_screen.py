"""What every screen that shows the current fit has in common."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import panel as pn

from dashboards.session.fits import Fit
from dashboards.session.runner import Runner
from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.ui.components import Veil, assign, box, follow, html
from dashboards.ui.markup import notices


class FitScreen(pn.viewable.Viewer):
    """Recomputes when the fit or its own inputs change, but only while it is the open tab."""

    tab: ClassVar[str]
    label: ClassVar[str]
    inputs: ClassVar[tuple[str, ...]] = ()  # the parameters of State that it depends on
    unsuited: ClassVar[str] = ""  # said in its place, of a fit that it does not suit

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.state = workspace, workspace.state
        self.runner = workspace.lanes.new()
        self._error = html()
        self._body = box(role="screen-body")
        self._veil = Veil(visible=False)
        self._outdated = True
        self.only_when_fresh: list[Any] = []  # controls that would hand out an outdated result

    @property
    def is_open(self) -> bool:
        return bool(self.state.tab == self.tab)

    def suits(self, fit: Fit) -> bool:
        """Whether it has anything to show of this fit. If not, it gives way to `unsuited`."""
        return True

    def prepare(self, fit: Fit) -> Callable[[], Any]:
        """Read the state, and return the work to do in the background."""
        raise NotImplementedError

    def is_at_hand(self, fit: Fit) -> bool:
        """Whether that work would only fetch what has been computed already."""
        return False

    def show(self, result: Any) -> None:
        raise NotImplementedError

    def start(self, *content: Any, lanes: Sequence[Runner] = ()) -> None:
        """Errors of further `lanes` are shown too, but dim nothing."""
        self._lanes = [self.runner, *lanes]
        for lane in lanes:
            lane.param.watch(lambda _: self._dim_if_stale(), "error")
        self._body.objects = [*content, self._veil]
        self.workspace.param.watch(self.refresh, "fit")
        self.state.param.watch(self.refresh, [*self.inputs, *State.DATA, *State.TUNING])
        follow(self.runner, ["status", "error"], self._dim_if_stale)
        follow(self.workspace.fitting, ["status"], self._dim_if_stale)
        follow(self.state, ["tab"], self._catch_up)

    def refresh(self, *_: Any) -> None:
        self._outdated = True
        self._catch_up()

    def _catch_up(self) -> None:
        fit = self.workspace.fit
        if not self.is_open or fit is None or not self._is_current(fit) or not self.suits(fit):
            self._outdated |= self.runner.status != "idle"
            self.runner.drop()
        elif self._outdated:
            self._outdated = False
            self.runner.submit(self.label, self.prepare(fit), self.show, self.is_at_hand(fit))
        self._dim_if_stale()

    def _is_current(self, fit: Fit) -> bool:
        return (
            fit.dataset.request == self.state.data_request() and fit.tuning == self.state.tuning()
        )

    def _dim_if_stale(self) -> None:
        fit = self.workspace.fit
        declined = fit is not None and not self.suits(fit)
        errors = notices([lane.error for lane in self._lanes], "error")
        assign(self._error, object=notices([self.unsuited], "info") if declined else errors)
        nothing_to_show = declined or (fit is None and self.workspace.fitting.status == "idle")
        stale = self._outdated or self.runner.status != "idle"
        look = "absent" if nothing_to_show or self.runner.error else "stale" if stale else "fresh"
        assign(self._veil, look=look)
        for control in self.only_when_fresh:
            control.disabled = look != "fresh"

    def __panel__(self) -> pn.Column:
        return box(self._error, self._body, role="screen")
