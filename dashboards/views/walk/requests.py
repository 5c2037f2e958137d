"""From a visitor's choices to the work behind a view of the walk."""

from collections.abc import Callable

from dashboards.session.fits import Fit
from dashboards.session.state import State
from dashboards.views.walk.landscape import Landscape, survey
from dashboards.views.walk.results import Exploration, explore

View = tuple[Exploration, Landscape | None]


def explore_view(fit: Fit, state: State, page: int = 0) -> Callable[[], View]:
    """The work behind the slices, or behind the landscape if that is the view chosen."""
    moved, row, view, focus = state.w, state.leave_out, state.view, state.focus

    def work() -> View:
        result = explore(fit, moved, page, row)
        return result, survey(result, focus) if view == "landscape" else None

    return work
