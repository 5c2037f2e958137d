"""What the pooled model sees of the predictors: their values, their gaps, and a date's cycles."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats
from rodeo_core.columns import GAP, LEVEL_SPACING, Column, filled, resolution

_NODES = 64
_YEAR = 365.2425

# Of days since 1970. The names are part of the stored format.
_CYCLES: dict[str, Callable[[Floats], Floats]] = {
    "year sine": lambda days: np.sin(2 * np.pi * days / _YEAR),
    "year cosine": lambda days: np.cos(2 * np.pi * days / _YEAR),
    "weekday": lambda days: LEVEL_SPACING * (np.floor(days + 1e-6) % 7),
    "day sine": lambda days: np.sin(2 * np.pi * days).round(4),
    "day cosine": lambda days: np.cos(2 * np.pi * days).round(4),
    "hour": lambda days: LEVEL_SPACING * (np.floor(24 * days + 1e-4) % 24),
}
_LEVELS = {"weekday": 7, "hour": 24}


class Feature(NamedTuple):
    """A function of a feature is a table of its values at `nodes`, joined by straight lines."""

    owner: int  # the predictor that it comes from
    aspect: str  # "value", "gap", or one of the cycles
    is_category: bool
    nodes: Floats  # a category's first node is the level never seen
    places: Floats  # of the nodes for a kernel: halfway to their ranks, so that no value is wild

    def of(self, values: Floats, column: Column) -> Floats:
        """From its owner's scaled values."""
        if self.aspect == "gap":
            return LEVEL_SPACING * (values == GAP)
        values = filled(values)
        return values if self.aspect == "value" else _CYCLES[self.aspect](column.numbers(values))

    def at(self, values: Floats, table: Floats) -> Floats:
        if self.is_category:
            return table[np.rint(values / LEVEL_SPACING).astype(np.int64) + 1]
        return np.interp(values, self.nodes, table)


def features_of(sample: Sample) -> list[Feature]:
    return [
        feature
        for j in sample.column_order
        for feature in _of_column(j, sample.columns[j], sample.rows[:, j])
    ]


def expand(features: list[Feature], columns: tuple[Column, ...], x: Floats) -> Floats:
    """(m, features) at scaled x."""
    expanded = np.empty((len(x), len(features)), order="F")
    for k, feature in enumerate(features):
        expanded[:, k] = feature.of(x[:, feature.owner], columns[feature.owner])
    return expanded


def _of_column(j: int, column: Column, values: Floats) -> Iterator[Feature]:
    if column.kind == "category":
        yield _category(j, "value", len(column.levels))
        return
    if column.gaps:
        yield _category(j, "gap", 2)
        values = filled(values)
    yield _number(j, "value", values)
    if column.form == "time":  # 23:59 lies beside 00:01
        for aspect in ("day sine", "day cosine"):
            yield _number(j, aspect, _CYCLES[aspect](column.numbers(values)))
    if column.kind == "date":
        days = column.numbers(values)
        for aspect in _cycles_within(days):
            if aspect in _LEVELS:
                yield _category(j, aspect, _LEVELS[aspect])
            else:
                yield _number(j, aspect, _CYCLES[aspect](days))


def _cycles_within(days: Floats) -> list[str]:
    """Those that the dates repeat, and are fine enough to show."""
    span, gap = np.ptp(days), resolution(np.sort(days))
    cycles = ["year sine", "year cosine"] * bool(span > 1.1 * _YEAR and gap < _YEAR / 3)
    cycles += ["weekday"] * bool(span > 21 and gap < 6)
    hours = np.unique(_CYCLES["hour"](days))
    return cycles + ["day sine", "day cosine", "hour"] * bool(span > 3 and len(hours) > 2)


def _category(owner: int, aspect: str, levels: int) -> Feature:
    nodes = LEVEL_SPACING * np.arange(-1, levels, dtype=float)
    return Feature(owner, aspect, True, nodes, nodes)


def _number(owner: int, aspect: str, values: Floats) -> Feature:
    ordered = np.sort(values)
    low, high = np.quantile(ordered, [0.01, 0.99], method="nearest")
    reach = high - low or np.inf  # beyond this, a value counts as no further out
    low, high = max(ordered[0], low - reach), min(ordered[-1], high + reach)
    nodes = np.unique(ordered.clip(low, high))
    if len(nodes) > _NODES:
        by_rank = np.quantile(ordered, np.linspace(0, 1, _NODES // 2)).clip(low, high)
        nodes = np.union1d(by_rank, np.linspace(low, high, _NODES // 2))
    ranks = np.searchsorted(ordered, nodes) + np.searchsorted(ordered, nodes, "right")
    places = ranks / (2 * len(ordered)) + (nodes - low) / (high - low or 1)
    places /= max(np.interp(ordered, nodes, places).std(), 0.4 * np.ptp(places) / len(nodes), 1e-9)
    # A straight effect carries on for a while beyond the data.
    margin = (high - low) / 2 or 1.0
    nodes = np.concatenate([[low - margin], nodes, [high + margin]])
    return Feature(owner, aspect, False, nodes, np.pad(places - places.mean(), 1, mode="edge"))
