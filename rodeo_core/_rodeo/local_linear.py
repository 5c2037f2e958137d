"""The regression Rodeo's probe: a local linear fit of y (Lafferty and Wasserman, 2008).

With X the design and W the kernel's weights, the estimate is the intercept l·y, where l is the
first row of (XᵀWX)⁻¹XᵀW. Its derivative in h_j is Z_j = Σ l_i r_i s_ij / h_j³, with r the
residuals and s a squared distance. Z is linear in y too, so its standard error is the noise's
deviation times the length of its weights. That deviation is taken from the local residuals.
"""

import math
from dataclasses import dataclass

import numpy as np

from rodeo_core._base.compile import compiled
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints, Mask, Singles
from rodeo_core._rodeo.linear_sums import (
    Rows,
    derivative_sums,
    least_of_all_costs,
    make_scratch,
    weighted_grams,
)
from rodeo_core._rodeo.probes import TileProber, log_power, singles
from rodeo_core._rodeo.sums import Tiles
from rodeo_core._rodeo.walk import Probe
from rodeo_core.columns import GAP, Column, filled

_ROUNDING = 1e-6  # of float32 sums. It must pass neither for a slope nor for a lack of noise.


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
        lines, errors, rows, z, z_errors = self._fits(points, h, left_out, wanted)
        unit = self.response.scale
        return Probe(
            estimate=self.response.numbers(lines[:, 0]).clip(*self.limits),
            error=unit * errors[:, 0],
            rows=rows,
            z=unit * z / h**3,
            threshold=unit * log_power(self.n, self.a / 2) * z_errors / h**3,
        )

    def slopes(self, point: Floats, h: Floats, left_out: int) -> tuple[Floats, Floats]:
        """Per scaled unit of each column, with their standard errors. NaN where there is none."""
        wanted = np.zeros((1, len(h)), bool)
        lines, errors, *_ = self._fits(point[None], h[None], np.array([left_out]), wanted, True)
        unit = np.where((self.reach > 0) & (point != GAP), self.response.scale, np.nan)
        return unit * lines[0, 1:], unit * errors[0, 1:]

    def _fits(
        self, points: Floats, h: Floats, left_out: Ints, wanted: Mask, of_slopes: bool = False
    ) -> tuple[Floats, ...]:
        values, cost, _, places = self.tiles
        rows = Rows(values, cost, self.n, self.distance_caps, self.reach)
        return local_fits(rows, self.ridge, singles(points), h, places[left_out], wanted, of_slopes)


@compiled
def local_fits(
    rows: Rows,
    ridge: Floats,
    points: Singles,
    h: Floats,
    left_out: Ints,
    wanted: Mask,
    of_slopes: bool,
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The lines' terms and their errors (m, d + 1), the rows that count, and h³Z and its error.

    Only the height gets an error, unless those `of_slopes` are asked for too.
    """
    m, d = points.shape
    lines, errors, counts = np.zeros((m, d + 1)), np.zeros((m, d + 1)), np.zeros(m)
    z, z_errors, room = np.zeros((m, d)), np.zeros((m, d)), make_scratch(d)
    absorbed = np.empty(d + 1)
    for p in range(m):
        w, line = points[p], lines[p]
        shift = least_of_all_costs(rows, w, h[p], left_out[p], room)
        gram, squared, distances = weighted_grams(
            rows, w, h[p], left_out[p], wanted[p], shift, room
        )
        mass, inverse = gram[0, 0], _steadied_inverse(gram, ridge)
        _multiply(line, inverse, gram[d + 1])
        variance = _noise_variance(gram, squared, inverse, line)
        counts[p] = mass**2 / squared[0, 0]
        for a in range(d + 1 if of_slopes else 1):
            errors[p, a] = math.sqrt(variance * max(_quadratic(squared, inverse[a]), 0))
        if not wanted[p].any():
            continue
        for j in range(d):
            distances[j] /= mass
        squares, once, twice = derivative_sums(
            rows, w, h[p], left_out[p], wanted[p], shift, room, inverse[0], distances
        )
        for j in range(d):
            if wanted[p, j]:
                z[p, j] = once[j, d + 1] - _dot(line, once[j])
                # Z weighs y by u less what the line absorbs of it, u − WX(XᵀWX)⁻¹Xᵀu.
                _multiply(absorbed, inverse, once[j])
                length = squares[j] - 2 * _dot(absorbed, twice[j]) + _quadratic(squared, absorbed)
                z_errors[p, j] = math.sqrt(variance * max(length, 100 * _ROUNDING * squares[j]))
    return lines, errors, counts, z, z_errors


@compiled
def _noise_variance(gram: Floats, squared: Floats, inverse: Floats, line: Floats) -> float:
    """The weighted squares of the residuals, over the weight that the fit leaves them."""
    y, mass, freedom = len(line), gram[0, 0], gram[0, 0]
    for a in range(len(line)):
        freedom -= _dot(inverse[a], squared[a])
    left = gram[y, y] - 2 * _dot(line, gram[y]) + _quadratic(gram, line)
    least = _ROUNDING * (gram[y, y] + _ROUNDING * mass)
    return max(left, least) / max(freedom, _ROUNDING * mass)


@compiled
def _steadied_inverse(gram: Floats, ridge: Floats) -> Floats:
    """Of XᵀWX with its ridge, by Gauss and Jordan. It is positive definite, so none is pivoted."""
    size = len(ridge) + 1
    matrix = np.empty((size, size))
    for a in range(size):
        for b in range(size):
            matrix[a, b] = gram[a, b]
        if a:
            matrix[a, a] += ridge[a - 1] * gram[0, 0] + _ROUNDING * gram[a, a]
    row = np.empty(size)
    for a in range(size):
        scale, matrix[a, a] = 1 / matrix[a, a], 1
        for c in range(size):
            row[c] = matrix[a, c] * scale
        for b in range(size):
            factor, matrix[b, a] = matrix[b, a], 0
            for c in range(size):
                matrix[b, c] -= factor * row[c]
        for c in range(size):
            matrix[a, c] = row[c]
    return matrix


# These three read as much of their other arguments as the line has terms.
@compiled
def _dot(terms: Floats, other: Floats) -> float:
    total = 0.0
    for a in range(len(terms)):
        total += terms[a] * other[a]
    return total


@compiled
def _multiply(result: Floats, inverse: Floats, vector: Floats) -> None:
    for a in range(len(result)):
        result[a] = _dot(inverse[a], vector)


@compiled
def _quadratic(matrix: Floats, terms: Floats) -> float:
    total = 0.0
    for a in range(len(terms)):
        total += terms[a] * _dot(terms, matrix[a])
    return total
