"""Axes that show one of the user's columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from bokeh.plotting import figure

from dashboards.ui.arrays import Floats
from dashboards.ui.plotting import (
    label_numbers,
    label_ticks,
    new_figure,
    plain_digits,
    set_range,
)
from dashboards.ui.text import shorten
from rodeo_core.clocks import DAY_SECONDS, Clock
from rodeo_core.columns import Column, kind_of

DAY_MS = 86_400_000
_CLOCK_STEPS = (0.01, 0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)  # in seconds


def column_figure(column: Column, y_label: str = "", **options: Any) -> figure:
    """A figure whose horizontal axis is one of the user's columns."""
    kind = "log" if column.log else "datetime" if column.kind == "date" else "linear"
    plot = new_figure(shorten(str(column.name), 28), y_label, x_axis_type=kind, **options)
    plot.xaxis.ticker.desired_num_ticks = 4
    if column.kind == "number":
        plot.xaxis.formatter = plain_digits()
    return plot


def positions(column: Column, values: Any, levels: Sequence[str] = ()) -> Floats:
    """Where a column's values lie on its axis. Categories sit at their place among `levels`."""
    if column.kind == "category":
        return pd.Index(levels).get_indexer([str(value) for value in values]).astype(float)
    if column.levels and kind_of(pd.Series(values)) == "category":  # a yes/no response
        return column.numbers(column.encode(values)).round()
    if column.kind == "date":
        times = pd.to_datetime(pd.Series(values), utc=True).dt.tz_localize(None)
        return np.asarray(times, "datetime64[ms]").astype(float)
    return np.asarray(values, dtype=float)


def fit_column_axis(plot: figure, column: Column, grid: Any) -> Floats:
    """Make the horizontal axis span a column's ordered `grid`. Return the grid's places on it."""
    if column.kind != "category":
        x = positions(column, grid)
        span_column(plot, column, x[0], x[-1])
        return x
    labels = [shorten(column.write(level), 9) for level in grid]
    set_range(plot.x_range, -0.5, len(labels) - 0.5)
    label_ticks(plot.xaxis[0], range(len(labels)), labels)
    plot.xaxis.major_label_orientation = 0.9 if len("".join(labels)) > 14 else 0
    return np.arange(len(labels), dtype=float)


def span_column(plot: figure, column: Column, low: float, high: float, side: str = "x") -> None:
    """Set the range of the axis that shows a numeric or date column."""
    set_range(getattr(plot, f"{side}_range"), low, high)
    if column.levels:  # a response with labels
        labels = [shorten(label, 24) for label in column.labels]
        label_ticks(getattr(plot, f"{side}axis")[0], range(len(labels)), labels)
    elif column.form:
        days = clock_ticks(low, high, 5)
        labels = [str(Clock(tick, column.form)) for tick in days]
        label_ticks(getattr(plot, f"{side}axis")[0], days, labels)
    elif column.log:  # Bokeh's own ticks crowd one end of a short log axis
        digits = 1 if high > 3 * low else 2 + int(-np.log10(high / low - 1) + 0.3)
        ticks = {float(f"{t:.{digits}g}") for t in np.geomspace(low, high, 7)[1::2]}
        label_numbers(getattr(plot, f"{side}axis")[0], sorted(ticks))


def clock_ticks(low: float, high: float, most: int) -> list[float]:
    """Round seconds, minutes or hours, in days."""
    least = (high - low) * DAY_SECONDS / most
    steps = (*_CLOCK_STEPS, *(3600 * hours for hours in (1, 2, 3, 6, 12)))
    step = next((s for s in steps if s >= least), DAY_SECONDS * np.ceil(least / DAY_SECONDS))
    first, last = np.ceil(low * DAY_SECONDS / step), np.floor(high * DAY_SECONDS / step)
    return [float(count * step / DAY_SECONDS) + 0.0 for count in np.arange(first, last + 1)]
