"""The axis on which a law of y is tabulated, and mixtures of normal densities along it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rodeo_core._base import checks
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats
from rodeo_core.columns import Column
from rodeo_core.distribution import Bounds

REACH = 5.0  # widths; a component is zero beyond


class Mixture(NamedTuple):
    centres: Floats
    widths: Floats
    weights: Floats


def mixture_mean(column: Column, mixture: Mixture) -> Floats:
    """Σ weight × mean over the last axis, in the data's units."""
    centres, widths, weights = mixture
    return np.sum(weights * column.numbers(centres + column.log * column.scale * widths**2 / 2), -1)


class Axis(NamedTuple):
    column: Column
    limits: tuple[float, float]  # in the data's units
    low: float  # the same, scaled
    high: float

    @classmethod
    def of(cls, sample: Sample, bounds: Bounds) -> "Axis":
        column = sample.columns[-1]
        return cls.between(column, *_checked_bounds(bounds, column, sample.ranges[[0, -1], -1]))

    @classmethod
    def between(cls, column: Column, *limits: float) -> "Axis":
        low, high = (float(column.scaled(np.array(b))) if math.isfinite(b) else b for b in limits)
        return cls(column, (limits[0], limits[1]), low, high)

    def grid(self, mixtures: Sequence[Mixture], finest: float) -> tuple[Floats, Floats]:
        """Within the bounds: scaled, and in the data's units."""
        column, low, high = self.column, self.low, self.high
        scaled = _grid(mixtures, finest, 0.05 / column.scale if column.log else np.inf)
        ends = [b for b in (low, high) if scaled[0] < b < scaled[-1]]
        scaled = np.union1d(scaled[(scaled > low) & (scaled < high)], ends)
        grid, kept = np.unique(np.clip(column.numbers(scaled), *self.limits), return_index=True)
        return scaled[kept], grid


def _checked_bounds(bounds: Bounds, column: Column, extremes: Floats) -> tuple[float, float]:
    try:
        low, high = bounds
    except (TypeError, ValueError):
        raise ValueError("bounds must be a pair (lowest, highest); either may be None.") from None
    low = -math.inf if low is None or low == -math.inf else checks.number("The lower bound", low)
    high = math.inf if high is None or high == math.inf else checks.number("The upper bound", high)
    least, most = column.numbers(extremes)
    slack = 1e-9 * (most - least)
    if low > least + slack or high < most - slack:
        write = column.write_number if column.unit_name else "{:.6g}".format
        raise ValueError(
            f"The bounds on {column.name!r} contradict the data, "
            f"which runs from {write(least)} to {write(most)}."
        )
    return low, high


def _grid(mixtures: Sequence[Mixture], finest: float, widest: float) -> Floats:
    """At least `finest` points per width around every component, and none in the empty stretches.

    Steps are powers of two, so the points of different components and rows mostly coincide.
    """
    centres, widths, _ = map(np.concatenate, zip(*mixtures, strict=True))
    steps = 2.0 ** np.floor(np.log2(np.minimum(widths / finest, widest)))
    parts = []
    for step in np.unique(steps):
        own = steps == step
        reach = int(REACH * widths[own].max() / step) + 2
        middles = np.unique(np.round(centres[own] / (step * reach))) * reach
        parts.append(step * np.unique(middles[:, None] + np.arange(-2 * reach, 2 * reach + 1)))
    return np.unique(np.concatenate(parts))
