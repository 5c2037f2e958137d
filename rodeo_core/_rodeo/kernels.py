"""The kernels of the paper's estimator, with the constants its threshold needs."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core._rodeo import sums


@dataclass(frozen=True)
class Kernel:
    code: int
    order: int
    peak: float  # K(0)
    norm: float  # ‖K‖₂
    j_norm: float  # ‖J‖₂, with J(t) = K(t) + t K′(t)

    def threshold_constant(self, d: int) -> float:
        return 4 * self.j_norm * self.norm ** (d - 1)

    @property
    def gaussian_width(self) -> float:
        """The bandwidth at which a Gaussian kernel averages as many rows as this one does at 1."""
        return (GAUSSIAN.norm / self.norm) ** 2

    def profile(self, t: Floats) -> Floats:
        """K(t)/K(0)."""
        match self.code:
            case sums.GAUSSIAN:
                return np.exp(-0.5 * t**2)
            case sums.BIWEIGHT:
                return np.maximum(1 - t**2, 0) ** 2
            case sums.FOURTH_ORDER:
                return np.exp(-0.5 * t**2) * (1 - t**2 / 3)
        raise ValueError(f"There is no kernel with the code {self.code!r}.")


_PHI_0, _ROOT_PI = 1 / sqrt(2 * pi), sqrt(pi)
GAUSSIAN = Kernel(sums.GAUSSIAN, 2, _PHI_0, sqrt(1 / (2 * _ROOT_PI)), sqrt(3 / (8 * _ROOT_PI)))
KERNELS = {
    "gaussian": GAUSSIAN,
    # (15/16)(1 − t²)² on [−1, 1]
    "biweight": Kernel(sums.BIWEIGHT, 2, 15 / 16, sqrt(5 / 7), sqrt(5 / 7)),
    # (3 − t²)φ(t)/2
    "gaussian4": Kernel(
        sums.FOURTH_ORDER,
        4,
        1.5 * _PHI_0,
        sqrt(27 / (32 * _ROOT_PI)),
        sqrt(105 / (128 * _ROOT_PI)),
    ),
}
