"""Bokeh figures with the app's look, on which users' names stay text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import BasicTickFormatter, ColumnDataSource, FixedTicker, PlainText, Range1d, Span
from bokeh.plotting import figure

from dashboards.ui.text import number


def new_figure(x_label: str = "", y_label: str = "", **options: Any) -> figure:
    ranges = {"x_range": Range1d(0.1, 1), "y_range": Range1d(0.1, 1)}
    plain = {"tools": "", "toolbar_location": None, "sizing_mode": "stretch_both", "min_border": 6}
    plot = figure(**ranges | plain | {"outline_line_color": None, "frame_align": False} | options)
    if plot.sizing_mode == "stretch_both":  # or the canvas would hold its container open
        plot.styles = {
            "contain": "size",
            "flex": "1 1 0",
            "min-height": f"{plot.min_height or 0}px",
        }
    plot.xaxis.axis_label = PlainText(x_label) if x_label else None
    plot.yaxis.axis_label = PlainText(y_label) if y_label else None
    plot.xgrid.grid_line_color = None
    return plot


def when_saved(model: Any, name: str, index: int = 0) -> None:
    """Name a plot or a renderer for assets/js/picture-bokeh.js.

    A plot takes the name as its title, in place of the heading before it. A renderer gets an
    entry in the legend, which is drawn like its glyph at `index`.
    """
    model.tags = [*model.tags, ["saved", name, index]]


def plain_digits() -> BasicTickFormatter:
    """Ticks that show a price as 800000, not as 8.000e+5."""
    return BasicTickFormatter(power_limit_high=8)


def plot_pane(plot: figure, **options: Any) -> pn.pane.Bokeh:
    return pn.pane.Bokeh(plot, **{"sizing_mode": plot.sizing_mode, "margin": 0} | options)


def source(*columns: str, name: str | None = None) -> ColumnDataSource:
    """An empty source. The browser may animate it without telling the server."""
    return ColumnDataSource({column: [] for column in columns}, name=name, syncable=False)


def set_range(axis_range: Range1d, start: float, end: float) -> None:
    axis_range.update(start=float(start), end=float(end))


def same_layers(one: figure, other: figure) -> bool:
    first, second = ([type(getattr(r, "glyph", r)) for r in p.renderers] for p in (one, other))
    return first == second


def refill(shown: figure, new: figure) -> None:
    """Give `shown` all that depends on the data in `new`, which has the same layers."""
    shown.update(height=new.height, min_border_right=new.min_border_right)
    for old, fresh in zip(shown.renderers, new.renderers, strict=True):
        if isinstance(old, Span):
            old.location = fresh.location
        else:
            old.data_source.data = dict(fresh.data_source.data)
    for old, fresh in zip(shown.axis, new.axis, strict=True):
        old.update(
            axis_label=fresh.axis_label, major_label_orientation=fresh.major_label_orientation
        )
        if isinstance(old.ticker, FixedTicker):
            old.ticker.ticks = list(fresh.ticker.ticks)
            old.major_label_overrides = dict(fresh.major_label_overrides)
    set_range(shown.x_range, new.x_range.start, new.x_range.end)
    set_range(shown.y_range, new.y_range.start, new.y_range.end)


def label_ticks(axis: Any, ticks: Sequence[float], labels: Sequence[str]) -> None:
    if not isinstance(axis.ticker, FixedTicker):
        axis.ticker = FixedTicker()
    ticks = [int(tick) if tick == int(tick) else float(tick) for tick in ticks]
    current = {t: getattr(text, "text", text) for t, text in axis.major_label_overrides.items()}
    if current != dict(zip(ticks, labels, strict=True)):
        axis.ticker.ticks = ticks
        axis.major_label_overrides = dict(zip(ticks, map(as_text, labels), strict=True))


def as_text(label: str) -> PlainText | str:
    """Wrapped only if it could be read as maths: Bokeh searches the page for each new model."""
    return PlainText(label) if set(label) & set("$\\") else label


def round_ticks(high: float, low: float = 0, most: float = 3.9, whole: bool = False) -> list[float]:
    """Round values from `low` to `high`, which lie at most `most` steps apart."""
    power = 10.0 ** np.floor(np.log10((high - low) / most))
    step = next(power * k for k in (1, 2, 5, 10) if (high - low) / (power * k) <= most)
    step = max(step, 1) if whole else step
    counts = np.arange(np.ceil(low / step - 1e-4), np.floor(high / step + 1e-4) + 1)
    return [float(f"{count * step:.12g}") + 0.0 for count in counts]


def log_ticks(low: float, high: float) -> list[float]:
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    within = [1, 2, 5] if high / low < 150 else [1, 3] if high / low < 5000 else [1]
    return [float(f"{t:.1g}") for t in np.outer(decades, within).ravel() if low <= t <= high]


def label_numbers(axis: Any, ticks: Sequence[float]) -> None:
    label_ticks(axis, ticks, [tick_label(tick) for tick in ticks])


def tick_label(tick: float) -> str:
    return f"{tick:g}" if 1e-4 <= abs(tick) < 1e4 else number(tick)
