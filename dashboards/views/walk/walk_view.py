"""Slices or the landscape, with path, evidence and player, arranged and kept in step."""

from collections.abc import Callable
from typing import Any

from dashboards.ui import markup
from dashboards.ui.components import box, html
from dashboards.ui.palette import INK
from dashboards.ui.plotting import plot_pane
from dashboards.views.glossary import symbol
from dashboards.views.walk.landscape import Landscape, comparison, landscape_plot
from dashboards.views.walk.path_plot import EvidencePlot, PathPlot
from dashboards.views.walk.player import Player
from dashboards.views.walk.results import Exploration
from dashboards.views.walk.slice_grid import SliceGrid

_PATH_TITLE = (
    f"<h2>Bandwidth path at {symbol('w')}</h2><p class='key'>"
    "<span>Reverse (R) grows, Direct (D) shrinks</span>"
    "<span>✕ refused</span><span>■ stopped</span></p>"
)
_EVIDENCE_TITLE = (
    f"<h2>Evidence |{symbol('Z')}| / {symbol('λ')} <small>pale: not tested now</small></h2>"
)
_LANDSCAPE_TITLE = markup.title(
    "Evidence landscape", "numbered dots are the walk's tests; the other bandwidths follow the walk"
)
_WALKS_TITLE = markup.title(
    "Three walks", "same data and point; the other two from their own start"
)


class WalkView:
    def __init__(self, move: Callable[[str, Any], None]) -> None:
        self._slices, self._path, self._evidence = SliceGrid(move), PathPlot(), EvidencePlot()
        self._title, self._walks = html(), html(visible=False)
        self._grid = box(self._slices.view, role="plot-slot")
        self._landscape = box(role="plot-slot", visible=False)
        self.player = Player(sizing_mode="stretch_width", margin=0)
        self._left = box(self._title, self._grid, self._landscape, self._walks, role="card slices")
        self.cards = box(
            self._left,
            box(
                html(_PATH_TITLE),
                plot_pane(self._path.figure),
                html(_EVIDENCE_TITLE),
                plot_pane(self._evidence.figure),
                role="card path",
            ),
            role="cards",
        )

    def update(self, result: Exploration, landscape: Landscape | None = None) -> None:
        """Show the slices, or the landscape in their place."""
        self._grid.visible = landscape is None
        self._landscape.visible = self._walks.visible = landscape is not None
        # On a narrow screen, many slices push the path onto a row of its own.
        self._left.styles = {"--least": "500px"} if len(result.shown) > 6 else {}
        left: dict[str, Any]
        if landscape is None:
            self._title.object = _slice_title(result)
            left = {"windows": self._slices.update(result)}
        else:
            plot, tests = landscape_plot(result, landscape)
            self._title.object, self._landscape.objects = _LANDSCAPE_TITLE, [plot_pane(plot)]
            self._walks.object = _WALKS_TITLE + comparison(result, landscape)
            left = {"windows": [], "landscape": tests}
        path, evidence = self._path.update(result), self._evidence.update(result)
        self.player.load(result, path=path, evidence=evidence, **left)


def _slice_title(result: Exploration) -> str:
    band = "Two standard errors either side, point by point. It shows noise and leaves out bias."
    keys = [
        "<i class='line'></i>estimate" + (f", known {symbol('f_X')}" if result.overlay else ""),
        f"△ estimated {symbol('f_X')}" if result.overlay else "",
        f"<abbr title='{band}'><i class='band'></i>noise, not bias</abbr>",
        f"<i class='line dashed' style='color:{INK}'></i>truth" * (result.true_value is not None),
        "<i class='bell'></i>kernel window",
        f"grey strip: the {symbol('h')} chosen along the slice",
    ]
    return (
        f"<h2>Slices of the density <small>one column varies, the others stay at {symbol('w')}. "
        "Click or type to move it.</small></h2>"
        f"<p class='key'>{''.join(f'<span>{key}</span>' for key in keys if key)}</p>"
    )
