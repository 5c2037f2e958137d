"""The original Rodeo's walk on the mean, and what a mean cannot see."""

from typing import Any

import numpy as np

from dashboards.session.cache import kept
from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.session.fits import Fit
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.packing import shades
from dashboards.ui.palette import INK
from dashboards.ui.text import number
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from rodeo_core.kernels import GAUSSIAN

LAST_STEP = 6  # on the dial. It shows the walk's end, however long the walk is.
_NAMES = ("x1", "x2")
_W = np.zeros(2)
_MEANS = {"nothing": "cos(3*x1)", "line": "cos(3*x1) + 0.8*x2"}  # by what x2 does
_HIDDEN: dict[str, dict[str, Any]] = {
    "spread": {"example": OWN_MODEL, "formula": Formula("0", "0.7 + 0.5*tanh(2*x1)")},
    "peaks": {"example": "bimodal"},
}
_WALKS = 40


@kept
def _published(x2: str, seed: int) -> tuple[Fit, str, Floats]:
    """The fit, its link, and the bandwidths after each move. Long moves keep the walk short."""
    table = {"example": OWN_MODEL, "formula": Formula(_MEANS[x2], "0.4", "uniform"), "d1": 2}
    tuning = {"estimator": "regression", "walk": "direct", "beta": 0.6}
    fit, link = example(**table, **tuning, n=500, seed=seed, w=dict.fromkeys(_NAMES, 0.0))
    h = np.array([step.bandwidth for step in fit.estimator.trace(_W).steps])
    return fit, link, h[np.append(True, np.diff(h, axis=0).any(axis=1))]


def first_rodeo(step: int, x2: str, seed: int = 0) -> Spec:
    fit, link, path = _published(x2, seed)
    step = len(path) - 1 if step == LAST_STEP else min(step, len(path) - 1)
    h, probe = path[step], fit.estimator.probe(_W, bandwidth=path)
    evidence = np.abs(probe.z) / probe.threshold
    moves = [
        f"{name} fires, so narrow it" if ratio > 1 else f"{name} is quiet"
        for name, ratio in zip(_NAMES, evidence[step], strict=True)
    ]
    return {
        "plots": [
            *(_local_line(fit, h, j) for j in range(2)),
            _derivative(fit, h, probe.estimate[step], probe.z[step, 0], probe.threshold[step, 0]),
            _tests(fit, evidence, step) | {"spoiler": True},
        ],
        "note": f"At w = (0, 0) the estimate is {number(probe.estimate[step], 2)}. The truth is 1.",
        "finding": f"{'; '.join(moves)}.{' The walk has ended.' * (step == len(path) - 1)}",
        "formula": formulas.local_line(len(fit.dataset.Y), probe.z[step], probe.threshold[step]),
        "link": link,
    }


def _local_line(fit: Fit, h: Floats, j: int) -> Spec:
    """The rows along column j, and the weighted fit's cut through w."""
    X, y = fit.dataset.X.to_numpy(), fit.dataset.Y["y"].to_numpy()
    name, weights = _NAMES[j], GAUSSIAN.profile(X / h).prod(axis=1)
    design, root = np.column_stack([np.ones(len(y)), X]), np.sqrt(weights)
    level, *slopes = np.linalg.lstsq(design * root[:, None], y * root)[0]
    grid, colours = np.linspace(-1, 1, 61), fit.dataset.colours
    ends = np.array([-1, 1]) * min(1, 2 * h[j])
    return charts.plot(
        f"{name}: h = {number(h[j], 2)}",
        "dashed: the true mean" if j else "coloured rows count",
        charts.axis(name, -1, 1),
        charts.axis("y", -2.2, 2.2),
        rows=charts.dots(X[:, j], y, INK, 4, fill_alpha=0.25),
        heavy=charts.dots(X[:, j], y, colours[name], 6, fill_alpha=shades(weights, 1.3)),
        truth=charts.dashed(grid, _true_mean(fit, grid, j)),
        line=charts.line(ends, level + slopes[j] * ends, colours["y"], line_width=4),
        w=_estimate_dot(0, level, colours["y"]),
    )


def _true_mean(fit: Fit, grid: Floats, j: int) -> Floats:
    assert fit.dataset.truth is not None
    return fit.dataset.truth.mean(np.outer(grid, np.eye(2)[j])).ravel()


def _estimate_dot(x: float, y: float, colour: str) -> Spec:
    return charts.dots([x], [y], "white", 12, line_color=colour, line_width=3)


def _derivative(fit: Fit, h: Floats, estimate: float, z: float, limit: float) -> Spec:
    grid, colours = np.geomspace(0.04, 2.3, 60), fit.dataset.colours
    curve = fit.estimator.probe(_W, bandwidth=np.column_stack([grid, np.full(60, h[1])])).estimate
    run = np.array([-0.3, 0.3])
    return charts.plot(
        f"x1's slope: Z = {number(z, 2)}",
        f"grey: within λ = {number(limit, 2)}",
        charts.axis("h of x1", 0, 2.3),
        charts.axis("estimate at w", -0.2, 1.3),
        noise=charts.layer(
            "VArea",
            x=h[0] + run,
            y1=estimate - limit * run,
            y2=estimate + limit * run,
            fill_color=INK,
            fill_alpha=0.35,
        ),
        truth=charts.dashed([0, 2.3], [1, 1]),
        named=charts.words([2.25], [1.02], ["the truth"], text_align="right"),
        curve=charts.line(grid, curve, colours["y"]),
        tangent=charts.line(h[0] + run, estimate + z * run, colours["x1"], line_width=4),
        w=_estimate_dot(h[0], estimate, colours["y"]),
    )


