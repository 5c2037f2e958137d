"""The plots of Tuning, as data. Their x is the position among the sweep's values."""

import numpy as np
from sklearn.isotonic import isotonic_regression

from dashboards.screens.explore.sweeps.question import relevant_predictors
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.shading import shaded
from dashboards.screens.explore.sweeps.tuning import Sweep
from dashboards.screens.explore.sweeps.words import tally, value_label
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK
from dashboards.ui.plotting import log_ticks, tick_label
from dashboards.ui.text import shorten
from dashboards.views.endings import IN_ORDER
from dashboards.views.knobs import TUNING_KNOBS
from dashboards.views.walk.means import Mean, height_ticks
from dashboards.views.walk.readings import density_unit
from rodeo_core.diagnosis import TuningPath

_TICKS = {
    "a": range(-2, 6),
    "beta": (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    "h0": (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5),
}
_GLYPH_EVERY = 10  # positions along a line
_LEADER = 0.04  # of the axis: from a line's end to its name
# In rem, as are a plot's `least` height and its `gutters`.
_LINE_OF_TEXT, _LETTER, _AXIS, _BAND = 0.85, 0.45, 2.6, 1.9


def _along(sweep: Sweep, titled: bool = True) -> Spec:
    meaning = "rows" if sweep.swept == "n" else TUNING_KNOBS[sweep.swept][1]
    values, first, last = _TICKS.get(sweep.swept, sweep.values), sweep.values[0], sweep.values[-1]
    ticks = [(sweep.place(v), value_label(v)) for v in values if first <= v <= last]
    return charts.axis(f"{sweep.symbol}, {meaning}" * titled, -0.5, len(sweep.values) - 0.5, ticks)


def _now(sweep: Sweep, bottom: Floats, top: Floats) -> Spec:
    x = np.full(len(bottom), sweep.place(sweep.current))
    return charts.layer("Segment", x0=x, x1=x, y0=bottom, y1=top, line_width=2) | {"inked": True}


def _names(sweep: Sweep, most: int) -> tuple[list[str], list[str]]:
    """Of the columns shown, with their colours."""
    dataset = sweep.fit.dataset
    names = [dataset.names[j] for j in sweep.shown]
    return [shorten(name, most) for name in names], [dataset.colours[name] for name in names]


def _gutters(sweep: Sweep) -> list[float]:
    """The same for the two plots of this sample, which share an axis."""
    return [3.2, 2.2 + _LETTER * max(map(len, _names(sweep, 13)[0]))]


def bandwidths(sweep: Sweep, path: TuningPath) -> Spec:
    """A line for each column, on which glyphs tell its ending."""
    heights, (names, colours) = np.log(path.ratios), _names(sweep, 13)
    (count, d), colour_of = heights.shape, dict(zip(sweep.shown, colours, strict=True))
    low, high = min(heights.min(), -0.5), max(heights.max(), 0.5)
    foot = 0.12 * bool(sweep.stretches)  # the share of the height that their bars take
    low, high = low - (0.06 + foot) * (high - low), high + 0.16 * (high - low)
    widths = np.array([2.0 if j in colour_of else 0.4 for j in range(d)])
    if (relevant := relevant_predictors(sweep.fit)) is not None:
        widths[:] = 3
        widths[np.flatnonzero(~relevant)] = 1.3
    order = np.argsort(-widths, kind="stable")  # a thin line on a thick one still shows
    least = _LINE_OF_TEXT * max(len(names) + 3, 12)
    gap = (high - low) * _LINE_OF_TEXT / (least - _AXIS / 2)
    ends = _apart(heights[-1, sweep.shown], gap, low + gap / 2, high - gap / 2)
    named_at = count - 1 + _LEADER * count
    every = max(_GLYPH_EVERY, 2 * len(names))  # in turns, since lines often run together
    marks = [
        (i, j)
        for turn, j in enumerate(sweep.shown)
        for i in range(1 + turn * every // len(names), count - 1, every)
    ]
    first, last = np.reshape(sweep.stretches, (-1, 2)).T
    longest = first[np.argsort(first - last, kind="stable")[:1]]
    floor, place = np.full(len(first), low + 0.03 * (high - low)), sweep.place(sweep.current)
    ticks = [(float(np.log(t)), f"×{tick_label(t)}") for t in log_ticks(np.exp(low), np.exp(high))]
    plot = charts.plot(
        "This sample's final bandwidths",
        "as multiples of the automatic h₀",
        _along(sweep, titled=False),
        charts.axis("", low, high, ticks),
        start=charts.line([-0.5, count], [0, 0], INK, line_width=2, line_dash="dotted"),
        stretches=charts.layer(
            "Segment", x0=first - 0.5, x1=last + 0.5, y0=floor, y1=floor, line_width=6
        )
        | {"inked": True},
        longest=charts.words(
            longest,
            floor[:1],
            ["just what matters is narrowed"] * len(longest),
            text_baseline="bottom",
            text_align=["left" if start < count / 2 else "right" for start in longest],
            y_offset=-4,
        ),
        now=_now(sweep, np.array([low + foot * (high - low)]), np.array([high])),
        lines=charts.layer(
            "MultiLine",
            xs=[np.arange(count)] * d,
            ys=list(heights.T[order]),
            line_color=[colour_of.get(j, INK) for j in order],
            line_width=widths[order],
            line_join="round",
        ),
        endings=charts.words(
            [i for i, _ in marks],
            [heights[mark] for mark in marks],
            [IN_ORDER[path.endings[mark]].glyph for mark in marks],
            text_color=[colour_of[j] for _, j in marks],
            text_font_style="bold",
            text_align="center",
            text_baseline="bottom",
        ),
        value=charts.words(
            [place],
            [high],
            [f" now {sweep.symbol} = {value_label(sweep.current)} "],
            text_align=["left" if place < count / 2 else "right"],
            text_baseline="top",
        ),
        leaders=charts.layer(
            "Segment",
            x0=count - 1,
            x1=named_at,
            y0=heights[-1, sweep.shown],
            y1=ends,
            line_color=colours,
            line_width=1,
            line_dash="dotted",  # or they would be read as part of the lines
        )
        | {"moving": True},
        names=charts.words(
            [named_at] * len(names),
            ends,
            names,
            text_color=colours,
            text_font_style="bold",
            text_baseline="middle",
            x_offset=2,
        )
        | {"moving": True},  # which lets it lie outside the frame
    )
    saved = {"x": _along(sweep), "y": plot["y"] | {"label": "h ÷ automatic h₀"}}
    return plot | {"least": least, "gutters": _gutters(sweep), "saved": saved}


def _apart(wanted: Floats, gap: float, low: float, high: float) -> Floats:
    """The heights nearest to those `wanted` that keep their order and are `gap` apart."""
    order, steps = np.argsort(wanted, kind="stable"), gap * np.arange(len(wanted))
    bases = np.clip(isotonic_regression(wanted[order] - steps), low, high - steps[-1])
    return np.asarray((bases + steps)[np.argsort(order)])


def estimates(sweep: Sweep, path: TuningPath) -> Spec:
    """With the truth, if there is one."""
    count, truth = len(path.values), sweep.truth
    heights = [*path.estimate, *([] if truth is None else [truth])]
    low, high, ticks = min(heights), max(heights), None
    if sweep.fit.method.of_mean:  # it need not be anywhere near 0
        mean = Mean.of(sweep.fit)
        room = max(0.1 * (high - low), 0.1 * mean.spread - (high - low) / 2)
        low, high = low - room, high + room
        ticks = height_ticks(mean, low, high)
    else:
        low = min(low, 0)
        high += 0.1 * (high - low) or 1
    layers = {
        "now": _now(sweep, np.array([low]), np.array([high])),
        "estimate": charts.line(np.arange(count), path.estimate, INK),
    }
    if truth is not None:
        layers["truth"] = charts.dashed([-0.5, count], [truth, truth])
    aside = density_unit(sweep.fit) if truth is None else "dashed: the truth"
    plot = charts.plot("Its estimate at w", aside, _along(sweep), charts.axis("", low, high, ticks))
    plot["saved"] = {
        "title": f"The estimate at w, against {sweep.symbol}",
        "aside": "The upright line is the present setting.",
        "y": plot["y"] | {"label": "estimate at w"},
        "legend": [(name, name) for name in ("estimate", "truth") if name in layers],
    }
    return plot | {"layers": layers, "least": 6, "gutters": _gutters(sweep)}


def shares(sweep: Sweep, rates: Rates) -> Spec:
    """A band for each column, in which each value's bar is split among the endings."""
    names, colours = _names(sweep, 20)
    count, end = len(names), len(sweep.values) - 0.5
    bottoms, height = np.arange(count)[::-1].astype(float), 0.72 if count < 7 else 0.5
    places = np.array([sweep.place(value) for value in rates.grid])
    reach = len(places) - 0.5 if sweep.swept == "n" else end
    edges = np.array([-0.5, *(places[1:] + places[:-1]) / 2, reach])
    bars = [
        (ending, edges[i], edges[i + 1], bottom + height * (top - share), bottom + height * top)
        for i, value in enumerate(rates.grid)
        if (found := rates.at(value)) is not None
        for bottom, own in zip(bottoms, found[sweep.shown], strict=True)
        for ending, (share, top) in enumerate(zip(own, own.cumsum(), strict=True))
        if share
    ]
    now = rates.at(sweep.current)
    tallies = [""] * count if now is None else [tally(own) for own in now[sweep.shown]]
    tops, above = bottoms + height, {"text_baseline": "bottom", "y_offset": -1}
    layers = shaded(*np.reshape(bars, (-1, 5)).T) | {
        "bands": charts.layer(
            "Quad",
            left=-0.5,
            right=end,
            bottom=bottoms,
            top=tops,
            fill_color=None,
            line_color=colours,
            line_width=1.5,
        )
        | {"moving": True},
        "now": _now(sweep, bottoms, tops),
        "names": charts.words(
            [-0.5] * count, tops, names, text_color=colours, text_font_style="bold", **above
        ),
        "tallies": charts.words([end] * count, tops, tallies, text_align="right", **above),
    }
    y = charts.axis("", -0.04, count, []) | {"hidden": True}
    plot = charts.plot("", "", _along(sweep), y)
    return plot | {"layers": layers, "least": _AXIS + max(_BAND * count, 12), "gutters": [0.3, 0.6]}
