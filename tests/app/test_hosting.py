import logging
from unittest.mock import Mock

import pytest
from bokeh.server.connection import ServerConnection
from tornado.websocket import WebSocketClosedError

from dashboards.page import build_page


def write_to_a_closed_tab():
    raise WebSocketClosedError


def hear_from_a_closed_tab():
    connection = ServerConnection(Mock(), Mock(), Mock(), Mock())
    connection.detach_session()
    return connection.session


def have_a_bug():
    raise AssertionError


@pytest.mark.parametrize(
    "name", ["asyncio", "tornado.application", "bokeh.server.protocol_handler"]
)
def test_closed_tabs_are_kept_out_of_the_log_but_bugs_are_not(monkeypatch, name):
    build_page()
    log, handler = logging.getLogger(name), Mock(level=0)
    monkeypatch.setattr(log, "handlers", [handler])
    for fail in (write_to_a_closed_tab, hear_from_a_closed_tab, have_a_bug):
        try:
            fail()
        except Exception:
            log.exception(fail.__name__)
    assert [call.args[0].msg for call in handler.handle.call_args_list] == ["have_a_bug"]
