"""An experiment's figures on the page, brought up to date one at a time.

New Bokeh models are slow to send, and every visitor waits meanwhile. So a figure that is already
there takes the new one's numbers, and is replaced only when its layers differ.
"""

from collections.abc import Sequence

import panel as pn
from bokeh.plotting import figure

from dashboards.ui import markup
from dashboards.ui.components import box, html, show_only
from dashboards.ui.plotting import plot_pane, refill, same_layers


class FigureGrid:
    def __init__(self) -> None:
        self.view = box(role="panel-grid")
        self._shown: dict[str, tuple[pn.Column, figure]] = {}
        self._height, self._tallest = 410, 410

    def fit_projector(self, presenting: bool) -> None:
        """Large type leaves less room, and a row of figures must keep its axis on the screen."""
        self._tallest = 315 if presenting else 410
        for _, plot in self._shown.values():
            plot.height = min(self._height, self._tallest)

    def clear(self) -> None:
        self._shown, self.view.objects = {}, []

    def place(self, title: str, plot: figure, titles: Sequence[str], across: int) -> None:
        """Show `plot`, which is one of the figures called `titles`."""
        self._height = 410 if len(titles) <= 2 else 205 if across == 4 else 290
        plot.height = min(self._height, self._tallest)
        if title in self._shown and same_layers(self._shown[title][1], plot):
            refill(self._shown[title][1], plot)
        else:
            self._shown[title] = box(html(markup.title(title)), plot_pane(plot), role="card"), plot
        self.view.css_classes = ["panel-grid", f"across-{min(across, len(titles))}"]
        show_only(self.view, {self._shown[t][0]: True for t in titles if t in self._shown})
