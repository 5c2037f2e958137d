"""From a fitted shape to laws on a grid, and to their means."""

import math
import warnings
from typing import NamedTuple

import numpy as np

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.compile import compiled
from rodeo_core._base.grids import REACH, Axis, Mixture, mixture_mean
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.law.shape import TAIL, Rows, Shape, heavy_tail
from rodeo_core._tables.law.sums import run_weights
from rodeo_core._tables.law.walk import Smoother
from rodeo_core.columns import Column

_CHUNK = 250
_MOST_CELLS, _LEAST_POINTS = 2e7, 2000  # the table of densities, and the grid it may always have
_NEGLIGIBLE = 1e-7
# In spreads. On a log scale a longer tail would carry the mean away.
_TAIL_REACH, _TAIL_REACH_IN_LOGS = 20.0, 5.0


class Part(NamedTuple):
    """One smoother as a mixture. Rows much closer than their kernels are wide act as one."""

    smoother: Smoother
    share: float
    shifted: bool  # by each row's mean
    centres: Floats
    widths: Floats
    ends: Ints

    @classmethod
    def of(cls, smoother: Smoother, share: float, shifted: bool) -> "Part":
        values, widths = (
            smoother.rows.values.astype(float),
            smoother.h[-1] / smoother.rows.narrowness,
        )
        cells = np.floor(np.cumsum(5 * np.diff(values, prepend=values[0]) / widths))
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        sizes = np.diff(starts, append=len(values))
        centres, widths = (
            np.add.reduceat(v, starts, dtype=float) / sizes for v in (values, widths)
        )
        return cls(smoother, share, shifted, centres, widths, starts + sizes)

    def weights(self, rows: Rows) -> Floats:
        points = np.ascontiguousarray(rows.points, np.float32)
        neighbours, h = self.smoother
        return self.share * run_weights(neighbours, points, rows.blocks, h, self.ends)

    def shifts(self, rows: Rows) -> Floats:
        return rows.mean * self.shifted

    def mixture(self, rows: Rows) -> Mixture:
        widths = np.hypot(self.widths, _blur(rows)[:, None])
        return Mixture(self.shifts(rows)[:, None] + self.centres, widths, self.weights(rows))


def _blur(rows: Rows) -> Floats:
    return np.zeros(len(rows.mean)) if rows.blur is None else rows.blur


def _parts(shape: Shape) -> list[Part]:
    share = shape.residual_share
    both = (shape.residual, share, True), (shape.plain, 1 - share, False)
    return [Part.of(*one) for one in both if one[1]]


def _chunks(rows: Rows) -> list[Rows]:
    places = np.arange(len(rows.mean))
    return [rows.take(places[start : start + _CHUNK]) for start in places[::_CHUNK]]


def means(shape: Shape, rows: Rows, column: Column, n_jobs: int | None) -> Floats:
    parts = _parts(shape)
    return np.concatenate(
        list(parallel_map(_means, [(parts, column, c) for c in _chunks(rows)], n_jobs))
    )


def _means(parts: list[Part], column: Column, rows: Rows) -> Floats:
    return np.sum([mixture_mean(column, part.mixture(rows)) for part in parts], axis=0)


def blurred_density(shape: Shape, rows: Rows, tail: float) -> Floats:
    """As `Shape.density`, for rows that have a blur."""
    parts, kernels = _parts(shape), np.zeros(len(rows.y))
    for start, some in zip(range(0, len(rows.y), _CHUNK), _chunks(rows), strict=True):
        for centres, widths, weights in (part.mixture(some) for part in parts):
            heights = np.exp(-0.5 * ((some.y[:, None] - centres) / widths) ** 2) / widths
            kernels[start : start + _CHUNK] += (weights * heights).sum(axis=1)
    stray = heavy_tail(rows.y - rows.mean, np.hypot(shape.spread, _blur(rows)))
    return (1 - tail) * kernels / math.sqrt(2 * math.pi) + tail * stray


