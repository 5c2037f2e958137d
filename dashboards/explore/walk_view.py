"""Slices, path, evidence and player, arranged and kept in step."""

from collections.abc import Callable
from typing import Any

from ..components import box, html
from ..palette import INK
from ..plotting import plot_pane
from ..text import symbol
from .path_plot import EvidencePlot, PathPlot
from .player import Player
from .results import Exploration
from .slice_grid import SliceGrid

_PATH_TITLE = (
    f"<h2>Bandwidth path at {symbol('w')}</h2><p class='key'>"
    "<span>Reverse (R) grows, Direct (D) shrinks</span>"
    "<span>✕ refused</span><span>■ stopped</span></p>"
)
_EVIDENCE_TITLE = (
    f"<h2>Evidence |{symbol('Z')}| / {symbol('λ')} "
    "<small>pale bars are not tested in this step</small></h2>"
)


class WalkView:
    def __init__(self, move: Callable[[str, Any], None]) -> None:
        self._slices, self._path, self._evidence = SliceGrid(move), PathPlot(), EvidencePlot()
        self._slice_title = html()
        self.player = Player(sizing_mode="stretch_width", margin=0)
        self.slices_card = box(self._slice_title, self._slices.view, role="card slices")
        self.path_card = box(
            html(_PATH_TITLE),
            plot_pane(self._path.figure),
            html(_EVIDENCE_TITLE),
            plot_pane(self._evidence.figure),
            role="card path",
        )

    def update(self, result: Exploration) -> None:
        self._slice_title.object = _slice_title(result)
        self.player.load(
            result,
            windows=self._slices.update(result),
            path=self._path.update(result),
            evidence=self._evidence.update(result),
        )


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
