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
    """Open the app on a copy of a DataFrame, for a browser on this computer alone.

    In a script, this runs until Ctrl+C. In a notebook, it returns at once.

    Parameters
    ----------
    frame : DataFrame
        One row per case. Its index is ignored.
    y : str, optional
        The column to predict. Without it, the app asks.
    port : int, optional
        By default 5006, or any free port if that is taken.
    browser : bool, default=True
        Whether to open a browser, besides printing the address.

    Returns
    -------
    RunningApp or None
        In a notebook, the running app: its `url` is the address, and `stop()` ends it and frees
        the copy. In a script, None.

    Raises
    ------
    ValueError
        If `y` is not a column, or cannot be a response.

    Examples
    --------
    >>> import dashboards
    >>> from sklearn.datasets import load_diabetes
    >>> frame = load_diabetes(as_frame=True).frame
    >>> app = dashboards.show(frame, y="target")  # doctest: +SKIP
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
    """Draw a result as the app would, with no server or network.

    Parameters
    ----------
    result : fitted model or result
        A fitted model or its relevance map, the `distribution` or the `joint_density` at one
        row, one or more profiles, a replay, a trace or a diagnosis.

    Returns
    -------
    Figure
        It shows as the last line of a notebook's cell, and its `save(path)` writes one HTML
        file that opens offline. The figure holds some of the table's rows.

    Raises
    ------
    TypeError
        If there is no figure for such a result.
    ValueError
        If the result was pickled or copied, which leaves its model behind.

    Examples
    --------
    >>> import dashboards
    >>> from rodeo_core import StudentizedRodeo, examples
    >>> est = StudentizedRodeo().fit(*examples.get("b", d1=2).sample(1000, seed=0))
    >>> dashboards.plot(est.replay([0, 0], 0)).save("walk.html")
    """
    from dashboards.notebook import plots

    return plots.plot(result)


def report(model: Any, path: str | PathLike[str]) -> None:
    """Write the app's report on a fitted model, as one HTML file that opens offline.

    The report holds some of the table's rows.

    Parameters
    ----------
    model : estimator
        A fitted model of `rodeo_core`.
    path : str or path
        The file to write. A file of that name is replaced.

    Raises
    ------
    TypeError
        If `model` is not an estimator of `rodeo_core`.
    ValueError
        If the name does not end in .html, or its folder does not exist.

    Examples
    --------
    >>> import dashboards
    >>> from rodeo_core import PooledRodeo, examples
    >>> model = PooledRodeo().fit(*examples.get("b", d1=2).sample(200, seed=0))
    >>> dashboards.report(model, "report.html")
    """
    from dashboards.notebook import plots

    plots.write_report(model, path)
