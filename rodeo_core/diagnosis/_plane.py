"""A walk at each point of a grid in two columns, the others staying at w."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats, Ints, Mask
from rodeo_core._rodeo.cuts import slice_grids
from rodeo_core._rodeo.estimator import Rodeo
from rodeo_core.columns import GAP

_TAIL = 0.0005  # less than a slice leaves out, since walks go wrong where rows are few


class _Plane(NamedTuple):
    estimate: Floats
    ratios: Floats
    walked: Mask


class Plane(_Plane):
    """Indexed by the two grids. A point that is not `walked` yet repeats the nearest that is.

    `ratios` has a last axis of columns: the final bandwidths over the automatic h0. So has
    `endings`, which holds positions in `trace.ENDINGS`.
    """

    endings: Ints  # not one of the tuple's items, since programs unpack those


def walk_plane(
    est: Rodeo,
    x: Data,
    y: Data,
    grids: Mapping[Hashable, Any],
    stride: int = 1,
    coarser: Plane | None = None,
) -> Plane:
    """Walk at every `stride`-th value of two columns' `grids`, except where `coarser` has."""
    fitted, sample = est._model, est._model.sample
    indices = sample.positions(list(grids), sample.d)
    scaled = [sample.columns[j].encode(g) for j, g in zip(indices, grids.values(), strict=True)]
    shape = len(scaled[0]), len(scaled[1])
    points = np.tile(sample.encode_one(x, y), (*shape, 1))
    points[..., indices] = np.stack(np.meshgrid(*scaled, indexing="ij"), axis=-1)
    blank = _Plane(np.zeros(shape), np.zeros(points.shape), np.zeros(shape, bool))
    known = coarser or blank
    estimate, ratios, before = known[0].copy(), known[1].copy(), known[2]
    endings = coarser.endings.copy() if coarser else np.zeros(points.shape, np.int64)
    nearest = np.ix_(_nearest(shape[0], stride), _nearest(shape[1], stride))
    walked = np.zeros(shape, bool)
    walked[nearest] = True
    if (new := walked & ~before).any():
        ending = fitted.walk(points[new])
        estimate[new] = ending.estimate * sample.density_factor(points[new])
        ratios[new] = fitted.ratios(fitted.rules.bandwidths(ending.levels))
        endings[new] = fitted.endings(ending)
    plane = Plane(estimate[nearest], ratios[nearest], walked)
    plane.endings = endings[nearest]
    return plane


def _nearest(size: int, stride: int) -> Ints:
    """For each position, the nearest that is walked. Both ends are, and all of a short grid."""
    positions = np.arange(size)
    walked = positions if size <= 8 else np.union1d(positions[::stride], [size - 1])
    return np.asarray(walked[np.abs(positions[:, None] - walked).argmin(axis=1)])


def plane_spans(est: Rodeo, x: Data, y: Data, columns: Sequence[Hashable]) -> list[Any]:
    """Per column, the two ends of a plane through (x, y), or a category's commonest levels.

    They depend on no tuning, and stay as they are while the point moves between them.
    """
    sample = est._model.sample
    w, indices, spans = sample.encode_one(x, y), sample.positions(columns, sample.d), []
    for j in indices:
        if sample.columns[j].kind == "category":
            (span,) = slice_grids(est._model, w, [j], 2)
        else:
            values = sample.rows[:, j]
            span = np.quantile(values[values != GAP], [_TAIL, 1 - _TAIL], method="nearest")
            if j >= sample.d1:
                span = _likely_responses(sample, w, j, indices, span)
            own = span[0] if w[j] == GAP else w[j]
            span = np.array([min(span[0], own), max(span[1], own)])
            span += np.array([-0.5, 0.5]) * (span[0] == span[1])
        spans.append(sample.columns[j].decode(span))
    return spans


def _likely_responses(sample: Sample, w: Floats, j: int, free: list[int], whole: Floats) -> Floats:
    """Among the rows nearest to w in the predictors that are not `free`."""
    h = np.ones(sample.d)
    h[free] = np.inf
    distances = sample.squared_distances(np.where(np.isinf(h), 0, w)[: sample.d1], h)
    near = distances <= np.quantile(distances, min(1, max(0.02, 100 / sample.n)))
    low, high = np.quantile(sample.rows[near, j], [0.15, 0.85])
    span = np.clip([low - 0.8 * (high - low), high + 0.8 * (high - low)], *whole)
    return span if span[0] < span[1] else whole
