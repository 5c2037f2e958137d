"""Patches of a map, for rows that resemble those nearby (spatial blocks: Roberts et al. 2017)."""

from itertools import combinations, pairwise, product

import numpy as np
from scipy.spatial import KDTree
from scipy.stats import rankdata

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.blocks.names import hint_of

Pair = tuple[int, int]

_MOST_ROWS = 1500
_FEWEST_UNNAMED_ROWS, _FEWEST_PLACES = 100, 20
_ALL_PAIRS = 8  # with more columns than this, only those side by side are tried
_DEGREE = 4  # of the surface that an interaction of two ordinary columns is allowed
_ROUGH = 0.1  # the share of a variance that is local, and beyond that surface
_SMOOTH = 0.6  # a mapped predictor's correlation between neighbours; wandering series have less
_FEWEST, _MOST = 20, 200
_FADED = 0.25  # of the nearest neighbours' resemblance


def named_coordinates(sample: Sample, residuals: Floats, rows: Ints) -> Pair | None:
    """A latitude and a longitude, if neighbours' residuals are alike."""
    rows, numbers = _some(rows), _numbers(sample)
    north, east = ([j for j in numbers if hint_of(sample.names[j]) == h] for h in ("north", "east"))
    left = _standard(residuals[rows])
    likeness = {
        pair: _likeness(left, _nearest(_places(sample, pair, rows)))
        for pair in list(product(north, east))[:_ALL_PAIRS]
    }
    found = [pair for pair in likeness if likeness[pair] > max(0.1, 2.5 / len(rows) ** 0.5)]
    return max(found, key=likeness.__getitem__, default=None)


def unnamed_coordinates(sample: Sample, residuals: Floats, rows: Ints) -> Pair | None:
    """Two columns over which both the residuals and another predictor form hills and valleys."""
    rows = _some(rows)
    numbers = [
        j for j in _numbers(sample) if len(np.unique(sample.rows[rows, j])) >= _FEWEST_PLACES
    ]
    if len(rows) < _FEWEST_UNNAMED_ROWS or len(numbers) < 3:
        return None
    ranks = _standard(rankdata(sample.rows[rows][:, numbers], axis=0))
    left, scores = _standard(residuals[rows]), {}
    least, columns = max(_ROUGH, 3 / len(rows) ** 0.5), range(len(numbers))
    for a, b in combinations(columns, 2) if len(numbers) <= _ALL_PAIRS else pairwise(columns):
        places = ranks[:, [a, b]]
        near = _nearest(places)
        if _likeness(left, near) < least or _is_clumped(places):
            continue
        others = np.delete(ranks, [a, b], 1)
        rough = _beyond_a_surface(np.column_stack([left, others]), places)
        local = _likeness(rough, near)
        # What follows one of the two alone is a curve or a series.
        along = np.maximum(*(_likeness(rough, _nearest(places[:, [k]])) for k in (0, 1)))
        is_map = (local > _ROUGH) & (local > 1.5 * along)
        if is_map[0] and (is_map[1:] & (_likeness(others, near) > _SMOOTH)).any():
            scores[numbers[a], numbers[b]] = local[is_map].sum()
    return max(scores, key=scores.__getitem__, default=None)


def patches(sample: Sample, pair: Pair, residuals: Floats, rows: Ints) -> Ints:
    """Each row's patch. A patch is about as wide as the resemblance reaches."""
    rows = _some(rows)
    places, left = _places(sample, pair, rows), _standard(residuals[rows])
    near = _nearest(places, max(4, len(rows) // _FEWEST))
    likeness = left @ left[near] / len(rows)
    reach = 1 + np.count_nonzero(likeness > _FADED * likeness[:3].mean())
    count = int(min(np.clip(len(rows) / reach, _FEWEST, _MOST), len(rows) / 4))
    everywhere, of_row = np.arange(sample.n), np.zeros(sample.n, np.int64)
    for k, patch in enumerate(_divided(_places(sample, pair, everywhere), everywhere, count)):
        of_row[patch] = k
    return of_row


def _divided(places: Floats, rows: Ints, count: int) -> list[Ints]:
    """Into parts of about one size, by cuts across the longer side. A place is never split."""
    values = places[rows, np.ptp(places[rows], axis=0).argmax()]
    if count == 1 or np.ptp(values) == 0:
        return [rows]
    half = count // 2
    below = (values <= np.quantile(values, half / count)) & (values < values.max())
    return _divided(places, rows[below], half) + _divided(places, rows[~below], count - half)


def _some(rows: Ints) -> Ints:
    return np.random.default_rng(0).permutation(rows)[:_MOST_ROWS]


def _numbers(sample: Sample) -> list[int]:
    return [j for j in range(sample.d1) if sample.columns[j].kind == "number"]


def _places(sample: Sample, pair: Pair, rows: Ints) -> Floats:
    return rankdata(sample.rows[:, list(pair)][rows], axis=0).astype(float)


def _standard(values: Floats) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / (values.std(axis=0) + 1e-300))


def _nearest(places: Floats, count: int = 3) -> Ints:
    """(rows, count) other rows."""
    near = KDTree(places).query(places, count + 1)[1]
    is_itself = near[:, 1:] == np.arange(len(places))[:, None]  # where places are shared
    return np.where(is_itself, near[:, :1], near[:, 1:])


def _likeness(values: Floats, near: Ints) -> Floats:
    """Each column's covariance between neighbours: Moran's I, where its variance is 1."""
    return np.asarray((values * values[near].mean(axis=1)).mean(axis=0))


def _is_clumped(places: Floats) -> bool:
    """Whether the rows lie in heaps or along a line, rather than over an area."""
    spread = np.random.default_rng(0).permuted(places, axis=0)
    own, by_chance = (np.median(KDTree(p).query(p, 4)[0][:, -1]) for p in (places, spread))
    return bool(own < 0.5 * by_chance)


def _beyond_a_surface(values: Floats, places: Floats) -> Floats:
    a, b = places.T
    surface = np.transpose(
        [a**i * b**k for i in range(_DEGREE + 1) for k in range(_DEGREE + 1 - i)]
    )
    return np.asarray(values - surface @ np.linalg.lstsq(surface, values)[0])
