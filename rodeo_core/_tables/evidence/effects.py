"""From a column's leftover regression to a change in the mean of y, with its 95% interval."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from rodeo_core._base.types import Floats, Mask
from rodeo_core._tables.evidence.leftovers import Leftover, Leftovers
from rodeo_core._tables.evidence.partialling import Interval, Others, Slopes
from rodeo_core._tables.evidence.paths import Paths
from rodeo_core._tables.evidence.wording import with_range
from rodeo_core.columns import GAP

_CONFIRMED = 3.0  # the score from which a bend or a cycle is taken for real
_WIGGLE = 0.15  # of the whole change: a smaller turn is not worth a word
_OVERSHOOT = 0.5  # of an interval's margin: less is not worth mending
_DRAWS, _POINTS = 400, 500


class Effect(NamedTuple):
    shape: str
    ends: Floats  # the two values of the column, scaled
    change: Interval  # in y's units
    size: Interval  # in deviations of y, per deviation of the column
    signed: bool  # or else `size` has no direction
    season: str


def effect_of(
    table: Leftovers, j: int, found: Leftover, stands_out: bool, alone: bool = True
) -> Effect:
    """Only the levels of a column that `stands_out` are chosen by their means.

    It is `alone` if `found` holds all other columns fixed.
    """
    shapes, values = table.shapes[j], table.x[:, j]
    design = shapes(values, found.degree)
    scale = Scale(table, found.others, design, found.baseline, found.slopes)
    bends = found.z_bend >= _CONFIRMED
    grid = _levels(table, j, stands_out) if shapes.is_category else _central(table, j)
    at = _padded(shapes.curves(grid, found.degree), 0, design.shape[1])
    means = at @ scale.slopes.weights
    if shapes.is_category:
        shape = "differs"
    else:
        shape = _shape(means) if bends else "rises" if means[-1] >= means[0] else "falls"
    if shape in ("rises", "falls"):
        ends, change = [0, -1], scale.change(at[0], at[-1])
    else:
        ends, change = scale.widest(at)
    if table.family.mean_is_probability and stands_out:
        change = _of_a_probability(table, j, found, grid[ends], at[ends], change, alone)
    signed = shapes.count <= 2 if shapes.is_category else not bends
    size = Interval(found.size[1], found.size[0], found.size[2])
    if signed:  # as a standardised coefficient
        line = shapes.curves(grid[ends], 1)[:, 0]
        per_step = design[:, 0].std() / (abs(line[1] - line[0]) or 1) / table.unit
        size = found.slopes.interval(per_step * (at[ends[1]] - at[ends[0]]))
    seasons = _seasons(table, j, scale, design.shape[1], found.degree) if bends else ""
    return Effect(shape, grid[ends], change, size, signed, seasons)


def _of_a_probability(
    table: Leftovers, j: int, found: Leftover, ends: Floats, at: Floats, line: Interval, alone: bool
) -> Interval:
    """Where classes nearly separate, the regression's `line` carries rows past 0 or 1.

    The trend levels off there, so its own change serves, corrected by a regression of its errors.
    """
    centred, slopes = table.centred, found.slopes
    columns, design = centred.sample.columns, table.shapes[j](table.x[:, j], found.degree)
    unit, limits = columns[-1].scale, (table.y.min(), table.y.max())
    contrast, reach = unit * (at[1] - at[0]), unit * (limits[1] - limits[0])
    free, rest = slopes.interval(contrast), table.y - design @ slopes.weights
    first, last = ((rest - slopes.residuals + end @ slopes.weights).clip(*limits) for end in at)
    possible, margin = unit * (last - first).mean(), free.high - free.value
    if columns[-1].log or abs(free.value - possible) <= _OVERSHOOT * margin:
        return line
    if alone and columns[j].kind != "date":
        first, last = (centred.trend_with({j: float(end)}) for end in ends)
        moves = unit * (last - first)
        errors = Slopes(found.others, design, table.y - centred.trend.out_of_fold)
        value, low, high = moves.mean() + np.array(
            errors.interval(contrast, moves.var() / len(moves))
        )
    else:  # the trend cannot move companions or hold a season, so the range spans both readings
        value = possible
        low, high = min(possible - margin, free.low), max(possible + margin, free.high)
    luck = np.clip(free.value, -reach, reach) - line.value  # of choosing the ends
    return Interval(*np.clip([value - luck, low - luck, high], -reach, reach).tolist())


class Scale:
    """Turns a contrast on the trend's scale into a change in the mean of y, in its own units."""

    def __init__(
        self,
        table: Leftovers,
        others: Others,
        design: Floats,
        baseline: Floats,
        slopes: Slopes,
        rows: Mask | slice = slice(None),
    ) -> None:
        """On a log scale a change depends on the level of y, which is taken from these `rows`."""
        column, self.slopes = table.centred.sample.columns[-1], slopes
        y = column.numbers(table.y)
        self._unit, self._reach = column.scale, float(np.ptp(y))
        self._multiplies = column.log and not column.offset
        if self._multiplies:
            self._design = design[rows]
            self._levels = y[rows] * np.exp(
                -column.scale * (design[rows] @ slopes.weights).clip(-50, 50)
            )
        elif column.log:  # a mean with many zeros is not that of its logarithm
            usual = column.numbers(baseline) + column.offset
            usual *= (y.mean() + column.offset) / usual.mean()
            self.slopes = Slopes(others, design, table.family.winsorized(y - usual))
            self._unit = 1.0

    def change(self, start: Floats, end: Floats) -> Interval:
        if not self._multiplies:
            found = self.slopes.interval(self._unit * (end - start))
        else:  # by the delta method
            unit, levels = self._unit, self._levels
            first, last = np.exp(
                (unit * np.array([start, end]) @ self.slopes.weights).clip(-50, 50)
            )
            change, usual = levels.mean() * (last - first), levels @ self._design / levels.sum()
            gradient = unit * levels.mean() * (last * (end - usual) - first * (start - usual))
            of_level = (last - first) ** 2 * levels.var() / len(levels)
            around = self.slopes.interval(gradient, of_level)
            found = Interval(*(change + limit - around.value for limit in around))
        # No mean can move further than y does, however little the rows say.
        value, low, high = np.clip(found, -self._reach, self._reach).tolist()
        return Interval(value, low, high)

    def widest(self, at: Floats) -> tuple[list[int], Interval]:
        """From the lowest of these places to the highest, less what choosing them adds."""
        means = at @ self.slopes.weights
        ends = [int(means.argmin()), int(len(means) - 1 - means[::-1].argmax())]
        value, low, high = self.change(*at[ends])
        centred = at - at.mean(axis=0)
        share = _selection_bias(
            means - means.mean(), centred @ self.slopes.covariance() @ centred.T
        )
        return ends, Interval(value * (1 - share), low - value * share, high)


