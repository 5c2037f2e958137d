"""An approximate probe for the f_X chain: rows merged into cells far narrower than the kernel."""

from dataclasses import dataclass, field

import numpy as np

from rodeo_core._base.ties import same_rows
from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._rodeo import sums
from rodeo_core._rodeo.probes import PaperProber, singles
from rodeo_core._rodeo.walk import Probe

_CELLS_PER_BANDWIDTH = 2.0  # at least; cell sides are powers of two, so that probes share cells


@dataclass(frozen=True)
class BinnedProber:
    """Stands in for `exact` at the rows themselves, each of them left out."""

    exact: PaperProber
    rows: Floats
    weights: Floats
    _cells: dict[bytes, sums.Tiles] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.exact.size // 8

    def __sizeof__(self) -> int:
        return self.exact.__sizeof__()

    def __call__(self, points: Floats, h: Floats, left_out: Ints, wanted: Mask) -> Probe:
        m = len(points)
        mass, slopes, nobody = np.empty(m), np.empty(h.shape), np.full(m, -1)
        powers = np.floor(np.log2(h / _CELLS_PER_BANDWIDTH)).astype(np.int64)
        groups = same_rows(powers)
        for group in range(groups.max() + 1):
            at = np.flatnonzero(groups == group)
            tiles = self._merged(powers[at[0]])
            totals = sums.gaussian_sums(
                tiles.values, tiles.cost, singles(points[at]), h[at], nobody[at], wanted[at]
            )
            mass[at], slopes[at] = totals[0] * tiles.top_weight, totals[2] * tiles.top_weight
        # A row's own term is taken at distance 0. That is exact for a row alone in its cell, and
        # elsewhere the term hardly counts.
        own = self.weights[left_out]
        totals = np.maximum(mass - own, 0), np.zeros(m), slopes - own[:, None]
        return self.exact.from_sums(*totals, h, np.full(m, self.exact.n - 1), 1.0)

    def _merged(self, powers: Ints) -> sums.Tiles:
        """Each cell as one row at its centre of mass."""
        if (key := powers.tobytes()) not in self._cells:
            cells = same_rows(np.floor(self.rows / 2.0**powers))
            totals = np.bincount(cells, self.weights).astype(float)
            centres = np.transpose(
                [np.bincount(cells, self.weights * v) / totals for v in self.rows.T]
            )
            self._cells[key] = sums.make_tiles(centres, totals)
        return self._cells[key]
