"""The mean of y and its local slopes, in the user's own words and units."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import norm

from dashboards.session.fits import Fit
from dashboards.ui.arrays import Floats
from dashboards.ui.plotting import round_ticks
from dashboards.ui.text import number
from dashboards.views.axis import Axis, Marks
from rodeo_core.columns import Column
from rodeo_core.trace import Trace

# A name's last part is taken for a unit if it is in brackets, or is one that means little else.
_UNIT = re.compile(r"\(([^()]{1,8})\)$|\[([^][]{1,8})\]$|[_ ](g|kg|mg|mm|cm|km|ml|ms|kW|kWh)$")
_DOUBT = 0.05  # the chance that any of a walk's ranges misses its slope


@dataclass(frozen=True)
class Mean:
    """How one fit's mean is spoken of. Its values are numbers: days, for a date or a clock."""

    column: Column
    is_chance: bool  # y is a yes or a no, so its mean is a probability
    spread: float  # of y, which decides how many digits are worth writing

    @classmethod
    def of(cls, fit: Fit) -> "Mean":
        def measure() -> Mean:
            column = fit.estimator.columns_[-1]
            y = numbers_of(column, fit.dataset.Y.iloc[:, 0])
            return cls(column, bool(np.isin(y, (0, 1)).all()), float(y.std()) or 1.0)

        return fit.dataset.results.once("words of the mean", (), measure)

    @property
    def subject(self) -> str:
        if self.is_chance:
            return f"probability of {self.column.name} = {self.column.write_number(1)}"
        return f"mean of {self.column.name}"

    def write(self, value: float, error: float = math.inf) -> str:
        """To about a hundredth of y's spread or, if it is finer, the first digit of `error`."""
        if self.is_chance:
            return f"{min(max(value, 0), 1):.0%}"
        if self.column.unit_name:
            ticks = next((k for k in (1, 1440, 86_400) if self.spread * k > 30), 8_640_000)
            return self.column.write_number(round(value * ticks) / ticks)
        decimals = 1 - math.floor(
            math.log10(np.fmin(self.spread / 3, max(10 * error, self.spread / 1e3)))
        )
        text = f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}".replace("-", "−")
        found = _UNIT.search(str(self.column.name))
        return f"{text} {found[found.lastindex or 0]}" if found else text

    def write_change(self, change: float, margin: float) -> str:
        """For a probability, in percentage points."""
        if self.is_chance:
            return Column("").write_change(100 * change, 100 * margin)
        return self.column.write_change(change, margin)


class Slope(NamedTuple):
    """How fast the mean rises along one column at w."""

    text: str
    range: str
    meaning: str
    straight: bool  # the column ended wide, although the range leaves out 0

    def __str__(self) -> str:
        why = " No bend is seen, so it needs no narrowing." * self.straight
        return f"Its slope is {self.text} ({self.range}).{why}"


def estimate_text(fit: Fit, value: float, error: float = math.inf) -> str:
    """A value of what the fit estimates. A density goes without its unit."""
    return Mean.of(fit).write(value, error) if fit.method.of_mean else number(value, 3)


def slopes(fit: Fit, trace: Trace) -> list[Slope | None]:
    """Per walked column. None for a category or a gap, and for every column of a density."""
    if trace.slope is None or trace.slope_error is None:
        return [None] * len(trace.columns)
    mean, margins = Mean.of(fit), norm.isf(_DOUBT / 2 / len(trace.columns)) * trace.slope_error
    each = zip(fit.columns, trace.slope.tolist(), margins.tolist(), trace.endings, strict=True)
    return [
        _slope(mean, column, slope, margin, ending) if math.isfinite(slope + margin) else None
        for column, slope, margin, ending in each
    ]


def straight_effects(fit: Fit, trace: Trace) -> list[bool]:
    """Per walked column, `Slope.straight`."""
    return [bool(slope and slope.straight) for slope in slopes(fit, trace)]


def height_ticks(mean: Mean, low: float, high: float) -> Marks:
    """For an axis of the mean's own numbers."""
    if mean.is_chance:
        return [(tick, f"{100 * tick:g}%") for tick in round_ticks(min(high, 1), max(low, 0), 4)]
    if mean.column.kind == "date":
        return [(day, mean.write(day)) for day in np.linspace(low, high, 7)[1::2].tolist()]
    return Axis(mean.column, low, high).labelled_values()


def numbers_of(column: Column, values: pd.Series) -> Floats:
    """Values of y on the scale of its mean."""
    return column.numbers(column.encode(values)).round(12)


def _slope(mean: Mean, along: Column, slope: float, margin: float, ending: str) -> Slope:
    per = "hour" if along.form else "day" if along.unit_name else ""
    if along.form:
        slope, margin = slope / 24, margin / 24
    value, low, high = (mean.write_change(slope + side * margin, margin) for side in (0, -1, 1))
    unit = " points" if mean.is_chance else " days" * (mean.column.kind == "date")
    return Slope(
        f"{value}{unit}{f' per {per}' * bool(per)}",
        f"{low} to {high}",
        f"On the line fitted across the window around w, the {mean.subject} changes by "
        f"{value}{unit} per {per or 'unit'} of {along.name}. "
        f"The ranges allow for noise, at {1 - _DOUBT:.0%} for all columns at once, not for blur.",
        ending == "ignored" and abs(slope) > margin,
    )
