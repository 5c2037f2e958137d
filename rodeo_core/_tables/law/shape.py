"""The law of y around its trend: two pooled walks and a heavy tail, mixed.

One walk smooths the residuals. The other smooths y itself, and so carries ties, bounds and
several modes. Both have the fitted mean as one more column.
"""

from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.law.walk import Anchors, Smoother, neighbours, walk
from rodeo_core.columns import spread_of

TAIL = 0.002  # the share of a Student law with three degrees of freedom
ANCHORS = 600


class Rows(NamedTuple):
    points: Floats  # (n, p) as the kernels see them
    mean: Floats
    y: Floats
    blocks: Ints
    blur: Floats | None = None  # the deviation of a normal error that each mean has besides

    def take(self, rows: Ints) -> "Rows":
        blur = None if self.blur is None else self.blur[rows]
        return Rows(self.points[rows], self.mean[rows], self.y[rows], self.blocks[rows], blur)


class Shape(NamedTuple):
    residual: Smoother
    plain: Smoother
    residual_share: float
    spread: float  # of the residuals

    def density(self, rows: Rows, tail: float = TAIL) -> Floats:
        parts = _parts(self.residual, self.plain, rows)
        kernels = parts @ [self.residual_share, 1 - self.residual_share]
        return (1 - tail) * kernels + tail * heavy_tail(rows.y - rows.mean, self.spread)

    def stored(self) -> dict[str, Any]:
        return self._asdict() | {"residual": self.residual.stored(), "plain": self.plain.stored()}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Shape":
        residual, plain = (Smoother.restored(stored[name]) for name in ("residual", "plain"))
        return cls(residual, plain, stored["residual_share"], stored["spread"])


def heavy_tail(residuals: Floats, spread: Floats | float) -> Floats:
    return 2 / (np.pi * 3**0.5 * spread) / (1 + (residuals / spread) ** 2 / 3) ** 2


def fit_shape(rows: Rows, top: Floats, step: float, n_jobs: int | None) -> Shape:
    """`rows` are in random order: the first ones are the anchors. `step` is y's rounding."""
    size = max(spread_of(np.sort(rows.y - rows.mean)), 1e-5)
    anchors = rows.take(np.arange(min(len(rows.y), ANCHORS)))
    stray = TAIL * heavy_tail(anchors.y - anchors.mean, size)
    jobs = [
        (
            neighbours(rows.points, top, values, rows.blocks),
            Anchors(anchors.points, values[:ANCHORS], anchors.blocks, stray),
            step,
        )
        for values in (rows.y - rows.mean, rows.y)
    ]
    residual, plain = parallel_map(walk, jobs, n_jobs, travels=False)
    # Rows that did not choose the bandwidths are the better judges, so more are added.
    judges = rows.take(np.arange(min(len(rows.y), 4 * ANCHORS)))
    parts = _parts(residual, plain, judges)
    parts += TAIL * heavy_tail(judges.y - judges.mean, size)[:, None]
    share = 0.5
    for _ in range(100):
        first = share * parts[:, 0]
        share = ((first / (first + (1 - share) * parts[:, 1])).sum() + 1) / (len(parts) + 1)
    return Shape(residual, plain, float(share), size)


def _parts(residual: Smoother, plain: Smoother, rows: Rows) -> Floats:
    return np.column_stack(
        [
            residual.density(rows.points, rows.y - rows.mean, rows.blocks),
            plain.density(rows.points, rows.y, rows.blocks),
        ]
    )
