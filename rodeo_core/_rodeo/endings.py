"""How a column's walk ended, in one of four ways."""

import numpy as np

from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.walk import Rules, Stop
from rodeo_core.trace import ENDINGS, relative

NARROWED, RESISTED, IGNORED, CUT_SHORT = range(len(ENDINGS))
_ABOUT_AS_FAR = 2  # steps short of its own cap, for a column that a shared cap halted


def endings_of(levels: Ints, stops: Ints, rules: Rules, reference: Floats) -> Ints:
    """Positions in `ENDINGS`, in the shape of `levels`. `reference` is the automatic h0."""
    side = np.sign(relative(rules.bandwidths(levels), reference) - 1)
    at_cap = relative(rules.bandwidths(levels - _ABOUT_AS_FAR), rules.cap) > 1
    # A Direct walk starts wide, and leaves a quiet column there.
    left_quiet = (stops == Stop.ONE_WAY) & (rules.walk == "direct")
    asked_for_wider = (stops == Stop.CAP) | left_quiet
    is_wide = np.where(left_quiet, side > 0, at_cap)
    return np.select(
        [asked_for_wider & is_wide & (side >= 0), asked_for_wider, side < 0, stops == Stop.TEST],
        [IGNORED, CUT_SHORT, NARROWED, RESISTED],
        CUT_SHORT,
    )


def named(endings: Ints) -> np.ndarray:
    return np.array(ENDINGS)[endings]
