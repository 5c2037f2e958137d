"""Compiled kernel sums over the rows of a table. Nothing here knows of the walk.

Rows lie in float32 tiles that fit the processor's cache, and a tile serves every point before
the next is read. Totals are float64. A row's weight is 2^-cost. Costs are taken relative to the
cheapest row before they are exponentiated, so nothing underflows far from the data.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32
from numpy import int32 as i32

from rodeo_core._base.compile import bits_of_float, compiled, float_from_bits
from rodeo_core._base.types import Floats, Ints, Mask, Singles

TILE = 1024
GAUSSIAN, BIWEIGHT, FOURTH_ORDER = 0, 1, 2

HALF_LOG2_E = 0.5 * math.log2(math.e)
ABSENT = 1e36  # the cost of padding, and of a row left out
_UNDERFLOW = 1000.0  # float64 cannot hold a weight much below 2^-1000
_NEGLIGIBLE = 36.0  # a weight under 2^-36 of the largest counts as zero


class Tiles(NamedTuple):
    """Rows in the order of their last column, so that far tiles can be skipped unread."""

    values: Singles  # (tiles, d, TILE)
    cost: Singles  # (tiles, TILE): -log2(weight / top_weight)
    top_weight: float
    places: Ints  # (n + 1,) where each row went; the entry for "no row", -1, is -1


@compiled
def aligned(size: int) -> Singles:
    """Zeros that start on a cache line. Otherwise every wide load straddles two."""
    block = np.zeros(size + 16, np.float32)
    skip = (-np.int64(block.ctypes.data) % 64) // 4
    return block[skip : skip + size]


def make_tiles(rows: Floats, weights: Floats | None = None) -> Tiles:
    """Lay out centred `rows` (n, d) and their positive `weights` (n,) for the sums."""
    n, d = rows.shape
    count = -(-n // TILE)
    order = np.argsort(rows[:, -1])
    padded = np.pad(order, (0, count * TILE - n), mode="edge").reshape(count, TILE)
    values = aligned(count * d * TILE).reshape(count, d, TILE)
    for j in range(d):
        values[:, j] = rows[:, j][padded]
    top_weight = 1.0 if weights is None else float(weights.max())
    cost = aligned(count * TILE)
    cost[:n] = 0.0 if weights is None else np.log2(top_weight) - np.log2(weights[order])
    cost[n:] = ABSENT
    places = np.full(n + 1, -1)
    places[order] = np.arange(n)
    return Tiles(values, cost.reshape(count, TILE), top_weight, places)


@compiled
def weight_of(cost: f32) -> f32:
    """2^-cost to a relative 3e-7. Unlike `math.exp`, Numba vectorises it."""
    clipped = min(max(cost, f32(0)), f32(_NEGLIGIBLE))
    whole = i32(clipped + f32(0.5))
    x = f32(whole) - clipped
    series = f32(0.0096760319) + x * f32(0.0013390863)
    series = f32(0.0555035711) + x * series
    series = f32(0.2402210749) + x * series
    series = f32(0.6931471880) + x * series
    series = f32(1.0000000755) + x * series
    value = series * float_from_bits(i32((127 - whole) << 23))
    return value if cost < f32(_NEGLIGIBLE) else f32(0)


@compiled
def least_cost(cost: Singles) -> f32:
    # Non-negative floats sort like their bits, and an integer minimum is vectorised.
    least = bits_of_float(f32(ABSENT))
    for i in range(TILE):
        least = min(least, bits_of_float(cost[i]))
    return float_from_bits(least)


@compiled
def start_cost(cost: Singles, base: Singles, t: int, left_out: int) -> None:
    for i in range(TILE):
        cost[i] = base[t, i]
    if left_out // TILE == t:
        cost[left_out % TILE] = ABSENT


@compiled
def _rate(h: float) -> f32:
    return f32(HALF_LOG2_E / (h * h))


@compiled
def add_cost(cost: Singles, values: Singles, t: int, j: int, w: f32, h: float, top: f32) -> None:
    """Add column j's Gaussian cost. Squared distances stop at `top`."""
    rate = _rate(h)
    for i in range(TILE):
        gap = values[t, j, i] - w
        cost[i] += rate * min(gap * gap, top)


@compiled
def _add_costs(cost: Singles, values: Singles, t: int, points: Singles, h: Floats, p: int) -> None:
    """`add_cost` for all of a point's columns. Four at a time, `cost` is stored less often."""
    d = points.shape[1]
    for j in range(0, d - d % 4, 4):
        w0, w1, w2, w3 = points[p, j], points[p, j + 1], points[p, j + 2], points[p, j + 3]
        r0, r1 = _rate(h[p, j]), _rate(h[p, j + 1])
        r2, r3 = _rate(h[p, j + 2]), _rate(h[p, j + 3])
        for i in range(TILE):
            g0, g1 = values[t, j, i] - w0, values[t, j + 1, i] - w1
            g2, g3 = values[t, j + 2, i] - w2, values[t, j + 3, i] - w3
            cost[i] += r0 * g0 * g0 + r1 * g1 * g1 + r2 * g2 * g2 + r3 * g3 * g3
    for j in range(d - d % 4, d):
        add_cost(cost, values, t, j, points[p, j], h[p, j], f32(np.inf))


