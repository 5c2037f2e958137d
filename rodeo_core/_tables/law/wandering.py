"""A level that wanders with the date: a random walk with drift, seen through noise.

This is the local level model (Harvey, 1989), fitted by restricted likelihood to the means of
short periods, and carried beyond the last date by kriging. The yearly season is fitted with it:
the trend would take a few years' wandering for one.
"""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._tables.features import expand
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.law.shape import Rows
from rodeo_core.columns import GAP, Column

_FEWEST_PERIODS, _MOST_PERIODS = 20, 250
_RATIOS = np.geomspace(1e-2, 1e6, 49)  # of the level's variance to that of a period's noise
_MEMORIES = (0.004, 0.01, 0.025, 0.06)  # of levels that come back, as shares of the dates' span
_MUST_GAIN, _MAY_LOSE = 3.0, 3.0  # in log likelihood: over a straight line, and to such a level
_TYPICAL_ROWS = 300
_YEAR, _MOST_HARMONICS = 365.2425, 5
_SLOW = ("value", "year sine", "year cosine")  # the aspects of a date that the level replaces


class Wandering(NamedTuple):
    column: int
    last: float  # the last date, scaled
    level: Floats  # a weight for each of the `_terms`
    variance: Floats  # a quadratic form in them: what its doubt adds to that of a row in the table

    def claims(self, x: Floats) -> Mask:
        return np.asarray(x[:, self.column] > self.last + 1e-9)

    def rows(self, centred: Centred, x: Floats, y: Floats) -> Rows:
        column, harmonics = centred.sample.columns[self.column], len(self.level) // 2 - 1
        terms = _terms(x[:, self.column], self.last, column, harmonics)
        mean = centred.trend(_undated(centred, x, self.column, self.last)) + terms @ self.level
        blur = np.sqrt((terms @ self.variance * terms).sum(axis=1).clip(0))
        return centred.around(centred.rows(x, y), mean)._replace(blur=blur)

    def note(self, centred: Centred) -> str:
        names = centred.sample.names
        return (
            f"The level of {names[-1]!r} wanders with {names[self.column]!r}. Beyond the last "
            "date, predictions start from the latest level, and their intervals widen."
        )


def fit_wandering(centred: Centred) -> tuple[Wandering, Floats] | None:
    """Along the first date that shows it. Also each row's mean given the other periods."""
    dates = [j for j, column in enumerate(centred.sample.columns[:-1]) if column.kind == "date"]
    return next(filter(None, (_along(centred, j) for j in dates)), None)


def _along(centred: Centred, j: int) -> tuple[Wandering, Floats] | None:
    table = centred.sample.rows
    dated = np.flatnonzero(table[:, j] != GAP)
    dates, period = np.unique(table[dated, j], return_inverse=True)
    if len(dates) < _FEWEST_PERIODS:
        return None
    period = period * min(len(dates), _MOST_PERIODS) // len(dates)
    last, span, counts = float(dates[-1]), np.ptp(dates), np.bincount(period)
    rest = _undated_out_of_fold(centred, j, last)[dated]
    means = np.bincount(period, table[dated, -1] - rest) / counts
    times = np.bincount(period, table[dated, j] - dates[0]) / counts / span
    column, most = centred.sample.columns[j], _harmonics_on_offer(centred, j, dates, len(counts))
    line = np.transpose(
        [np.bincount(period, v) / counts for v in _terms(table[dated, j], last, column, most).T]
    )
    walk = np.minimum.outer(times, times)
    line = _needed(walk, counts, line, means)
    k = line.shape[1]
    scores, noises = _likelihoods(walk, counts, line, means)
    best, lags = scores.argmax(), np.abs(np.subtract.outer(times, times))
    if scores[best] < scores[0] + _MUST_GAIN or any(
        _likelihoods(np.exp(-lags / memory), counts, line, means)[0].max()
        > scores[best] + _MAY_LOSE
        for memory in _MEMORIES
    ):
        return None
    pace, noise = noises[best] * _RATIOS[best] / counts.mean(), noises[best] / counts
    inverse = np.linalg.inv(
        np.block([[pace * walk + np.diag(noise), line], [line.T, np.zeros((k, k))]])
    )
    weights, precisions = inverse[:, :-k] @ means, np.diag(inverse)[:-k]
    # From a later date's terms to what it shares with the periods and with their terms.
    shared = np.vstack([np.outer(pace * times, np.eye(k)[0]), np.eye(k)])
    variance = -shared.T @ inverse @ shared
    variance[0, :2] += pace - np.mean(1 / precisions - noise), pace / span
    own = centred.trend.out_of_fold.copy()
    own[dated] = rest + (means - weights[:-k] / precisions)[period]
    return Wandering(j, last, weights @ shared, variance), own


