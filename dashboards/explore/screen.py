"""The Explore tab."""

from collections.abc import Callable
from functools import partial
from html import escape

from ..components import box, button, follow, html, notices
from ..controls import picker
from ..fits import Fit
from ..screen import FitScreen
from ..text import listing, number, symbol
from ..workspace import Workspace
from .narration import warnings
from .results import Exploration, explore, pages
from .walk_view import WalkView


class ExploreScreen(FitScreen):
    tab = "explore"
    label = "Walking along the slices"
    inputs = ("w",)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        state = self.state
        self._walk = WalkView(state.move_w)
        self._headline, self._warnings = html(), html(css_classes=["warnings"])
        self._page = picker("Columns", {"all": 0}, width=130)
        self._page.visible = False
        self._page.param.watch(self.refresh, "value")
        self._reset = button("Reset w", lambda: state.param.update(w={}, step=None), variant="text")
        player = self._walk.player
        follow(state, ["step"], lambda: player.param.update(step=state.step))
        player.param.watch(lambda event: state.param.update(step=event.new), "step")
        self.start(
            box(self._headline, self._page, self._reset, role="toolbar"),
            box(self._walk.slices_card, self._walk.path_card, role="cards"),
            box(player, self._warnings, role="footer"),
        )

    def prepare(self, fit: Fit) -> Callable[[], Exploration]:
        return partial(explore, fit, self.state.w, self._page.value or 0, self.state.leave_out)

    def show(self, result: Exploration) -> None:
        self._walk.update(result)
        self._headline.object = _headline(result)
        self._warnings.object = notices(warnings(result))
        self._reset.disabled = not self.state.w
        d1, d2 = result.fit.dataset.X.shape[1], result.fit.dataset.Y.shape[1]
        options = {
            f"{page[0] + 1} to {page[0] + len(page) - d2}": i
            for i, page in enumerate(pages(d1, d2))
        }
        if options != self._page.options:
            self._page.param.update(options=options, visible=len(options) > 1)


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
