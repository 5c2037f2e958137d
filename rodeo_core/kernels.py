"""The kernels on offer, and whether the sums over them are compiled yet."""

from rodeo_core._rodeo.kernels import GAUSSIAN, KERNELS
from rodeo_core._rodeo.sums import is_compiled

__all__ = ["GAUSSIAN", "KERNELS", "is_compiled"]
