"""The two examples with which the regression Rodeo is usually shown, each with 750 rows."""

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core.examples._base import NormalResponse


class _OnTheUnitCube(NormalResponse):
    min_d1 = 2

    @property
    def point(self) -> Floats:
        x = np.full(self.d1, 0.5)
        return np.append(x, self.mean(x))

    def _sample_x(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.random((n, self.d1))

    def _marginal_pdf(self, x: Floats) -> Floats:
        return np.asarray((np.abs(x - 0.5) <= 0.5).all(axis=1), dtype=float)

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        return super()._pdf(x, y) * self._marginal_pdf(x)


class Product(_OnTheUnitCube):
    name = "product"
    title = "A mean: two of ten columns"
    summary = "y = 5·x1²·x2² plus noise of deviation 0.5. The x's are uniform between 0 and 1."
    _USUAL_D1 = 10

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, float]:
        return 5 * (x[:, 0] * x[:, 1]) ** 2, 0.5


class Wave(_OnTheUnitCube):
    name = "wave"
    title = "A mean: two of twenty columns"
    summary = (
        "y = 2(x1 + 1)³ + 2 sin(10·x2) plus noise of deviation 1. "
        "The x's are uniform between 0 and 1."
    )
    _USUAL_D1 = 20

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, float]:
        return 2 * (x[:, 0] + 1) ** 3 + 2 * np.sin(10 * x[:, 1]), 1.0
