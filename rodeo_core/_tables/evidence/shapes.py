"""The functions of one column along which its effect is looked for, the plainest first."""

import calendar
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core._tables.features import Feature
from rodeo_core.columns import GAP, Column, filled

MOST_LEVELS = 32
_FEWEST_OF_A_LEVEL = 3
_YEAR = 365.2425


class Cycle(NamedTuple):
    """A date's return through the year, the week or the day."""

    name: str
    shapes: Callable[[Floats], Floats]  # of days since 1970
    days: Floats  # one for each of the `labels`
    labels: list[str]

    def seen_among(self, days: Floats) -> tuple[Floats, list[str]]:
        """The shapes and the label of each month, weekday or hour that these days have."""
        shapes = self.shapes(days)
        nearest = (shapes @ self.shapes(self.days).T).argmax(axis=1)
        seen = np.unique(nearest)
        means = [shapes[nearest == k].mean(axis=0) for k in seen]
        return np.array(means), [self.labels[k] for k in seen]


def _waves(period: float, count: int) -> Callable[[Floats], Floats]:
    def shapes(days: Floats) -> Floats:
        angles = np.outer(days, 2 * np.pi * np.arange(1, count + 1) / period)
        return np.hstack([np.sin(angles), np.cos(angles)])

    return shapes


# By the aspect that the trend's features have if the table repeats the cycle.
_CYCLES = {
    "year sine": Cycle(
        "year", _waves(_YEAR, 3), _YEAR / 12 * np.arange(12) + 13, list(calendar.month_name)[1:]
    ),
    "weekday": Cycle(
        "week",
        lambda days: _waves(7, 3)(np.floor(days + 1e-6)),
        np.arange(4.0, 11),
        list(calendar.day_name),
    ),
    "hour": Cycle("day", _waves(1, 3), np.arange(24) / 24, [f"{h:02}:00" for h in range(24)]),
}


class Shapes:
    """A category's levels; or a number's line and curves, its gaps, and a date's cycles."""

    def __init__(
        self, column: Column, features: list[Feature], values: Floats, as_levels: bool = False
    ) -> None:
        self._column, self.is_category = column, as_levels or column.kind == "category"
        distinct, counts = np.unique(values[values != GAP], return_counts=True)
        self.count = len(distinct)
        self.cycles = [_CYCLES[f.aspect] for f in features if f.aspect in _CYCLES and not as_levels]
        self._has_gaps = bool((values == GAP).any())
        if self.is_category:
            common = np.clip((counts >= _FEWEST_OF_A_LEVEL).sum(), 2, MOST_LEVELS)
            self.levels = distinct[np.argsort(-counts, kind="stable")[:common]]
        else:
            self._feature = next(f for f in features if f.aspect == "value")

    def curves(self, values: Floats, degree: int) -> Floats:
        """(m, up to `degree`). Of a category: each level but the commonest, then the rare ones."""
        if self.is_category:
            matches = values[:, None] == self.levels
            rare = [~matches.any(axis=1)] * (self.count > len(self.levels))
            return np.column_stack([matches[:, 1:], *rare] if self.count > 1 else [matches]) + 0.0
        nodes, places, values = self._feature.nodes, self._feature.places, filled(values)
        u = np.interp(values, nodes, 2 * (places - places[0]) / (np.ptp(places) or 1) - 1)
        shapes = np.polynomial.legendre.legvander(u, max(1, min(degree, self.count - 1)))[:, 1:]
        if self._column.form == "time" and np.ptp(self._column.numbers(nodes[[1, -2]])) > 0.75:
            # Round the clock, the bends are waves, which meet at midnight.
            bends = shapes.shape[1] - 1
            waves = _waves(1, bends)(self._column.numbers(values))
            shapes[:, 1:] = waves[:, np.arange(2 * bends).reshape(2, -1).T.ravel()[:bends]]
        shapes[:, 0] = values.clip(*nodes[[1, -2]])
        return shapes

    def others(self, values: Floats) -> Floats:
        """The cycles in turn, and then the gaps."""
        days = self._column.numbers(filled(values)) if self.cycles else values
        gaps = [(values == GAP)[:, None]] * self._has_gaps
        return np.hstack(
            [np.empty((len(values), 0)), *(c.shapes(days) for c in self.cycles), *gaps]
        )

    def __call__(self, values: Floats, degree: int) -> Floats:
        return np.hstack([self.curves(values, degree), self.others(values)])
