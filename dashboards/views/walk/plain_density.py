"""The density Rodeo's picture: with no x, the bandwidth that a walk chooses at each y.

assets/js/plain-density.js draws it.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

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

_OTHER_SEEDS = range(2**31, 2**31 + 20)  # beyond those that a visitor can choose
_MOST_ROWS_TO_REPEAT = 1_000  # with more, the repeats would hold up a knob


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
    if fit.truth_at(fit.dataset.default_point) is not None:
        of_walks, best = _contest(fit)
        estimate = fit.estimator.probe(None, cut.grid, [best.bandwidth]).estimate
        single = {"h": best.bandwidth, "estimate": estimate, "colour": ACCENT}
        heights = np.append(heights, best.bandwidth)
        words += [comparison(of_walks, best), _on_other_samples(fit)]
    label = f"h, in {column.unit_name}" if column.unit_name else "bandwidth h"
    return {
        "h": cut.bandwidth,
        "axis": charts.axis(label, heights.min() / 1.5, heights.max() * 1.5, log=True),
        "single": single,
        "words": " ".join(filter(None, words)),
    }


def _contest(fit: Fit, seed: int | None = None) -> tuple[float, Single]:
    """The walks' error and the best single bandwidth: on the rows, or on the sample of `seed`."""
    dataset, estimator, (name,) = fit.dataset, fit.estimator, fit.names
    y = dataset.Y[name].to_numpy()
    if seed is not None and dataset.truth is not None:
        draw = partial(dataset.truth.sample, len(y), seed)  # once, since a simulator may be slow
        y = dataset.results.once("plain sample", seed, draw)[1][:, 0]
        estimator = clone(estimator).fit(None, pd.Series(y, name=name), groups=False)
    error = SquaredError(y, lambda grid: fit.truth_at({name: grid}))
    key = fit.tuning.estimator, fit.tuning.kernel, seed  # a, β and h0 do not move it
    best = dataset.results.once("best single", key, lambda: error.best_single(estimator))
    return error.of_walks(estimator), best


def _on_other_samples(fit: Fit) -> str:
    """One small sample is easily the exception."""
    if len(fit.dataset.Y) > _MOST_ROWS_TO_REPEAT:
        return ""
    contests = [_contest(fit, seed) for seed in _OTHER_SEEDS]
    wins = sum(of_walks < best.error for of_walks, best in contests)
    return f"The walks do better on {wins or 'none'} of {len(contests)} other samples."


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
    own, other = number(of_walks), number(best.error)
    side = "the same as" if own == other else "below" if of_walks < best.error else "above"
    return (
        f"On this sample their error, {own}, is {side} the {other} of the best single bandwidth, "
        f"h = {number(best.bandwidth)}."
    )
