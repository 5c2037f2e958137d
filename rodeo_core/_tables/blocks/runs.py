"""Runs of consecutive rows, for a table whose rows resemble their neighbours in the file."""

from itertools import pairwise

import numpy as np
from scipy.stats import rankdata

from rodeo_core._base.sample import Sample
from rodeo_core._base.ties import same_rows
from rodeo_core._base.types import Floats, Ints
from rodeo_core.columns import filled

_FEWEST, _MOST = 10, 200
_COUNTS = (20, 40, 80, 160)  # of the stretches by which the memory, in rows, is measured
_DRIFT = 2.0  # independent rows reach this inflation in one table of 10,000
_MEMORIES = 3  # a run's length
_PIECES = 30  # of the curve that a sorted column is allowed


def runs(sample: Sample, straight: Floats, curved: Floats, rows: Ints) -> Ints | None:
    """Each row's run, or None. Only `rows` are looked at, with the residuals given as ranks."""
    x, y = sample.rows[rows, : sample.d1], sample.rows[rows, sample.d1]
    cells = _cells(sample, x)
    if cells.any() and _are_sorted_replicates(cells, x, y):
        return None
    if _is_sorted(y) or _lump_comes_apart(y):
        # Sorting by y makes neighbours of any residuals. Time shows in the predictors as well.
        left = [_beyond_a_curve(values, y) for values in x.T if not _is_sorted(values)]
        if not left or np.median([_next_door(values) for values in left]) < 0.5:
            return None
    else:
        # Curves in a few columns that are constant within sites can absorb the sites themselves.
        residuals = (straight if sum(map(_is_stepwise, x.T)) > 1 else curved)[rows]
        left = [_beyond_a_curve(residuals, values) for values in x.T if _is_sorted(values)]
        if cells.any():
            left.append(_within_cells(residuals, cells, x))
        if not all(map(_has_memory, (residuals, *left))):
            return None
    memory = max(_inflation(straight[rows], count) for count in _COUNTS if count < len(rows))
    # A faint resemblance is not worth the power that very few runs would cost.
    fewest = min(_FEWEST / max(_next_door(straight[rows]), 0.33), len(rows) / 4)
    return _cut(sample, int(np.clip(len(rows) / (_MEMORIES * memory), fewest, _MOST)))


def cuts_across(groups: Ints, residuals: Floats) -> bool:
    """Whether a series runs through the groups in turn, as it does through the months."""
    left = _centred(residuals, groups)
    is_strong = _next_door(left) >= max(0.3, 4 / len(left) ** 0.5)
    return bool(is_strong and np.mean(np.diff(groups) != 0) > 0.5)


def _cells(sample: Sample, x: Floats) -> Ints:
    """The combinations of the crossed factors by which the file is listed, as an experiment is."""
    cells = np.zeros(len(x), np.int64)
    for column, values in zip(sample.columns, x.T, strict=False):
        levels = len(np.unique(values))
        if np.mean(np.diff(values) == 0) >= 0.5 and (column.kind == "category" or levels < _FEWEST):
            finer = same_rows(np.column_stack([cells, values]))
            is_crossed = finer.max() + 1 >= 0.75 * levels * (cells.max() + 1)
            if is_crossed and np.mean(np.diff(finer) == 0) >= 0.5:
                cells = finer
    return cells


def _are_sorted_replicates(cells: Ints, x: Floats, y: Floats) -> bool:
    inside = np.diff(cells) == 0
    return not np.diff(x, axis=0)[inside].any() and _go_one_way(np.diff(y)[inside])


def _within_cells(residuals: Floats, cells: Ints, x: Floats) -> Floats:
    """Less each cell's own mean and slopes: an interaction makes neighbours alike too."""
    left, inside = _centred(residuals, cells), np.diff(cells) == 0
    for values in x.T:
        if _go_one_way(np.diff(values)[inside]):
            left = _beyond_lines(left, values, cells)
    return left


def _has_memory(values: Floats) -> bool:
    """From one row to the next, or as a drift too slow and faint to show there."""
    if _next_door(values) >= max(0.1, 4 / len(values) ** 0.5):
        return True
    return len(values) >= 200 and _inflation(values, 40) > _DRIFT


def _is_sorted(values: Floats) -> bool:
    """Throughout, or within long stretches."""
    return _go_one_way(np.diff(values))


def _go_one_way(steps: Floats) -> bool:
    return bool(abs(np.sign(steps).sum()) > 0.8 * np.count_nonzero(steps) > 0)


def _lump_comes_apart(values: Floats) -> bool:
    """Whether the rows with the commonest value, such as the zeros, all come first or last."""
    distinct, counts = np.unique(values, return_counts=True)
    in_lump = values == distinct[counts.argmax()]
    return bool(in_lump.mean() > 0.1 and np.count_nonzero(np.diff(in_lump)) == 1)


def _is_stepwise(values: Floats) -> bool:
    return bool(np.mean(np.diff(values) == 0) > 0.5 and len(np.unique(values)) >= _FEWEST)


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
    piece = np.unique(np.ceil(place * min(_PIECES, len(along) // 12)), return_inverse=True)[1]
    return np.asarray(rankdata(_beyond_lines(values, place, piece)), float)


def _beyond_lines(values: Floats, along: Floats, parts: Ints) -> Floats:
    values, along = _centred(values, parts), _centred(along, parts)
    slopes = np.bincount(parts, values * along) / (np.bincount(parts, along**2) + 1e-12)
    return np.asarray(values - slopes[parts] * along)


def _centred(values: Floats, parts: Ints) -> Floats:
    return np.asarray(values - (np.bincount(parts, values) / np.bincount(parts).clip(1))[parts])


def _cut(sample: Sample, count: int) -> Ints:
    """Near even cuts, each moved to where the predictors jump most, so that no site is split."""
    jumps = np.zeros(sample.n)
    for values in sample.rows.T[: sample.d1]:
        steps = np.abs(np.diff(filled(values)))
        # A column that seldom changes says most when it does.
        jumps[1:] += np.minimum(steps / (steps.mean() + 1e-12), 20)
    middles = ((np.arange(count) + 0.5) * sample.n / count).astype(int)
    starts = np.zeros(sample.n, np.int64)
    for first, last in pairwise(middles):
        nearness = 1 - 0.3 * np.linspace(-1, 1, last - first) ** 2
        starts[first + np.argmax((jumps[first:last] + 1e-9) * nearness)] = 1
    return np.cumsum(starts)
