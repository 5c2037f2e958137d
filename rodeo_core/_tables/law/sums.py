"""Compiled kernel sums at bandwidths that all points share. Costs are as in `sums`."""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from rodeo_core._base.compile import bits_of_float, compiled, float_from_bits
from rodeo_core._base.types import Floats, Ints, Mask, Nodes, Singles
from rodeo_core._rodeo.sums import ABSENT, HALF_LOG2_E, weight_of

NO_BLOCK = -2  # a point with this block hides no row


class Neighbours(NamedTuple):
    """The rows whose values the kernels spread, in the order of those values."""

    x: Singles  # (p, n)
    top: Singles  # (p,) the largest squared distance within each column
    values: Singles  # (n,)
    narrowness: Singles  # (n,) y's bandwidth over the width of this row's own kernel
    blocks: Nodes  # (n,) a point does not see rows whose block is within 1 of its own


@compiled
def _weigh(k: Singles, rows: Neighbours, point: Singles, block: int, h: Floats) -> f32:
    """Set k to the rows' weights near `point`, and return their sum. An infinite h is skipped."""
    x, blocks, own = rows.x, rows.blocks, np.int32(block)
    for i in range(len(k)):
        k[i] = f32(ABSENT) if abs(np.int32(blocks[i] - own)) <= 1 else f32(0)
    for j in range(len(x)):
        if h[j] < np.inf:
            w, top, rate = point[j], rows.top[j], f32(HALF_LOG2_E / h[j] ** 2)
            for i in range(len(k)):
                gap = x[j, i] - w
                k[i] += rate * min(gap * gap, top)
    least = bits_of_float(f32(np.inf))
    for i in range(len(k)):
        least = min(least, bits_of_float(k[i]))
    shift, total = float_from_bits(least), f32(0)
    for i in range(len(k)):
        k[i] = weight_of(k[i] - shift)
        total += k[i]
    return total


@compiled
def densities(
    rows: Neighbours, points: Singles, at: Singles, blocks: Ints, h: Floats, wanted: Mask
) -> tuple[Floats, Floats]:
    """f̂(at | point), (m,), and for the `wanted` columns h²·∂log f̂/∂log h, (m, p + 1), y last."""
    x, values, narrowness = rows.x, rows.values, rows.narrowness
    f, slopes = np.zeros(len(points)), np.zeros((len(points), len(h)))
    k, q = np.empty(len(values), np.float32), np.empty(len(values), np.float32)
    rate = f32(HALF_LOG2_E / h[-1] ** 2)
    for p in range(len(points)):
        total = _weigh(k, rows, points[p], blocks[p], h)
        y, mass, moment = at[p], f32(0), f32(0)
        for i in range(len(k)):
            gap = (values[i] - y) * narrowness[i]
            q[i] = k[i] * narrowness[i] * weight_of(rate * gap * gap)
            mass += q[i]
            moment += q[i] * gap * gap
        f[p] = mass / total / (h[-1] * math.sqrt(2 * math.pi))
        if mass == 0 or not wanted.any():
            continue
        slopes[p, -1] = moment / mass - h[-1] ** 2
        q_scale, k_scale = f32(1) / mass, f32(1) / total
        for i in range(len(k)):
            q[i] = q[i] * q_scale - k[i] * k_scale
        for j in range(len(x)):
            if wanted[j]:
                w, top, moment = points[p, j], rows.top[j], f32(0)
                for i in range(len(k)):
                    gap = x[j, i] - w
                    moment += q[i] * min(gap * gap, top)
                slopes[p, j] = moment
    return f, slopes


@compiled
def run_weights(rows: Neighbours, points: Singles, blocks: Ints, h: Floats, ends: Ints) -> Floats:
    """(m, runs): the share of each point's weight in each run of rows. Runs stop at `ends`."""
    shares, k = np.zeros((len(points), len(ends))), np.empty(len(rows.values), np.float32)
    for p in range(len(points)):
        total, start = _weigh(k, rows, points[p], blocks[p], h), 0
        for run in range(len(ends)):
            shares[p, run] = k[start : ends[run]].sum() / total
            start = ends[run]
    return shares
