"""The density, the CDF, the heat map and the PIT histogram."""

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, LinearColorMapper
from bokeh.palettes import interp_palette
from bokeh.plotting import figure

from dashboards.ui.arrays import Floats
from dashboards.ui.palette import ACCENT, INK
from dashboards.ui.plotting import label_numbers, new_figure, plain_digits, round_ticks, set_range
from dashboards.ui.text import shorten
from dashboards.views.column_axes import column_figure, fit_column_axis, positions, span_column
from dashboards.views.law.results import Law, Sweep
from rodeo_core.heldout import HeldOut

_DASHED = {"color": INK, "line_dash": [5, 3], "width": 2}


def _bulk(result: Law) -> Floats:
    """The stretch of y worth drawing."""
    low, high = result.response.scaled(result.law.quantile([0.002, 0.998])[0])
    return result.response.numbers(np.array([low, high]) + np.array([-0.08, 0.08]) * (high - low))


def density(result: Law, level: float) -> figure:
    grid, pdf, colour = result.law.grid, result.law.pdf[0], result.colour
    plot = column_figure(result.response, "density", min_height=200, min_border_left=80)
    top = 1.12 * max(pdf.max(), 0 if result.truth is None else result.truth.max())
    span_column(plot, result.response, *_bulk(result))
    set_range(plot.y_range, -0.07 * top, top)
    label_numbers(plot.yaxis[0], round_ticks(top))
    for low, high in result.law.hdr(level)[0]:
        inside = (grid >= low) & (grid <= high)
        plot.varea(grid[inside], 0, pdf[inside], color=colour, alpha=0.22)
    if result.truth is not None:
        plot.line(grid, result.truth, **_DASHED)
    curve = ColumnDataSource({"y": grid, "pdf": pdf, "cdf": result.law.cdf[0]}, name="law")
    line = plot.line("y", "pdf", source=curve, color=colour, width=2.5)
    draws, modes = result.law.sample(80, seed=0)[0], result.law.modes[0]
    plot.segment(draws, -0.06 * top, draws, -0.015 * top, color=colour, alpha=0.6)
    plot.scatter(
        modes, np.interp(modes, grid, pdf), size=9, color=colour, fill_color="white", line_width=2
    )
    tips = [("y", "@y{0,0.[000]}"), ("density", "@pdf"), ("below", "@cdf{0.0%}")]
    plot.add_tools(HoverTool(renderers=[line], tooltips=tips, mode="vline"))
    return plot


def cumulative(result: Law) -> figure:
    plot = column_figure(
        result.response, "CDF", sizing_mode="stretch_width", height=140, min_border_left=80
    )
    span_column(plot, result.response, *_bulk(result))
    set_range(plot.y_range, -0.03, 1.03)
    plot.yaxis.ticker = [0, 0.5, 1]
    plot.line(result.law.grid, result.law.cdf[0], color=result.colour, width=2.5)
    return plot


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
    plot.quad("left", "right", "top", "bottom", source=source, fill_color=fill, line_color=None)
    if laws.outside is not None:
        plot.vstrip(left[laws.outside], right[laws.outside], color=INK, alpha=0.16, line_alpha=0)
    quantiles = laws.quantile([0.5, (1 - level) / 2, (1 + level) / 2]).T
    for y, style in zip(
        quantiles, [{"width": 2.5}] + 2 * [{"line_dash": "dotted", "width": 1.5}], strict=True
    ):
        if categorical:
            plot.segment(left, y, right, y, color=INK, **style)
        else:
            plot.line(x, y, color=INK, **style)
    at_w = positions(
        sweep.column, [result.point[str(sweep.column.name)]], list(map(str, sweep.grid))
    )
    plot.vspan(at_w, color=INK, alpha=0.7)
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
    plot.hspan([counts.mean()], **_DASHED)
    return plot