def _tests(fit: Fit, evidence: Floats, step: int) -> Spec:
    steps, so_far = np.arange(step + 1.0), evidence[: step + 1]
    colours, last = [fit.dataset.colours[name] for name in _NAMES], len(evidence) - 1
    layers = {}
    for name, ratios, colour in zip(_NAMES, so_far.T, colours, strict=True):
        layers[name] = charts.line(steps, ratios, colour)
        layers[f"{name} dots"] = charts.dots(steps, ratios, colour, 9)
    return charts.plot(
        "The tests",
        "above the line, a column fires",
        charts.axis("step", -1, last + 0.3, ticks=[(k, str(k)) for k in range(last + 1)]),
        charts.axis("|Z| / λ", -1, 1.1 * evidence.max()),
        threshold=charts.layer("HSpan", y=[1], line_color=INK, line_width=2),
        drags=(),
        **layers,
        names=charts.words(
            [-0.2] * 2,
            evidence[0],
            _NAMES,
            text_color=colours,
            text_align="right",
            text_baseline="middle",
        ),
    )


@kept
def _both_rodeos(case: str, seed: int) -> tuple[Fit, Fit, str, Floats]:
    """Of the mean and of the density, the latter's link, and the x's bandwidths at some rows."""
    table = _HIDDEN[case] | {"d1": 2, "n": 100_000, "seed": seed}
    (mean, _), (density, link) = example(**table, estimator="regression"), example(**table)
    X, Y = density.dataset.X[:_WALKS], density.dataset.Y[:_WALKS]
    walks = np.asarray(mean.estimator.bandwidths(X)), np.asarray(density.estimator.bandwidths(X, Y))
    # The two walks have different caps, so each is measured against its own widest.
    return mean, density, link, np.hstack([h[:, :2] / h[:, :2].max() for h in walks]).T


def beyond(case: str, x1: float, seed: int = 0) -> Spec:
    mean, density, link, widths = _both_rodeos(case, seed)
    dataset, grid = density.dataset, np.linspace(-3.5, 3.5, 141)
    assert dataset.truth is not None
    colours, along = dataset.colours, np.linspace(-2.5, 2.5, 21)
    rows = charts.plot(
        "The rows",
        "orange: the estimated mean",
        charts.axis("x1", -2.5, 2.5),
        charts.axis("y", -3.5, 3.5),
        drags=["x1"],
        rows=charts.dots(
            dataset.X["x1"][:1500].to_numpy(), dataset.Y["y"][:1500].to_numpy(), INK, fill_alpha=0.4
        ),
        w=charts.layer("VSpan", x=[x1], line_color=colours["x1"], line_width=3),
        mean=charts.line(
            along, mean.estimator.predict(np.outer(along, [1, 0])), colours["y"], line_width=4
        ),
    )
    at, level = f"x1 = {x1:g}".replace("-", "−"), mean.estimator.predict([[x1, 0]])[0]
    cut = charts.plot(
        f"y's density at {at}",
        "dashed: the truth",
        charts.axis("y", -3.5, 3.5),
        charts.axis("density", 0, 2 if case == "spread" else 0.9),
        truth=charts.dashed(grid, dataset.truth.pdf(np.tile([x1, 0], (len(grid), 1)), grid)),
        estimate=charts.line(grid, density.estimator.pdf([x1, 0], grid), colours["y"]),
    )
    of_mean, of_density = np.median(widths[[0, 2]], axis=1)
    return {
        "plots": [rows, cut, _widths(widths, colours) | {"spoiler": True}],
        "note": f"At {at} the estimated mean is {level:z.2f}.".replace("-", "−"),
        "finding": f"x1's median bandwidth is {of_mean:.0%} of the widest for the mean, "
        f"and {of_density:.0%} for the density.",
        "link": link,
    }


def _widths(widths: Floats, colours: dict[str, str]) -> Spec:
    labels = [f"{of}: {name}" for of in ("mean", "density") for name in _NAMES]
    places = np.arange(4)[:, None] + np.linspace(-0.25, 0.25, _WALKS)  # or equal dots would hide
    fill = [colours[name] for name in _NAMES * 2 for _ in range(_WALKS)]
    ticks = [(share, f"{share:.0%}") for share in (0, 0.5, 1)]
    return charts.plot(
        f"Where {_WALKS} walks end",
        "one dot per walk",
        charts.axis("h / widest h", 0, 1.06, ticks=ticks),
        charts.axis("", 3.6, -0.6, ticks=list(enumerate(labels))),
        parting=charts.layer("HSpan", y=[1.5], line_color=INK),
        ends=charts.dots(widths.ravel(), places.ravel(), fill, 8, fill_alpha=0.6),
    )
