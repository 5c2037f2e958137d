"""Three walks that the theorem does not cover: why each goes wrong, and what that costs."""

import math
from typing import Any, NamedTuple

import numpy as np

from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.session.fits import Fit
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK, WALK
from dashboards.ui.text import number
from dashboards.views.endings import NARROWED
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from dashboards.views.lessons.repeats import on_samples
from rodeo_core.trace import Trace, evidence

CASES = {"dip": "Dip", "masked": "Masked", "many": "d > log n"}
COLUMNS = [3, 5, 7, 9, 11, 13]
_SPAN = 2, 14.5  # of their axis
_N, _SAMPLES = 20_000, 5
_STUDENTIZED = {"estimator": "studentized"}


class _Trap(NamedTuple):
    """A point at which y's test is quiet although its bandwidth is far too wide."""

    formula: Formula
    x1: float
    y: float
    remedy: dict[str, Any]
    notes: tuple[str, str]  # without the remedy, and with it


_TRAPS = {
    "dip": _Trap(
        Formula(mean="0.3*x1", sd="0.2"),
        0.0,
        0.45,
        {"h0": 0.15},
        (
            "Z changes sign just where the walk starts, so y's evidence dips there.",
            "Remedy: start from h₀ = 0.15, to the left of the dip.",
        ),
    ),
    "masked": _Trap(
        Formula(mean="3*x1^2", sd="0.5"),
        1.0,
        3.0,
        _STUDENTIZED,
        (
            "While x1 is wide, its blur hides y's peak. y widens, and is never tested again.",
            "Remedy: the studentized walk, which tests y again once x1 is narrow.",
        ),
    ),
}


def limit(case: str, remedy: bool, seed: int = 0) -> Spec:
    return _many_columns(remedy, seed) if case == "many" else _trapped(case, remedy, seed)


def _against_the_truth(estimates: Any, truth: float) -> str:
    return (
        f"The estimates: {number(min(estimates))} to {number(max(estimates))}. "
        f"The truth: {number(truth)}."
    )


def _trapped(case: str, remedy: bool, seed: int) -> Spec:
    trap = _TRAPS[case]
    settings = {"example": OWN_MODEL, "formula": trap.formula, "d1": 2, "n": _N, "seed": seed}
    settings |= {"w": {"x1": trap.x1, "x2": 0.0, "y": trap.y}, "view": "landscape", "focus": "y"}
    fit, link = example(**settings | (trap.remedy if remedy else {}))
    model, x = fit.dataset.truth, [trap.x1, 0.0]
    assert model is not None
    traces = [est.trace(x, trap.y) for est in on_samples(fit, _SAMPLES, seed)]
    trace, estimates = traces[0], [one.estimate for one in traces]

    ys = trap.y + np.linspace(-1, 1, 61) * 3.5 * float(trap.formula.sd)
    truth = model.pdf(np.tile(x, (len(ys), 1)), ys)
    curve = np.array([fit.estimator.probe(x, y, trace.bandwidth).estimate[0] for y in ys])
    cost = charts.plot(
        "The density at those bandwidths",
        f"dashed: the truth; dots: {_SAMPLES} samples at w",
        charts.axis("y", ys[0], ys[-1]),
        charts.axis("density", 0, 1.2 * truth.max()),
        w=charts.layer("VSpan", x=[trap.y], line_color=INK),
        truth=charts.dashed(ys, truth),
        estimate=charts.line(ys, curve, WALK, line_width=4),
        samples=charts.dots([trap.y] * _SAMPLES, estimates, WALK, 12, line_color=INK),
    )
    return {
        "plots": [_evidence_plot(fit, trace, x, trap.y, case), cost | {"spoiler": True}],
        "note": trap.notes[remedy],
        "finding": f"y: {trace.endings[-1]}, at h = {number(trace.bandwidth[-1])}. "
        + _against_the_truth(estimates, model.pdf(x, trap.y)[0]),
        "formula": formulas.growing_signal(),
        "link": link,
        "other_rows": f"Dots are of {_SAMPLES} samples, from that seed on.",
    }


