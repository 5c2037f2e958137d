"""The map of bandwidths, and one column's bandwidth along its own range."""

from collections.abc import Callable

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, TapTool
from bokeh.plotting import figure

from dashboards.session.values import brief_text
from dashboards.ui.palette import INK
from dashboards.ui.plotting import (
    label_numbers,
    label_ticks,
    log_ticks,
    new_figure,
    set_range,
    when_saved,
)
from dashboards.ui.text import number, shorten
from dashboards.views.column_axes import column_figure, fit_column_axis, positions, span_column
from dashboards.views.endings import BY_WORD, GREY, IN_ORDER, NARROWED
from dashboards.views.relevance.colours import narrowed_colour
from rodeo_core.columns import MISSING_LEVEL, Column
from rodeo_core.relevance import RelevanceMap

OpenRow = Callable[[int], None] | None
_MOST_COLUMNS = 30

DEPTH = "<p class='muted'>Each walk's ending. A stronger colour is narrower.</p>"


def bandwidth_map(
    found: RelevanceMap, along: str, colours: dict[str, str], open_row: OpenRow = None
) -> figure:
    assert found.endings is not None
    names = list(found.table.index[:_MOST_COLUMNS])
    order = found.values[along].reset_index(drop=True).sort_values(kind="stable").index.to_numpy()
    ratios = found.ratios[names].to_numpy()[order].T.ravel()
    endings = [BY_WORD[word] for word in found.endings[names].to_numpy()[order].T.ravel()]
    hues = np.repeat([colours[name] for name in names], len(order))
    cells = ColumnDataSource(
        {
            "x": np.tile(np.arange(len(order)), len(names)),
            "y": np.repeat(np.arange(len(names)), len(order)),
            "colour": [
                narrowed_colour(hue, ratio) if ending is NARROWED else ending.shade
                for hue, ratio, ending in zip(hues, ratios, endings, strict=True)
            ],
            "hatch": [ending.hatch for ending in endings],
            "ending": [ending.word for ending in endings],
            "row": np.tile(found.rows[order], len(names)),
            "ratio": [number(ratio) for ratio in ratios],
        },
        name="bandwidth-map",
    )
    plot = new_figure(
        f"{len(order)} rows, ordered by {shorten(along, 28)} →",
        sizing_mode="stretch_width",
        height=50 + len(names) * int(np.clip(220 // len(names), 13, 34)),
    )
    set_range(plot.x_range, -0.5, len(order) - 0.5)
    set_range(plot.y_range, len(names) - 0.5, -0.5)
    label_ticks(plot.yaxis[0], range(len(names)), [shorten(name, 20) for name in names])
    plot.xaxis.ticker, plot.ygrid.grid_line_color = [], None
    marks = plot.rect("x", "y", 1, 0.86, source=cells, fill_color="colour", line_color=None)
    marks.glyph.update(hatch_pattern="hatch", hatch_color=GREY, hatch_scale=5)
    when_saved(plot, "Map of bandwidths: how the walk at each row ends")
    for ending in filter(endings.__contains__, IN_ORDER):
        more = ": in its column's colour, the stronger the narrower" * (ending is NARROWED)
        when_saved(marks, ending.word + more, endings.index(ending))
    tips = [("ending", "@ending"), ("bandwidth", "@ratio × automatic h₀")]
    _make_clickable(plot, marks, tips, open_row)
    return plot


def along_column(
    found: RelevanceMap, column: Column, colour: str, open_row: OpenRow = None
) -> figure:
    name = str(column.name)
    values, ratios, parts = found.values[name], found.ratios[name], found.where(name)
    levels = []
    if column.kind == "category":
        values = values.astype(object).fillna(MISSING_LEVEL)
        parts = parts.astype({"first": object, "last": object}).fillna(MISSING_LEVEL)
        levels = [str(level) for level in parts["first"]]
    plot = column_figure(column, "h ÷ automatic h₀", y_axis_type="log", min_height=230)
    x = positions(column, values, levels)
    if gaps := int(np.isnan(x).sum()):
        plot.xaxis[0].axis_label.text += f" (missing in {gaps} of these rows, not drawn)"
    if levels:
        fit_column_axis(plot, column, levels)
        x = x + np.random.default_rng(0).uniform(-0.3, 0.3, len(x))  # or the dots would coincide
    elif gaps < len(x):
        least, most = np.nanmin(x), np.nanmax(x)
        pad = max(most / least, 2) ** 0.02 if column.log else 0.02 * (most - least or 1)
        ends = (least / pad, most * pad) if column.log else (least - pad, most + pad)
        span_column(plot, column, *ends)
    low, high = min(ratios.min(), 0.4) / 1.2, max(ratios.max(), 2) * 1.2
    set_range(plot.y_range, low, high)
    label_numbers(plot.yaxis[0], log_ticks(low, high))
    when_saved(plot, f"The bandwidth of {shorten(name, 40)}, along its own range")
    when_saved(plot.hspan([1], color=INK, line_dash="dashed"), "automatic h₀")
    first, last = (positions(column, parts[end], levels) for end in ("first", "last"))
    reach = 0.4 if levels else 0
    medians = plot.segment(
        first - reach,
        parts["ratio"],
        last + reach,
        parts["ratio"],
        color=INK,
        width=4,
        line_cap="round",
    )
    data = {"x": x, "y": ratios, "row": found.rows, "at": [brief_text(column, v) for v in values]}
    dots = ColumnDataSource(data, name="along-column")
    marks = plot.scatter("x", "y", source=dots, color=colour, size=7, alpha=0.55, line_alpha=0)
    when_saved(medians, "median")
    when_saved(marks, "the walk at one row")
    _make_clickable(
        plot, marks, [("at", "@at"), ("bandwidth", "@y{0.00} × automatic h₀")], open_row
    )
    return plot


def _make_clickable(
    plot: figure, marks: figure, tips: list[tuple[str, str]], open_row: OpenRow
) -> None:
    plot.add_tools(HoverTool(renderers=[marks], tooltips=tips, limit=1))
    if open_row is None:
        return
    marks.nonselection_glyph = marks.selection_glyph = None
    plot.add_tools(TapTool(renderers=[marks], mode="replace"))
    source = marks.data_source

    def opened(_attribute: str, _old: list[int], indices: list[int]) -> None:
        if indices:
            source.selected.indices = []  # so that the same point can be opened again
            open_row(int(np.asarray(source.data["row"])[indices[0]]))

    source.selected.on_change("indices", opened)