@compiled
def to_weights(cost: Singles, shift: f32) -> tuple[f32, f32]:
    """Turn costs into weights in place. Return their sum and the sum of their squares."""
    total, squares = f32(0), f32(0)
    for i in range(TILE):
        weight = weight_of(cost[i] - shift)
        cost[i] = weight
        total += weight
        squares += weight * weight
    return total, squares


@compiled
def distance_moment(weights: Singles, values: Singles, t: int, j: int, w: f32, top: f32) -> f32:
    total = f32(0)
    for i in range(TILE):
        gap = values[t, j, i] - w
        total += weights[i] * min(gap * gap, top)
    return total


@compiled
def gaussian_sums(
    values: Singles, base: Singles, points: Singles, h: Floats, left_out: Ints, wanted: Mask
) -> tuple[Floats, Floats, Floats]:
    """Σk, Σk² and, for the `wanted` columns, Σk·J(t_j)/K(t_j), where k = weight·Π K(t_j)/K(0)."""
    m, d = points.shape
    mass, squares, slopes = np.zeros(m), np.zeros(m), np.zeros((m, d))
    k, best = aligned(TILE), np.empty(m)
    for p in range(m):  # the tile around the point tells how cheap a row must be to count
        t = min(np.searchsorted(values[:, -1, -1], points[p, -1]), len(values) - 1)
        start_cost(k, base, t, left_out[p])
        _add_costs(k, values, t, points, h, p)
        best[p] = min(float(least_cost(k)), _UNDERFLOW)
    for t in range(len(values)):
        lightest = least_cost(base[t])
        for p in range(m):
            gap = max(values[t, -1, 0] - points[p, -1], points[p, -1] - values[t, -1, -1], f32(0))
            if lightest + _rate(h[p, -1]) * gap * gap > best[p] + _NEGLIGIBLE:
                continue
            start_cost(k, base, t, left_out[p])
            _add_costs(k, values, t, points, h, p)
            shift = least_cost(k)
            if shift > best[p] + _NEGLIGIBLE:
                continue
            best[p] = min(best[p], shift)
            scale = 2.0 ** -float(shift)
            total, total_squares = to_weights(k, shift)
            mass[p] += scale * total
            squares[p] += scale * scale * total_squares
            for j in range(d):
                if wanted[p, j]:
                    moment = distance_moment(k, values, t, j, points[p, j], f32(np.inf))
                    slopes[p, j] += scale * (total - moment / h[p, j] ** 2)
    return mass, squares, slopes


@compiled
def _shape(kind: int, s: f32) -> tuple[f32, f32]:
    """At s = t²: the kernel's polynomial factor, 1 at t = 0, and J(t)/K(t)."""
    if kind == BIWEIGHT:
        inside = max(f32(1) - s, f32(0))
        return inside * inside, (f32(1) - f32(5) * min(s, f32(1))) / max(inside, f32(1e-10))
    s = min(s, f32(200))
    root = f32(3) - s
    root = root if root != 0 else f32(1e-7)  # J is not zero where K is
    return root / f32(3), (f32(3) + s * (s - f32(6))) / root


@compiled
def polynomial_sums(
    kind: int,
    values: Singles,
    base: Singles,
    points: Singles,
    h: Floats,
    left_out: Ints,
    wanted: Mask,
) -> tuple[Floats, Floats, Floats]:
    """As `gaussian_sums`, for the biweight kernel and for a polynomial times the Gaussian."""
    if kind != BIWEIGHT and kind != FOURTH_ORDER:
        raise ValueError("There is no polynomial kernel with this code.")
    m, d = points.shape
    mass, squares, slopes = np.zeros(m), np.zeros(m), np.zeros((m, d))
    k = aligned(TILE)
    for t in range(len(values)):
        for p in range(m):
            start_cost(k, base, t, left_out[p])
            if kind == FOURTH_ORDER:
                _add_costs(k, values, t, points, h, p)
            shift = least_cost(k)
            if shift > _UNDERFLOW:
                continue
            to_weights(k, shift)
            scale = 2.0 ** -float(shift)
            for j in range(d):
                w, rate = points[p, j], f32(1 / h[p, j] ** 2)
                for i in range(TILE):
                    k[i] *= _shape(kind, rate * (values[t, j, i] - w) ** 2)[0]
            total, total_squares = f32(0), f32(0)
            for i in range(TILE):
                total += k[i]
                total_squares += k[i] * k[i]
            mass[p] += scale * total
            squares[p] += scale * scale * total_squares
            for j in range(d):
                if wanted[p, j]:
                    w, rate, total = points[p, j], f32(1 / h[p, j] ** 2), f32(0)
                    for i in range(TILE):
                        total += k[i] * _shape(kind, rate * (values[t, j, i] - w) ** 2)[1]
                    slopes[p, j] += scale * total
    return mass, squares, slopes


