"""The screen of the Explore tab."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import param

from dashboards.screens.explore import budget
from dashboards.screens.explore.budget import Job
from dashboards.screens.explore.inquiry import Findings, Inquiry
from dashboards.screens.explore.sweeps.view import SweepView
from dashboards.session.fits import Fit
from dashboards.session.values import parse_value
from dashboards.session.workspace import Workspace
from dashboards.ui.component import Component
from dashboards.ui.components import assign, follow
from dashboards.views import bundles
from dashboards.views.captions import provenance
from dashboards.views.fit_screen import FitScreen
from dashboards.views.walk.view import Wish


class WalkPane(Component):
    """However many plots and fields it shows, it is one model on the server."""

    scene = param.String(doc="Packed.")
    notes = param.String(doc="Of the scene's diagnosis, as in `Findings`.")
    why = param.String()
    diagnosing = param.Boolean(False)
    offer = param.Dict({}, doc="Of the part of the diagnosis that waits to be asked for.")
    slices_offer = param.Dict({}, doc="Of their reconstructions, if those wait too.")
    step = param.Integer(None, doc="Where the player rests. None: at the end.")
    welcome = param.Boolean(False)
    tests = param.Boolean(False, doc="Whether the cards show their tests.")

    _esm = bundles.figure_script(*bundles.WALK, "pace", "explore")
    _stylesheets = bundles.STYLES

    def __init__(self, hear: Callable[[dict[str, Any]], None], **params: Any) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, **params)
        self._hear = hear

    def _handle_msg(self, wish: dict[str, Any]) -> None:
        self._hear(wish)

    def reply(self, **message: str) -> None:
        self._send_msg(message)


class ExploreScreen(FitScreen):
    """The step on screen comes first. The others, and the diagnosis, follow once all is at rest."""

    tab = "explore"
    label = "Walking at w"
    inputs = ("w", "view", "focus", "own_walks", "show_rows", "across", "up", "over")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        state, self._page = self.state, 0
        self._shown: Wish | None = None
        self._rest, self._saving = workspace.lanes.new(later=True), workspace.lanes.new()
        self._diagnosis = workspace.lanes.new(later=True)
        self._remedies: dict[str, dict[str, Any]] = {}
        self._offered: Job | None = None
        self._reconstructs: Fit | None = None  # the fit whose dear reconstructions were asked for
        self._has_sweeps = False
        self._pane = pane = WalkPane(self._hear, welcome=state.welcome)
        follow(state, ["step"], lambda: pane.param.update(step=state.step))
        pane.param.watch(lambda event: state.param.update(step=event.new), "step")
        follow(state, ["show_tests"], lambda: pane.param.update(tests=state.show_tests))
        pane.param.watch(lambda event: state.param.update(show_tests=event.new), "tests")
        state.param.watch(self._first_page, list(state.DATA))
        state.param.watch(self._take_new_order, "tab")
        state.param.watch(self._leave_diagnosis, "tab")
        self._diagnosis.param.watch(
            lambda event: pane.param.update(diagnosing=event.new == "busy"), "status"
        )
        self.start(pane, lanes=(self._rest, self._saving, self._diagnosis))
        follow(state, ["view", "tab"], self._mount_sweeps)

    def _mount_sweeps(self) -> None:
        wanted = self.state.tab == self.tab and self.state.view in ("tuning", "map")
        if wanted and not self._has_sweeps:
            self._has_sweeps = True
            self._body.insert(1, SweepView(self.workspace))

    def _leave_diagnosis(self, event: Any) -> None:
        if event.old == self.tab and self._diagnosis.status != "idle":
            self._diagnosis.drop()
            self._outdated = True

    def _first_page(self, *_: Any) -> None:
        self._page = 0

    def _take_new_order(self, event: Any) -> None:
        if event.old != self.tab and self.state.source != "example":  # verdicts may have come
            self._outdated = True

    def refresh(self, *_: Any) -> None:
        self._rest.drop()
        self._diagnosis.drop()
        self._remedies = {}
        self._offered = None
        super().refresh()

    def _wish(self, fit: Fit) -> Wish:
        wish = Wish.of(fit, self.state, self._page)
        return wish._replace(reconstructed=False) if self._dear_reconstructions(wish) else wish

    def _dear_reconstructions(self, wish: Wish) -> Job | None:
        """An example's slices get them unasked. A table's have a box to tick."""
        if wish.view != "slices" or wish.fit.dataset.truth is None:
            return None
        job = budget.reconstructions(wish.fit)
        return job if job.is_dear and wish.fit is not self._reconstructs else None

    def prepare(self, fit: Fit) -> Callable[[], tuple[Wish, str, bool, Inquiry]]:
        wish, step = self._wish(fit), self.state.step
        return lambda: (wish, *wish.first_answer(step), Inquiry(wish))

    def is_at_hand(self, fit: Fit) -> bool:
        # On other data, the scene's key may wait for the order of the columns.
        same_data = self._shown is not None and self._shown.fit.dataset is fit.dataset
        return same_data and self._wish(fit).is_ready()

    def show(self, result: tuple[Wish, str, bool, Inquiry]) -> None:
        self._shown, scene, whole, inquiry = result
        closed = inquiry.is_closed()  # first, since another visitor may close it at any moment
        self._show_findings(inquiry.known(), scene=scene)
        assign(self._pane, slices_offer=budget.offer(self._dear_reconstructions(self._shown)))
        if closed:
            self._offer(None)
        else:
            self._pursue(inquiry)
        if not whole:
            show = partial(setattr, self._pane, "scene")
            self._rest.submit("Drawing every step", self._shown.whole, show)

    def _pursue(self, inquiry: Inquiry) -> None:
        def diagnose() -> Job | None:
            for found in inquiry.findings():
                self._diagnosis.preview(partial(self._show_findings, found))
            return inquiry.withheld

        self._diagnosis.submit("Trying other samples", diagnose, self._offer)
        self._offer(None)

    def _offer(self, job: Job | None) -> None:
        self._offered = job
        assign(self._pane, offer=budget.offer(job))

    def _show_findings(self, found: Findings, **more: str) -> None:
        """A new scene comes in the same update, so it never meets another walk's diagnosis."""
        notes = json.loads(found.notes or "{}").items()
        self._remedies = {name: n["remedy"]["changes"] for name, n in notes if n.get("remedy")}
        assign(self._pane, **found._asdict(), **more)

    def _hear(self, wish: dict[str, Any]) -> None:
        state, shown = self.state, self._shown
        if shown is None:
            return
        match wish:
            case {"w": dict(texts)}:
                self._move(shown.fit, texts)
            case {"view": view} if view in state.param.view.objects:
                state.view = view
            case {"focus": name} if name in shown.fit.names:
                state.focus = name
            case {"pair": [str(across), str(up)]} if {across, up} <= {*shown.fit.names}:
                state.param.update(across=across, up=up)
            case {"over": list(names)}:
                state.over = [name for name in state.param.over.objects if name in names] or None
            case {"why": name} if name in shown.fit.names:
                state.param.update(view="landscape", focus=name)
            case {"remedy": str(name)} if name in self._remedies:
                state.param.update(step=None, **self._remedies[name])
            case {"own": bool(wanted)}:
                state.own_walks = wanted
            case {"rows": bool(wanted)}:
                state.show_rows = wanted
            case {"page": int(page)} if page >= 0:
                self._page = page
                self.refresh()
            case {"go": "offer"} if self._offered:
                self._pursue(Inquiry(shown, self._offered))
            case {"go": "reconstruct"}:
                self._reconstructs = shown.fit
                self.refresh()
            case {"go": "reset"}:
                state.param.update(w={}, step=None)
            case {"go": "learn"}:
                state.tab = "learn"
            case {"go": "upload"}:
                state.choose_data(source="upload")
            case {"go": "save"}:
                work = partial(_saved_page, shown, state.step)
                self._saving.submit("Making the page", work, self._send_page)

    def _move(self, fit: Fit, texts: dict[str, str]) -> None:
        moved = {}
        for column in fit.estimator.columns_:
            if (name := str(column.name)) in texts:
                try:
                    moved[name] = parse_value(column, str(texts[name]))
                except ValueError as error:
                    return self._pane.reply(name=name, problem=str(error))
        self.state.w = self.state.w | moved

    def _send_page(self, page: str) -> None:
        self._pane.reply(page=page)


def _saved_page(wish: Wish, step: int | None) -> str:
    """It waits for the causes, but holds only the remedies that have been found."""
    *_, found = Findings(), *Inquiry(wish, budget.other_samples(wish.fit)).explanations()
    return bundles.walk_page(wish.whole(), step, provenance(wish.fit), *found)
