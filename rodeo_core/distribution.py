"""The law of a single response at given x's, tabulated on a grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.integrate import cumulative_trapezoid

from rodeo_core._engine import checks
from rodeo_core._engine.types import Data, Floats, Mask

Bounds = tuple[float | None, float | None]

_MODE_PROMINENCE = 0.1  # of the highest peak; smaller bumps are not reported


@dataclass(frozen=True)
class Distribution:
    """m densities on one increasing, uneven grid. Each integrates to 1 by the trapezoid rule."""

    grid: Floats  # (g,)
    pdf: Floats  # (m, g)
    outside: Mask | None = None  # (m,) the rows far from the data, whose laws are guesses

    @cached_property
    def cdf(self) -> Floats:
        """(m, g)"""
        mass = cumulative_trapezoid(self.pdf, self.grid, initial=0)
        return np.asarray(mass / mass[:, -1:])

    @property
    def mean(self) -> Floats:
        """(m,)"""
        return np.diff(self.cdf) @ (self.grid[:-1] + np.diff(self.grid) / 2)

    @property
    def modes(self) -> list[Floats]:
        """Per row, the places of its clear peaks, highest first."""
        from scipy.signal import find_peaks  # slow to import, and needed only here

        found = []
        for density in self.pdf:
            padded = np.pad(density, 1)  # so that a peak on a bound counts
            peaks = find_peaks(padded, prominence=_MODE_PROMINENCE * density.max())[0] - 1
            found.append(self.grid[peaks[np.argsort(-density[peaks])]])
        return found

    def quantile(self, q: Data) -> Floats:
        """(m,) for one level, (m, k) for k levels."""
        levels = np.asarray(q, dtype=float)
        if not ((levels >= 0) & (levels <= 1)).all():
            raise ValueError(f"q must lie between 0 and 1; got {q!r}.")
        return np.array([self._invert(cdf, levels) for cdf in self.cdf])

    def hdr(self, level: float = 0.9) -> list[Floats]:
        """Per row, the smallest region holding `level` of the mass, as (k, 2) intervals."""
        level, regions = checks.number("level", level, 0, 1), []
        for density, masses in zip(self.pdf, np.diff(self.cdf), strict=True):
            order = np.argsort(-(density[:-1] + density[1:]), kind="stable")
            inside = np.zeros(len(masses) + 2, bool)
            inside[1 + order[: np.searchsorted(np.cumsum(masses[order]), level) + 1]] = True
            regions.append(self.grid[np.flatnonzero(np.diff(inside))].reshape(-1, 2))
        return regions

    def sample(self, k: int = 1, seed: int | None = None) -> Floats:
        """(m, k) random draws."""
        rng, k = np.random.default_rng(seed), checks.count("k", k)
        return np.array([self._invert(cdf, rng.random(k)) for cdf in self.cdf])

    def pdf_at(self, y: Data) -> Floats:
        """Each row's density at its own y (m,), or at its own several (m, k)."""
        return self._read(self.pdf, y, beyond=0)

    def cdf_at(self, y: Data) -> Floats:
        """As `pdf_at`, for the CDF."""
        return self._read(self.cdf, y, beyond=1)

    def _read(self, curves: Floats, y: Data, beyond: float) -> Floats:
        places = np.asarray(y, dtype=float)
        places = np.broadcast_to(places, (len(curves), *places.shape[1:]))
        pairs = zip(places, curves, strict=True)
        return np.array([np.interp(at, self.grid, curve, 0, beyond) for at, curve in pairs])

    def _invert(self, cdf: Floats, levels: Floats) -> Floats:
        # The CDF is flat where there is no mass; a level belongs to the first cell that reaches it.
        cell = np.searchsorted(cdf, np.maximum(levels, 1e-300)).clip(1, len(cdf) - 1) - 1
        part = (levels - cdf[cell]) / (cdf[cell + 1] - cdf[cell])
        return np.asarray(self.grid[cell] + part * np.diff(self.grid)[cell])
