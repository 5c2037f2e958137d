"""The density Rodeo's picture: with no x, the bandwidth that a walk chooses at each y.

assets/js/plain-density.js draws it.
"""

from typing import Any

import numpy as np

from dashboards.session.fits import Fit
from dashboards.session.values import bandwidth_text
from dashboards.ui import charts
from dashboards.ui.charts import Spec
from dashboards.ui.palette import ACCENT
from dashboards.ui.text import number
from dashboards.views.walk.results import Exploration
from dashboards.views.walk.single_bandwidth import Single, SquaredError
from rodeo_core.columns import Column
from rodeo_core.slices import Slice

_EVEN = 1.1  # errors within this factor of each other are called alike


def with_walk_per_point(drawn: Spec, result: Exploration, grid: Any) -> Spec:
    """y's column of a scene, whose slice along `grid` now ends with a walk at each point."""
    fit, (y,) = result.fit, result.point.values()

    def compute() -> tuple[Slice, Spec]:
        (cut,) = fit.estimator.slices(None, y, n_grid=len(grid))
        return cut, _bandwidths(fit, cut)

    key = fit.identity, grid[0], grid[-1], len(grid)  # w matters only if it stretches the grid
    cut, plain = fit.dataset.results.once("plain density", key, compute)
    return drawn | {
        "estimates": [*drawn["estimates"][:-1], cut.estimate],
        "errors": [*drawn["errors"][:-1], cut.standard_error],
        "plain": plain | {"path": [step.bandwidth[0] for step in result.trace.steps]},
    }


def _bandwidths(fit: Fit, cut: Slice) -> Spec:
    (column,) = fit.estimator.columns_
    heights, single, words = cut.bandwidth, None, [_course(column, cut)]
    if (errors := _errors(fit)) is not None:
        of_walks, best = errors
        estimate = fit.estimator.probe(None, cut.grid, [best.bandwidth]).estimate
        single = {"h": best.bandwidth, "estimate": estimate, "colour": ACCENT}
        heights = np.append(heights, best.bandwidth)
        words.append(comparison(of_walks, best))
    label = f"h, in {column.unit_name}" if column.unit_name else "bandwidth h"
    return {
        "h": cut.bandwidth,
        "axis": charts.axis(label, heights.min() / 1.5, heights.max() * 1.5, log=True),
        "single": single,
        "words": " ".join(words),
    }


def _errors(fit: Fit) -> tuple[float, Single] | None:
    """That of the walks, and the best single bandwidth with its own. None without a truth."""
    dataset, (name,) = fit.dataset, fit.dataset.names
    if dataset.true_density(dataset.default_point) is None:
        return None
    error = SquaredError(dataset.Y[name].to_numpy(), lambda y: dataset.true_density({name: y}))
    key = fit.tuning.estimator, fit.tuning.kernel
    best = dataset.results.once("best single", key, lambda: error.best_single(fit.estimator))
    return error.of_walks(fit.estimator), best


def _course(column: Column, cut: Slice) -> str:
    at_peak, widest = (
        bandwidth_text(column, h)
        for h in (cut.bandwidth[cut.estimate.argmax()], cut.bandwidth.max())
    )
    if at_peak == widest:
        return f"The walks choose h = {at_peak} at the highest peak, and nothing wider elsewhere."
    told = f"The walks choose h = {at_peak} at the highest peak, and up to {widest} elsewhere."
    return told + " On a log scale, h also grows with the value." * bool(column.log)


def comparison(of_walks: float, best: Single) -> str:
    """Which has the lower integrated squared error on this sample."""
    errors = f"{number(of_walks)} against {number(best.error)}"
    single = f"the best single bandwidth, {number(best.bandwidth)}"
    if of_walks * _EVEN < best.error:
        return f"On this sample their error is lower than that of {single}: {errors}."
    if of_walks > _EVEN * best.error:
        return (
            f"On this sample their error is higher than that of {single}: {errors}. "
            "Only the truth could pick that one."
        )
    return f"On this sample their error is about that of {single}: {errors}."
