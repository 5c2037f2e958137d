"""HoloViews to Bokeh in a worker thread, which keeps this slow step off the server's loop.

HoloViews expects to have the process to itself, so three of its habits are held in check here.
It is also slow to import, so import this module only from the work that draws.
"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from threading import RLock
from typing import Any

from bokeh.core.property.validation import validate
from bokeh.document import Document
from bokeh.plotting import figure
from holoviews.plotting import bokeh as backend

# It keeps options in a global store.
_STORE = RLock()
_COMPOSING: ContextVar[bool] = ContextVar("composing", default=False)

_BARE: dict[str, Any] = {"title": "", "toolbar": None, "default_tools": [], "active_tools": []}


def _validate(value: bool) -> Any:
    """It turns Bokeh's validation off for all threads, which garbles whatever is being sent.

    No subclass of ours can stop that. For anyone else who draws, this does as HoloViews does.
    """
    return nullcontext() if _COMPOSING.get() else validate(value)


if getattr(backend.plot, "validate", None) is validate:
    backend.plot.validate = _validate


@contextmanager
def composing() -> Iterator[None]:
    """Elements are given their options inside this block, each with `backend="bokeh"`.

    HoloViews' current back end belongs to the notebook in which the app may be running.
    """
    with _STORE:
        before = _COMPOSING.set(True)
        try:
            yield
        finally:
            _COMPOSING.reset(before)


def render(panel: Any, height: int = 270) -> figure:
    with composing():
        # Without a document of its own, it restyles whichever visitor's page is being served now.
        renderer = backend.BokehRenderer.instance(mode="server")
        sized = panel.opts(backend="bokeh", responsive=True, height=height, **_BARE)
        plot = renderer.get_plot(sized, Document()).state
    plot.update(outline_line_color=None, frame_align=False, output_backend="canvas")
    return plot
