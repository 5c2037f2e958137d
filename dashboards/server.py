"""Serving the app on this computer alone."""

import socket

import panel as pn

from dashboards.page import build_page
from dashboards.session.tables import TableChoice

_USUAL_PORT = 5006


def serve(table: TableChoice | None, port: int | None, show: bool) -> None:
    """Run until interrupted. Every page opens with `table` loaded."""
    port = _free_port() if port is None else port
    print(f"Serving http://localhost:{port}/app. Press Ctrl+C to stop.", flush=True)
    pn.serve(
        {"app": lambda: build_page(table)},
        address="localhost",
        port=port,
        websocket_origin=[f"localhost:{port}", f"127.0.0.1:{port}"],
        title="CDRodeo",
        show=show,
        verbose=False,
    )


def _free_port() -> int:
    try:
        listener = socket.create_server(("localhost", _USUAL_PORT))
    except OSError:
        listener = socket.create_server(("localhost", 0))
    with listener:
        return int(listener.getsockname()[1])
