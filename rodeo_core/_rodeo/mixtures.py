"""From walks to a proper law of y.

Pointwise estimates each have their own bandwidths, so along y they are jagged and do not
integrate to 1. Here a few walks at likely values of y give one set of x bandwidths (for each
column, the narrowest any of them chose) and the width of the kernel on each row's y. The result
is a mixture of normal densities.
"""

import math

import numpy as np
from scipy.ndimage import maximum_filter1d

from rodeo_core._base.compile import compiled
from rodeo_core._base.grids import REACH, Axis, Mixture, mixture_mean
from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import current_watch, portion

_SCOUTS = np.array([0.25, 0.5, 0.75])  # quantiles of y walked first, to find the neighbours
_ANCHORS = (np.arange(7) + 0.5) / 7  # and then, among those neighbours
_LEAST_WEIGHT = 1e-6  # of the heaviest component


def conditional_law(fitted: Fitted, x: Floats, bounds: Bounds) -> Distribution:
    """The law of the one response at each scaled row of `x`."""
    axis = Axis.of(fitted.sample, bounds)
    mixtures = _mixtures(fitted, x, axis.low, axis.high)
    scaled, grid = axis.grid(mixtures, 8 if len(x) <= 10 else 3)
    pdf = np.array([_density(scaled, *mixture) for mixture in mixtures]) / axis.column.unit(scaled)
    return Distribution(grid, pdf / np.trapezoid(pdf, grid)[:, None])


def conditional_means(fitted: Fitted, x: Floats) -> Floats:
    column, mixtures = fitted.sample.columns[-1], _mixtures(fitted, x, -np.inf, np.inf)
    return np.array([mixture_mean(column, mixture) / mixture.weights.sum() for mixture in mixtures])


def _mixtures(fitted: Fitted, x: Floats, low: float, high: float) -> list[Mixture]:
    means = np.zeros(len(x)) if fitted.trend is None else fitted.trend.mean(x)[:, 0]
    fitted, start = fitted.of_residuals, np.zeros((len(x), fitted.sample.d), np.int64)
    with portion(0, 0.3):
        _, levels = _walk_at_quantiles(fitted, x, start, _SCOUTS)
    with portion(0.3, 0.9):
        anchors, levels = _walk_at_quantiles(fitted, x, levels.max(axis=1), _ANCHORS)
    mixtures = []
    for mean, *row in zip(means, x, anchors, levels, strict=True):
        current_watch().check()
        centres, widths, weights = _mixture(fitted, *row)
        mixtures.append(_sharpened(_reflected(Mixture(mean + centres, widths, weights), low, high)))
    return mixtures


def _walk_at_quantiles(fitted: Fitted, x: Floats, levels: Ints, q: Floats) -> tuple[Floats, Ints]:
    """The quantiles (m, k) of y near each x, and the levels (m, k, d) the walk chooses there."""
    h = fitted.rules.bandwidths(levels)
    y = np.array([fitted.response_quantiles(*row, q)[:, 0] for row in zip(x, h, strict=True)])
    points = np.column_stack([np.repeat(x, len(q), axis=0), y.ravel()])
    return y, fitted.walk(points).levels.reshape(len(x), len(q), -1)


def _mixture(fitted: Fitted, x: Floats, anchors: Floats, levels: Ints) -> Mixture:
    sample, rules = fitted.sample, fitted.rules
    order = sample.response_orders[0]
    weights = fitted.neighbour_weights(x, rules.bandwidths(levels.max(axis=0)))[order]
    heavy = weights > weights.max() * _LEAST_WEIGHT / sample.n**0.5
    y, weights = sample.rows[order[heavy], -1], weights[heavy]
    # Z also vanishes where f is merely straight, so an anchor takes a narrower neighbour's width.
    y_levels = maximum_filter1d(levels[:, -1], 3, mode="nearest")
    start = rules.start[-1] * fitted.kernel.gaussian_width
    widths = start * rules.beta ** np.interp(y, anchors, y_levels)
    # Rows much closer together than their kernels are wide merge into one component.
    firsts = np.flatnonzero(np.diff(np.floor(4 * y / widths.min()), prepend=np.nan) != 0)
    total = np.add.reduceat(weights, firsts)
    return Mixture(np.add.reduceat(weights * y, firsts) / total, widths[firsts], total)


def _reflected(mixture: Mixture, low: float, high: float) -> Mixture:
    """Mirror the components at each bound, so that the mass beyond it returns inside."""
    centres, widths, weights = mixture
    centres = np.clip(centres, low, high)
    parts = [(centres, widths, weights)]
    for bound in (low, high):
        near = np.abs(centres - bound) < REACH * widths
        parts.append((2 * bound - centres[near], widths[near], weights[near]))
    return Mixture(*map(np.concatenate, zip(*parts, strict=True)))


def _sharpened(mixture: Mixture) -> Mixture:
    """Move each component halfway to its local mean, which undoes the kernel's own blur.

    This is known as data sharpening. Without it, intervals are too wide.
    """
    order = np.argsort(mixture.centres)
    centres, widths, weights = (part[order] for part in mixture)
    return Mixture(centres + _mean_shift(centres, widths, weights) / 2, widths, weights)


@compiled
def _mean_shift(centres: Floats, widths: Floats, weights: Floats) -> Floats:
    shifts = np.zeros(len(centres))
    for c in range(len(centres)):
        total = 0.0
        for other in range(np.searchsorted(centres, centres[c] - 4 * widths[c]), len(centres)):
            gap = centres[other] - centres[c]
            if gap > 4 * widths[c]:
                break
            weight = weights[other] * math.exp(-0.5 * (gap / widths[c]) ** 2)
            total += weight
            shifts[c] += weight * gap
        shifts[c] /= total
    return shifts


@compiled
def _density(grid: Floats, centres: Floats, widths: Floats, weights: Floats) -> Floats:
    """The mixture on the grid, up to a constant factor."""
    density = np.zeros(len(grid))
    for c in range(len(centres)):
        first = np.searchsorted(grid, centres[c] - REACH * widths[c])
        for g in range(first, len(grid)):
            t = (grid[g] - centres[c]) / widths[c]
            if t > REACH:
                break
            density[g] += weights[c] / widths[c] * math.exp(-0.5 * t * t)
    return density
