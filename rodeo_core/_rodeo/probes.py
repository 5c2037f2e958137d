"""The two density estimators' formulas: estimate, Z and λ from the compiled sums."""

from dataclasses import dataclass

import numpy as np

from rodeo_core._base.cluster import Resident
from rodeo_core._base.types import Floats, Ints, Mask, Singles
from rodeo_core._rodeo import sums
from rodeo_core._rodeo.kernels import GAUSSIAN, Kernel
from rodeo_core._rodeo.walk import Probe

# Z/estimate carries float32 rounding of this size. It must never pass for evidence.
_ROUNDING = 1e-6


def log_power(n: int, exponent: float) -> float:
    """(log n)^exponent, kept finite for any real exponent."""
    return float(np.exp(np.clip(exponent * np.log(np.log(n)), -200, 200)))


def singles(points: Floats) -> Singles:
    return np.ascontiguousarray(points, np.float32)


@dataclass(frozen=True)
class TileProber(Resident):
    tiles: sums.Tiles
    n: int
    a: float

    @property
    def size(self) -> int:
        return self.tiles.values.size


@dataclass(frozen=True)
class PaperProber(TileProber):
    """A product kernel over every column, each row weighted by 1/f_X."""

    kernel: Kernel = GAUSSIAN

    def __call__(self, points: Floats, h: Floats, left_out: Ints, wanted: Mask) -> Probe:
        values, cost, top_weight, places = self.tiles
        problem = values, cost, singles(points), h, places[left_out], wanted
        if self.kernel.code == sums.GAUSSIAN:
            totals = sums.gaussian_sums(*problem)
        else:
            totals = sums.polynomial_sums(self.kernel.code, *problem)
        return self.from_sums(*totals, h, self.n - (left_out >= 0), top_weight)

    def from_sums(
        self, mass: Floats, squares: Floats, slopes: Floats, h: Floats, n: Ints, weight: float
    ) -> Probe:
        d = h.shape[1]
        log_volume = np.log(h).sum(axis=1)
        factor = weight / n * _safe_exp(d * np.log(self.kernel.peak) - log_volume)
        level = self.kernel.threshold_constant(d) * np.sqrt(log_power(self.n, self.a) / self.n)
        return Probe(
            estimate=factor * mass,
            error=factor * np.sqrt(np.maximum(squares - mass**2 / n, 0)),
            rows=np.divide(mass**2, squares, out=np.zeros_like(mass), where=squares > 0),
            z=-factor[:, None] * slopes / h,
            threshold=level * _safe_exp(-log_volume / 2)[:, None] / h,
        )


def _safe_exp(exponent: Floats) -> Floats:
    return np.exp(np.minimum(exponent, 500))


@dataclass(frozen=True)
class StudentizedProber(TileProber):
    """Self-normalised x weights, and a threshold in units of Z's own standard error."""

    d1: int
    distance_caps: Singles

    def __call__(self, points: Floats, h: Floats, left_out: Ints, wanted: Mask) -> Probe:
        values, cost, _, places = self.tiles
        d1 = self.d1
        problem = values, cost, self.distance_caps, d1, singles(points), h, places[left_out]
        shifts, totals, means = sums.normalised_means(*problem)
        slopes, squares, contrast, concentration = sums.normalised_spreads(
            *problem, wanted, shifts, totals, means
        )
        slopes[:, d1:] = (means - h**2)[:, d1:]
        ratio = np.exp2(shifts[:, 0] - shifts[:, 1]) * totals[:, 1] / totals[:, 0]
        estimate = ratio * (GAUSSIAN.peak / h[:, d1:]).prod(axis=1)
        factor = estimate[:, None] / h**3
        z_error = factor * np.maximum(np.sqrt(squares), _ROUNDING * means)
        return Probe(
            estimate=estimate,
            error=estimate * np.sqrt(contrast),
            rows=np.where(estimate > 0, 1 / np.maximum(concentration, 1 / self.n), 0.0),
            z=factor * slopes,
            threshold=log_power(self.n, self.a / 2) * z_error,
        )
