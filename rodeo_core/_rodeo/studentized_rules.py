"""The tuning of the walks whose λ is a multiple of Z's own standard error."""

from collections.abc import Mapping

from rodeo_core._base import checks
from rodeo_core._rodeo.walk import WALKS


def checked_tuning(
    a: float | None, beta: float, h0: float | None, walk: str, starts: Mapping[str, float]
) -> tuple[float, float, float, str]:
    """With the automatic a and h0 filled in. `starts` holds each walk's automatic h0."""
    a = 1.0 if a is None else checks.number("a", a)
    walk = checks.choice("walk", walk, WALKS)
    h0 = starts[walk] if h0 is None else checks.number("h0", h0, 1e-4, 1e4)
    return a, checks.number("beta", beta, 0, 1), h0, walk
