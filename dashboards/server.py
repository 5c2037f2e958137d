"""Serving the app on this computer alone."""

import asyncio
import socket
import webbrowser
from concurrent.futures import Future
from threading import Thread
from typing import Any

import panel as pn
from tornado.ioloop import IOLoop

from dashboards.page import build_page
from dashboards.session.tables import TableChoice

_USUAL_PORT = 5006


def serve(table: TableChoice | None, port: int | None, show: bool) -> None:
    """Run until interrupted. Every page opens with `table` loaded."""
    port = _free_port() if port is None else port
    print(f"Serving http://localhost:{port}/app. Press Ctrl+C to stop.", flush=True)
    _server(table, port, show=show)


class RunningApp:
    """The app in a thread of its own, so that a notebook's cells and the app can both run."""

    def __init__(self, table: TableChoice, port: int | None, show: bool) -> None:
        port = _free_port() if port is None else port
        self.url = f"http://localhost:{port}/app"
        self._stopped: Future[None] = Future()
        started: Future[None] = Future()
        self._thread = Thread(
            target=asyncio.run, args=[self._run(table, port, started)], daemon=True
        )
        self._thread.start()
        started.result()
        print(f"Serving {self.url}", flush=True)
        if show:
            webbrowser.open(self.url)

    async def _run(self, table: TableChoice, port: int, started: Future[None]) -> None:
        try:
            server = _server(table, port, show=False, start=False, loop=IOLoop.current())
            server.start()
        except Exception as error:
            started.set_exception(error)
            return
        started.set_result(None)
        await asyncio.wrap_future(self._stopped)
        server.stop()

    def stop(self) -> None:
        if not self._stopped.done():
            self._stopped.set_result(None)
        self._thread.join()

    def __repr__(self) -> str:
        return f"<CDRodeo {'stopped' if self._stopped.done() else f'at {self.url}'}>"


def in_event_loop() -> bool:
    """Whether the caller runs in one, as a notebook's cell does, and so must not be blocked."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True


def _server(table: TableChoice | None, port: int, **options: Any) -> Any:
    return pn.serve(
        {"app": lambda: build_page(table)},
        address="localhost",
        port=port,
        websocket_origin=[f"localhost:{port}", f"127.0.0.1:{port}"],
        title="CDRodeo",
        verbose=False,
        **options,
    )


def _free_port() -> int:
    try:
        listener = socket.create_server(("localhost", _USUAL_PORT))
    except OSError:
        listener = socket.create_server(("localhost", 0))
    with listener:
        return int(listener.getsockname()[1])