def tabulate(shape: Shape, rows: Rows, axis: Axis, n_jobs: int | None) -> tuple[Floats, Floats]:
    """The grid in the data's units, and the densities on it."""
    parts, m = _parts(shape), len(rows.mean)
    reach = shape.spread * (_TAIL_REACH_IN_LOGS if axis.column.log else _TAIL_REACH)
    outlines = [_outline(p.centres, p.widths, p.shifts(rows), axis) for p in parts]
    outlines.append(_outline(np.zeros(1), np.array([reach / REACH]), rows.mean, axis))
    if rows.blur is not None:
        widths = np.hypot(shape.spread, rows.blur)
        outlines.append(Mixture(rows.mean.clip(axis.low, axis.high), widths, widths))
    scaled, grid = axis.grid(outlines, 8 if m <= 10 else 2.5)
    blur = np.zeros(len(grid))
    if (every := math.ceil(len(grid) / max(_LEAST_POINTS, _MOST_CELLS / m))) > 1:
        kept = np.union1d(np.arange(0, len(grid), every), len(grid) - 1)
        scaled, grid = scaled[kept], grid[kept]
        blur = np.gradient(scaled)
        if np.interp(np.median(rows.mean), scaled, blur) > shape.spread / 2:
            warnings.warn(
                f"One grid cannot resolve {m:,} laws this narrow, so they were widened. "
                "Ask for fewer rows at a time.",
                stacklevel=3,
            )
    pdf, done = np.empty((m, len(grid))), 0
    jobs = [(parts, shape.spread, reach, axis, scaled, blur, c) for c in _chunks(rows)]
    for chunk in parallel_map(_densities, jobs, n_jobs):
        pdf[done : done + len(chunk)] = chunk / np.reshape(np.trapezoid(chunk, grid), (-1, 1))
        done += len(chunk)
    return grid, pdf


def _outline(centres: Floats, widths: Floats, shifts: Floats, axis: Axis) -> Mixture:
    """Enough of the components, at enough of the shifts, to tell where a grid must be fine."""
    step = widths.min()
    kept = np.unique(np.round(centres / step), return_index=True)[1]
    places = np.add.outer(np.unique(np.round(shifts / step)) * step, centres[kept])
    widths = np.broadcast_to(widths[kept], places.shape).ravel()
    return Mixture(places.ravel().clip(axis.low, axis.high), widths, widths)


def _densities(
    parts: list[Part], size: float, reach: float, axis: Axis, at: Floats, blur: Floats, rows: Rows
) -> Floats:
    gaps = at - rows.mean.clip(axis.low, axis.high)[:, None]
    sizes = np.hypot(size, _blur(rows))[:, None]
    pdf = TAIL / (1 - TAIL) * heavy_tail(gaps, sizes) * (np.abs(gaps) <= reach * sizes / size)
    for part in parts:
        mixtures = part.centres, part.widths, part.weights(rows), part.shifts(rows), _blur(rows)
        _add_mixtures(pdf, at, blur, *mixtures, axis.low, axis.high)
    return np.asarray(pdf / axis.column.unit(at))


@compiled
def _add_mixtures(
    pdf: Floats,
    grid: Floats,
    blur: Floats,
    centres: Floats,
    widths: Floats,
    weights: Floats,
    shifts: Floats,
    errors: Floats,
    low: float,
    high: float,
) -> None:
    """Each component is mirrored at the bounds, widened by its row's error, and at least `blur`."""
    for p in range(len(pdf)):
        for c in range(len(centres)):
            if weights[p, c] < _NEGLIGIBLE:
                continue
            own = min(max(centres[c] + shifts[p], low), high)
            width = math.sqrt(widths[c] ** 2 + errors[p] ** 2)
            width = max(width, blur[min(np.searchsorted(grid, own), len(grid) - 1)])
            height = weights[p, c] / (width * math.sqrt(2 * math.pi))
            for centre in (own, 2 * low - own, 2 * high - own):
                if abs(centre - own) > 2 * REACH * width:
                    continue
                for g in range(np.searchsorted(grid, centre - REACH * width), len(grid)):
                    t = (grid[g] - centre) / width
                    if t > REACH:
                        break
                    pdf[p, g] += height * math.exp(-0.5 * t * t)
