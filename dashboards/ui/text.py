"""Numbers and names as the screens write them."""

import math
import unicodedata
from collections.abc import Sequence
from datetime import time, timedelta
from typing import Any

import numpy as np
import pandas as pd

_JOINER = "\N{ZERO WIDTH JOINER}"
_SKIN_TONES = range(0x1F3FB, 0x1F400)
_FLAG_LETTERS = range(0x1F1E6, 0x1F200)
_FLAG_TAGS = range(0xE0020, 0xE0080)


def number(value: float, digits: int = 2) -> str:
    """`digits` significant digits, without an exponent where people would not write one."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    plain = f"{value:,.{max(0, digits - 1 - magnitude)}f}"
    return (plain if -5 < magnitude < 9 else f"{value:.{digits - 1}e}").replace("-", "−")


def cell(value: Any) -> str:
    """A value of any column, in a form that reads back as the same value."""
    if isinstance(value, time):
        return value.isoformat().removesuffix(":00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        lead = f"{minutes // 60:.0f}:{minutes % 60:02.0f}" if minutes >= 60 else f"{minutes:.0f}"
        return "-" * (value.days < 0) + f"{lead}:{seconds:06.3f}".rstrip("0").removesuffix(".")
    if _is_clock(value):
        return str(value)
    if isinstance(value, pd.Timestamp | np.datetime64):
        return str(pd.Timestamp(value)).removesuffix(" 00:00:00")
    return f"{value:.12g}" if isinstance(value, float | np.floating) else str(value)


def _is_clock(value: Any) -> bool:
    """A number of days that knows how it is written."""
    return hasattr(value, "form")


def short_cell(value: Any) -> str:
    """As `cell`, with long decimals cut."""
    if isinstance(value, float | np.floating) and not _is_clock(value) and len(f"{value:.12g}") > 8:
        return number(float(value), 4)
    return cell(value)


def shorten(name: str, width: int) -> str:
    """Without its middle. An emoji, a flag or a letter with its accents stays whole."""
    if len(name) <= width:
        return name
    # A cell can be very long, and only its ends are shown.
    ends = name if len(name) <= 40 * width else name[: 20 * width] + name[-20 * width :]
    parts = _graphemes(ends)
    return ends if len(parts) <= width else "".join([*parts[: width - 4], "…", *parts[-3:]])


def _graphemes(text: str) -> list[str]:
    """Unicode's rules for marks, joiners, skin tones and flags. Python has none built in."""
    parts: list[str] = []
    for char in text:
        last = parts[-1] if parts else ""
        extends = (
            unicodedata.category(char).startswith("M")
            or _JOINER in (char, last[-1:])
            or ord(char) in _SKIN_TONES
            or ord(char) in _FLAG_TAGS
            or (len(last) == 1 and ord(last) in _FLAG_LETTERS and ord(char) in _FLAG_LETTERS)
        )
        if last and extends:
            parts[-1] += char
        else:
            parts.append(char)
    return parts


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
