"""Paths along one predictor through a table, alone or with the columns that travel with it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import rankdata

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core.columns import CATEGORY_DISTANCE, GAP

_MOST_ROWS, _MOST_LEVELS, _PIECES = 20_000, 16, 10
_RARE = 0.02  # a level with a smaller share of the rows is no example of an effect


@dataclass(frozen=True)
class Paths:
    rows: Ints  # those of the table that are looked at
    x: Floats
    kinds: list[str]
    correlations: Floats  # of the ranks; 0 for categories

    @classmethod
    def of(cls, sample: Sample) -> "Paths":
        return sample.derived(cls, lambda: cls._through(sample))

    @classmethod
    def _through(cls, sample: Sample) -> "Paths":
        rows = sample.in_random_order()[:_MOST_ROWS]
        x, kinds = sample.rows[rows, : sample.d1], [c.kind for c in sample.columns[: sample.d1]]
        ranks = np.zeros(x.shape)
        for j in np.flatnonzero(np.array(kinds) != "category"):
            present = x[:, j] != GAP
            ranks[present, j] = rankdata(x[present, j]) - (present.sum() + 1) / 2
        ranks /= np.linalg.norm(ranks, axis=0) + 1e-12
        return cls(rows, x, list(kinds), ranks.T @ ranks)

    def _present(self, j: int) -> Floats:
        return self.x[self.x[:, j] != GAP, j]

    def grid(self, j: int, size: int, own: float) -> Floats:
        """Over the bulk of column j, and through its `own` value at the point."""
        values, counts = np.unique(self._present(j), return_counts=True)
        if self.kinds[j] == "category":
            values = values[np.argsort(-counts, kind="stable")[:_MOST_LEVELS]]
        elif len(values) > size:
            low, high = np.quantile(self._present(j), [0.005, 0.995])
            low, high = (low, high) if low < high else values[[0, -1]]
            # A date's cycles need many more places than a smooth curve does.
            values = np.linspace(low, high, size * (4 if self.kinds[j] == "date" else 1))
            if self.kinds[j] == "date":  # real ones, so that none falls on an hour that no row has
                seen = np.unique(self._present(j))
                values = seen[np.searchsorted(seen, values).clip(0, len(seen) - 1)]
        return np.union1d(values, [own] if own != GAP else [])

    def central(self, j: int) -> Floats:
        """The common levels, or values from the 10th to the 90th percentile."""
        values, counts = np.unique(self._present(j), return_counts=True)
        if self.kinds[j] == "category":
            common = max(2, (counts >= _RARE * len(self.x)).sum())
            return values[np.argsort(-counts, kind="stable")[: min(common, _MOST_LEVELS)]]
        levels = np.linspace(0.1, 0.9, 33 if self.kinds[j] == "date" else 9)
        grid = np.unique(np.quantile(self._present(j), levels, method="nearest"))
        if len(grid) == 1:  # nearly always one value, which is set against a typical other one
            others = self._present(j)[self._present(j) != grid[0]]
            grid = np.union1d(grid, np.sort(others)[len(others) // 2 :][:1])
        return grid

    def companions(self, j: int, least: float) -> list[int]:
        return [int(k) for k in np.flatnonzero(np.abs(self.correlations[j]) >= least) if k != j]

    def moved(self, points: Floats, j: int, grid: Floats, least: float) -> Floats:
        """(m, g, d1). A companion keeps its distance from its usual value at column j's."""
        moved = np.repeat(points[:, None], len(grid), axis=1)
        moved[:, :, j] = grid
        for k in self.companions(j, least):
            known = (points[:, [j, k]] != GAP).all(axis=1)
            start, seen = points[known], np.unique(self._present(k))
            own = self._usual(k, j, grid) + (start[:, k] - self._usual(k, j, start[:, j]))[:, None]
            own = own.clip(np.minimum(seen[0], start[:, [k]]), np.maximum(seen[-1], start[:, [k]]))
            if len(seen) <= _MOST_LEVELS:
                own = seen[np.abs(own[..., None] - seen).argmin(axis=-1)]
            moved[known, :, k] = own
        return moved

    def _usual(self, k: int, j: int, at: Floats) -> Floats:
        """Column k at these values of column j: a broken line through the means of its pieces."""
        along, values = self.x[(self.x[:, [j, k]] != GAP).all(axis=1)][:, [j, k]].T
        edges = np.quantile(along, [0.01, *np.arange(1, _PIECES) / _PIECES, 0.99])
        piece = np.unique(np.searchsorted(edges, along), return_inverse=True)[1]
        knots, means = (np.bincount(piece, v) / np.bincount(piece) for v in (along, values))
        return np.asarray(np.interp(at, knots, means))

    def nearby(
        self, point: Floats, j: int, among: Sequence[int], least: float, count: int
    ) -> tuple[Ints, Floats]:
        """The rows most like `point` in the columns that stay put, and weights up to 1."""
        squares = np.where(self.x[:, j] == GAP, np.inf, 0)
        for k in set(among) - {j, *self.companions(j, least)}:
            top = CATEGORY_DISTANCE * (1 if self.kinds[k] == "category" else 4)
            squares += np.minimum((self.x[:, k] - point[k]) ** 2, top)
        near = np.argsort(squares, kind="stable")[: min(count, np.isfinite(squares).sum())]
        excess = squares[near] - squares[near].min(initial=np.inf)
        return self.rows[near], np.exp(-2 * excess / (excess.max(initial=0) + 1e-12))
