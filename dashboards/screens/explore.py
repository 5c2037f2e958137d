"""The Explore tab."""

from collections.abc import Callable
from html import escape
from typing import Any

from dashboards.session.fits import Fit
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, button, html, notices, show_only
from dashboards.ui.controls import FocusPicker, buttons, picker, tied
from dashboards.ui.text import listing, number
from dashboards.views.fit_screen import FitScreen
from dashboards.views.glossary import symbol
from dashboards.views.lessons.catalogue import TOO_EARLY
from dashboards.views.walk.narration import warnings
from dashboards.views.walk.requests import View, explore_view
from dashboards.views.walk.results import Exploration, pages
from dashboards.views.walk.walk_view import WalkView


class ExploreScreen(FitScreen):
    tab = "explore"
    label = "Walking along the slices"
    inputs = ("w", "view", "focus")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        state = self.state
        self._walk = WalkView(state.move_w)
        self._walk.player.follow_step(state)
        self._headline, self._warnings = html(), html(css_classes=["warnings"])
        self._page = picker("Columns, best first", {"all": 0}, width=150)
        self._page.param.watch(self.refresh, "value")
        state.param.watch(lambda *_: self._page.param.update(value=0), list(state.DATA))
        state.param.watch(self._take_new_order, "tab")
        self._focus = FocusPicker(state, "Column", width=140)
        self._reset = button("Reset w", lambda: state.param.update(w={}, step=None), variant="text")
        self._preset = button("Where Direct fails", self._show_early_stop, variant="text")
        views = buttons({"Slices": "slices", "Landscape": "landscape"}, width=170)
        self._view, self._toolbar = tied(views, state, "view"), box(role="toolbar top")
        self.start(
            self._toolbar,
            self._walk.cards,
            box(self._walk.player, self._warnings, role="footer"),
        )

    def _show_early_stop(self) -> None:
        self.state.show_example(**TOO_EARLY)

    def _take_new_order(self, event: Any) -> None:
        if event.old != self.tab and self.state.source != "example":  # verdicts may have come
            self._outdated = True

    def prepare(self, fit: Fit) -> Callable[[], View]:
        return explore_view(fit, self.state, self._page.value or 0)

    def show(self, view: View) -> None:
        result, landscape = view
        self._walk.update(result, landscape)
        if landscape is not None:
            self._focus.offer(result.fit.dataset.names, landscape.column)
        self._headline.object = _headline(result)
        self._warnings.object = notices(warnings(result))
        d1, d2 = result.fit.dataset.X.shape[1], result.fit.dataset.Y.shape[1]
        options = {
            f"{page[0] + 1} to {page[0] + len(page) - d2} of {d1}": i
            for i, page in enumerate(pages(d1, d2))
        }
        if options != self._page.options:
            self._page.options = options
        tools = {
            self._headline: True,
            self._page: len(options) > 1,
            self._focus.widget: landscape,
            self._preset: landscape,
            self._reset: self.state.w,
            self._view: True,
        }
        show_only(self._toolbar, tools)


def _headline(result: Exploration) -> str:
    dataset, trace = result.fit.dataset, result.trace
    truth = (
        "" if result.true_value is None else f"; the truth is <b>{number(result.true_value, 3)}</b>"
    )
    predictors = [name for name in dict.fromkeys([*result.names, *dataset.X]) if name in dataset.X]
    given = f" given {escape(listing(predictors))}" if predictors else ""
    own_row = " <small>w is a row of the data, left out of its own walk.</small>"
    own_row = "" if result.left_out is None else own_row
    return (
        f"<p class='headline'>At the point {symbol('w')}, the density of "
        f"{escape(listing(list(dataset.Y.columns)))}{given} is estimated at "
        f"<b>{number(trace.estimate, 3)}</b>{truth}.{own_row}</p>"
    )
