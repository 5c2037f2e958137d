"""Compiled sums for a local linear fit at one point, over the tiles of `sums` with y last.

A row's *design* is (1, its offsets from the point, its y). Its weight k is relative to the
heaviest row's, and s is its squared distance from the point in one column.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from rodeo_core._base.compile import compiled
from rodeo_core._base.types import Floats, Mask, Singles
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


class Rows(NamedTuple):
    values: Singles
    base: Singles
    n: int  # the tiles' other rows are padding
    top: Singles  # the largest squared distance in each column
    reach: Singles  # a longer offset counts as 0: a label or a gap lies on no line


class Scratch(NamedTuple):
    """Room for one tile."""

    k: Singles
    u: Singles
    leverage: Singles
    design: Singles  # with spare rows of zeros, so that they can be read four at a time


@compiled
def make_scratch(d: int) -> Scratch:
    design = aligned((d + 5) * TILE).reshape(d + 5, TILE)
    for i in range(TILE):
        design[0, i] = 1
    return Scratch(aligned(TILE), aligned(TILE), aligned(TILE), design)


@compiled
def _fill_design(design: Singles, rows: Rows, t: int, w: Singles, used: int) -> None:
    d, values = len(w), rows.values
    for j in range(d):
        centre, most = w[j], rows.reach[j]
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
def _costs(k: Singles, rows: Rows, t: int, w: Singles, h: Floats, left_out: int) -> None:
    start_cost(k, rows.base, t, left_out)
    for j in range(len(w)):
        add_cost(k, rows.values, t, j, w[j], h[j], rows.top[j])


@compiled
def least_of_all_costs(rows: Rows, w: Singles, h: Floats, left_out: int, room: Scratch) -> f32:
    """That of the heaviest row."""
    least = f32(ABSENT)
    for t in range(len(rows.values)):
        _costs(room.k, rows, t, w, h, left_out)
        least = min(least, least_cost(room.k))
    return least


@compiled
def weighted_grams(
    rows: Rows, w: Singles, h: Floats, left_out: int, wanted: Mask, shift: f32, room: Scratch
) -> tuple[Floats, Floats, Floats]:
    """Σ k·design² and Σ k²·design² (d + 2, d + 2), and Σ k·s for each wanted column."""
    d, (k, u, _, design) = len(w), room
    once, twice, distances = np.zeros((d + 2, d + 2)), np.zeros((d + 2, d + 2)), np.zeros(d)
    for t in range(len(rows.values)):
        _costs(k, rows, t, w, h, left_out)
        if to_weights(k, shift)[0] == 0:
            continue
        used = _used(rows, t)
        _fill_design(design, rows, t, w, used)
        for a in range(d + 2):
            for i in range(used):
                u[i] = k[i] * design[a, i]
            _add_products(once[a], twice[a], u, k, design, a + 1, used)
        for j in range(d):
            if wanted[j]:
                distances[j] += distance_moment(k, rows.values, t, j, w[j], rows.top[j])
    for a in range(d + 2):
        for b in range(a):
            once[b, a], twice[b, a] = once[a, b], twice[a, b]
    return once, twice, distances


@compiled
def derivative_sums(
    rows: Rows,
    w: Singles,
    h: Floats,
    left_out: int,
    wanted: Mask,
    shift: f32,
    room: Scratch,
    first_row: Floats,
    distances: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Σ u² (d,), and Σ u·design and Σ u·k·design (d, d + 2), for each wanted column.

    Here u = k·(first_row · design)·(s − its weighted mean), and `distances` holds Σ k·s / Σ k.
    """
    d, (k, u, leverage, design) = len(w), room
    squares, once, twice = np.zeros(d), np.zeros((d, d + 2)), np.zeros((d, d + 2))
    for t in range(len(rows.values)):
        _costs(k, rows, t, w, h, left_out)
        if to_weights(k, shift)[0] == 0:
            continue
        used = _used(rows, t)
        _fill_design(design, rows, t, w, used)
        for i in range(used):
            leverage[i] = 0
        for a in range(d + 1):
            factor = f32(first_row[a])
            for i in range(used):
                leverage[i] += factor * design[a, i]
        for j in range(d):
            if not wanted[j]:
                continue
            values, centre, most = rows.values[t, j], w[j], rows.top[j]
            mean, total = f32(distances[j]), f32(0)
            for i in range(used):
                offset = values[i] - centre
                u[i] = k[i] * leverage[i] * (min(offset * offset, most) - mean)
                total += u[i] * u[i]
            squares[j] += total
            _add_products(once[j], twice[j], u, k, design, d + 2, used)
    return squares, once, twice


@compiled
def _used(rows: Rows, t: int) -> int:
    """With some padding, which weighs nothing: loops are quickest over a multiple of 32."""
    return min(TILE, (rows.n - t * TILE + 31) // 32 * 32)
