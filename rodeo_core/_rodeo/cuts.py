"""Where slices are cut, and the walks along them."""

from collections.abc import Sequence

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.columns import GAP, LEVEL_SPACING
from rodeo_core.slices import Slice

_MOST_LEVELS = 24  # a slice shows a categorical column's commonest levels


def slice_grids(pilot: Fitted, w: Floats, indices: Sequence[int], size: int) -> list[Floats]:
    """Scaled grids that cover the bulk of each x, the likely values of each y, and w itself."""
    sample, d1 = pilot.sample, pilot.sample.d1
    low, high = sample.ranges[1:3].copy()
    low, high = np.where(low < high, [low, high], sample.ranges[[0, -1]])
    if max(indices) >= d1:
        h = pilot.central_bandwidths(w[None, :d1])[0]
        ends = pilot.response_quantiles(w[:d1], h, np.array([0.005, 0.995]))
        low[d1:], high[d1:] = ends + np.outer([-2.5, 2.5], h[d1:])
    grids: list[Floats] = []
    for j in indices:
        if sample.columns[j].kind == "category":
            counts = np.bincount((sample.rows[:, j] / LEVEL_SPACING).astype(int))
            commonest = np.argsort(-counts, kind="stable")[:_MOST_LEVELS]
            grids.append(np.union1d(LEVEL_SPACING * commonest, w[[j]]))
        elif sample.fixed_bandwidths[j]:
            grids.append(sample.columns[j].scaled(np.arange(float(len(sample.columns[j].levels)))))
        else:
            own = low[j] if w[j] == GAP else w[j]
            first, last = min(low[j], own), max(high[j], own)
            margin = 0.5 * (first == last)
            grids.append(np.linspace(first - margin, last + margin, size))
    return grids


class Cuts:
    """The grids through w along some columns, and all their points in one array."""

    def __init__(self, w: Floats, indices: Sequence[int], grids: Sequence[Floats]) -> None:
        self.w, self._grids = w, dict(zip(indices, grids, strict=True))
        self.indices = list(indices)
        self._owners = np.repeat(indices, [len(grid) for grid in grids])
        self.points = np.tile(w, (len(self._owners), 1))
        self.points[np.arange(len(self._owners)), self._owners] = np.concatenate(grids)

    def slices(self, sample: Sample, estimate: Floats, error: Floats, h: Floats) -> list[Slice]:
        """From scaled results at `points`."""
        factor, bandwidths = sample.density_factor(self.points), h * sample.units(self.points)
        return [
            Slice(
                column=sample.columns[j].name,
                grid=sample.columns[j].decode(grid),
                estimate=(estimate * factor)[self._owners == j],
                standard_error=(error * factor)[self._owners == j],
                bandwidth=bandwidths[self._owners == j, j],
            )
            for j, grid in self._grids.items()
        ]


def walked_slices(fitted: Fitted, cuts: Cuts) -> list[Slice]:
    ending = fitted.walk(cuts.points)
    h = fitted.rules.bandwidths(ending.levels)
    return cuts.slices(fitted.sample, ending.estimate, ending.error, h)