@compiled
def _joint_costs(
    k: Singles, q: Singles, values: Singles, t: int, d1: int, w: Singles, h: Floats, top: Singles
) -> None:
    """Add the x columns' cost to k, then set q to the cost of x and y together."""
    for j in range(d1):
        add_cost(k, values, t, j, w[j], h[j], top[j])
    for i in range(TILE):
        q[i] = k[i]
    for j in range(d1, len(w)):
        add_cost(q, values, t, j, w[j], h[j], top[j])


@compiled
def normalised_means(
    values: Singles,
    base: Singles,
    top: Singles,
    d1: int,
    points: Singles,
    h: Floats,
    left_out: Ints,
) -> tuple[Floats, Floats, Floats]:
    """The first pass of a ratio estimate, for the x weights k and the joint weights q.

    Returns the cheapest cost (m, 2) and the total weight relative to it (m, 2), for k then q,
    and the mean squared distance (m, d): under k for an x column, under q for a y column.
    """
    m, d = points.shape
    shifts, totals, means = np.full((m, 2), ABSENT / 2), np.zeros((m, 2)), np.zeros((m, d))
    k, q = aligned(TILE), aligned(TILE)
    for t in range(len(values)):
        for p in range(m):
            start_cost(k, base, t, left_out[p])
            _joint_costs(k, q, values, t, d1, points[p], h[p], top)
            for part in range(2):
                weights, first, last = (k, 0, d1) if part == 0 else (q, d1, d)
                cheapest = least_cost(weights)
                if cheapest < shifts[p, part]:
                    rescale = 2.0 ** (cheapest - shifts[p, part])
                    shifts[p, part] = cheapest
                    totals[p, part] *= rescale
                    for j in range(first, last):
                        means[p, j] *= rescale
                totals[p, part] += to_weights(weights, f32(shifts[p, part]))[0]
                for j in range(first, last):
                    means[p, j] += distance_moment(weights, values, t, j, points[p, j], top[j])
    for p in range(m):
        for j in range(d):
            means[p, j] /= totals[p, 0 if j < d1 else 1]
    return shifts, totals, means


@compiled
def normalised_spreads(
    values: Singles,
    base: Singles,
    top: Singles,
    d1: int,
    points: Singles,
    h: Floats,
    left_out: Ints,
    wanted: Mask,
    shifts: Floats,
    totals: Floats,
    means: Floats,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The second pass, with k and q each scaled to sum to 1, and s a squared distance.

    Returns Σu and Σu² per wanted column, then Σ(q − k)² and Σq². For an x column
    u = (q − k)(s − mean); for a y column u = q(s − h²) − k(mean − h²).
    """
    m, d = points.shape
    sums, squares = np.zeros((m, d)), np.zeros((m, d))
    contrast, concentration = np.zeros(m), np.zeros(m)
    k, q = aligned(TILE), aligned(TILE)
    for t in range(len(values)):
        for p in range(m):
            start_cost(k, base, t, left_out[p])
            _joint_costs(k, q, values, t, d1, points[p], h[p], top)
            k_shift, q_shift = f32(shifts[p, 0]), f32(shifts[p, 1])
            k_scale, q_scale = f32(1 / totals[p, 0]), f32(1 / totals[p, 1])
            first, second = f32(0), f32(0)
            for i in range(TILE):
                k[i] = weight_of(k[i] - k_shift) * k_scale
                q[i] = weight_of(q[i] - q_shift) * q_scale
                first += (q[i] - k[i]) * (q[i] - k[i])
                second += q[i] * q[i]
            contrast[p] += first
            concentration[p] += second
            for j in range(d):
                if not wanted[p, j]:
                    continue
                w, mean, h2, most = points[p, j], f32(means[p, j]), f32(h[p, j] ** 2), top[j]
                first, second = f32(0), f32(0)
                if j < d1:
                    for i in range(TILE):
                        gap = values[t, j, i] - w
                        u = (q[i] - k[i]) * (min(gap * gap, most) - mean)
                        first += u
                        second += u * u
                else:
                    for i in range(TILE):
                        gap = values[t, j, i] - w
                        u = q[i] * (gap * gap - h2) - k[i] * (mean - h2)
                        second += u * u
                sums[p, j] += first
                squares[p, j] += second
    return sums, squares, contrast, concentration
