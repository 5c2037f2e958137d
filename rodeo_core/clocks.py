"""Times of day and durations, which count in days, and how they are written."""

import math
import re
from typing import Literal, Self

import numpy as np
import pandas as pd
import pyarrow as pa

Form = Literal["", "time", "duration"]

DAY_SECONDS = 86_400
TIME = pd.ArrowDtype(pa.time64("us"))
CLOCK = (
    "(?P<sign>[-−]?)(?:(?P<days>[0-9]{1,5}) days?,? [+]?)?"
    "(?P<first>[0-9]{1,4}):(?P<second>[0-5][0-9])(?::(?P<third>[0-5][0-9]))?"
    "(?P<fraction>[.,][0-9]+)?"
    "[ \u00a0\u202f]?(?P<half>[AaPp][.]?[Mm][.]?)?"
)
_CLOCK = re.compile(CLOCK)


class Clock(float):
    """A number of days that prints as a time of day or a duration.

    Parameters
    ----------
    days : float
        The value, as results give it for such a column.
    form : {"duration", "time"}, default="duration"
        Whether `str` writes it as a duration or as a time of day.

    Examples
    --------
    >>> from rodeo_core.clocks import Clock
    >>> str(Clock(0.09)), str(Clock(0.75, "time"))
    ('2:09:36', '18:00')
    """

    form: Form

    def __new__(cls, days: float, form: Form = "duration") -> Self:
        value = super().__new__(cls, days)
        value.form = form
        return value

    def __str__(self) -> str:
        """What was typed keeps its digits, and what was computed is rounded."""
        seconds = abs(self) * DAY_SECONDS
        if not math.isfinite(seconds):
            return str(float(self))
        if abs(seconds - round(seconds, 3)) > 1e-9 + 1e-11 * seconds:
            step = 60 if self.form == "time" else 1 if seconds >= 60 else 0.01
            seconds = step * round(seconds / step)
        minutes, thousandths = divmod(round(1000 * seconds), 60_000)
        hours, minutes = divmod(minutes, 60)
        rest = f":{thousandths / 1000:06.3f}".rstrip("0").removesuffix(".")
        sign = "-" * (self < 0 < seconds)
        if self.form == "time":
            return f"{sign}{hours:02}:{minutes:02}{rest * bool(thousandths)}"
        return sign + (f"{hours}:{minutes:02}{rest}" if hours else f"{minutes}{rest}")


def worn(days: float, form: Form) -> float:
    """The number, so that it prints in its column's form."""
    return Clock(days, form) if form else days


def parse_clock(text: str, form: Form) -> float:
    """In days, or NaN. Two parts are hours and minutes of a day, or else minutes and seconds."""
    if not (found := _CLOCK.fullmatch(text.strip())):
        return math.nan
    parts = [int(part) for part in found.group("first", "second", "third") if part]
    hours, minutes, seconds = [*parts, 0][:3] if form == "time" else [0, *parts][-3:]
    if half := found["half"]:
        if hours > 12 or form != "time":
            return math.nan
        hours = hours % 12 + 12 * (half[0] in "Pp")
    days = DAY_SECONDS * int(found["days"] or 0)
    rest = 3600 * hours + 60 * minutes + seconds
    total = days + rest + float((found["fraction"] or "0").replace(",", "."))
    if form == "time" and (found["sign"] or total > DAY_SECONDS):
        return math.nan
    if found["sign"]:  # Python and pandas sign the days alone: -1 day, 23:55:00 is -5 minutes.
        total = total - 2 * days if days else -total
    return total / DAY_SECONDS


def form_of(series: pd.Series) -> Form:
    """By its type. A frame of plain days can name its forms in `attrs["forms"]`."""
    if series.dtype.kind in "iufbM":
        return series.attrs.get("forms", {}).get(series.name, "")
    if series.dtype == TIME:
        return "time"
    forms: dict[str, Form] = {"time": "time", "timedelta": "duration", "timedelta64": "duration"}
    inferred = pd.api.types.infer_dtype(series, skipna=True)
    if inferred == "mixed":  # `skipna` does not skip NaT among times
        inferred = pd.api.types.infer_dtype(series.dropna())
    return forms.get(inferred, "")


def days_of(series: pd.Series) -> np.ndarray:
    """Of a column that has a form."""
    if series.dtype.kind in "iuf":
        return series.to_numpy(float, na_value=np.nan)
    if form_of(series) == "duration":
        return np.asarray(pd.to_timedelta(series) / pd.Timedelta(days=1), float)
    micros = pa.array(series, pa.time64("us"), from_pandas=True).cast(pa.int64())
    return np.asarray(micros.to_numpy(zero_copy_only=False) / (1e6 * DAY_SECONDS))
