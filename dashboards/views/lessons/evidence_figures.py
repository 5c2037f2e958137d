"""The figures on Z and λ, and the game in which the student reads them."""

from itertools import product

import numpy as np

from dashboards.session.cache import kept
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.packing import shades
from dashboards.ui.palette import INK
from dashboards.ui.text import listing, number
from dashboards.views.captions import sample_caption
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from rodeo_core import CDRodeo, examples, ideal
from rodeo_core.kernels import GAUSSIAN

_MODEL = examples.get("b", 2)
_N, _SAMPLES, _W = 20_000, 30, ([0, 0], 0)
_GRID = np.linspace(0.03, 1, 50)
_BETA, _LEVELS = 0.7, np.arange(-2, 8)


@kept
def _fresh_samples() -> list[CDRodeo]:
    samples = (_MODEL.sample(_N, seed) for seed in range(100, 100 + _SAMPLES))
    return [CDRodeo(standardize=False).fit(X, Y, _MODEL.marginal_pdf(X)) for X, Y in samples]


def slopes(h: float) -> Spec:
    fit, link = example(d1=2, n=_N, h0=h, step=0)
    here, reach = fit.estimator.probe(*_W, [h] * 3), np.array([-0.2, 0.2])

    def of(j: int, name: str) -> Spec:
        curve = fit.estimator.probe(*_W, np.where(np.arange(3) == j, _GRID[:, None], h)).estimate
        colour = fit.dataset.colours[name]
        return charts.plot(
            f"{name}: Z = {number(here.z[0, j])}",
            "the other bandwidths stay at h",
            charts.axis(f"bandwidth of {name}", 0, 1),
            charts.axis("estimate at w", 0, 1),
            drags=["h"],
            estimate=charts.line(_GRID, curve, colour, line_width=3),
            slope=charts.dashed(h + reach, here.estimate + here.z[0, j] * reach),
            here=charts.dots([h], here.estimate, colour, 12),
        )

    return {
        "plots": [of(0, "x1"), of(1, "x2") | {"spoiler": True}],
        "note": f"With every bandwidth at h = {h:g}, the estimate at w is {here.estimate[0]:.2f}.",
        "finding": _against_the_noise(here.z[0, :2], h),
        "formula": formulas.slope(*here.z[0, :2]),
        "link": link,
    }


def _against_the_noise(z: Floats, h: float) -> str:
    """A slope stands out beyond two standard deviations, measured on fresh samples."""
    noise = np.std([fresh.probe(*_W, [h] * 3).z[0, :2] for fresh in _fresh_samples()], axis=0)
    clear = [f"x{j + 1}" for j in np.flatnonzero(np.abs(z) > 2 * noise)]
    verdict = f"The slope of {listing(clear)} is real" if clear else "Both slopes could be noise"
    return f"{verdict}: from sample to sample, Z varies by about {number(noise.max())}."


def threshold(h: float) -> Spec:
    probes = [estimator.probe(*_W, [h] * 3) for estimator in _fresh_samples()]
    z, limit = np.array([probe.z[0, :2] for probe in probes]).T, probes[0].threshold[0, 0]
    colours, heights = example(d1=2, n=_N)[0].dataset.colours, np.linspace(-0.3, 0.3, _SAMPLES)
    plot = charts.plot(
        f"Z in {_SAMPLES} samples",
        "grey: from −λ to +λ",
        charts.axis("Z", -2, 2),
        charts.axis("", -0.6, 1.6, ticks=[(0, "x2"), (1, "x1")]),
        band=charts.layer(
            "VStrip", x0=[-limit], x1=[limit], fill_color=INK, fill_alpha=0.22, line_color=None
        ),
        zero=charts.layer("VSpan", x=[0], line_color=INK),
        x1=charts.dots(z[0], 1 + heights, colours["x1"], 9, fill_alpha=0.8),
        x2=charts.dots(z[1], heights, colours["x2"], 9, fill_alpha=0.8),
    )
    first, second = (np.abs(z) > limit).sum(axis=1)
    return {
        "caption": sample_caption(_MODEL, _N, f"100 to {99 + _SAMPLES}"),
        "plots": [plot],
        "note": f"λ = {number(limit)}. "
        f"x1 fires in {first} of the {_SAMPLES} samples, and x2 in {second}.",
        "formula": formulas.threshold(_N, _fresh_samples()[0].a_, np.full(3, h), limit),
    }


def game() -> Spec:
    """Every set of bandwidths that the student can reach, with its tests and its errors.

    One sample's error is partly luck, so each set is also tried on fresh samples.
    """
    fit, link = example(d1=2, n=_N, seed=1, beta=_BETA)
    dataset, trace = fit.dataset, fit.estimator.trace(*_W)
    widths = fit.estimator.h0_ * _BETA**_LEVELS
    every = np.array(list(product(widths, repeat=3)))
    probe, truth = fit.estimator.probe(*_W, every), _MODEL.pdf(*_W)
    best = ideal(fit.estimator, *_W, _MODEL).bandwidth

    def typical(h: Floats) -> Floats:
        fresh = np.array([estimator.probe(*_W, h).estimate for estimator in _fresh_samples()])
        return np.asarray(np.sqrt(((fresh - truth) ** 2).mean(axis=0)))

    rows = np.hstack([dataset.X, dataset.Y])[:1500].T
    columns = [
        {
            "name": name,
            "colour": dataset.colours[name],
            "z": np.abs(probe.z[:, j]),
            "threshold": probe.threshold[:, j],
            "rows": rows[j],
            "shades": list(shades(GAUSSIAN.profile(rows[j] / widths[:, None]))),
            "rodeo": int(np.abs(widths - trace.bandwidth[j]).argmin()),
        }
        for j, name in enumerate(dataset.names)
    ]
    table = {
        "widths": widths,
        "start": int(-_LEVELS[0]),
        "columns": columns,
        "estimate": probe.estimate,
        "count": probe.rows,
        "truth": truth,
        "typical": typical(every),
        "ideal": {
            "widths": best.tolist(),
            "estimate": float(fit.estimator.probe(*_W, best).estimate[0]),
            "typical": float(typical(best)[0]),
        },
        "samples": _SAMPLES,
    }
    return {"game": table, "link": link}
