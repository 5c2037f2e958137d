"""The Explore tab."""

from collections.abc import Callable
from html import escape

from ..components import box, button, html, notices, show_only
from ..controls import FocusPicker, buttons, picker, tied
from ..fits import Fit
from ..learn.lessons import TOO_EARLY
from ..screen import FitScreen
from ..state import State
from ..text import listing, number, symbol
from ..workspace import Workspace
from .landscape import Landscape, survey
from .narration import warnings
from .results import Exploration, explore, pages
from .walk_view import WalkView

View = tuple[Exploration, Landscape | None]


def explore_view(fit: Fit, state: State, page: int = 0) -> Callable[[], View]:
    """The work behind the slices, or behind the landscape if that is the view chosen."""
    moved, row, view, focus = state.w, state.leave_out, state.view, state.focus

    def work() -> View:
        result = explore(fit, moved, page, row)
        return result, survey(result, focus) if view == "landscape" else None

    return work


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
        self._page = picker("Columns", {"all": 0}, width=130)
        self._page.param.watch(self.refresh, "value")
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
        self.state.param.update(**State.preset(**TOO_EARLY))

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
            f"{page[0] + 1} to {page[0] + len(page) - d2}": i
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
    given = f" given {escape(listing(list(dataset.X.columns)))}" if dataset.X.shape[1] else ""
    own_row = " <small>w is a row of the data, left out of its own walk.</small>"
    own_row = "" if result.left_out is None else own_row
    return (
        f"<p class='headline'>At the point {symbol('w')}, the density of "
        f"{escape(listing(list(dataset.Y.columns)))}{given} is estimated at "
        f"<b>{number(trace.estimate, 3)}</b>{truth}.{own_row}</p>"
    )
