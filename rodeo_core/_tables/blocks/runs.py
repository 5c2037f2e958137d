"""Runs of consecutive rows, for a table whose rows form a series."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from rodeo_core._base.sample import Sample
from rodeo_core._base.ties import same_rows
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.blocks.orders import Clock, clocks, sorted_cells
from rodeo_core.columns import filled

_FEWEST, _MOST = 10, 200
_COUNTS = (20, 40, 80, 160)  # of the stretches by which the memory, in rows, is measured
_DRIFT = 2.0  # independent rows reach this inflation in one table of 10,000
_MOSTLY = 0.6  # four steps up for each one down
_MEMORIES = 3  # a run's length
_PIECES, _PIECE_ROWS = 30, 25  # of the curve that a sorted column is allowed


class Series(NamedTuple):
    order: Ints  # of all the rows
    looked_at: Ints  # in that order, without copies
    clock: tuple[int, ...]  # the predictors that give the order. It is empty for the file's own.


def find_series(sample: Sample, curved: Floats, once: Ints) -> Series | None:
    """The residuals of smooth curves come as ranks. Only rows in `once` are looked at."""
    for clock in clocks(sample):
        order = clock.order(sample)
        if _runs_along(clock, sample, curved, rows := order[np.isin(order, once)]):
            return Series(order, rows, clock.columns)
    rows = np.sort(once)
    if _runs_in_the_file(sample, curved, rows):
        return Series(np.arange(sample.n), rows, ())
    return None


def runs(sample: Sample, series: Series, straight: Floats) -> Ints:
    """Each row's run, a few times as long as the rows resemble one another."""
    residuals = straight[series.looked_at]
    n = len(residuals)
    memory = max(_inflation(residuals, count) for count in _COUNTS if count < n)
    # A faint resemblance is not worth the power that very few runs would cost.
    fewest = min(_FEWEST / max(_next_door(residuals), 0.33), n / 4)
    count = int(np.clip(n / (_MEMORIES * memory), fewest, _MOST))
    return _cut(sample.rows[series.order, : sample.d1], count)[np.argsort(series.order)]


def _runs_along(clock: Clock, sample: Sample, curved: Floats, rows: Ints) -> bool:
    """Whether neighbours in time are alike, beyond any curve in the clock itself."""
    residuals, times = curved[rows], same_rows(sample.rows[rows][:, clock.columns]).astype(float)
    if not (_has_memory(residuals) and _has_memory(_beyond_a_curve(residuals, times))):
        return False
    if clock.is_sure:
        return True
    # A fast wave in a measurement looks the same, but time shows in the other predictors too.
    others = np.delete(sample.rows[rows, : sample.d1], clock.columns, axis=1).T
    wander = sum(_has_memory(_beyond_a_curve(filled(values), times)) for values in others)
    return 2 * wander > len(others)


def _runs_in_the_file(sample: Sample, curved: Floats, rows: Ints) -> bool:
    x, y = sample.rows[rows, : sample.d1], sample.rows[rows, sample.d1]
    if _lump_comes_apart(y) or (cells := sorted_cells(sample, rows)) is None:
        return False
    if _go_one_way(np.diff(y)[np.diff(cells) == 0], _MOSTLY):  # sorted by y, though not strictly
        return False
    residuals = curved[rows]
    left = [_beyond_a_curve(residuals, values) for values in x.T if _is_sorted(values)]
    # An interaction of the columns that it is sorted by makes neighbours alike too.
    return all(map(_has_memory, (residuals, _centred(residuals, cells), *left)))


def cuts_across(series: Series, groups: Ints, residuals: Floats) -> bool:
    """Whether a series runs through the groups in turn, as it does through the months."""
    groups = groups[series.looked_at]
    left = _centred(residuals[series.looked_at], groups)
    is_strong = _next_door(left) >= max(0.3, 4 / len(left) ** 0.5)
    return bool(is_strong and np.mean(np.diff(groups) != 0) > 0.5)


def _has_memory(values: Floats) -> bool:
    """From one row to the next, or as a drift too slow and faint to show there."""
    if _next_door(values) >= max(0.1, 3 / len(values) ** 0.5):
        return True
    return len(values) >= 200 and _inflation(values, 40) > _DRIFT


def _is_sorted(values: Floats) -> bool:
    """Throughout, or within long stretches."""
    return _go_one_way(np.diff(values), 0.8)


def _go_one_way(steps: Floats, margin: float) -> bool:
    return bool(abs(np.sign(steps).sum()) > margin * np.count_nonzero(steps) > 0)


def _lump_comes_apart(values: Floats) -> bool:
    """Whether the rows with the commonest value, such as the zeros, all come first or last."""
    distinct, counts = np.unique(values, return_counts=True)
    in_lump = values == distinct[counts.argmax()]
    return bool(in_lump.mean() > 0.1 and np.count_nonzero(np.diff(in_lump)) == 1)


def _next_door(values: Floats) -> float:
    """The correlation of each value with the next."""
    values = values - values.mean()
    return float(values[1:] @ values[:-1] / (values @ values + 1e-300))


def _inflation(values: Floats, count: int) -> float:
    """The variance of the means of `count` stretches, over what independent rows would give."""
    stretches = values[: len(values) // count * count].reshape(count, -1)
    return float(stretches.shape[1] * stretches.mean(axis=1).var() / (values.var() + 1e-300))


def _beyond_a_curve(values: Floats, along: Floats) -> Floats:
    """The ranks of what a straight line in each of some pieces of `along` leaves of `values`."""
    place = rankdata(along) / len(along)
    pieces = np.clip(len(along) // _PIECE_ROWS, 1, _PIECES)
    piece = np.unique(np.ceil(place * pieces), return_inverse=True)[1]
    return np.asarray(rankdata(_beyond_lines(values, place, piece)), float)


def _beyond_lines(values: Floats, along: Floats, parts: Ints) -> Floats:
    values, along = _centred(values, parts), _centred(along, parts)
    slopes = np.bincount(parts, values * along) / (np.bincount(parts, along**2) + 1e-12)
    return np.asarray(values - slopes[parts] * along)


def _centred(values: Floats, parts: Ints) -> Floats:
    return np.asarray(values - (np.bincount(parts, values) / np.bincount(parts).clip(1))[parts])


def _cut(x: Floats, count: int) -> Ints:
    """Near even cuts, each moved to where the predictors jump most, so that no site is split."""
    jumps = np.zeros(len(x))
    for values in x.T:
        steps = np.abs(np.diff(filled(values)))
        # A column that seldom changes says most when it does.
        jumps[1:] += np.minimum(steps / (steps.mean() + 1e-12), 20)
    middles = ((np.arange(count) + 0.5) * len(x) / count).astype(int)
    starts = np.zeros(len(x), np.int64)
    for first, last in pairwise(middles):
        nearness = 1 - 0.3 * np.linspace(-1, 1, last - first) ** 2
        starts[first + np.argmax((jumps[first:last] + 1e-9) * nearness)] = 1
    return np.cumsum(starts)
