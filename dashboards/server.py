"""Serving the app on this computer alone."""

import asyncio
import signal
import socket
import time
import webbrowser
from concurrent.futures import Future
from threading import Thread
from typing import Any

import panel as pn
from tornado.ioloop import IOLoop

from dashboards.page import Served, build_page

_USUAL_PORT = 5006
_CLOSING_SECONDS = 10  # Tornado gives a silent browser five to answer a goodbye


def serve(served: Served, port: int | None, show: bool) -> None:
    """Run until interrupted. Every page opens on what is `served`."""
    port = _free_port() if port is None else port
    print(f"Serving http://localhost:{port}/app. Press Ctrl+C to stop.", flush=True)
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        server = _server(served, port, show=show)
    finally:
        if signal.getsignal(signal.SIGINT) is not on_ctrl_c:  # Panel leaves its own in place
            signal.signal(signal.SIGINT, on_ctrl_c)
    server.io_loop.run_sync(lambda: _close(server))


class RunningApp:
    """The app in a thread of its own, so that a notebook's cells and the app can both run."""

    def __init__(self, served: Served, port: int | None, show: bool) -> None:
        port = _free_port() if port is None else port
        self.url = f"http://localhost:{port}/app"
        self._stopped: Future[None] = Future()
        started: Future[None] = Future()
        self._thread = Thread(
            target=asyncio.run, args=[self._run(served, port, started)], daemon=True
        )
        self._thread.start()
        started.result()
        print(f"Serving {self.url}", flush=True)
        if show:
            webbrowser.open(self.url)

    async def _run(self, served: Served, port: int, started: Future[None]) -> None:
        try:
            server = _server(served, port, show=False, start=False, loop=IOLoop.current())
            server.start()
        except Exception as error:
            started.set_exception(error)
            return
        started.set_result(None)
        await asyncio.wrap_future(self._stopped)
        await _close(server)

    def stop(self) -> None:
        """Close every page, and let go of the table or the model."""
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


def _server(served: Served, port: int, **options: Any) -> Any:
    return pn.serve(
        {"app": lambda: build_page(served)},
        address="localhost",
        port=port,
        websocket_origin=[f"localhost:{port}", f"127.0.0.1:{port}"],
        title="CDRodeo",
        verbose=False,
        server_id=_name(port),
        **options,
    )


def _name(port: int) -> str:
    return f"cdrodeo-{port}"


async def _close(server: Any) -> None:
    """Bokeh's `stop` leaves the sessions open, and Panel keeps every server that it started."""
    sockets = [connection._socket for connection in server._tornado._clients]
    server.stop()
    pn.state._servers.pop(_name(server.port), None)
    for websocket in sockets:
        websocket.close()
    await server._http.close_all_connections()
    deadline = time.monotonic() + _CLOSING_SECONDS
    while (sessions := server.get_sessions()) and time.monotonic() < deadline:
        for session in sessions:
            session.request_expiration()
        await server._tornado._cleanup_sessions()
        await asyncio.sleep(0.01)


def _free_port() -> int:
    try:
        listener = socket.create_server(("localhost", _USUAL_PORT))
    except OSError:
        listener = socket.create_server(("localhost", 0))
    with listener:
        return int(listener.getsockname()[1])
