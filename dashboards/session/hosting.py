"""What the app needs of its server, whether `panel serve` or `cdrodeo` started it."""

import gc
import logging
from functools import cache
from traceback import walk_tb
from typing import Any
from weakref import WeakSet

import panel as pn
from bokeh.document import Document
from bokeh.settings import settings
from panel.io import document as panel_document
from panel.io.resources import get_dist_path
from tornado.websocket import WebSocketClosedError

_DISPATCH: Any = getattr(panel_document, "_dispatch_msgs", None)
_OUR_PAGES: WeakSet[Document] = WeakSet()
_YOUNG_OBJECTS = 10_000  # about a page's worth. At Python's 700, full collections come too often.


@cache
def own_the_process() -> None:
    """Settings that reach everything in the process, so not for one in which the app is a guest."""
    # The libraries' objects live for ever. Left to the collector, they stall every new and closed
    # tab. Only once: nothing that is alive now will ever be collected.
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
    # Checks for whoever writes a page, which would be repeated for each visitor and each change.
    settings.perform_error_diagnostics = False
    settings.perform_document_validation = False


def keep_extensions_off() -> None:
    """Keep the scripts of Panel's extensions off this page.

    `pn.extension()` would too, but in a notebook it also writes into whichever cell is running.
    """
    if pn.state.curdoc is not None and hasattr(pn.state, "_extensions_"):
        pn.state._extensions_.setdefault(pn.state.curdoc, [])


def keep_stylesheets_local() -> None:
    """Tell this page where Panel's files are served.

    Panel does so only when it writes the HTML. A browser too slow to claim its session gets a
    second one with no HTML, whose stylesheets would come from a CDN.
    """
    if pn.state.curdoc is not None:
        pn.state.curdoc.template_variables["dist_url"] = get_dist_path(cdn=False)


def keep_messages_moving() -> None:
    """Panel strands a message that is queued while it writes another, until a third comes.

    The stranded one is often a quick answer, so the screen would stay out of date. Panel's
    sender is a function, with no class to extend, so it is wrapped. Other apps' pages pass through.
    """
    if pn.state.curdoc is None or _DISPATCH is None:
        return
    if hasattr(panel_document, "_WRITE_MSGS") and hasattr(panel_document, "_WRITE_BLOCK"):
        _OUR_PAGES.add(pn.state.curdoc)
        panel_document._dispatch_msgs = _dispatch_every_message


async def _dispatch_every_message(document: Document) -> None:
    await _DISPATCH(document)
    if document not in _OUR_PAGES:
        return
    while document in panel_document._WRITE_MSGS and document not in panel_document._WRITE_BLOCK:
        panel_document._WRITE_BLOCK[document] = True
        await _DISPATCH(document)


def keep_closed_tabs_quiet() -> None:
    """A tab that closes in mid-exchange is no error, but would log a traceback."""
    for name in ("asyncio", "tornado.application", "bokeh.server.protocol_handler"):
        logging.getLogger(name).addFilter(_is_not_a_closed_tab)


def _is_not_a_closed_tab(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, AssertionError):
        # Bokeh asserts that a connection has a session, even for a closed tab's last messages.
        places = [
            (f.f_globals.get("__name__"), f.f_code.co_name) for f, _ in walk_tb(error.__traceback__)
        ]
        return places[-1:] != [("bokeh.server.connection", "session")]
    return not isinstance(error, WebSocketClosedError)
