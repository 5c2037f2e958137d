"""The paper's choices of a, h0 and the emergency stop."""

import numpy as np

from rodeo_core._rodeo.kernels import GAUSSIAN, Kernel
from rodeo_core._rodeo.probes import log_power
from rodeo_core._rodeo.walk import Rules

NARROWEST = 1e-12  # where float32 gives out; the emergency stop nearly always comes first


def default_a(d: int) -> float:
    return -1.0 if d == 1 else float(np.log(d - 1))


def default_h0(n: int, d: int, a: float, kernel: Kernel = GAUSSIAN, walk: str = "revdir") -> float:
    if walk == "direct":
        return 1.0
    if walk == "reverse":  # the narrowest cube that Algorithm 1's emergency stop allows
        return float((np.log(n) / n) ** (1 / d))
    rate = (log_power(n, a) / n) ** (1 / (d * (2 * kernel.order + 1)))
    return float(np.clip(kernel.threshold_constant(d) ** (2 / d) * rate, NARROWEST, 1.0))


def default_min_volume(n: int, a: float, walk: str = "revdir") -> float:
    return log_power(n, 1 if walk == "direct" else 1 + a) / n


def paper_rules(d: int, h0: float, beta: float, min_volume: float, walk: str = "revdir") -> Rules:
    ones = np.ones(d)
    return Rules(
        h0 * ones, beta, ones, NARROWEST * ones, shared_cap=True, min_volume=min_volume, walk=walk
    )