def _evidence_plot(fit: Fit, trace: Trace, x: list[float], y: float, case: str) -> Spec:
    start, end, colour = trace.steps[0].trial, trace.bandwidth, fit.dataset.colours["y"]
    widths = np.geomspace(0.035, max(1, 1.2 * start[-1]), 120)

    def along_y(others: Floats) -> Floats:
        h = np.column_stack([np.tile(others[:-1], (len(widths), 1)), widths])
        probe = fit.estimator.probe(x, y, h)
        return evidence(probe.z[:, -1], probe.threshold[:, -1])

    masked = case == "masked"
    plot = charts.plot(
        "y's evidence, |Z| / λ",
        "solid: x1 still wide; dashed: x1 narrowed" if masked else "grey: quiet",
        charts.axis("bandwidth of y", widths[0], widths[-1], log=True),
        charts.axis("", 0.1, 60, log=True),
        quiet=charts.layer(
            "HStrip", y0=[0.1], y1=[1], fill_color=INK, fill_alpha=0.2, line_color=None
        ),
        first=charts.line(widths, along_y(start), colour, line_width=3),
        start=charts.layer("VSpan", x=[start[-1]], line_color=INK, line_width=2),
        end=charts.layer("VSpan", x=[end[-1]], line_color=WALK, line_width=3),
        names=charts.words(
            [start[-1], end[-1]], [42, 27], ["start", "end"], x_offset=-5, text_align="right"
        ),
    )
    if masked:
        plot["layers"]["last"] = charts.dashed(widths, along_y(end), colour)
    return plot


def _many_columns(remedy: bool, seed: int) -> Spec:
    """Example (b), in which x1 and y alone matter, whatever d is."""
    traces = []
    for d in COLUMNS:
        fit, link = example(d1=d - 1, n=_N, seed=seed, **(_STUDENTIZED if remedy else {}))
        traces.append([est.trace([0] * (d - 1), 0) for est in on_samples(fit, _SAMPLES, seed)])
    model = fit.dataset.truth
    assert model is not None
    truth, log_n = model.pdf([0] * model.d1, 0)[0], math.log(_N)

    def against_d(title: str, key: str, up: Spec, values: Floats) -> Spec:
        top, flat = up["range"][1], values.ravel()
        beyond = flat > 0.9 * top
        across = charts.axis("d, the number of columns", *_SPAN, [(d, str(d)) for d in COLUMNS])
        return charts.plot(
            title,
            key + "; ▲ off the scale" * bool(beyond.any()),
            across,
            up,
            beyond=charts.layer(
                "VStrip", x0=[log_n], x1=[_SPAN[1]], fill_color=INK, fill_alpha=0.2, line_color=None
            ),
            name=charts.words([log_n], [top], ["d > log n"], x_offset=5, text_baseline="top"),
            samples=charts.dots(
                np.repeat(COLUMNS, _SAMPLES),
                flat.clip(max=0.9 * top),
                WALK,
                10,
                marker=np.where(beyond, "triangle", "circle").tolist(),
            ),
        )

    rows = np.array([[one.effective_rows for one in row] for row in traces])
    estimates = np.array([[one.estimate for one in row] for row in traces])
    window = against_d(
        f"Of {_N:,} rows, those that count",
        f"dots: {_SAMPLES} samples; only x1 and y matter",
        charts.axis("", 0.7, _N, log=True),
        rows,
    )
    window["layers"]["median"] = charts.line(COLUMNS, np.median(rows, axis=1), WALK, line_width=3)
    cost = against_d("The estimate at w", "dashed: the truth", charts.axis("", 0, 1.5), estimates)
    cost["layers"]["truth"] = charts.dashed(list(_SPAN), [truth, truth])
    narrowed = sum(one.endings[0] == NARROWED.word for one in traces[-1])
    return {
        "plots": [window, cost | {"spoiler": True}],
        "note": "Remedy: the studentized walk, whose far wider cap keeps the rows in."
        if remedy
        else "Idle columns use up the window: first x1 stays wide, and then few rows count.",
        "finding": f"At d = {COLUMNS[-1]}, x1 narrows in {narrowed} of {_SAMPLES} walks. "
        + _against_the_truth(estimates[-1], truth),
        "formula": formulas.room(_N),
        "other_rows": f"That is the largest d₁. Each has {_SAMPLES} samples, from that seed on.",
        "link": link,
    }
