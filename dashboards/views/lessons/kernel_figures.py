"""The first lessons' figures: rows, a window, bumps, and their sum."""

from typing import Any

import numpy as np

from dashboards.session.cache import kept
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.packing import shades
from dashboards.ui.palette import ACCENT, INK, RESPONSES
from dashboards.views.captions import sample_caption
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from rodeo_core import CDRodeo, StudentizedRodeo, examples
from rodeo_core.kernels import GAUSSIAN

_MODEL = examples.get("bimodal", 1)
_WINDOW, _BUMP = 0.25, 0.2
_Y, _X = np.linspace(-3, 3, 601), np.linspace(-3, 3, 61)
_ORANGE = RESPONSES[0]
_BANDWIDTHS = np.geomspace(0.02, 2, 45)
# The example, how far the slice along x2 reaches, and why it is not quite flat.
_STRETCHES = {
    "middle": ("b", 2, "Any wiggles are noise."),
    "far": ("b", 4, "Far out, a few rows decide: noise."),
    "edges": ("c", 1, "At ±1 the rows end: the window is half empty."),
}


@kept
def _rows(n: int) -> tuple[Floats, Floats]:
    X, Y = _MODEL.sample(n, seed=0)
    return X[:, 0], Y[:, 0]


def _weights(n: int, x: float) -> Floats:
    return GAUSSIAN.profile((_rows(n)[0] - x) / _WINDOW)


def _rows_plot(n: int, x: float, **more: Any) -> Spec:
    size = 8 if n < 500 else 5
    return charts.plot(
        "The rows",
        "darker rows count more",
        charts.axis("x", -3, 3),
        charts.axis("y", -3, 3),
        drags=["x"],
        **more,
        rows=charts.dots(*_rows(n), INK, size - 1, fill_alpha=0.3),
        window=charts.layer(
            "VStrip",
            x0=[x - 2 * _WINDOW],
            x1=[x + 2 * _WINDOW],
            fill_color=ACCENT,
            fill_alpha=0.1,
            line_color=None,
        ),
        centre=charts.layer("VSpan", x=[x], line_color=ACCENT, line_width=2),
        heavy=charts.dots(*_rows(n), ACCENT, size, fill_alpha=shades(_weights(n, x))),
    )


def _sum_plot(title: str, key: str, top: float, curve: Floats, **more: Any) -> Spec:
    """On its side, so that y runs as it does among the rows."""
    return charts.plot(
        title,
        key,
        charts.axis("height of the sum", -0.03 * top, top),
        charts.axis("y", -3, 3),
        area=charts.layer("HArea", y=_Y, x1=0, x2=curve, fill_color=_ORANGE, fill_alpha=0.1),
        **more,
        sum=charts.line(curve, _Y, _ORANGE, line_width=3),
    )


@kept
def _few_rows() -> StudentizedRodeo:
    return StudentizedRodeo(standardize=False).fit(*_rows(100))


def bumps(x: float, width: float) -> Spec:
    curve = _few_rows().probe([x], _Y, [_WINDOW, width]).estimate
    weights, y = _weights(100, x), _rows(100)[1]
    heavy = weights > 0.05 * weights.max()
    offsets = np.append(np.linspace(-3, 3, 19), np.nan)  # the gap parts one bump from the next
    bell = GAUSSIAN.peak * GAUSSIAN.profile(offsets) / width
    each = charts.line(
        np.outer(weights[heavy] / weights.sum(), bell).ravel(),
        (y[heavy, None] + width * offsets).ravel(),
        ACCENT,
        line_width=1,
        line_alpha=0.6,
    )
    feet = charts.dots(np.zeros(100), y, ACCENT, 8, fill_alpha=shades(weights))
    top = weights.argmax()
    one = charts.line(
        bell * weights[top] / weights.sum(), y[top] + width * offsets, ACCENT, line_width=4
    )
    key = "blue: one bump per row, the largest in bold"
    total = _sum_plot(
        "Their sum", key, max(0.9, 1.05 * curve.max()), curve, bumps=each, one=one, feet=feet
    )
    return {
        "caption": sample_caption(_MODEL, 100, 0),
        "plots": [_rows_plot(100, x), total],
        "note": f"The orange curve adds up {heavy.sum()} bumps, and others too small to see.",
    }


@kept
def _divided(by_f_x: bool) -> CDRodeo:
    x, y = _rows(2000)
    return CDRodeo(standardize=False).fit(x, y, _MODEL.marginal_pdf(x) if by_f_x else np.ones(2000))


