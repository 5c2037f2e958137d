"""The screens. The statistics live in `rodeo_core`."""

from collections.abc import Hashable
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from dashboards.notebook.figure import Figure
    from dashboards.page import Served
    from dashboards.server import RunningApp
    from rodeo_core.examples import Example

__all__ = ["plot", "report", "show"]


def show(
    frame: "pd.DataFrame | Example",
    y: Hashable | None = None,
    *,
    n: int | None = None,
    port: int | None = None,
    browser: bool = True,
) -> "RunningApp | None":
    """Open the app on a copy of a DataFrame, or on a model, for a browser on this computer alone.

    In a script, this runs until Ctrl+C. In a notebook, it returns at once.

    Parameters
    ----------
    frame : DataFrame or Example
        One row per case; the index is ignored. Or a model of `rodeo_core.examples`, such as a
        simulator's, which opens as an example.
    y : str, optional
        The DataFrame's column to predict. Without it, the app asks.
    n : int, optional
        The number of rows with which a model opens. By default 5,000, or a built-in one's usual.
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
        If `y` is not a column, or cannot be a response, or if `n` is not one that the app offers.

    Examples
    --------
    >>> import dashboards
    >>> from sklearn.datasets import load_diabetes
    >>> frame = load_diabetes(as_frame=True).frame
    >>> app = dashboards.show(frame, y="target")  # doctest: +SKIP
    """
    served = _served(frame, y, n)
    from dashboards import server

    if server.in_event_loop():
        return server.RunningApp(served, port, browser)
    server.serve(served, port, browser)
    return None


def _served(data: Any, y: Hashable | None, n: int | None) -> "Served":
    # Imported here, so that `cdrodeo --help` waits for neither pandas nor Panel.
    from dashboards.session.given import Given
    from dashboards.session.tables import open_frame
    from rodeo_core.examples import Example

    if isinstance(data, Example):
        if y is not None:
            raise ValueError("A model knows its own y, so give none.")
        return Given.of(data, n)
    if callable(data):
        raise TypeError("Make a model of this function first, with examples.from_simulator.")
    if n is not None:
        raise ValueError("n is for a model. A table has the rows that it has.")
    return open_frame(data, y)


def plot(result: Any) -> "Figure":
    """Draw a result as the app would, with no server or network.

    Parameters
    ----------
    result : fitted model, result or Example
        A fitted model or its relevance map, the `distribution` or the `joint_density` at one
        row, one or more profiles or slices, a replay, a trace, a diagnosis, or the rows of an
        experiment. Of an example, such as a simulator's, it draws the walk with which `show` opens.

    Returns
    -------
    Figure
        It shows as the last line of a notebook's cell, and its `save(path)` writes one HTML
        file that opens offline. The figure holds some of the table's rows. Its button
        "Save figure" gives SVG or PNG.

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
