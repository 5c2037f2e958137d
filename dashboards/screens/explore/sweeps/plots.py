"""The figures of Tuning and Map, in HoloViews.

Each has the same layers whatever it shows, so that a figure on the page can take the next one's
numbers. Users' names never reach HoloViews as dimensions, in which it would read formats.
"""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import BasicTickFormatter, Text
from bokeh.plotting import figure
from sklearn.isotonic import isotonic_regression

from dashboards.screens.explore.sweeps.results import Map, Side, Sweep, relevant_predictors
from dashboards.screens.explore.sweeps.words import (
    DENSITY_COLOURS,
    READING_COLOURS,
    RIGHT,
    SIGN,
    value_label,
)
from dashboards.ui.arrays import Floats
from dashboards.ui.palette import ACCENT, INK
from dashboards.ui.plotting import as_text, label_ticks, log_ticks, tick_label
from dashboards.ui.rendering import composing, render
from dashboards.ui.text import shorten
from dashboards.views.axis import Marks
from dashboards.views.knobs import TUNING_KNOBS
from dashboards.views.walk.results import columns_of

_SLIDER_TICKS = {
    "a": range(-2, 6),
    "beta": (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    "h0": (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2),
}
_DASHED = {"color": INK, "line_dash": "dashed", "line_width": 1.5}
_PATH_HEIGHT, _ERROR_HEIGHT, _MAP_HEIGHT = 210, 125, 350
_LINE_OF_TEXT = 13  # pixels


def figures(found: Sweep | Map) -> list[figure]:
    with composing():
        return _sweep_figures(found) if isinstance(found, Sweep) else _map_figures(found)


def _label(axis: Any, name: str, marks: Marks | None) -> None:
    axis.update(
        axis_label=as_text(name), axis_label_text_font_style="normal", axis_label_standoff=2
    )
    if marks is not None:
        label_ticks(axis, [place for place, _ in marks], [text for _, text in marks])


def _sweep_figures(sweep: Sweep) -> list[figure]:
    symbol, meaning, _ = TUNING_KNOBS[sweep.swept]
    ticks = [(sweep.place(tick), value_label(tick)) for tick in _SLIDER_TICKS[sweep.swept]]
    names = {j: shorten(sweep.fit.dataset.names[j], 13) for j in columns_of(sweep.fit)}
    plots = [_paths(sweep, names), _errors(sweep)]
    for plot, label in zip(plots, ["", f"{symbol}, {meaning}"], strict=True):
        _label(plot.xaxis[0], label, ticks)
        plot.update(min_border_left=66, min_border_right=16 + 8 * max(map(len, names.values())))
    return plots


def _along_slider(sweep: Sweep, layers: Any, low: float, high: float, height: int) -> figure:
    first, last = np.transpose(sweep.stretches) if sweep.stretches else np.full((2, 1), np.nan)
    right = hv.Rectangles([(a - 0.5, low, b + 0.5, high) for a, b in zip(first, last, strict=True)])
    now = hv.VLine(sweep.place(sweep.current)).opts(backend="bokeh", color=INK, line_width=2)
    shaded = right.opts(backend="bokeh", color=RIGHT, fill_alpha=0.16, line_alpha=0) * now * layers
    limits = {"xlim": (-0.5, len(sweep.path.values) - 0.5), "ylim": (low, high)}
    return render(shaded.opts(backend="bokeh", ylabel="", show_legend=False, **limits), height)


def _paths(sweep: Sweep, names: dict[int, str]) -> figure:
    dataset, heights = sweep.fit.dataset, np.log(sweep.path.ratios)
    (count, d), relevant = heights.shape, relevant_predictors(sweep.fit)
    low, high = min(heights.min(), -0.5), max(heights.max(), 0.5)
    low, high = low - 0.06 * (high - low), high + 0.14 * (high - low)
    colours = [dataset.colours[dataset.names[j]] if j in names else INK for j in range(d)]
    widths = np.array([2.0 if j in names else 0.4 for j in range(d)])
    if relevant is not None:
        widths[:] = 3
        widths[np.flatnonzero(~relevant)] = 1.3
    # Thin lines lie on top, so that one that runs along a thick one still shows.
    segments = [
        (i, heights[i, j], i + 1, heights[i + 1, j], colours[j], widths[j])
        for j in np.argsort(-widths, kind="stable")
        for i in range(count - 1)
    ]
    lines = hv.Segments(segments, vdims=["colour", "width"]).opts(
        backend="bokeh", color="colour", line_width="width", line_cap="round"
    )
    height = max(_PATH_HEIGHT, _LINE_OF_TEXT * (len(names) + 4))
    gap = (high - low) * _LINE_OF_TEXT / (height - 35)
    ends = _apart(heights[-1, list(names)], gap, low + gap / 2, high - gap / 2)
    texts = [(count - 0.6, y, names[j], colours[j]) for j, y in zip(names, ends, strict=True)]
    place, symbol = sweep.place(sweep.current), TUNING_KNOBS[sweep.swept][0]
    now = f" now {symbol} = {value_label(sweep.current)} "
    sides = [(place, high - gap * 0.7, now, "left" if place < count / 2 else "right")]
    labels = hv.Labels(texts, vdims=["text", "colour"]).opts(
        backend="bokeh",
        text_color="colour",
        text_align="left",
        text_font_size="12px",
        text_font_style="bold",
    ) * hv.Labels(sides, vdims=["text", "side"]).opts(
        backend="bokeh", text_color=INK, text_align="side", text_font_size="12px"
    )
    plot = _along_slider(
        sweep, hv.HLine(0).opts(backend="bokeh", **_DASHED) * lines * labels, low, high, height
    )
    in_margin = next(r for r in plot.renderers if isinstance(getattr(r, "glyph", None), Text))
    in_margin.level, in_margin.glyph.x_offset = "overlay", 5
    ticks = log_ticks(np.exp(low), np.exp(high))
    _label(plot.yaxis[0], "", [(float(np.log(tick)), f"×{tick_label(tick)}") for tick in ticks])
    return plot


def _apart(wanted: Floats, gap: float, low: float, high: float) -> Floats:
    """The heights nearest to those `wanted` that keep their order and are `gap` apart."""
    order, steps = np.argsort(wanted, kind="stable"), gap * np.arange(len(wanted))
    bases = np.clip(isotonic_regression(wanted[order] - steps), low, high - steps[-1])
    return np.asarray((bases + steps)[np.argsort(order)])


def _errors(sweep: Sweep) -> figure:
    values = sweep.path.estimate - (sweep.truth or 0)
    low, high = min(values.min(), 0), max(values.max(), 0)
    margin = 0.1 * (high - low) or 1
    layers = hv.HLine(0).opts(backend="bokeh", color=INK, line_width=1) * hv.Curve(values).opts(
        backend="bokeh", color=ACCENT
    )
    plot = _along_slider(sweep, layers, low - margin, high + margin, _ERROR_HEIGHT)
    plot.yaxis.ticker.update(desired_num_ticks=3, num_minor_ticks=0)
    plot.yaxis.formatter = BasicTickFormatter(power_limit_low=-7)
    return plot


def _map_figures(found: Map) -> list[figure]:
    x, y = found.across.edges, found.up.edges
    left, bottom = (part.ravel() for part in np.meshgrid(x[:-1], y[:-1], indexing="ij"))
    right, top = (part.ravel() for part in np.meshgrid(x[1:], y[1:], indexing="ij"))

    def cells(levels: Any, colours: Sequence[str], top_level: float) -> Any:
        shapes = hv.Rectangles((left, bottom, right, top, levels.ravel()), vdims="level")
        return shapes.opts(
            backend="bokeh", color="level", cmap=list(colours), clim=(0, top_level), line_alpha=0
        )

    def density(values: Floats) -> Any:
        return cells(np.clip(values / found.top, 0, 1), DENSITY_COLOURS, 1)

    narrowed = found.narrowed.ravel()
    wrong = np.zeros_like(narrowed) if found.is_relevant is None else narrowed != found.is_relevant
    kinds = np.where(wrong, 2, narrowed)
    signs = hv.Points(
        (
            np.where(kinds, (left + right) / 2, np.nan),
            (bottom + top) / 2,
            np.where(wrong, "x", "circle"),
        ),
        vdims="sign",
    ).opts(backend="bokeh", marker="sign", size=4, color=SIGN)
    reading = cells(kinds, READING_COLOURS, 2) * signs
    densities = [found.plane.estimate, *([] if found.truth is None else [found.truth])]
    plots = [_on_plane(found, layers) for layers in [reading, *map(density, densities)]]
    for plot in plots[1:]:  # an outline in its own colour closes the seams between cells
        glyph = plot.renderers[0].glyph
        glyph.update(line_color=glyph.fill_color, line_alpha=1)
    return plots


def _on_plane(found: Map, layers: Any) -> figure:
    w = [side.place(found.point[side.name]) for side in (found.across, found.up)]
    ring = hv.Points([(*w, "black", 5), (*w, "white", 2)], vdims=["colour", "width"])
    layers *= ring.opts(
        backend="bokeh", size=14, fill_alpha=0, line_color="colour", line_width="width"
    )
    plot = render(
        layers.opts(backend="bokeh", xlim=(0, 1), ylim=(0, 1), show_legend=False), _MAP_HEIGHT
    )
    for axis, side in ((plot.xaxis[0], found.across), (plot.yaxis[0], found.up)):
        _label(axis, shorten(side.name, 28), _ticks(side))
    crowded = sum(len(text) for _, text in _ticks(found.across)) > 24
    plot.xaxis.major_label_orientation = 0.9 if crowded else 0
    return plot


def _ticks(side: Side) -> Marks:
    ticks = side.axis.ticks(most=6)
    return [(place, shorten(text, 12)) for place, text in ticks[:: 1 + len(ticks) // 15]]