def crowding(x: float, divide: bool) -> Spec:
    curve = _divided(divide).probe([x], _Y, [_WINDOW, _BUMP]).estimate
    top = -3 + 2.5 * _MODEL.marginal_pdf(_X)
    hill = charts.layer("VArea", x=_X, y1=-3, y2=top, fill_color=INK, fill_alpha=0.3)
    rows = _rows_plot(2000, x, hill=hill) | {"key": "the hill at the bottom is f_X"}
    title = "The sum, each bump divided by f_X" if divide else "The plain sum"
    area, crowd = np.trapezoid(curve, _Y), _MODEL.marginal_pdf([x])[0]
    truth = charts.dashed(_MODEL.pdf(np.full(len(_Y), x), _Y), _Y)
    if divide:
        finding = f"A row here counts 1 / {crowd:.2f} times, so the area is {area:.2f}: near 1."
        formula = formulas.divided_sum(2000, _WINDOW, _BUMP)
    else:
        finding = f"The area is {area:.2f}, not 1: the truth, shrunk by about f_X."
        formula = formulas.plain_sum(2000, crowd)
    return {
        "caption": sample_caption(_MODEL, 2000, 0),
        "plots": [rows, _sum_plot(title, "dashed: the truth, of area 1", 1.1, curve, truth=truth)],
        "note": f"At this x, f_X is {crowd:.2f}.",
        "finding": finding,
        "formula": formula,
    }


def _smoothed(h: Any) -> tuple[Floats, Floats, Floats]:
    truth = _MODEL.pdf(np.zeros(len(_Y)), _Y)
    curves = np.array([_divided(True).probe([0], _Y, [g, g]).estimate for g in h])
    return curves, truth, np.trapezoid(np.abs(curves - truth), _Y)


@kept
def _errors() -> Floats:
    return _smoothed(_BANDWIDTHS)[2]


def bandwidth(h: float) -> Spec:
    (curve,), truth, (error,) = _smoothed([h])
    estimate = charts.plot(
        "The estimate at x = 0",
        "dashed: the truth",
        charts.axis("y", -2.5, 2.5),
        charts.axis("density", 0, 1.2),
        gap=charts.layer("VArea", x=_Y, y1=truth, y2=curve, fill_color=INK, fill_alpha=0.18),
        truth=charts.dashed(_Y, truth),
        estimate=charts.line(_Y, curve, _ORANGE, line_width=3),
    )
    errors = charts.plot(
        "The error at every h",
        "the dot is yours",
        charts.axis("bandwidth h", _BANDWIDTHS[0], _BANDWIDTHS[-1], log=True),
        charts.axis("error", 0, 1.3),
        drags=["h"],
        errors=charts.line(_BANDWIDTHS, _errors(), INK),
        names=charts.words([0.035, 0.9], [1.2, 1.2], ["noise", "blur"], text_align="center"),
        yours=charts.dots([h], [error], _ORANGE, 14),
    )
    return {
        "caption": sample_caption(_MODEL, 2000, 0),
        "plots": [estimate, errors | {"spoiler": True}],
        "note": f"With h = {h:g} the error is {error:.2f}.",
        "formula": formulas.divided_sum(2000, h, h),
    }


def slices(x1: float, y: float, x2: str) -> Spec:
    model, span, cause = _STRETCHES[x2]
    fit, link = example(example=model, d1=2, w={"x1": x1, "y": y})
    dataset, point, h = fit.dataset, np.array([x1, 0, y]), [0.1, 0.3, 0.15]
    at_w = fit.estimator.probe(point[:2], y, h).estimate[0]
    colours, spans = dataset.colours, {"x1": 1.5, "x2": span, "y": 3.5}

    def along(name: str) -> Spec:
        j, grid = dataset.names.index(name), np.linspace(-spans[name], spans[name], 81)
        points = np.where(np.arange(3) == j, grid[:, None], point)
        curve = fit.estimator.probe(points[:, :2], points[:, 2], h).estimate
        held = " and ".join(other for other in dataset.names if other != name)
        return charts.plot(
            f"Slice along {name}",
            f"{held} stay at w",
            charts.axis(name, grid[0], grid[-1]),
            charts.axis("estimate", 0, max(0.9, 1.05 * curve.max())),
            drags=[name] * (name != "x2"),
            estimate=charts.line(grid, curve, colours[name]),
            w=_w_dot(point[j], at_w, colours[name]),
        )

    some = dataset.X["x1"][:900].to_numpy(), dataset.Y["y"][:900].to_numpy()
    rows = charts.plot(
        "The rows",
        "each line is one slice",
        charts.axis("x1", -1.5, 1.5),
        charts.axis("y", -3.5, 3.5),
        drags=["x1", "y"],
        rows=charts.dots(*some, INK, 4, fill_alpha=0.4),
        across=charts.layer("HSpan", y=[y], line_color=colours["x1"], line_width=2.5),
        up=charts.layer("VSpan", x=[x1], line_color=colours["y"], line_width=2.5),
        w=_w_dot(x1, y, INK),
    )
    last = along("x2")
    heights = last["layers"]["estimate"]["data"]["y"]
    return {
        "plots": [rows, along("y"), along("x1"), last | {"spoiler": True}],
        "finding": f"Along x2 it runs from {heights.min():.2f} to {heights.max():.2f}. {cause}",
        "note": f"At w, where x1 = {x1:g}, x2 = 0 and y = {y:g}, the estimate is {at_w:.2f}.",
        "link": link,
    }


def _w_dot(x: float, y: float, colour: str) -> Spec:
    return charts.dots([x], [y], "white", 11, line_color=colour, line_width=2)
