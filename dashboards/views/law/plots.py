"""The heat map and the PIT histogram."""

import numpy as np
from bokeh.models import ColumnDataSource, LinearColorMapper
from bokeh.palettes import interp_palette
from bokeh.plotting import figure

from dashboards.ui.palette import ACCENT, INK
from dashboards.ui.plotting import new_figure, plain_digits, set_range, when_saved
from dashboards.ui.text import shorten
from dashboards.views.column_axes import column_figure, fit_column_axis, positions, span_column
from dashboards.views.law.results import Law, Sweep
from rodeo_core.heldout import HeldOut

_DASHED = {"color": INK, "line_dash": "dashed", "width": 2}


def heat_map(result: Law, sweep: Sweep, level: float) -> figure:
    response, laws = result.response, sweep.laws
    scale = "log" if response.log else "linear"
    plot = column_figure(
        sweep.column, shorten(str(response.name), 28), y_axis_type=scale, min_height=230
    )
    plot.yaxis.formatter = plain_digits()
    x = fit_column_axis(plot, sweep.column, sweep.grid)
    categorical = sweep.column.kind == "category"
    outer = laws.quantile([0.01, 0.99])
    lowest, highest = response.scaled(np.array([outer.min(), outer.max()]))
    edges = response.numbers(np.linspace(lowest, highest, 161))
    span_column(plot, response, edges[0], edges[-1], "y")
    # Mass per cell rather than height at its middle, so that a narrow peak cannot fall between.
    mass = np.diff(laws.cdf_at(edges[None]), axis=1)
    middles = (x[:-1] + x[1:]) / 2
    left, right = (
        (x - 0.42, x + 0.42) if categorical else (np.r_[x[0], middles], np.r_[middles, x[-1]])
    )
    i, j = np.nonzero(mass > mass.max() / 1000)
    shade = np.sqrt(mass[i, j] / mass.max())
    cells = {
        "left": left[i],
        "right": right[i],
        "bottom": edges[j],
        "top": edges[j + 1],
        "shade": shade,
    }
    palette = interp_palette([f"{result.colour}00", f"{result.colour}ff"], 64)
    fill = {"field": "shade", "transform": LinearColorMapper(palette, low=0, high=1)}
    source = ColumnDataSource(cells, name="heat-map")
    heat = plot.quad(
        "left", "right", "top", "bottom", source=source, fill_color=fill, line_color=None
    )
    when_saved(plot, f"The distribution of {response.name} along {sweep.column.name}")
    when_saved(heat, "density: the stronger, the higher", int(shade.argmax()))
    if laws.outside is not None:
        far = plot.vstrip(
            left[laws.outside], right[laws.outside], color=INK, alpha=0.16, line_alpha=0
        )
        when_saved(far, "far from the data")
    quantiles = laws.quantile([0.5, (1 - level) / 2, (1 + level) / 2]).T
    lines = []
    for y, style in zip(
        quantiles, [{"width": 2.5}] + 2 * [{"line_dash": "dotted", "width": 1.5}], strict=True
    ):
        if categorical:
            lines.append(plot.segment(left, y, right, y, color=INK, **style))
        else:
            lines.append(plot.line(x, y, color=INK, **style))
    when_saved(lines[0], "median")
    when_saved(lines[1], f"{level:.0%} interval")
    at_w = positions(
        sweep.column, [result.point[str(sweep.column.name)]], list(map(str, sweep.grid))
    )
    when_saved(plot.vspan(at_w, color=INK, alpha=0.7), "w")
    return plot


def pit_histogram(check: HeldOut) -> figure:
    plot = new_figure(
        "place of the true y in its predicted CDF", "rows", sizing_mode="stretch_width", height=170
    )
    counts, edges = np.histogram(check.pit, np.linspace(0, 1, 11))
    set_range(plot.x_range, 0, 1)
    set_range(plot.y_range, 0, 1.1 * counts.max())
    plot.yaxis.ticker.desired_num_ticks = 3
    plot.quad(
        edges[:-1] + 0.004, edges[1:] - 0.004, counts, 0, color=ACCENT, alpha=0.6, line_alpha=0
    )
    when_saved(plot.hspan([counts.mean()], **_DASHED), "flat")
    return plot
