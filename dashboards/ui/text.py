"""Numbers and names as the screens write them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd


def number(value: float, digits: int = 2) -> str:
    """`digits` significant digits, without an exponent where people would not write one."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    plain = f"{value:,.{max(0, digits - 1 - magnitude)}f}"
    return (plain if -5 < magnitude < 9 else f"{value:.{digits - 1}e}").replace("-", "−")


def cell(value: Any) -> str:
    """A value of any column, in a form that reads back as the same value."""
    if isinstance(value, pd.Timestamp | np.datetime64):
        return str(pd.Timestamp(value)).removesuffix(" 00:00:00")
    return f"{value:.12g}" if isinstance(value, float | np.floating) else str(value)


def short_cell(value: Any) -> str:
    """As `cell`, with long decimals cut."""
    if isinstance(value, float | np.floating) and len(f"{value:.12g}") > 8:
        return number(float(value), 4)
    return cell(value)


def shorten(name: str, width: int) -> str:
    return name if len(name) <= width else f"{name[: width - 4]}…{name[-3:]}"


def listing(names: Sequence[str], most: int = 3) -> str:
    """ "a", "a and b", "a, b and 4 others"."""
    shown = (
        list(names)
        if len(names) <= most
        else [*names[: most - 1], f"{len(names) - most + 1} others"]
    )
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, round(float(f'{seconds:.2g}')))} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} hours"
