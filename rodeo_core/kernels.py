"""The kernels on offer, and whether the sums over them are compiled yet."""

from rodeo_core._rodeo.kernels import GAUSSIAN, KERNELS
from rodeo_core._rodeo.local_linear import local_fits
from rodeo_core._rodeo.sums import gaussian_sums, normalised_spreads

__all__ = ["GAUSSIAN", "KERNELS", "is_compiled"]


def is_compiled() -> bool:
    """Whether this process has compiled, or loaded from the cache, the sums of any estimator."""
    loops = gaussian_sums, normalised_spreads, local_fits
    return any(getattr(loop, "signatures", True) for loop in loops)
