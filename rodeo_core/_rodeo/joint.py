"""From walks to a proper density of two responses, as `mixtures` does for one.

A few walks at likely pairs of values choose the bandwidths. Those of x weight the rows, which
are then counted on a grid and smoothed with those of y.
"""

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates

from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.joint import JointDensity

# Pairs of quantiles among the neighbours of x: the centre, and a step from it along each diagonal.
_ANCHORS = np.array([[0.5, 0.5], [0.25, 0.25], [0.25, 0.75], [0.75, 0.25], [0.75, 0.75]])
_ENDS = np.array([0.001, 0.999])
_MARGIN = 3.0  # kernel widths of grid beyond those quantiles
_CELLS = 128
_MOST_NEARBY = 300


def joint_density(fitted: Fitted, x: Floats) -> JointDensity:
    """At the scaled predictors `x`."""
    sample = fitted.sample
    first, second = sample.columns[sample.d1 :]
    mean = np.zeros(2) if fitted.trend is None else fitted.trend.mean(x[None])[0]
    fitted = fitted.of_residuals
    h = _bandwidths(fitted, x)
    weights, y = fitted.neighbour_weights(x, h), fitted.sample.rows[:, sample.d1 :] + mean
    widths = _capped(h[sample.d1 :] * fitted.kernel.gaussian_width, y, weights)
    widths = np.maximum(widths, np.broadcast_to(fitted.rules.floor, sample.d)[sample.d1 :])
    ends = mean + fitted.response_quantiles(x, h, _ENDS) + _MARGIN * np.array([-widths, widths])
    grids, steps = np.linspace(ends[0], ends[1], _CELLS, retstep=True, axis=1)
    mass = _smoothed((y - ends[0]) / steps, weights, widths / steps)
    areas = np.outer(first.unit(grids[0]), second.unit(grids[1])) * np.prod(steps)
    near = y[_picked(weights)]
    return JointDensity(
        (first.name, second.name),
        (first.numbers(grids[0]), second.numbers(grids[1])),
        mass / areas,
        np.column_stack([first.numbers(near[:, 0]), second.numbers(near[:, 1])]),
        float(1 / np.sum(weights**2)),
        bool(sample.territory.excludes(x[None])[0]),
    )


def _bandwidths(fitted: Fitted, x: Floats) -> Floats:
    """For x, the narrowest that any walk chose. For y, the median."""
    h = fitted.rules.start
    for _ in range(2):  # the first walks only find the neighbours of x
        quantiles = [fitted.response_quantiles(x, h, q)[:, j] for j, q in enumerate(_ANCHORS.T)]
        points = np.column_stack([np.tile(x, (len(_ANCHORS), 1)), *quantiles])
        of_x, of_y = np.hsplit(fitted.rules.bandwidths(fitted.walk(points).levels), [len(x)])
        h = np.append(of_x.min(axis=0), np.median(of_y, axis=0))
    return h


def _capped(widths: Floats, y: Floats, weights: Floats) -> Floats:
    """No wider than Scott's rule for the neighbours, since a walk with few rows stays too wide.

    The kernel counts as one more row in their spread, which a lone neighbour would put at 0.
    """
    rows = 1 / np.sum(weights**2)
    variance = (rows * (weights @ (y - weights @ y) ** 2) + widths**2) / rows
    return np.asarray(np.minimum(widths, np.sqrt(variance) * rows ** (-1 / 6)))


def _smoothed(places: Floats, weights: Floats, widths: Floats) -> Floats:
    """The mass in each cell, from `places` (n, 2) and kernel `widths` that count in cells.

    Each row first moves halfway to its local mean, which undoes the kernel's own blur.
    """

    def blurred(at: Floats) -> Floats:
        edges = np.arange(_CELLS + 1) - 0.5
        counts = np.histogramdd(at, [edges, edges], weights=weights)[0]
        return np.asarray(gaussian_filter(counts, widths, mode="constant"))

    pilot = blurred(places)
    slopes = np.gradient(np.log(pilot + 1e-6 * pilot.max()))
    shifts = np.column_stack([map_coordinates(slope, places.T, order=1) for slope in slopes])
    return blurred(places + shifts * widths**2 / 2)


def _picked(weights: Floats) -> Ints:
    """Systematic resampling, without the repeats."""
    marks = (np.arange(_MOST_NEARBY) + 0.5) / _MOST_NEARBY
    return np.unique(np.searchsorted(np.cumsum(weights), marks))
