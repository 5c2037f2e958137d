"""HoloViews to Bokeh in a worker thread, which keeps this slow step off the server's loop.

HoloViews expects to have the process to itself, so three of its habits are held in check here.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from threading import Lock
from typing import Any

import holoviews as hv
import pandas as pd
from bokeh.document import Document
from bokeh.plotting import figure
from holoviews.plotting import bokeh as backend

from dashboards.screens.experiments.plots import FIGURES

# It keeps options in a global store.
_STORE = Lock()
# It turns Bokeh's validation off for all threads, which garbles whatever is being sent meanwhile.
backend.plot.validate = nullcontext

_BARE: dict[str, Any] = {"title": "", "toolbar": None, "default_tools": [], "active_tools": []}


def figures(experiment: str, rows: pd.DataFrame) -> tuple[list[str], Iterator[figure]]:
    """The titles of an experiment's figures, and the figures, each made when asked for."""
    with _STORE:
        hv.Store.set_current_backend("bokeh")
        panels = FIGURES[experiment](rows)
    return list(panels), map(_render, panels.values())


def _render(panel: Any) -> figure:
    with _STORE:
        # Without a document of its own, it restyles whichever visitor's page is being served now.
        renderer = backend.BokehRenderer.instance(mode="server")
        plot = renderer.get_plot(panel.opts(responsive=True, height=270, **_BARE), Document()).state
    plot.update(outline_line_color=None, frame_align=False, output_backend="canvas")
    return plot
