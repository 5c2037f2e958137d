"""Figures in the sentences that the library, the app, the report and the command all use."""

import math

from rodeo_core._tables.evidence.partialling import Interval


def with_range(found: Interval, signs: bool = False) -> str:
    """With no more digits than its interval supports."""
    digits = 1 - math.floor(math.log10(max((found.high - found.low) / 2, 1e-9)))
    value, low, high = (
        f"{round(number, digits) + 0.0:{'+' * signs},.{max(digits, 0)}f}".replace("-", "−")
        for number in found
    )
    return f"{value} ({low} to {high})"


def at_most(share: float) -> str:
    """Rounded up, so that it stays true."""
    percent = min(100 * share, 100)
    return f"{max(math.ceil(10 * percent), 1) / 10:g}%" if percent < 3 else f"{math.ceil(percent)}%"
