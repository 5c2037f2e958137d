"""The kernels of the paper's estimator, with the constants its threshold needs."""

from dataclasses import dataclass
from math import pi, sqrt

from . import _sums


@dataclass(frozen=True)
class Kernel:
    code: int
    order: int
    peak: float  # K(0)
    norm: float  # ‖K‖₂
    j_norm: float  # ‖J‖₂, with J(t) = K(t) + t K′(t)

    def threshold_constant(self, d: int) -> float:
        return 4 * self.j_norm * self.norm ** (d - 1)


GAUSSIAN = Kernel(
    _sums.GAUSSIAN, 2, 1 / sqrt(2 * pi), sqrt(1 / (2 * sqrt(pi))), sqrt(3 / (8 * sqrt(pi)))
)