def _terms(dates: Floats, last: float, column: Column, harmonics: int) -> Floats:
    """A constant, the time since the last date, and the year's waves in pairs."""
    angles = 2 * np.pi * column.numbers(dates) / _YEAR
    waves = [wave(k * angles) for k in range(1, harmonics + 1) for wave in (np.sin, np.cos)]
    return np.column_stack([np.ones(len(dates)), dates - last, *waves])


def _harmonics_on_offer(centred: Centred, j: int, dates: Floats, periods: int) -> int:
    if not any(f.owner == j and f.aspect == "year sine" for f in centred.trend.features):
        return 0
    years = np.ptp(centred.sample.columns[j].numbers(dates)) / _YEAR
    return int(np.clip(min((periods / years - 1) / 2, periods / 6), 0, _MOST_HARMONICS))


def _needed(walk: Floats, counts: Ints, line: Floats, means: Floats) -> Floats:
    """The terms up to the last harmonic that earns its place, by Schwarz's criterion."""
    ratio = _RATIOS[_likelihoods(walk, counts, line, means)[0].argmax()]
    root = np.linalg.cholesky(ratio / counts.mean() * walk + np.diag(1 / counts))
    white, n = np.linalg.solve(root, np.column_stack([line, means])), len(means)
    squares = np.asarray(np.linalg.qr(white, mode="r"))[:, -1] ** 2
    sizes = np.arange(2, line.shape[1] + 1, 2)
    costs = [n * np.log(squares[size:].sum() + 1e-300) + size * np.log(n) for size in sizes]
    return line[:, : sizes[np.argmin(costs)]]


def _likelihoods(
    covariance: Floats, counts: Ints, line: Floats, means: Floats
) -> tuple[Floats, Floats]:
    """At each of the ratios: the restricted log likelihood, and the variance of a row's noise."""
    root = np.sqrt(counts)[:, None]
    contrasts = root * np.linalg.qr(root * line, mode="complete")[0][:, line.shape[1] :]
    sizes, directions = np.linalg.eigh(contrasts.T @ covariance @ contrasts / counts.mean())
    variances = 1 + np.outer(_RATIOS, sizes.clip(0))
    noises = ((means @ contrasts @ directions) ** 2 / variances).mean(axis=1) + 1e-12
    return -(len(sizes) * np.log(noises) + np.log(variances).sum(axis=1)) / 2, noises


def _undated(centred: Centred, x: Floats, j: int, last: float) -> Floats:
    """The features with the date held at the last one. Its weekday and hour still turn."""
    features, columns = list(centred.trend.features), centred.sample.columns
    expanded = expand(features, columns, x)
    for k, feature in enumerate(features):
        if feature.owner == j and feature.aspect in _SLOW:
            expanded[:, k] = feature.of(np.array([last]), columns[j])
    return expanded


def _undated_out_of_fold(centred: Centred, j: int, last: float) -> Floats:
    """Each fold has its own idea of the last date's level, which must not pass for wandering."""
    trend, expanded = centred.trend, _undated(centred, centred.sample.rows, j, last)
    typical = expanded[centred.sample.in_random_order()[:_TYPICAL_ROWS]]
    levels = np.array([learner(trend.features, typical).mean() for learner in trend.learners])
    return trend(expanded, centred.folds) - (levels - levels.mean())[centred.folds]
