"""From a column's leftover regression to a change in the mean of y, with its 95% interval."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from rodeo_core._base.types import Floats, Mask
from rodeo_core._tables.evidence.contrasts import Change, model_change
from rodeo_core._tables.evidence.leftovers import Leftover, Leftovers
from rodeo_core._tables.evidence.partialling import Interval, Others, Slopes
from rodeo_core._tables.evidence.paths import Paths
from rodeo_core._tables.evidence.wording import with_range
from rodeo_core.columns import GAP

_CONFIRMED = 3.0  # the score from which a bend or a cycle is taken for real
_WIGGLE = 0.15  # of the whole change: a smaller turn is not worth a word
_DISAGREES = 0.75  # of an interval's margin
_CLEAR = 0.25  # of a change: the least that its interval must allow, for it to be told
_MOST_INFLATION = 1000  # of a level's variance, beyond which the other columns give it away
_DRAWS, _POINTS = 400, 500


class Effect(NamedTuple):
    shape: str
    ends: Floats  # the two values of the column, scaled
    change: Interval  # in y's units
    size: Interval  # in deviations of y, per deviation of the column
    signed: bool  # or else `size` has no direction
    season: str
    gaps: str  # what a missing value does, if that is clear
    extrapolated: bool


def effect_of(table: Leftovers, j: int, found: Leftover, stands_out: bool) -> Effect:
    """Only the levels of a column that `stands_out` are chosen by their means."""
    shapes, values = table.shapes[j], table.x[:, j]
    design = shapes(values, found.degree)
    scale = Scale(table, found.others, design, found.baseline, found.slopes)
    bends = found.z_bend >= _CONFIRMED
    grid = _levels(table, j, found, stands_out) if shapes.is_category else _central(table, j)
    at = _padded(shapes.curves(grid, found.degree), 0, design.shape[1])
    means = at @ scale.slopes.weights
    if shapes.is_category:
        shape = "differs"
    else:
        shape = _shape(means) if bends else "rises" if means[-1] >= means[0] else "falls"
    ends, luck = ([0, -1], 0.0) if shape in ("rises", "falls") else scale.widest(at)
    change, extrapolated = Change(scale.change(*at[ends]))
    if stands_out or table.centred.sample.columns[-1].log:
        change, extrapolated = _held_against_the_model(
            table, j, found, grid[ends], at[ends], change
        )
    change = _less(luck, change)
    if table.family.mean_is_probability:  # it cannot move by more than from no to yes
        most = table.centred.sample.columns[-1].scale * float(np.ptp(table.y))
        change = _no_further_than(most, change)
    signed = shapes.count <= 2 if shapes.is_category else not bends
    size = Interval(found.size[1], found.size[0], found.size[2])
    if signed:  # as a standardised coefficient
        line = shapes.curves(grid[ends], 1)[:, 0]
        per_step = design[:, 0].std() / (abs(line[1] - line[0]) or 1) / table.unit
        size = found.slopes.interval(per_step * (at[ends[1]] - at[ends[0]]))
    seasons = _seasons(table, j, scale, design.shape[1], found.degree) if bends else ""
    gaps = _gaps(table, j, found, scale)
    return Effect(shape, grid[ends], change, size, signed, seasons, gaps, extrapolated)


def _held_against_the_model(
    table: Leftovers, j: int, found: Leftover, ends: Floats, at: Floats, fitted: Interval
) -> Change:
    """The regression's `fitted` change is the steadier, and stands unless the model disagrees."""
    own = model_change(table, j, found, ends, at[1] - at[0])
    if own is None:
        return Change(fitted)
    margin = min(one.high - one.value for one in (own.interval, fitted))
    agrees = abs(own.interval.value - fitted.value) <= _DISAGREES * margin
    return Change(fitted) if agrees and not own.extrapolated else own


def _less(luck: float, change: Interval) -> Interval:
    """Less the share that choosing the two ends has added. The upper limit stays."""
    excess = luck * change.value
    return change._replace(value=change.value - excess, low=change.low - max(excess, 0))


def _no_further_than(most: float, change: Interval) -> Interval:
    value = float(np.clip(change.value, -most, most))
    low, high = (limit + value - change.value for limit in change[1:])
    return Interval(value, max(low, -most), min(high, most))


def is_clear(change: Interval) -> bool:
    return change.high - change.value < (1 - _CLEAR) * abs(change.value)


def _gaps(table: Leftovers, j: int, found: Leftover, scale: "Scale") -> str:
    if table.shapes[j].is_category or not (missing := table.x[:, j] == GAP).any():
        return ""
    design = table.shapes[j](table.x[:, j], found.degree)
    change = scale.change(design[~missing].mean(axis=0), design[missing].mean(axis=0))
    if not is_clear(change):
        return ""
    return (
        f"{with_range(table, change, signs=True)} where {table.centred.sample.names[j]} is missing"
    )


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
        self._unit = column.scale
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
            return self.slopes.interval(self._unit * (end - start))
        unit, levels = self._unit, self._levels  # by the delta method
        first, last = np.exp((unit * np.array([start, end]) @ self.slopes.weights).clip(-50, 50))
        change, usual = levels.mean() * (last - first), levels @ self._design / levels.sum()
        gradient = unit * levels.mean() * (last * (end - usual) - first * (start - usual))
        of_level = (last - first) ** 2 * levels.var() / len(levels)
        around = self.slopes.interval(gradient, of_level)
        return Interval(*(float(change + limit - around.value) for limit in around))

    def widest(self, at: Floats) -> tuple[list[int], float]:
        """The lowest and the highest of these places, and the share of their gap that is luck."""
        means, centred = at @ self.slopes.weights, at - at.mean(axis=0)
        ends = [int(means.argmin()), int(len(means) - 1 - means[::-1].argmax())]
        covariance = centred @ self.slopes.covariance() @ centred.T
        return ends, _selection_bias(means - means.mean(), covariance)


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


def _levels(table: Leftovers, j: int, found: Leftover, stands_out: bool) -> Floats:
    """The common ones; or the two commonest, which no luck with y has chosen.

    A level that another column gives away, such as a gap that they share, has no effect to tell.
    """
    levels, slopes = table.shapes[j].levels, found.slopes
    counts, at = (table.x[:, j, None] == levels).sum(axis=0), table.shapes[j].curves(levels, 1)
    variances = (at @ slopes.covariance() * at).sum(axis=1)
    told = variances < _MOST_INFLATION * slopes.variance * (1 / counts + 1 / counts[0])
    if told.sum() > 1:
        levels, counts = levels[told], counts[told]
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
        at = _padded(seen, start, width)
        ends, luck = scale.widest(at)
        change = _less(luck, scale.change(*at[ends]))
        start += seen.shape[1]
        if change.low > _CLEAR * change.value:
            low, high = (labels[end] for end in ends)
            word = "at" if cycle.name == "day" else "in" if cycle.name == "year" else "on"
            told.append(f"{with_range(table, change)} higher {word} {high} than {word} {low}")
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
