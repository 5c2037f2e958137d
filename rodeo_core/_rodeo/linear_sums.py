"""Compiled sums for a local linear fit, over the same tiles as `sums`, with y as the last column.

A row's *design* is (1, its offsets from the point, its y). Its weight k is relative to the
heaviest row's. Only the first n rows of the tiles are real.
"""

import numpy as np
from numpy import float32 as f32

from rodeo_core._base.compile import compiled
from rodeo_core._base.types import Floats, Ints, Mask, Singles
from rodeo_core._rodeo.sums import (
    ABSENT,
    TILE,
    add_cost,
    aligned,
    distance_moment,
    least_cost,
    start_cost,
    to_weights,
)


@compiled
def _blank_design(d: int) -> Singles:
    """With spare rows of zeros, so that they can be read four at a time."""
    size = d + 5
    design = aligned(size * TILE).reshape(size, TILE)
    for i in range(TILE):
        design[0, i] = 1
    return design


@compiled
def _fill_design(
    design: Singles, values: Singles, t: int, w: Singles, reach: Singles, used: int
) -> None:
    """An offset beyond its column's `reach` counts as 0: a label or a gap lies on no line."""
    d = len(w)
    for j in range(d):
        centre, most = w[j], reach[j]
        for i in range(used):
            offset = values[t, j, i] - centre
            design[j + 1, i] = offset if abs(offset) < most else f32(0)
    for i in range(used):
        design[d + 1, i] = values[t, d, i]


@compiled
def _add_products(
    once: Floats, twice: Floats, u: Singles, k: Singles, design: Singles, count: int, used: int
) -> None:
    """Add Σ u·design to `once`, and Σ u·k·design to `twice`, for the first `count` terms."""
    for b in range(0, count, 4):
        a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = f32(0)
        for i in range(used):
            x0, x1, x2, x3 = design[b, i], design[b + 1, i], design[b + 2, i], design[b + 3, i]
            first, second = u[i], u[i] * k[i]
            a0, a1, a2, a3 = a0 + first * x0, a1 + first * x1, a2 + first * x2, a3 + first * x3
            b0, b1, b2, b3 = b0 + second * x0, b1 + second * x1, b2 + second * x2, b3 + second * x3
        firsts, seconds = (a0, a1, a2, a3), (b0, b1, b2, b3)
        for c in range(min(4, count - b)):
            once[b + c] += firsts[c]
            twice[b + c] += seconds[c]


@compiled
def _costs(
    k: Singles,
    values: Singles,
    base: Singles,
    top: Singles,
    t: int,
    w: Singles,
    h: Floats,
    out: int,
) -> None:
    start_cost(k, base, t, out)
    for j in range(len(w)):
        add_cost(k, values, t, j, w[j], h[j], top[j])


@compiled
def weighted_grams(
    values: Singles,
    base: Singles,
    n: int,
    top: Singles,
    reach: Singles,
    points: Singles,
    h: Floats,
    left_out: Ints,
    wanted: Mask,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The first pass.

    Returns the cheapest cost (m,), the lower triangles of Σ k·design² and Σ k²·design²
    (m, d + 2, d + 2), and per wanted column Σ k·s (m, d), where s is a squared distance.
    """
    m, d = points.shape
    shifts, distances = np.full(m, ABSENT / 2), np.zeros((m, d))
    once, twice = np.zeros((m, d + 2, d + 2)), np.zeros((m, d + 2, d + 2))
    k, u, design = aligned(TILE), aligned(TILE), _blank_design(d)
    for t in range(len(values)):
        used = min(TILE, n - t * TILE)
        for p in range(m):
            _costs(k, values, base, top, t, points[p], h[p], left_out[p])
            cheapest = least_cost(k)
            if cheapest < shifts[p]:
                rescale = 2.0 ** (cheapest - shifts[p])
                shifts[p] = cheapest
                for a in range(d + 2):
                    for b in range(a + 1):
                        once[p, a, b] *= rescale
                        twice[p, a, b] *= rescale * rescale
                for j in range(d):
                    distances[p, j] *= rescale
            if to_weights(k, f32(shifts[p]))[0] == 0:
                continue
            _fill_design(design, values, t, points[p], reach, used)
            for a in range(d + 2):
                for i in range(used):
                    u[i] = k[i] * design[a, i]
                _add_products(once[p, a], twice[p, a], u, k, design, a + 1, used)
            for j in range(d):
                if wanted[p, j]:
                    distances[p, j] += distance_moment(k, values, t, j, points[p, j], top[j])
    return shifts, once, twice, distances


@compiled
def derivative_sums(
    values: Singles,
    base: Singles,
    n: int,
    top: Singles,
    reach: Singles,
    points: Singles,
    h: Floats,
    left_out: Ints,
    wanted: Mask,
    shifts: Floats,
    leverage: Floats,
    mean_distances: Floats,
) -> tuple[Floats, Floats, Floats]:
    """The second pass, with u = k·(leverage · design)·(s − its mean) for each wanted column.

    Returns Σ u² (m, d), and Σ u·design and Σ u·k·design (m, d, d + 2).
    """
    m, d = points.shape
    squares, once, twice = np.zeros((m, d)), np.zeros((m, d, d + 2)), np.zeros((m, d, d + 2))
    k, u, share, design = aligned(TILE), aligned(TILE), aligned(TILE), _blank_design(d)
    for t in range(len(values)):
        used = min(TILE, n - t * TILE)
        for p in range(m):
            _costs(k, values, base, top, t, points[p], h[p], left_out[p])
            if to_weights(k, f32(shifts[p]))[0] == 0:
                continue
            _fill_design(design, values, t, points[p], reach, used)
            for i in range(used):
                share[i] = 0
            for a in range(d + 1):
                factor = f32(leverage[p, a])
                for i in range(used):
                    share[i] += factor * design[a, i]
            for j in range(d):
                if not wanted[p, j]:
                    continue
                w, most, mean, total = points[p, j], top[j], f32(mean_distances[p, j]), f32(0)
                for i in range(used):
                    offset = values[t, j, i] - w
                    u[i] = k[i] * share[i] * (min(offset * offset, most) - mean)
                    total += u[i] * u[i]
                squares[p, j] += total
                _add_products(once[p, j], twice[p, j], u, k, design, d + 2, used)
    return squares, once, twice
