"""The law at one x: a density, bars for values that have probabilities, and the CDF."""

import numpy as np
from bokeh.models import (
    HoverTool,
    Line,
    LinearAxis,
    NumeralTickFormatter,
    Quad,
    Range1d,
    Scatter,
    Segment,
    VArea,
)
from numpy.typing import NDArray

from dashboards.ui import markup
from dashboards.ui.arrays import Floats
from dashboards.ui.palette import INK
from dashboards.ui.plotting import (
    label_numbers,
    label_ticks,
    round_ticks,
    set_range,
    source,
    when_saved,
)
from dashboards.ui.text import shorten
from dashboards.views.column_axes import column_figure, span_column
from dashboards.views.law.outcome import percent
from dashboards.views.law.results import Law

_FEW_BARS = 12  # each then has its own tick


def heading(result: Law, level: float) -> str:
    outcome, likeliest = result.outcome, f"the likeliest {level:.0%}"
    if outcome.discrete:
        aside = "" if outcome.is_labelled else f"darker: {likeliest}"
        return markup.title(f"The probability of each value of {outcome.name}", aside)
    key = f"shaded: {likeliest}; ○ modes; ticks: random draws"
    key += "; dashed: the truth" * (result.truth is not None)
    key += "; bars: values with a probability of their own" * (outcome.values is not None)
    return markup.title(f"The distribution of {outcome.name}", key)


