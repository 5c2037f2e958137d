"""The pooled walk: RevDir on a batch of one, which is the whole table.

With z_ij = ∂log f̂(y_i | x_i)/∂log h_j at anchor rows that do not see their own block, column j
fires when narrowing it raises the mean log score by more than that mean's standard error.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from rodeo_core._base.types import Floats, Ints, Mask, Singles
from rodeo_core._rodeo.probes import singles
from rodeo_core._rodeo.walk import Probe, Rules, Walk
from rodeo_core._tables.law.sums import Neighbours, densities
from rodeo_core.columns import resolution, spread_of
from rodeo_core.progress import current_watch

_BETA, _ROUNDS = 0.8, 4
_CAP = 16.0  # a column that widens this far is ignored
_FLOOR, _CATEGORY_FLOOR = 0.02, 0.25
_WIDEST_STRETCH = 8.0
CLASS_SPACING = 100.0
_CLASS_WIDTH = (2 * np.pi) ** -0.5  # at which a kernel's peak is 1, and a density a probability


class Anchors(NamedTuple):
    points: Floats  # (m, p)
    values: Floats
    blocks: Ints
    stray: Floats  # the density that each has whatever its neighbours say


class Smoother(NamedTuple):
    """A kernel estimate of the law of a value given a point."""

    rows: Neighbours
    h: Floats  # (p + 1,) y last; infinite for a column that is ignored

    def density(self, points: Floats, values: Floats, blocks: Ints) -> Floats:
        return _sums(self.rows, points, values, blocks, self.h, np.zeros(len(self.h), bool))[0]

    def stored(self) -> dict[str, Any]:
        return {"rows": self.rows._asdict(), "h": self.h}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Smoother":
        return cls(Neighbours(**stored["rows"]), stored["h"])


def neighbours(points: Floats, top: Floats, values: Floats, blocks: Ints) -> Neighbours:
    order = np.argsort(values, kind="stable")
    return Neighbours(
        np.ascontiguousarray(points[order].T, np.float32),
        top.astype(np.float32),
        values[order].astype(np.float32),
        _narrowness(values[order]).astype(np.float32),
        blocks[order].astype(np.int32),
    )


def _narrowness(ordered: Floats) -> Floats:
    """Kernels widen where values are sparse, as the inverse square root of their density."""
    n = len(ordered)
    reach = max(2, round(n**0.5))
    before, after = (np.clip(np.arange(n) + step, 0, n - 1) for step in (-reach, reach))
    gaps = (ordered[after] - ordered[before]) / (after - before) + resolution(ordered) / reach
    return np.sqrt(np.median(gaps) / (gaps + 1e-300) + 1e-12).clip(1 / _WIDEST_STRETCH, 1)


def walk(rows: Neighbours, anchors: Anchors, step: float = 0.0) -> Smoother:
    """`step` is y's rounding, which residuals hide. A narrower kernel would learn the steps."""
    values = rows.values.astype(float)
    spread = spread_of(values - np.median(values))
    floor = max(resolution(values) / 2, step / 2, _FLOOR * spread)
    return _walk(rows, anchors, _rules(rows.top, max(0.3 * spread, floor), floor, spread))


def walk_classes(
    points: Floats, top: Floats, values: Floats, blocks: Ints, anchors: Anchors
) -> Smoother:
    """For values `CLASS_SPACING` apart, whose kernels do not overlap."""
    rows = neighbours(points, top, values, blocks)
    rows.narrowness[:] = 1
    return _walk(rows, anchors, _rules(rows.top, *[_CLASS_WIDTH] * 3))


def _walk(rows: Neighbours, anchors: Anchors, rules: Rules) -> Smoother:
    blocks = np.unique(anchors.blocks, return_inverse=True)[1]
    by_block = sparse.csr_array((np.ones(len(blocks)), (blocks, np.arange(len(blocks)))))

    def ignoring_capped(h: Floats) -> Floats:
        return np.append(np.where(h[:-1] > _CAP * _BETA, np.inf, h[:-1]), h[-1])

    def ask(_: Ints, h: Floats, wanted: Mask) -> Probe:
        current_watch().check()
        f, slopes = _sums(rows, *anchors[:3], ignoring_capped(h[0]), wanted[0])
        slopes *= (f / (f + anchors.stray))[:, None]
        mean = slopes.mean(axis=0)
        totals = by_block @ (slopes - mean)
        error = np.append(np.linalg.norm(totals[:, :-1], axis=0) / len(f), 0)
        score = np.log(f + anchors.stray).mean(keepdims=True)
        return Probe(score, 0 * score, score + np.inf, np.maximum(-mean, 0)[None], error[None])

    return Smoother(rows, ignoring_capped(rules.bandwidths(Walk(ask, 1, rules).run().levels[0])))


def _rules(top: Singles, start: float, floor: float, cap: float) -> Rules:
    """The last three are y's."""
    p = len(top)
    return Rules(
        # The more columns, the wider each must start for a row to have any neighbours.
        start=np.append(np.full(p, max(2.0, p**0.5 / 2)), start),
        beta=_BETA,
        cap=np.append(np.full(p, _CAP), cap),
        floor=np.append(np.where(np.isinf(top), _FLOOR, _CATEGORY_FLOOR), floor),
        rounds=_ROUNDS,
    )


def _sums(
    rows: Neighbours, points: Floats, values: Floats, blocks: Ints, h: Floats, wanted: Mask
) -> tuple[Floats, Floats]:
    return densities(
        rows, singles(points), singles(values), blocks, h, np.ascontiguousarray(wanted)
    )
