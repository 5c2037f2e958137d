"""Figures in the sentences that the library, the app, the report and the command all use."""

import math

import numpy as np

from rodeo_core._tables.evidence.leftovers import Leftovers
from rodeo_core._tables.evidence.partialling import Interval
from rodeo_core.columns import Column


def with_range(table: Leftovers, change: Interval, signs: bool = False) -> str:
    """A change in y, in y's own units and with no more digits than its interval supports."""
    column, factor = table.centred.sample.columns[-1], 1.0
    unit = " days" * (column.kind == "date")
    if table.family.mean_is_probability:
        factor = 100 / float(np.ptp(column.numbers(table.y)))
        column, unit = Column(column.name), " percentage points"
    margin = factor * (change.high - change.low) / 2
    value, low, high = (
        column.write_change(factor * number, margin).removeprefix("" if signs else "+")
        for number in change
    )
    return f"{value}{unit} ({low} to {high})"


def at_most(share: float) -> str:
    """Rounded up, so that it stays true."""
    percent = min(100 * share, 100)
    return f"{max(math.ceil(10 * percent), 1) / 10:g}%" if percent < 3 else f"{math.ceil(percent)}%"
