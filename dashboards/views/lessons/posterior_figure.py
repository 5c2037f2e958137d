"""A posterior from the simulations nearest the observed summaries, with and without a walk."""

import numpy as np
from bokeh.plotting.contour import contour_data
from numpy.typing import NDArray

from dashboards.session.cache import kept
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.palette import BOTH_RESPONSES, INK
from dashboards.ui.text import listing
from dashboards.views.lessons.lesson import example
from rodeo_core import examples

_SIMULATIONS, _KEPT = 20_000, 200
_OBSERVED = [1.0, 0.0]  # the data's mean and log variance. Every useless summary came out as 0.
_MASS = 0.95


def _true_density(parameters: Floats) -> Floats:
    return examples.get("abc", 2).pdf(np.tile(_OBSERVED, (len(parameters), 1)), parameters)


@kept
def _true_region() -> tuple[float, Floats, Floats]:
    """The density at the edge of the posterior's likeliest region, and that edge."""
    across, up = np.linspace(-0.5, 2.5, 121), np.linspace(-1.5, 2, 121)
    pdf = _true_density(np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2))
    falling = np.sort(pdf)[::-1]
    height = falling[np.searchsorted(np.cumsum(falling), _MASS * pdf.sum())]
    edge = contour_data(across, up, pdf.reshape(121, 121), [height]).line_data
    assert edge is not None
    return height, edge.xs[0], edge.ys[0]


def _nearest(gaps: Floats, h: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Which simulations are kept, and how far the window that holds them reaches in each x."""
    distances = np.linalg.norm(gaps / h, axis=1)
    rows = np.argsort(distances)[:_KEPT]
    return rows, h * distances[rows[-1]]


def posterior(useless: int, window: str, seed: int = 0) -> Spec:
    table = {"example": "abc", "d1": 2 + useless, "n": _SIMULATIONS, "seed": seed}
    fit = example(**table, estimator="studentized")[0]
    names, X, Y = list(fit.dataset.X), fit.dataset.X.to_numpy(), fit.dataset.Y.to_numpy()
    observed, spreads = np.append(_OBSERVED, np.zeros(useless)), X.std(axis=0)
    rows, reach = _nearest(X - observed, spreads)
    likely = np.median(Y[rows], axis=0).round(1)  # the walk needs a w, and may not ask the truth
    finding = "Every summary has the same say in which simulations are nearest."
    if window == "walk":
        walk = fit.estimator.trace(observed, likely)
        rows, reach = _nearest(X - observed, walk.bandwidth[: len(names)])
        endings = zip(names, walk.endings, strict=False)  # those of y come last
        narrowed = [name for name, ending in endings if ending == "narrowed"]
        finding = f"Of {len(names)} summaries, the walk narrowed {listing(narrowed) or 'none'}."
    height, across, up = _true_region()
    inside = np.mean(_true_density(Y[rows]) >= height)
    cloud = charts.plot(
        f"The {_KEPT} simulations kept",
        f"grey: the prior; dashed: the true posterior's {_MASS:.0%}",
        charts.axis("mean", -2, 3),
        charts.axis("log variance", -2, 2.5),
        prior=charts.dots(Y[:1200, 0], Y[:1200, 1], INK, 4, fill_alpha=0.3),
        kept=charts.dots(Y[rows, 0], Y[rows, 1], BOTH_RESPONSES, 6, fill_alpha=0.75),
        truth=charts.line(across, up, INK, line_width=3.5, line_dash=(7, 4)),
    )
    w = dict(zip(fit.names, [*observed.tolist(), *likely.tolist()], strict=True))
    return {
        "plots": [cloud, _reaches(names, reach / spreads, fit.dataset.colours)],
        "note": f"{inside:.0%} of those kept lie inside the dashes, where {_MASS:.0%} should.",
        "finding": finding,
        "link": example(**table, estimator="studentized", w=w)[1],
    }


def _reaches(names: list[str], reach: Floats, colours: dict[str, str]) -> Spec:
    places = np.arange(len(names), dtype=float)
    return charts.plot(
        "The window that holds them",
        "how far a summary may lie from ours",
        charts.axis("standard deviations of the summary", 0.05, 20, log=True),
        charts.axis("", 11.6, -0.6, ticks=list(enumerate(names))),
        bars=charts.layer(
            "HBar",
            y=places,
            left=0.05,
            right=reach,
            height=0.7,
            fill_color=[colours[name] for name in names],
            line_color=None,
        ),
        meanings=charts.words(
            reach[:2], places[:2], ["mean", "log variance"], text_baseline="middle", x_offset=5
        ),
    )
