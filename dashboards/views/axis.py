"""A column's values as fractions of an axis, with ticks and the places where a line can rest."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dashboards.ui.arrays import Floats
from dashboards.ui.plotting import log_ticks, round_ticks
from dashboards.views.column_axes import DAY_MS, clock_ticks, positions
from rodeo_core.clocks import Clock
from rodeo_core.columns import Column

Marks = list[tuple[float, str]]
FEW_VALUES = 21  # a column with no more than these is moved from one to the next
MOST_OPTIONS = 500  # more levels than this are typed, not picked
_STOPS = 120


@dataclass(frozen=True)
class Axis:
    column: Column
    low: float
    high: float
    levels: tuple[str, ...] = ()

    @classmethod
    def over(cls, column: Column, grid: Any) -> "Axis":
        if column.kind == "category":
            return cls(column, -0.5, len(grid) - 0.5, tuple(map(str, grid)))
        if column.has_classes:
            return cls(column, -0.5, len(column.levels) - 0.5)
        low, high = positions(column, grid)[[0, -1]]
        return cls(column, low, high if high > low else low + 1)

    def fractions(self, values: Any, margin: float = 0.03) -> Floats:
        return self._of(positions(self.column, values, self.levels), margin)

    def _of(self, places: Any, margin: float = 0.03) -> Floats:
        places = np.array([self.low, self.high, *places], dtype=float)
        if self.column.log:
            places = np.log(np.maximum(places, 1e-300))
        margin *= not self.levels
        shares = (places[2:] - places[0]) / (places[1] - places[0])
        return np.asarray((margin + (1 - 2 * margin) * shares).clip(-9, 9).round(4))

    def per_unit(self) -> float:
        """The fraction that one unit on the walk's scale takes. A window spans a whole level."""
        if self.levels:
            return 0.0
        ends = np.array([self.low, self.high]) / (DAY_MS if self.column.kind == "date" else 1)
        return float(np.ptp(self._of([self.low, self.high])) / np.ptp(self.column.scaled(ends)))

    def _marks(self, places: Any, labels: Any) -> Marks:
        return list(zip(self._of(places).tolist(), labels, strict=True))

    def ticks(self, most: int = 4, whole: bool = False) -> Marks:
        if self.levels:
            return self._marks(range(len(self.levels)), map(self.column.write, self.levels))
        if self.column.levels:  # a response with labels
            return self._marks(range(len(self.column.levels)), self.column.labels)
        if self.column.kind == "date":
            days = (self.high - self.low) / DAY_MS
            form = "%Y-%m" if days > 200 else "%Y-%m-%d" if days > 3 else "%d %b %H:%M"
            ends = np.linspace(self.low, self.high, 3 if days > 200 else 2)
            return self._marks(ends, pd.to_datetime(ends, unit="ms").strftime(form))
        marks = self.labelled_values(most, whole)
        return self._marks([value for value, _ in marks], [text for _, text in marks])

    def labelled_values(self, most: int = 4, whole: bool = False) -> Marks:
        """The ticks of a column of numbers, at their values rather than at fractions."""
        if form := self.column.form:
            return [
                (tick, str(Clock(tick, form))) for tick in clock_ticks(self.low, self.high, most)
            ]
        if self.column.log and self.high > 8 * self.low:
            ticks = log_ticks(self.low, self.high)
            ticks = ticks[:: -(-len(ticks) // (most + 1))]
        else:
            ticks = round_ticks(self.high, self.low, most + 1, whole)
        return [(tick, _tick_label(tick)) for tick in ticks]

    def stops(self, grid: Any, values: pd.Series) -> Marks:
        """Each with the text that its field then shows."""
        if self.column.levels:
            return self.ticks()
        if self.column.kind == "date":
            seen = pd.DatetimeIndex(values.dropna())
            if (seen == seen.normalize()).all():  # days without a time
                grid = pd.DatetimeIndex(grid).round("D").unique()
            return self._marks(positions(self.column, grid), map(self.column.write, grid))
        if len(seen := values.dropna().unique()) <= FEW_VALUES:
            stops = sorted(map(float, seen))
        elif self.column.form:
            stops = clock_ticks(self.low, self.high, 2 * _STOPS)
        else:
            whole = bool((seen % 1 == 0).all())
            stops = round_ticks(self.high, self.low, _STOPS, whole)
            if self.column.log and self.high > 3 * self.low:
                spaced = np.geomspace(self.low, self.high, _STOPS)
                stops = sorted({float(round(v) if whole else f"{v:.3g}") for v in spaced})
        return self._marks(stops, map(self.column.write, stops))


def _tick_label(tick: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(tick) >= max(size, 1e4) and tick % (size / 10) == 0:
            return f"{tick / size:g}{suffix}".replace("-", "−")
    return f"{tick:.10g}".replace("-", "−")