class LawCurves:
    """Built for one response and model, and redrawn in place as x moves."""

    def __init__(self, result: Law) -> None:
        self.layout = self.layout_of(result)
        outcome, colour = result.outcome, result.colour
        self._curve = source(
            "y", "pdf", "cdf", "truth", *["text"] * bool(outcome.column.form), name="law"
        )
        self._bars = source("left", "right", "p", "alpha", "value", "chance", name="bars")
        self._shade, self._steps = source("y", "pdf"), source("y", "cdf")
        self._draws, self._modes = source("y", "low", "high"), source("y", "pdf")
        label = (
            "probability"
            if outcome.discrete
            else "density" + ", per day" * bool(outcome.column.form)
        )
        self.density = plot = column_figure(
            result.response, label, min_height=120 if outcome.pair else 200, min_border_left=80
        )
        add = plot.add_glyph
        if not outcome.discrete:
            add(self._shade, VArea(x="y", y1=0, y2="pdf", fill_color=colour, fill_alpha=0.22))
            dashed = {"line_color": INK, "line_dash": [5, 3], "line_width": 2}
            when_saved(add(self._curve, Line(x="y", y="truth", **dashed)), "truth")
            line = add(self._curve, Line(x="y", y="pdf", line_color=colour, line_width=2.5))
            when_saved(line, "estimate")
            faint = {"line_color": colour, "line_alpha": 0.6}
            add(self._draws, Segment(x0="y", x1="y", y0="low", y1="high", **faint))
            ring = {"line_color": colour, "fill_color": "white", "line_width": 2}
            add(self._modes, Scatter(x="y", y="pdf", size=9, **ring))
            place = "@text" if outcome.column.form else "@y{0,0.[000]}"
            tips = [("y", place), ("density", "@pdf"), ("below", "@cdf{0.0%}")]
            plot.add_tools(HoverTool(renderers=[line], tooltips=tips, mode="vline"))
        if outcome.values is not None:
            self._add_bars(colour, beside_density=not outcome.discrete)
        self.cumulative = column_figure(result.response, "CDF", min_height=130, min_border_left=80)
        set_range(self.cumulative.y_range, -0.03, 1.03)
        when_saved(self.cumulative, f"The CDF of {outcome.name}")
        self.cumulative.yaxis.ticker = [0, 0.5, 1]
        steps = Line(x="y", y="cdf", line_color=colour, line_width=2.5)
        self.cumulative.add_glyph(self._steps, steps)

    @staticmethod
    def layout_of(result: Law) -> tuple[object, ...]:
        return result.fit.dataset, result.pooled, result.outcome.discrete, result.law.values is None

    def _add_bars(self, colour: str, beside_density: bool) -> None:
        plot, scale = self.density, {}
        if beside_density:
            scale = {"y_range_name": "chance"}
            plot.extra_y_ranges = {"chance": Range1d(-0.07, 1)}
            percents = NumeralTickFormatter(format="0%")
            plot.add_layout(
                LinearAxis(axis_label="probability of a bar", formatter=percents, **scale), "right"
            )
        look = {"fill_color": colour, "fill_alpha": "alpha", "line_color": None}
        bar = Quad(left="left", right="right", bottom=0, top="p", **look)
        bars = plot.add_glyph(self._bars, bar, **scale)
        tips = [("value", "@value"), ("probability", "@chance")]
        plot.add_tools(HoverTool(renderers=[bars], tooltips=tips))

    def update(self, result: Law, level: float) -> None:
        law, (low, high) = result.law, _bulk(result)
        for plot in (self.density, self.cumulative):
            span_column(plot, result.response, low, high)
        if not law.is_discrete:
            self._show_density(result, level)
        y, cdf = law.grid, law.cdf[0]
        if law.values is not None and law.probabilities is not None:
            self._show_bars(result, law.values, law.probabilities[0], level)
            y = np.union1d([low, *y, high], [law.values, np.nextafter(law.values, -np.inf)])
            cdf = law.cdf_at(y[None])[0]
        self._steps.data = {"y": y, "cdf": cdf}

    def _show_density(self, result: Law, level: float) -> None:
        law, truth = result.law, result.truth
        grid, pdf = law.grid, law.pdf[0]
        top = 1.12 * max(pdf.max(), 0 if truth is None else truth.max())
        set_range(self.density.y_range, -0.07 * top, top)
        label_numbers(self.density.yaxis[0], round_ticks(top))
        truth = np.full(len(grid), np.nan) if truth is None else truth
        texts = {"text": list(map(result.outcome.label, grid))} if result.response.form else {}
        self._curve.data = {"y": grid, "pdf": pdf, "cdf": law.cdf[0], "truth": truth, **texts}
        inside = _likeliest(result, grid, level).astype(float)
        # Each place comes twice, so that the shade has upright ends.
        between = np.pad(inside[:-1] * inside[1:], 1).repeat(2)[1:-1]
        self._shade.data = {"y": grid.repeat(2), "pdf": pdf.repeat(2) * between}
        draws, modes = law.sample(80, seed=0)[0], law.modes[0]
        modes = modes[~np.isin(modes, [] if law.values is None else law.values)]
        self._draws.data = {"y": draws, "low": [-0.06 * top] * 80, "high": [-0.015 * top] * 80}
        self._modes.data = {"y": modes, "pdf": np.interp(modes, grid, pdf)}

    def _show_bars(self, result: Law, values: Floats, chances: Floats, level: float) -> None:
        outcome, plot, response = result.outcome, self.density, result.response
        low, high = response.scaled(np.array([plot.x_range.start, plot.x_range.end]))
        places, labels = response.scaled(values), [outcome.label(value) for value in values]
        half = (high - low) / 90
        if outcome.discrete:
            half = max(0.4 * np.diff(places).min(), half / 6)
            top = 1.0 if outcome.is_labelled else 1.1 * chances.max()
            ticks = [0, 0.5, 1] if outcome.is_labelled else round_ticks(top)
            set_range(plot.y_range, 0, top)
            label_ticks(plot.yaxis[0], ticks, [f"{100 * tick:g}%" for tick in ticks])
            shown = np.flatnonzero((places >= low) & (places <= high))
            if not response.has_classes:
                shown = shown[:: -(-len(shown) // _FEW_BARS)]
            elif len(shown) > 6:
                plot.xaxis.major_label_orientation = 0.7
            label_ticks(
                plot.xaxis[0], values[shown].tolist(), [shorten(labels[k], 24) for k in shown]
            )
        darker = _likeliest(result, values, level) | outcome.is_labelled
        self._bars.data = {
            "left": response.numbers(places - half),
            "right": response.numbers(places + half),
            "p": chances,
            "alpha": np.where(darker, 0.85, 0.3),
            "value": labels,
            "chance": [percent(chance) for chance in chances],
        }


def _likeliest(result: Law, places: Floats, level: float) -> NDArray[np.bool_]:
    low, high = result.law.hdr(level)[0].T
    return np.asarray(((places[:, None] >= low) & (places[:, None] <= high)).any(axis=1))


def _bulk(result: Law) -> Floats:
    """The stretch of y worth drawing."""
    law, response = result.law, result.response
    low, high = response.scaled(law.quantile([0.002, 0.998])[0])
    room = 0.0
    if law.values is not None:
        places = response.scaled(law.values)
        if len(places) <= _FEW_BARS or response.has_classes or low == high:
            low, high = min(low, places[0]), max(high, places[-1])
        room = 0.6 * np.diff(places).min() if law.is_discrete else 0.0
    room = max(room, 0.08 * (high - low)) or 1.0
    return response.numbers(np.array([low - room, high + room]))