def _selection_bias(means: Floats, covariance: Floats) -> float:
    """The share of the range of `means` that is luck, by a parametric bootstrap."""
    if len(means) <= 2 or not np.ptp(means):
        return 0.0
    variances, axes = np.linalg.eigh(covariance)
    noise = np.random.default_rng(0).normal(size=(_DRAWS, len(means)))
    noise = noise @ (axes * np.sqrt(variances.clip(0)) @ axes.T)
    drawn = means * np.sqrt(max(1 - variances.sum() / (means @ means), 0)) + noise
    luck = noise[range(_DRAWS), drawn.argmax(axis=1)] - noise[range(_DRAWS), drawn.argmin(axis=1)]
    return float(np.clip(luck.mean() / np.ptp(means), 0, 1))


def _central(table: Leftovers, j: int) -> Floats:
    grid = Paths.of(table.centred.sample).central(j)
    return grid if len(grid) else np.zeros(1)


def _levels(table: Leftovers, j: int, stands_out: bool) -> Floats:
    """The common ones; or the two commonest, which no luck with y has chosen."""
    levels = table.shapes[j].levels
    counts = (table.x[:, j, None] == levels).sum(axis=0)
    if stands_out or len(levels) < 2:
        return levels[: max(2, (counts >= 0.02 * len(table.x)).sum())]
    return levels[[0, np.flatnonzero(counts == counts[1])[-1]]]


def _padded(shapes: Floats, before: int, width: int) -> Floats:
    return np.pad(shapes, ((0, 0), (before, width - before - shapes.shape[1])))


def _seasons(table: Leftovers, j: int, scale: Scale, width: int, degree: int) -> str:
    shapes, values, told = table.shapes[j], table.x[:, j], []
    if not shapes.cycles:
        return ""
    start = shapes.curves(values[:1], degree).shape[1]
    days = table.centred.sample.columns[j].numbers(np.unique(values[values != GAP]))
    for cycle in shapes.cycles:
        seen, labels = cycle.seen_among(days)
        ends, change = scale.widest(_padded(seen, start, width))
        start += seen.shape[1]
        if change.low > change.value / 4:
            low, high = (labels[end] for end in ends)
            at = "at" if cycle.name == "day" else "in" if cycle.name == "year" else "on"
            told.append(f"{with_range(change)} higher {at} {high} than {at} {low}")
    return "; ".join(told)


def _shape(means: Floats) -> str:
    def only_rises(values: Floats) -> bool:
        return bool((np.maximum.accumulate(values) - values).max() <= _WIGGLE * np.ptp(means))

    for sign, steady, turning in ((1, "rises", "peaks"), (-1, "falls", "dips")):
        values, top = sign * means, (sign * means).argmax()
        if only_rises(values):
            return steady
        if not only_rises(-values) and only_rises(values[: top + 1]) and only_rises(-values[top:]):
            return turning
    return "varies"


def picture(table: Leftovers, j: int, found: Leftover) -> pd.DataFrame:
    """The added-variable plot of some rows: what is left of the column and of y, and the fit."""
    sample, slopes = table.centred.sample, found.slopes
    rows, column, unit = (
        sample.in_random_order()[:_POINTS],
        sample.columns[j],
        sample.columns[-1].scale,
    )
    parts = {"value": column.decode(table.x[rows, j])}
    if not table.shapes[j].is_category:
        parts["x"] = column.scale * slopes.shapes_left[rows, 0]
    left = slopes.left[rows]
    parts |= {"y": unit * left, "fitted": unit * (left - slopes.residuals[rows])}
    frame = pd.DataFrame(parts, pd.Index(rows, name="row"))
    frame.attrs = {"log_x": column.log, "log_y": sample.columns[-1].log}
    frame.attrs |= {"form_x": column.form, "form_y": sample.columns[-1].form}
    frame.attrs["whitened"] = found.others.table.is_clustered
    return frame
