"""What the app needs of its server, whether `panel serve` or `cdrodeo` started it."""

import logging

import panel as pn
from panel.io.resources import get_dist_path
from tornado.websocket import WebSocketClosedError


def keep_stylesheets_local() -> None:
    """Tell this page where Panel's files are served.

    Panel does so only when it writes the HTML. A browser too slow to claim its session gets a
    second one with no HTML, whose stylesheets would come from a CDN.
    """
    if pn.state.curdoc is not None:
        pn.state.curdoc.template_variables["dist_url"] = get_dist_path(cdn=False)


def keep_closed_tabs_quiet() -> None:
    """A tab that closes while Panel writes to it is no error, but would log a traceback."""
    for name in ("asyncio", "tornado.application"):
        logging.getLogger(name).addFilter(_is_not_a_closed_tab)


def _is_not_a_closed_tab(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
