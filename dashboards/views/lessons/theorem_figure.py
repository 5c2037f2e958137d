"""The walk's bandwidths and its error as n grows, for a density of any smoothness."""

from typing import NamedTuple

import numpy as np

from dashboards.session.cache import kept
from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK, WALK
from dashboards.ui.text import number
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from dashboards.views.lessons.repeats import on_samples
from rodeo_core import ideal

ROWS = [2_000, 6_000, 20_000, 60_000, 200_000]
SMOOTHNESS = [1.1, 1.5, 2]
_SAMPLES = dict(zip(ROWS, (12, 10, 8, 6, 4), strict=True))  # large ones cost more, and vary less
_D, _R = 4, 2
_W = [0] * (_D - 1), 0


class _Measured(NamedTuple):
    """At one n. An error is the exact one at given bandwidths, in percent of the truth."""

    bandwidth: Floats  # the geometric mean over the samples
    error: float  # the root mean square over the samples' bandwidths
    ideal_bandwidth: Floats
    ideal_error: float
    single_error: float  # of the best bandwidth that all columns share
    colours: dict[str, str]
    link: str


@kept
def _measured(s: float, n: int, seed: int) -> _Measured:
    # At y = 0 the density is a constant over the deviation, so along x1 it bends as |x1|^s does.
    model = {"example": OWN_MODEL, "formula": Formula(mean="0", sd=f"0.2 + abs(x1)^{s:g}")}
    w = dict.fromkeys(("x1", "x2", "x3", "y"), 0.0)
    fit, link = example(**model, d1=_D - 1, n=n, beta=0.9, stop="1/n", w=w, seed=seed)
    h = np.array([est.trace(*_W).bandwidth for est in on_samples(fit, _SAMPLES[n], seed)])
    best = ideal(fit.estimator, *_W, fit.dataset.truth)
    percent = 100 / best.truth
    return _Measured(
        np.exp(np.log(h).mean(axis=0)),
        percent * np.sqrt(np.mean(best.error_at(h) ** 2)),
        best.bandwidth,
        percent * best.error,
        percent * float(best.error_at(best.single)),
        {name: fit.dataset.colours[name] for name in fit.dataset.names},
        link,
    )


def rates(n: int, s: float, seed: int = 0) -> Spec:
    rows = ROWS[: ROWS.index(n) + 1]
    found = [_measured(s, count, seed) for count in rows]
    last = found[-1]
    finding = f"Theory: {number(-s / (2 * s + _R))} for r, {number(-s / (2 * s + _D))} for d."
    if len(rows) > 1:
        errors = [(one.error, one.single_error) for one in found]
        walk, single = np.polyfit(np.log(rows), np.log(errors), 1)[0]
        finding = f"Log-log slopes: walk {number(walk)}, one h {number(single)}. {finding}"
    return {
        "plots": [_bandwidths(rows, found), _errors(rows, found) | {"spoiler": True}],
        "note": f"At n = {n:,} and s = {s:g}, x1's bandwidth is {number(last.bandwidth[0])}; "
        f"its ideal is {number(last.ideal_bandwidth[0])}.",
        "finding": finding,
        "formula": formulas.rate(s, _R),
        "link": last.link,
        "other_rows": f"That is the largest n. Each has {_SAMPLES[n]} samples or more, from that "
        "seed on.",
    }


def _rows_axis() -> Spec:
    ticks = [(n, f"{n:,}") for n in ROWS[::2]]
    return charts.axis("n", ROWS[0] / 1.4, ROWS[-1] * 4, log=True) | {"ticks": ticks}


def _names(n: int, heights: dict[str, float]) -> Spec:
    """At the ends of the lines, and pushed down where two would touch."""
    names = sorted(heights, key=heights.__getitem__, reverse=True)
    places = [heights[name] for name in names]
    for k in range(1, len(places)):
        places[k] = min(places[k], places[k - 1] / 1.25)
    return charts.words([n] * len(names), places, names, x_offset=9, text_baseline="middle")


def _bandwidths(rows: list[int], found: list[_Measured]) -> Spec:
    h, colours = np.array([one.bandwidth for one in found]).T, found[0].colours
    best = [one.ideal_bandwidth[0] for one in found]
    layers = {"ideal": charts.dashed(rows, best, colours["x1"])}
    for (name, colour), widths in zip(colours.items(), h, strict=True):
        layers[f"{name} line"] = charts.line(rows, widths, colour, line_width=3)
        layers[f"{name} dots"] = charts.dots(rows, widths, colour, 8)
    x1, x2, x3, y = h[:, -1]
    layers["names"] = _names(rows[-1], {"x1": x1, "x2, x3": (x2 + x3) / 2, "y": y})
    return charts.plot(
        "The walk's bandwidths",
        "dashed: x1's ideal; dots: means over samples",
        _rows_axis(),
        charts.axis("bandwidth", 0.007, 1.3, log=True),
        drags=["n"],
        **layers,
    )


def _errors(rows: list[int], found: list[_Measured]) -> Spec:
    walk, best, single = np.array([(m.error, m.ideal_error, m.single_error) for m in found]).T
    return charts.plot(
        "The error at those bandwidths",
        "one h: the best bandwidth for all d at once",
        _rows_axis(),
        charts.axis("% of the truth", 1.8, 55, log=True),
        drags=["n"],
        single=charts.line(rows, single, INK),
        single_dots=charts.dots(rows, single, INK, 8, marker="square"),
        ideal=charts.dashed(rows, best),
        walk=charts.line(rows, walk, WALK, line_width=4),
        walk_dots=charts.dots(rows, walk, WALK, 10),
        names=_names(rows[-1], {"one h": single[-1], "walk": walk[-1], "ideal": best[-1]}),
    )
