"""The screens. The statistics live in `rodeo_core`."""

from collections.abc import Hashable
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from dashboards.notebook.figure import Figure
    from dashboards.server import RunningApp

__all__ = ["plot", "report", "show"]


def show(
    frame: "pd.DataFrame",
    y: Hashable | None = None,
    *,
    port: int | None = None,
    browser: bool = True,
) -> "RunningApp | None":
    """Open the app on a copy of `frame`, for this computer alone.

    In a script, this runs until Ctrl+C. In a notebook it returns at once, with the running app:
    its `url` is the address, and `stop()` ends it.

    Args:
        frame: One row per case. Its index is ignored.
        y: The column to predict. Without it, the app asks.
        port: By default 5006, or any free port if that is taken.
        browser: Whether to open a browser, besides printing the address.
    """
    # Imported here, so that `cdrodeo --help` waits for neither pandas nor Panel.
    from dashboards.session.tables import open_frame

    table = open_frame(frame, y)
    from dashboards import server

    if server.in_event_loop():
        return server.RunningApp(table, port, browser)
    server.serve(table, port, browser)
    return None


def plot(result: Any) -> "Figure":
    """The app's figure of a result. It shows in a notebook, and `save(path)` writes it as HTML.

    Args:
        result: A fitted model or its relevance map, the law at one row, profiles, a replay, a
            trace or a diagnosis.
    """
    from dashboards.notebook import plots

    return plots.plot(result)


def report(model: Any, path: str | PathLike[str]) -> None:
    """Write the app's report on a fitted model, as one HTML file that opens offline."""
    from dashboards.notebook import plots

    plots.write_report(model, path)
