"""One slice: the density along a column, the kernel window, and the bandwidth beneath."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from bokeh.events import Tap
from bokeh.models import (
    HoverTool,
    HSpan,
    Line,
    Quad,
    Range1d,
    Scatter,
    Segment,
    Span,
    Step,
    Text,
    VArea,
)

from dashboards.ui.arrays import Floats
from dashboards.ui.palette import INK
from dashboards.ui.plotting import label_ticks, round_ticks, set_range, source, tick_label
from dashboards.ui.text import cell, number
from dashboards.views.column_axes import DAY_MS, column_figure, fit_column_axis, positions
from dashboards.views.walk.results import Exploration
from rodeo_core.columns import CATEGORY_DISTANCE, Column

# Heights as fractions of the plot: the density starts at _ZERO, the bandwidth strip lies below.
_ZERO, _STRIP, _WINDOW = 0.27, (0.02, 0.18), 0.2
_WINDOW_OFFSETS = 0.002 * np.sinh(np.linspace(-9.5, 9.5, 161))  # scaled; dense near w


class SlicePlot:
    def __init__(
        self, column: Column, colour: str, move: Callable[[Any], None] | None, compact: bool
    ) -> None:
        self._column = column
        self._levels: list[str] = []
        name = str(column.name)
        self._curve = source(
            "x", "estimate", "low", "high", "truth", "overlay", "strip", "at", "f", "h",
            name=f"slice:{name}",
        )  # fmt: skip
        self._marks = source("x", "y", "left", "right", "start", "label")
        self.window = source("x", "y", name=f"window:{name}")
        self._at_w = Span(dimension="height", line_color=INK, line_alpha=0.7)
        self.figure = plot = column_figure(column, min_border_left=40)
        self._compact = compact
        for axis in plot.axis:
            axis.update(major_label_standoff=3, major_tick_out=0, minor_tick_out=0)
        if compact:  # the field above the plot already names the column
            plot.xaxis.axis_label, plot.xaxis.ticker.desired_num_ticks = None, 3
            plot.min_border_left = 26
        plot.extra_y_ranges = {"height": Range1d(0, 1)}
        plot.ygrid.grid_line_color = None
        plot.styles = {**plot.styles, "cursor": "crosshair"}
        plot.add_layout(self._at_w)
        if move is not None:
            plot.on_event(Tap, lambda event: self._tapped(event, move))
        self._draw(colour)

    def _draw(self, colour: str) -> None:
        # Bare glyphs: `plot.line` and its kin make three of each, which slows every page load.
        add, curve, marks = self.figure.add_glyph, self._curve, self._marks
        add_by_height = partial(add, y_range_name="height")
        dot = partial(Scatter, x="x", line_color=colour)
        fill = partial(VArea, x="x", fill_color=colour)
        strip = Quad(
            left="left",
            right="right",
            bottom=0,
            top=_ZERO - 0.015,
            fill_color=INK,
            fill_alpha=0.1,
            line_color=None,
        )
        add_by_height(marks, strip)
        add_by_height(marks, HSpan(y="start", line_color=INK, line_dash="dotted"))
        add_by_height(
            curve, Step(x="x", y="strip", mode="center", line_color=colour, line_width=1.5)
        )
        if not self._compact:
            small = {"text_color": INK, "text_font_size": "11px", "text_baseline": "top"}
            add_by_height(marks, Text(x="left", y=_ZERO - 0.02, text="label", x_offset=3, **small))
        # On the overlay layer, so that the player repaints nothing else.
        add_by_height(self.window, fill(y1=_ZERO, y2="y", fill_alpha=0.27), level="overlay")
        add(curve, Line(x="x", y="truth", line_color=INK, line_width=2, line_dash=[5, 3]))
        if self._column.kind == "category":
            add(
                curve,
                Segment(
                    x0="x",
                    y0="low",
                    x1="x",
                    y1="high",
                    line_color=colour,
                    line_width=5,
                    line_alpha=0.3,
                ),
            )
            estimate = add(curve, dot(y="estimate", fill_color=colour, size=7))
        else:
            add(curve, fill(y1="low", y2="high", fill_alpha=0.15))
            estimate = add(curve, Line(x="x", y="estimate", line_color=colour, line_width=2.5))
        add(curve, dot(y="overlay", marker="triangle", size=6, fill_alpha=0))
        add(marks, dot(y="y", size=9, fill_color="white", line_width=2))
        tips = [("at", "@at"), ("estimate", "@f"), ("bandwidth", "@h")]
        self.figure.add_tools(HoverTool(renderers=[estimate], tooltips=tips, mode="vline"))

    def update(self, result: Exploration, i: int, top: float) -> dict[str, Any]:
        """Show the i-th slice of `result`. Return the window's geometry, for the player."""
        self._column = column = result.columns[i]
        cut, truth, j = result.slices[i], result.truths[i], result.shown[i]
        value = result.point[str(column.name)]
        x = fit_column_axis(self.figure, column, cut.grid)
        self._levels = [str(level) for level in cut.grid] if column.kind == "category" else []
        w = float(positions(column, [value], self._levels)[0])
        units = column.unit(column.encode(cut.grid))
        start = result.trace.steps[0].bandwidth[j] / result.trace.unit[j]
        strip, start_height = _strip_heights(cut.bandwidth / units, start)
        absent = np.full(len(x), np.nan)
        low = cut.estimate - 2 * cut.standard_error
        self._curve.data = {
            "x": x,
            "estimate": cut.estimate,
            "low": np.maximum(low, np.minimum(cut.estimate, 0)),
            "high": cut.estimate + 2 * cut.standard_error,
            "truth": absent if truth is None else truth,
            "overlay": result.overlay[i].estimate if result.overlay else absent,
            "strip": strip,
            "at": [
                cell(self._rounded(v)) if column.kind == "number" else cell(v) for v in cut.grid
            ],
            "f": [number(f, 3) for f in cut.estimate],
            "h": [number(h) for h in cut.bandwidth],
        }
        ends = dict.fromkeys(number(h) for h in (cut.bandwidth.min(), cut.bandwidth.max()))
        self._marks.data = {
            "x": [w],
            "y": [result.trace.estimate],
            "left": [self.figure.x_range.start],
            "right": [self.figure.x_range.end],
            "start": [start_height],
            "label": [" to ".join(ends) + " days" * (column.kind == "date")],
        }
        self._at_w.update(location=np.nan_to_num(w), visible=not np.isnan(w))
        self._set_density_axis(top)
        return self._window_geometry(value, w)

    def _set_density_axis(self, top: float) -> None:
        bottom = -top * _ZERO / (1 - _ZERO)
        set_range(self.figure.y_range, bottom, top)
        ticks = round_ticks(top)
        strip = float(f"{0.6 * bottom:.2g}")
        label_ticks(self.figure.yaxis[0], [strip, *ticks], ["h", *map(tick_label, ticks)])

    def _window_geometry(self, value: Any, w: float) -> dict[str, Any]:
        column, axis = self._column, self.figure.x_range
        if column.kind == "category":
            level = np.repeat(np.arange(len(self._levels)), 2)
            x = level + np.tile([-0.5, 0.5], len(self._levels))
            offsets = np.where(level == w, 0, np.sqrt(CATEGORY_DISTANCE))
        elif np.isnan(w):  # a gap has no place on the axis, so there is no window to draw
            x, offsets = np.array([axis.start, axis.end]), np.full(2, 1e9)
        else:
            centre = column.encode([value])[0]
            stretch = DAY_MS if column.kind == "date" else 1
            x = np.clip(column.numbers(centre + _WINDOW_OFFSETS) * stretch, axis.start, axis.end)
            offsets = column.scaled(x / stretch) - centre
        return {
            "source": self.window.id,
            "x": x,
            "offsets": offsets,
            "base": _ZERO,
            "rise": _WINDOW,
        }

    def _rounded(self, x: float) -> float:
        axis = self.figure.x_range
        span = abs(x) if self._column.log else axis.end - axis.start
        return round(float(x), 2 - int(np.floor(np.log10(max(span, 1e-300))))) + 0.0

    def _tapped(self, event: Tap, move: Callable[[Any], None]) -> None:
        axis = self.figure.x_range
        if event.x is None or not axis.start <= event.x <= axis.end:
            return
        if self._column.kind == "category":
            move(self._levels[int(np.clip(round(event.x), 0, len(self._levels) - 1))])
        elif self._column.levels:
            move(self._column.levels[-1 if event.x > 0.5 else 0])
        elif self._column.kind == "date":
            long_span = axis.end - axis.start > 60 * DAY_MS
            move(pd.Timestamp(event.x, unit="ms").round("D" if long_span else "s"))
        else:
            move(self._rounded(event.x))


def _strip_heights(h: Floats, start: float) -> tuple[Floats, float]:
    """Scaled bandwidths, and the starting one, on the strip's log scale."""
    logs = np.log(np.append(h, start))
    low, high = min(logs.min(), logs[-1] - 1.6), max(logs.max(), logs[-1] + 1.2)
    heights = np.interp(logs, [low, high], _STRIP)
    return heights[:-1], float(heights[-1])
