"""The regression Rodeo's probe: a local linear fit of y (Lafferty and Wasserman, 2008).

With X the design and W the kernel's weights, the estimate is the intercept l·y, where l is the
first row of (XᵀWX)⁻¹XᵀW. Its derivative in h_j is Z_j = Σ l_i r_i s_ij / h_j³, with r the
residuals and s a squared distance. Z is linear in y too, so its standard error is the noise's
deviation times the length of its weights. That deviation is taken from the local residuals.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints, Mask, Singles
from rodeo_core._rodeo import linear_sums
from rodeo_core._rodeo.probes import TileProber, log_power, singles
from rodeo_core._rodeo.sums import Tiles
from rodeo_core._rodeo.walk import Probe
from rodeo_core.columns import GAP, Column, filled

_ROUNDING = 1e-6  # of float32 sums. It must pass neither for a slope nor for a lack of noise.
_MOST_CELLS = 2_000_000  # of the points' matrices that are held at once


class _Problem(NamedTuple):
    """What both passes over the rows take."""

    values: Singles
    base: Singles
    n: int
    top: Singles
    reach: Singles
    points: Singles
    h: Floats
    left_out: Ints
    wanted: Mask


class _Lines(NamedTuple):
    """The local fits at m points, with p = d + 1 terms each. The weights sum to 1."""

    shifts: Floats
    mass: Floats  # (m,) what the weights were divided by
    mean_distances: Floats
    inverse: Floats  # (m, p, p) of XᵀWX
    squared: Floats  # (m, p, p) XᵀW²X
    coefficients: Floats  # (m, p)
    deviation: Floats  # (m,) of the noise

    @property
    def errors(self) -> Floats:
        """(m, p) of the coefficients."""
        variances = (self.inverse @ self.squared * self.inverse).sum(axis=2)
        return np.asarray(self.deviation[:, None] * np.sqrt(variances.clip(0)))


@dataclass(frozen=True)
class LocalLinearProber(TileProber):
    """Its points have no y, and its answers are in y's own units."""

    response: Column
    limits: tuple[float, float]  # of the estimate
    distance_caps: Singles
    reach: Singles  # 0 for a category, which gets no slope
    ridge: Floats  # (d,)

    @classmethod
    def of(cls, sample: Sample, tiles: Tiles, a: float) -> "LocalLinearProber":
        x, y, response = sample.rows[:, :-1], sample.rows[:, -1], sample.columns[-1]
        is_number = np.array([column.kind != "category" for column in sample.columns[:-1]])
        # With under three rows for each slope, the slopes are shrunk, or the fit would be wild.
        crowding = is_number.sum() / sample.n
        ridge = max(crowding * (3 * crowding - 1), 1e-12) * (filled(x).var(axis=0) + 1e-12)
        low, high = response.numbers(sample.ranges[[0, -1], -1])
        has_two_values = np.isin(y, sample.ranges[[0, -1], -1]).all()
        limits = (low, high) if has_two_values else (-np.inf, np.inf)
        caps, reach = singles(sample.distance_caps[:-1]), singles(is_number * -GAP / 4)
        return cls(tiles, sample.n, a, response, limits, caps, reach, ridge)

    @property
    def size(self) -> int:
        return self.tiles.values.size * (1 + len(self.reach) // 4)

    def __call__(self, points: Floats, h: Floats, left_out: Ints, wanted: Mask) -> Probe:
        step = max(1, _MOST_CELLS // (h.shape[1] + 2) ** 2)
        chunks = (slice(start, start + step) for start in range(0, len(h), step))
        probes = [self._probe(points[c], h[c], left_out[c], wanted[c]) for c in chunks]
        return Probe(*map(np.concatenate, zip(*probes, strict=True)))

    def slopes(self, point: Floats, h: Floats, left_out: int) -> tuple[Floats, Floats]:
        """Per scaled unit of each column, with their standard errors. NaN where there is none."""
        nothing = np.zeros((1, len(h)), bool)
        lines = self._lines(self._problem(point[None], h[None], np.array([left_out]), nothing))
        unit = np.where((self.reach > 0) & (point != GAP), self.response.scale, np.nan)
        return unit * lines.coefficients[0, 1:], unit * lines.errors[0, 1:]

    def _problem(self, points: Floats, h: Floats, left_out: Ints, wanted: Mask) -> _Problem:
        values, cost, _, places = self.tiles
        rows = values, cost, self.n, self.distance_caps, self.reach
        return _Problem(*rows, singles(points), h, places[left_out], wanted)

    def _lines(self, problem: _Problem) -> _Lines:
        shifts, once, twice, distances = linear_sums.weighted_grams(*problem)
        mass = once[:, 0, 0].copy()
        once, twice = (
            (part + np.tril(part, -1).swapaxes(1, 2)) / mass[:, None, None] ** power
            for power, part in ((1, once), (2, twice))
        )
        gram, with_y, of_y = once[:, :-1, :-1], once[:, :-1, -1], once[:, -1, -1]
        steadied, own = gram.copy(), np.arange(1, gram.shape[1])
        steadied[:, own, own] += self.ridge + _ROUNDING * gram[:, own, own]
        inverse, squared = np.asarray(np.linalg.inv(steadied), float), twice[:, :-1, :-1]
        coefficients = (inverse @ with_y[..., None])[..., 0]
        explained = (coefficients * (2 * with_y - (gram @ coefficients[..., None])[..., 0])).sum(1)
        freedom = 1 - (inverse * squared).sum(axis=(1, 2))
        variance = np.maximum(of_y - explained, _ROUNDING * (of_y + 1e-6)) / freedom.clip(_ROUNDING)
        distances /= mass[:, None]
        return _Lines(shifts, mass, distances, inverse, squared, coefficients, np.sqrt(variance))

    def _probe(self, points: Floats, h: Floats, left_out: Ints, wanted: Mask) -> Probe:
        problem = self._problem(points, h, left_out, wanted)
        lines, unit = self._lines(problem), self.response.scale
        z, error = _derivatives(problem, lines) if wanted.any() else np.zeros((2, *h.shape))
        return Probe(
            estimate=self.response.numbers(lines.coefficients[:, 0]).clip(*self.limits),
            error=unit * lines.errors[:, 0],
            rows=1 / lines.squared[:, 0, 0],
            z=unit * z / h**3,
            threshold=unit * log_power(self.n, self.a / 2) * error / h**3,
        )


def _derivatives(problem: _Problem, lines: _Lines) -> tuple[Floats, Floats]:
    """h³Z and its standard error, (m, d)."""
    leverage = lines.inverse[:, 0] / lines.mass[:, None]
    squares, once, twice = linear_sums.derivative_sums(
        *problem, lines.shifts, leverage, lines.mean_distances
    )
    with_x, with_y = once[..., :-1], once[..., -1]
    z = with_y - (with_x @ lines.coefficients[..., None])[..., 0]
    # Z weighs y by u less what the line absorbs of it, u − WX(XᵀWX)⁻¹Xᵀu.
    absorbed = with_x @ lines.inverse
    overlap = absorbed @ lines.squared - 2 * twice[..., :-1] / lines.mass[:, None, None]
    length = np.maximum(squares + (absorbed * overlap).sum(axis=2), 100 * _ROUNDING * squares)
    return z, lines.deviation[:, None] * np.sqrt(length)
