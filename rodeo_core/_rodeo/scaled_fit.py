"""A fitted estimator on the walk's own scale: what slices, relevance and laws are built from."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.endings import endings_of
from rodeo_core._rodeo.kernels import GAUSSIAN, Kernel
from rodeo_core._rodeo.local_linear import LocalLinearProber
from rodeo_core._rodeo.points import Prober, start_walk, walk_points
from rodeo_core._rodeo.recording import build_trace
from rodeo_core._rodeo.walk import Ending, Probe, Rules
from rodeo_core.trace import Trace, relative


class Trend(Protocol):
    """A mean of y that was removed before the walk."""

    @property
    def residuals(self) -> Sample: ...

    def mean(self, x: Floats) -> Floats:
        """(m, d2) at scaled x."""


@dataclass(frozen=True)
class Fitted:
    sample: Sample  # the columns that have bandwidths
    prober: Prober
    rules: Rules
    reference: Floats  # RevDir's automatic start. A column that ends below it is read as relevant.
    n_jobs: int | None
    row_weights: Floats | None = None  # 1/f_X, for the paper's estimator
    kernel: Kernel = GAUSSIAN
    trend: Trend | None = None  # with one, the prober holds residuals

    @property
    def of_residuals(self) -> "Fitted":
        """The same fit, as one of y less its trend."""
        return (
            self if self.trend is None else replace(self, sample=self.trend.residuals, trend=None)
        )

    def less_trend(self, points: Floats) -> Floats:
        if self.trend is None:
            return points
        x, y = np.hsplit(points, [self.sample.d1])
        return np.hstack([x, y - self.trend.mean(x)])

    def walk(self, points: Floats, left_out: Ints | None = None) -> Ending:
        return walk_points(self.prober, self.rules, self.less_trend(points), self.n_jobs, left_out)

    def ratios(self, h: Floats) -> Floats:
        """Over the reference, so that below 1 means narrowed."""
        return relative(h, self.reference)

    def endings(self, walked: Ending) -> Ints:
        """(m, d) positions in `ENDINGS`."""
        return endings_of(walked.levels, walked.stops, self.rules, self.reference)

    def trace(self, point: Floats, left_out: int = -1) -> Trace:
        walked = self.less_trend(point[None])
        walk = start_walk(self.prober, self.rules, walked, np.array([left_out]), record=True)
        # Bandwidths grow where there is no data, which must not make the data look near. Nor
        # may a narrow start make it look far: only what the walk itself narrowed counts.
        levels = walk.run().levels[0]
        by_the_walk = self.reference * self.rules.beta ** np.maximum(levels, 0)
        h = np.clip(self.rules.bandwidths(levels), by_the_walk, self.reference)
        nearest = np.sqrt(self.of_residuals.sample.squared_distances(walked[0], h).min())
        trace = build_trace(
            walk.history, point, self.rules, self.sample, float(nearest), self.reference
        )
        if not isinstance(self.prober, LocalLinearProber):
            return trace
        slope, error = self.prober.slopes(point, self.rules.bandwidths(levels), left_out)
        return replace(trace, slope=slope / trace.unit, slope_error=error / trace.unit)

    def probe(self, points: Floats, h: Floats) -> Probe:
        h = np.ascontiguousarray(h)
        return self.prober(self.less_trend(points), h, np.full(len(h), -1), np.ones(h.shape, bool))

    def estimate(self, points: Floats, h: Floats, left_out: int) -> Probe:
        """A probe that skips Z and λ."""
        left, wanted = np.full(len(h), left_out), np.zeros(h.shape, bool)
        return self.prober(self.less_trend(points), np.ascontiguousarray(h), left, wanted)

    def neighbour_weights(self, x: Floats, h: Floats) -> Floats:
        """Each row's share in the law of y at `x`, under the x bandwidths in `h`. They sum to 1."""
        log_weights = -0.5 * self.sample.squared_distances(x, h * self.kernel.gaussian_width)
        if self.row_weights is not None:
            log_weights += np.log(self.row_weights)
        weights = np.exp(log_weights - log_weights.max())
        return np.asarray(weights / weights.sum())

    def response_quantiles(self, x: Floats, h: Floats, levels: Floats) -> Floats:
        """Quantiles (levels, d2) of each response among the neighbours of `x`."""
        weights, sample = self.neighbour_weights(x, h), self.sample
        quantiles = []
        for values, order in zip(sample.rows.T[sample.d1 :], sample.response_orders, strict=True):
            ranks = np.searchsorted(np.cumsum(weights[order]), levels)
            quantiles.append(values[order[np.minimum(ranks, sample.n - 1)]])
        return np.transpose(quantiles)

    def central_bandwidths(self, x: Floats) -> Floats:
        """For each row of `x`, the bandwidths (m, d) chosen at a typical y."""
        middle = [self.response_quantiles(row, self.rules.start, np.array([0.5]))[0] for row in x]
        return self.rules.bandwidths(self.walk(np.hstack([x, middle])).levels)
