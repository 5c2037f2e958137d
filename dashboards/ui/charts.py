"""Plots as plain data. assets/js/chart.js makes Bokeh plots of them in the browser.

The server then builds no models, and a page with no server can show the same plots.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboards.ui.palette import INK
from dashboards.ui.plotting import log_ticks, tick_label

Spec = dict[str, Any]


def axis(
    label: str,
    low: float,
    high: float,
    ticks: Sequence[tuple[float, str]] | None = None,
    log: bool = False,
) -> Spec:
    if log:
        ticks = [(tick, tick_label(tick)) for tick in log_ticks(low, high)]
    return {"label": label, "range": [low, high], "log": log, "ticks": ticks}


def layer(glyph: str, **properties: Any) -> Spec:
    """A Bokeh glyph by name. Arrays and lists are its data."""
    data = {k: v for k, v in properties.items() if isinstance(v, np.ndarray | list)}
    style = {k: v for k, v in properties.items() if k not in data}
    return {"glyph": glyph, "data": data, "style": style}


def line(x: Any, y: Any, colour: str, **more: Any) -> Spec:
    return layer("Line", x=x, y=y, **{"line_color": colour, "line_width": 2.5} | more)


def dashed(x: Any, y: Any, colour: str = INK, **more: Any) -> Spec:
    return line(x, y, colour, line_width=2, line_dash=(7, 4), **more)


def dots(x: Any, y: Any, colour: Any, size: float = 5, **more: Any) -> Spec:
    return layer("Scatter", x=x, y=y, size=size, fill_color=colour, **{"line_color": None} | more)


def words(x: Any, y: Any, text: Sequence[str], **more: Any) -> Spec:
    return layer("Text", x=list(x), y=list(y), text=list(text), **more)


def plot(
    title: str, key: str, x: Spec, y: Spec, *, drags: Sequence[str] = (), **layers: Spec
) -> Spec:
    """`drags` names the dials that dragging turns: along x, then along y.

    In a lesson, a plot given the key `spoiler` waits for the answer to the question.
    """
    return {"title": title, "key": key, "x": x, "y": y, "drags": drags, "layers": layers}
