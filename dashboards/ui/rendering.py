"""HoloViews to Bokeh in a worker thread, which keeps this slow step off the server's loop.

HoloViews expects to have the process to itself, so three of its habits are held in check here.
It is also slow to import, so import this module only from the work that draws.
"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from threading import RLock
from typing import Any

import holoviews as hv
from bokeh.document import Document
from bokeh.plotting import figure
from holoviews.plotting import bokeh as backend

# It keeps options in a global store.
_STORE = RLock()
# It turns Bokeh's validation off for all threads, which garbles whatever is being sent meanwhile.
backend.plot.validate = nullcontext

_BARE: dict[str, Any] = {"title": "", "toolbar": None, "default_tools": [], "active_tools": []}


@contextmanager
def composing() -> Iterator[None]:
    """Elements are given their options inside this block."""
    with _STORE:
        if hv.Store.current_backend != "bokeh":  # setting it is slow
            hv.Store.set_current_backend("bokeh")
        yield


def render(panel: Any, height: int = 270) -> figure:
    with composing():
        # Without a document of its own, it restyles whichever visitor's page is being served now.
        renderer = backend.BokehRenderer.instance(mode="server")
        sized = panel.opts(responsive=True, height=height, **_BARE)
        plot = renderer.get_plot(sized, Document()).state
    plot.update(outline_line_color=None, frame_align=False, output_backend="canvas")
    return plot
