"""Test statistics as normal scores, which stay finite however strong the evidence."""

import numpy as np
from scipy import special

from rodeo_core._base.types import Floats


def normal_score(t: float, freedom: float) -> float:
    """The normal score with the same tail as Student's t."""
    tail = special.stdtr(freedom, -abs(t))
    z = -special.ndtri(tail) if tail > 1e-300 else np.sqrt(freedom * np.log1p(t * t / freedom))
    return float(np.copysign(z, t))


def without_skew(z: float, skew: float) -> float:
    """Wilson and Hilferty's correction, on the side of the long tail only."""
    if z * skew <= 1e-6:
        return z
    corrected = 6 / skew * (np.cbrt(1 + skew * z / 2) - 1) + skew / 6
    return float(np.copysign(min(abs(corrected), abs(z)), z))


def jointly(z: Floats) -> float:
    """The one-sided score of the χ² test that independent scores of either sign are all noise."""
    count, squares = len(z), float(z @ z)
    if not count:
        return 0.0
    tail = special.chdtrc(count, squares)
    return (
        float(-special.ndtri(tail) if tail > 1e-300 else (squares - count) ** 0.5)
        if squares
        else 0.0
    )


def discounted(z: float, share: float) -> float:
    """The score of a test that may spend only this share of the false alarms (Bonferroni)."""
    return float(-special.ndtri_exp(min(special.log_ndtr(-z) - np.log(share), np.log(0.5)))) + 0.0


def size_limits(squares: float, spreads: Floats) -> tuple[float, float, float]:
    """The least, likeliest and greatest root of a sum of squares, less the noise in it.

    `spreads` are the variances of its independent terms. The limits are a noncentral χ²'s.
    """
    total = spreads.sum() + 1e-300
    scale = (spreads / total) @ spreads + 1e-300
    freedom, seen = max(total / scale, 1.0), squares / scale
    if seen > 1e4:
        low, high = (seen**0.5 - 1.96) ** 2 - freedom, (seen**0.5 + 1.96) ** 2 - freedom
    else:
        low = special.chndtrinc(seen, freedom, 0.975) * (special.chdtr(freedom, seen) > 0.975)
        # A sum that is small by luck must not make the limit small.
        high = special.chndtrinc(max(seen, special.chdtri(freedom, 0.5)), freedom, 0.04)
    low, middle, high = np.sqrt(scale * np.fmax([low, seen - freedom, high], 0))
    return float(low), float(middle), float(high)
