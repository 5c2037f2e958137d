"""The orders in which rows may form a series: along a clock that they hold, or as in the file.

A clock gives the same order however the file is sorted. The file's own order counts only as far
as no sorting by the table's columns explains it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.ties import same_rows
from rodeo_core._base.types import Floats, Ints
from rodeo_core.columns import GAP

_FEWEST_TIMES = 40
_YEARS = (1500, 2200)
# The parts of a calendar below the year, by their first value and the range of their last.
_PARTS = ((1, 4, 4), (1, 12, 12), (1, 52, 53), (1, 365, 366), (1, 28, 31), (0, 23, 23))
_NEARLY_ALL = 0.98  # of the steps in a sorted column: a few rows may have been added since


class Clock(NamedTuple):
    columns: tuple[int, ...]  # the slowest first
    is_sure: bool  # or else it is a measurement that may merely grow with time

    def order(self, sample: Sample) -> Ints:
        """Rows of one time come in random order."""
        rows = sample.in_random_order()
        return rows[np.lexsort(sample.rows[rows][:, self.columns[::-1]].T)]


def clocks(sample: Sample) -> Iterator[Clock]:
    """The likeliest first: dates, a calendar in parts, counters, and then any other number."""
    values = {
        j: sample.columns[j].numbers(np.unique(sample.rows[:, j]))
        for j in sample.column_order
        if sample.columns[j].kind != "category" and np.mean(sample.rows[:, j] == GAP) < 0.1
    }
    values = {j: seen[~np.isnan(seen)] for j, seen in values.items()}
    fine = [j for j, seen in values.items() if len(seen) >= min(_FEWEST_TIMES, sample.n / 2)]
    dates = [j for j in fine if sample.columns[j].kind == "date"]
    yield from (Clock((j,), True) for j in dates)
    calendar = _calendar(values)
    if len(calendar) > 1 and same_rows(sample.rows[:, calendar]).max() + 1 >= _FEWEST_TIMES:
        yield Clock(tuple(calendar), True)
    counters = [j for j in fine if j not in dates and _ticks_evenly(values[j], sample.rows[:, j])]
    yield from (Clock((j,), True) for j in counters)
    others = (j for j in fine if j not in (*dates, *counters) and len(values[j]) > 0.9 * sample.n)
    yield from (Clock((j,), False) for j in others)


def _calendar(values: dict[int, Floats]) -> list[int]:
    """A year, a month, a day and so on, known by their values and never by their names."""
    whole = {j: seen.round() for j, seen in values.items() if np.allclose(seen, seen.round())}
    whole = {
        j: seen for j, seen in whole.items() if len(seen) > 1 and np.ptp(seen) < 1.2 * len(seen)
    }
    years = [j for j, seen in whole.items() if _YEARS[0] < seen[0] and seen[-1] < _YEARS[1]]
    parts = [
        [j for j, seen in whole.items() if seen[0] == first and low <= seen[-1] <= high]
        for first, low, high in _PARTS
    ]
    return [found[0] for found in (years, *parts) if found]


def _ticks_evenly(distinct: Floats, values: Floats) -> bool:
    """A rounded measurement has even steps too, but its values are not equally common."""
    steps, counts = np.diff(distinct), np.unique(values, return_counts=True)[1]
    usual = np.median(steps)
    is_even = np.mean(np.abs(steps - usual) <= 0.15 * usual) > 0.7
    return bool(is_even and counts.std() < 0.3 * counts.mean())


def sorted_cells(sample: Sample, rows: Ints) -> Ints | None:
    """For these rows in file order, the stretches that agree in all the columns it is sorted by.

    Only within them can the order tell of time. None if it cannot at all: y is among those
    columns, or they leave few rows side by side, or the file merely writes counts out.
    """
    table, cells = sample.rows[rows], np.zeros(len(rows), np.int64)
    alike = same_rows(table)
    if np.count_nonzero(np.diff(alike)) == alike.max() < len(rows) / 2:
        return None
    while np.mean(np.diff(cells) == 0) >= 0.5:
        finer = {
            j: refined
            for j, column in enumerate(sample.columns)
            if (refined := _sorted_within(cells, table[:, j], bool(column.levels))) is not None
        }
        if not finer:
            return cells
        if (key := min(finer, key=lambda j: finer[j].max())) >= sample.d1:
            return None
        cells = finer[key]
    return None


def _sorted_within(cells: Ints, values: Floats, is_labelled: bool) -> Ints | None:
    """The finer cells, if the column is sorted within each of these, and splits some."""
    inside, steps = np.diff(cells) == 0, np.diff(values)
    if not (changes := inside & (steps != 0)).any():
        return None
    if is_labelled:  # labels may be sorted in any order, so each need only come in one stretch
        needed = same_rows(np.column_stack([cells, values])).max() - cells.max()
        in_order = needed / changes.sum()
    else:
        signs = np.sign(steps[changes & (values[1:] != GAP) & (values[:-1] != GAP)])
        in_order = (1 + abs(signs.mean())) / 2 if len(signs) else 0
    return np.append(0, np.cumsum(changes | ~inside)) if in_order >= _NEARLY_ALL else None
