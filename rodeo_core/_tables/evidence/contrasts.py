"""The fitted model's own answer to moving one column, corrected by a regression of its errors.

This is the one-step estimate of an average contrast (Chernozhukov et al., 2018). A regression on
a few shapes is steadier, but knows neither that a probability levels off nor that a log scale
makes effects multiply, and it misses a step or an interaction. The trend knows all of those.
"""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Mask
from rodeo_core._tables.evidence.leftovers import Leftover, Leftovers
from rodeo_core._tables.evidence.partialling import Interval, Slopes
from rodeo_core.columns import GAP, filled

_REACH = 3.0  # deviations from what the other columns forecast, within which a value is in the data
_FEWEST_INSIDE = 0.1  # of the rows


class Change(NamedTuple):
    interval: Interval
    # Whether most rows leave the data on the way, and the model then tells another story.
    extrapolated: bool = False


def model_change(
    table: Leftovers, j: int, found: Leftover, ends: Floats, contrast: Floats
) -> Change | None:
    """In y's units, from one of the `ends` to the other. `contrast` is that in the shapes.

    None if the trend cannot make the move: hold a date's season, or take a category along.
    """
    columns = table.centred.sample.columns
    moves_along = [columns[k].kind == "number" for k in (j, *found.along)] if found.along else []
    if columns[j].kind == "date" or not all(moves_along):
        return None
    y, fitted = (columns[-1].numbers(v) for v in (table.y, table.centred.trend.out_of_fold))
    # The mean of y lies above the mean of its logarithm, by Duan's smearing factor.
    offset = columns[-1].offset
    smearing = (y.mean() + offset) / (fitted.mean() + offset) if columns[-1].log else 1.0
    first, last = (
        smearing * columns[-1].numbers(table.centred.trend_with(_moved(table, j, found, end)))
        for end in ends
    )
    errors = table.family.winsorized(y - smearing * fitted)
    slopes = Slopes(found.others, table.shapes[j](table.x[:, j], found.degree), errors)

    def averaged(moves: Floats) -> Interval:
        correction = slopes.interval(contrast, moves.var() / len(moves))
        return Interval(*(float(moves.mean() + limit) for limit in correction))

    every, inside = averaged(last - first), _stay_inside(table, j, found, ends)
    near = averaged((last - first)[inside])
    if inside.mean() > 0.5 or near.low <= every.value <= near.high:
        return Change(every)
    # The rows that stay inside give the value, and the interval holds both readings.
    return Change(Interval(near.value, min(near.low, every.low), max(near.high, every.high)), True)


def _stay_inside(table: Leftovers, j: int, found: Leftover, ends: Floats) -> Mask:
    """The rows in which the other columns allow both ends; or failing that, the nearest."""
    if table.shapes[j].is_category:
        return np.ones(len(table.y), bool)
    line = table.shapes[j].curves(table.x[:, j], 1)[:, 0]
    forecast = found.others.forecast(line)
    farthest = np.abs(np.subtract.outer(forecast, ends)).max(axis=1)
    return farthest <= max(_REACH * (line - forecast).std(), np.quantile(farthest, _FEWEST_INSIDE))


def _moved(table: Leftovers, j: int, found: Leftover, end: float) -> dict[int, Floats | float]:
    """The columns that go along move as they do with column j while the rest are held."""
    own, left = filled(table.x[:, j]), found.slopes.shapes_left[:, 0]
    moved: dict[int, Floats | float] = {j: end}
    for k in found.along:
        values = table.x[:, k]
        slope = left @ found.others.left_of(filled(values)) / (left @ left + 1e-12)
        moved[k] = np.where(values == GAP, GAP, values + slope * (end - own))
    return moved
