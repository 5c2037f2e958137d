"""How the law of y changes along one predictor: through one point, or on average."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.results import Result, Summary, brief, stretch
from rodeo_core._base.threads import serial_blas
from rodeo_core._base.types import Data, Floats, Mask
from rodeo_core._tables.evidence.leftovers import Leftovers
from rodeo_core._tables.evidence.pairs import confirmed_pairs
from rodeo_core._tables.evidence.paths import Paths
from rodeo_core._tables.evidence.trials import Tested, tested
from rodeo_core._tables.evidence.verdicts import effect_table
from rodeo_core.classifier import RodeoClassifier, _pooled_model
from rodeo_core.distribution import Bounds
from rodeo_core.pooled import PooledRodeo
from rodeo_core.progress import in_portions

_NEARBY = 200
_FOLLOWS, _INSEPARABLE = 0.5, 0.9  # rank correlations from which a column moves along
_TYPICAL_ROWS = 60
_RELEASED_FIELDS = ("shape", "from", "to", "change", "least", "most", "along")  # these come first


@dataclass(frozen=True, repr=False)
class Profile(Result):
    """The law of y along one predictor, as `profiles` returns it.

    Everything is in the data's units.

    Attributes
    ----------
    column : str
        The name of the predictor that varies.
    grid : ndarray of shape (g,)
        Its values: numbers, dates or the names of levels.
    points : DataFrame of shape (g, d1)
        Every predictor's value at each place of the grid.
    mean, median : ndarray of shape (g,)
        Those of y at each place.
    low, high : ndarray of shape (g,)
        The ends of the central interval for y, at the level asked for.
    outside : ndarray of bool, shape (g,)
        The places that have left the data.
    nearby : DataFrame
        Rows like the point in the other columns: their `x`, their `y` and a `weight` up to 1.
    probabilities : DataFrame of shape (g, classes) or None
        The probability of each label, if y has labels.
    """

    column: Hashable
    grid: Any
    points: pd.DataFrame
    mean: Floats
    low: Floats
    median: Floats
    high: Floats
    outside: Mask
    nearby: pd.DataFrame
    probabilities: pd.DataFrame | None = None

    def _summary(self) -> Summary:
        low, high = brief(self.mean.min()), brief(self.mean.max())
        outside = f" ({self.outside.mean():.0%} of it outside the data)" * bool(self.outside.any())
        return Summary(
            f"Profile along {self.column} {stretch(self.grid)}: mean {low} to {high}{outside}"
        )


def profiles(
    model: PooledRodeo | RodeoClassifier,
    x: Data,
    columns: Sequence[Hashable] | None = None,
    *,
    level: float = 0.9,
    along: bool = False,
    n_grid: int = 21,
    bounds: Bounds = (None, None),
) -> list[Profile]:
    """Follow the law of y along each predictor, while the others stay at one point.

    Parameters
    ----------
    model : PooledRodeo or RodeoClassifier
        A fitted model.
    x : array-like, dict or one row of a table
        The predictors' values at the point.
    columns : sequence of str, optional
        The predictors to vary, one at a time. By default, all.
    level : float, default=0.9
        The probability that the central interval holds, between 0 and 1.
    along : bool, default=False
        Let numbers that are correlated with the column move as they do in the data.
    n_grid : int, default=21
        About how many places to take along a numeric column.
    bounds : (float or None, float or None), default=(None, None)
        The least and the most that y can be, such as (0, None) for a price.

    Returns
    -------
    list of Profile
        One per column. `dashboards.plot` draws them.

    Raises
    ------
    ValueError
        If `x` is not one point, or a column is unknown.

    Examples
    --------
    >>> import numpy as np
    >>> from rodeo_core import PooledRodeo, examples, profiles
    >>> X, Y = examples.from_formula("2 * x1", sd=0.5, d1=2).sample(300, seed=0)
    >>> first, second = profiles(PooledRodeo().fit(X, Y), [0, 0])
    >>> first.column, round(np.polyfit(first.grid, first.mean, 1)[0])  # the slope
    ('x1', 2)
    """
    model = _pooled_model(model)
    level, size = checks.number("level", level, 0, 1), checks.count("n_grid", n_grid, 2)
    sample, w, paths = model._rows, model._queries(x), Paths.of(model._rows)
    if len(w) != 1:
        raise ValueError(f"Give one point, not {len(w):,}.")
    shown = range(sample.d1) if columns is None else sample.positions(columns, sample.d1)
    grids = [paths.grid(j, size, w[0, j]) for j in shown]
    least = _FOLLOWS if along else np.inf
    points = np.vstack([paths.moved(w, j, g, least)[0] for j, g in zip(shown, grids, strict=True)])
    law, outside = model._law(points, bounds), model._outside(points)
    summary = np.vstack([law.mean, law.quantile([(1 - level) / 2, 0.5, (1 + level) / 2]).T])
    decoded = pd.DataFrame(
        {c.name: c.decode(v) for c, v in zip(sample.columns, points.T, strict=False)}
    )
    chances = model._table.family.chances_by_label(law)
    found, ends = [], np.cumsum([len(grid) for grid in grids])
    for j, grid, end in zip(shown, grids, ends, strict=True):
        column, own = sample.columns[j], slice(end - len(grid), end)
        rows, weights = paths.nearby(w[0], j, shown, least, _NEARBY)
        nearby = {
            "x": column.decode(sample.rows[rows, j]),
            "y": sample.columns[-1].numbers(sample.rows[rows, -1]),
            "weight": weights,
        }
        at = decoded[own].reset_index(drop=True)
        mean, low, median, high = summary[:, own]
        parts = mean, low, median, high, outside[own], pd.DataFrame(nearby)
        own_chances = None if chances is None else chances[own].reset_index(drop=True)
        found.append(Profile(column.name, column.decode(grid), at, *parts, own_chances))
    return [one._from(model, w, level=level, along=along, bounds=bounds) for one in found]


def effects(
    model: PooledRodeo | RodeoClassifier, columns: Sequence[Hashable] | None = None
) -> pd.DataFrame:
    """Tell which way, and how far, each predictor moves the mean of y, the others held fixed.

    Parameters
    ----------
    model : PooledRodeo or RodeoClassifier
        A fitted model.
    columns : sequence of str, optional
        The predictors to report. By default, all.

    Returns
    -------
    DataFrame
        One row per predictor, with these columns:

        - `shape`: "rises", "falls", "peaks", "dips" or "varies", or "differs" for a category.
        - `from`, `to`: two values of the predictor. A number's lie within its 10th to 90th
          percentile. A category's are the levels with the lowest and the highest mean, or the
          two commonest if it does not stand out.
        - `change`: the mean at `to` less the mean at `from`, in y's units, with the 95%
          interval `change_low` to `change_high`. A date's change is its trend.
        - `least`, `most`: the change differs between rows, and the middle 80% lie in this range.
        - `size`: the effect's standard deviation over y's, with the interval `size_low` to
          `size_high`. It has a direction if `signed` is true.
        - `along`: the columns that had to move with the predictor: near-duplicates, or a total.
        - `parts`: the columns that fix the predictor's value, if it is their total or the like.
        - `season`: a date's cycles, in words.
        - `gaps`: how y differs where the predictor is missing, in words, if it clearly does.
        - `extrapolated`: whether the change takes most rows outside the data, where the model
          tells another story. The value is then that of the rows that stay inside.
        - `class`: with three or more classes, the one whose probability all this is about.

    Raises
    ------
    ValueError
        If a column is unknown, or the model has no predictor.

    Examples
    --------
    >>> from rodeo_core import PooledRodeo, effects, examples
    >>> X, Y = examples.from_formula("2 * x1", sd=0.5, d1=2).sample(300, seed=0)
    >>> x1 = effects(PooledRodeo().fit(X, Y)).loc["x1"]
    >>> x1["shape"], round(x1["change"] / (x1["to"] - x1["from"]))
    ('rises', 2)
    """
    model = _pooled_model(model)
    sample, n_jobs = model._rows, model._parameters["n_jobs"]
    wanted = sample.names[: sample.d1] if columns is None else checks.names(columns)
    chosen = sample.positions(wanted, sample.d1) if len(wanted) else []
    found = _tested(model)
    table, paths = effect_table(found, model._table, chosen), Paths.of(sample)
    typical = sample.rows[sample.in_random_order()[:_TYPICAL_ROWS], :-1]

    def between_rows(j: int) -> Floats:
        own = found.measured[j]
        centred = model._table.responses[own.of_class].centred(n_jobs)
        points = paths.moved(typical, j, own.effect.ends, _INSEPARABLE if own.along else np.inf)
        means = centred.rows(np.concatenate(points), np.zeros(2 * len(typical))).mean
        changes = np.diff(centred.sample.columns[-1].numbers(means).reshape(-1, 2))
        return np.quantile(changes - changes.mean(), [0.1, 0.9]) + own.effect.change.value

    least, most = np.reshape(in_portions(between_rows, chosen), (-1, 2)).T
    table = table.assign(least=least, most=most)
    return table[list(dict.fromkeys([*_RELEASED_FIELDS, *table.columns]))]


def interactions(model: PooledRodeo | RodeoClassifier) -> pd.DataFrame:
    """Find the pairs of predictors in which the effect of one depends on the other.

    Parameters
    ----------
    model : PooledRodeo or RodeoClassifier
        A fitted model.

    Returns
    -------
    DataFrame
        One row per confirmed pair, indexed by `first` and `second`: the effect of the first
        depends on the second. `z` is the evidence, and `phrase` gives that effect on either
        side, with 95% intervals. It is empty if no pair is confirmed.

    Raises
    ------
    ValueError
        If y has three or more classes, or the model has no predictor.

    Examples
    --------
    >>> from rodeo_core import PooledRodeo, examples, interactions
    >>> X, Y = examples.from_formula("x1 + x2 + x1 * x2", sd=0.5).sample(500, seed=0)
    >>> [sorted(pair) for pair in interactions(PooledRodeo().fit(X, Y)).index]
    [['x1', 'x2']]
    """
    model = _pooled_model(model)
    if model._table.indicators:
        raise ValueError("Interactions are not tested among several classes. Ask for one of them.")
    sample, found = model._rows, _tested(model)
    with serial_blas():
        pairs = confirmed_pairs(Leftovers(model._table.centred(model._parameters["n_jobs"])), found)
    names = [[sample.names[p.first] for p in pairs], [sample.names[p.second] for p in pairs]]
    fields = {"z": np.array([p.z for p in pairs], float), "phrase": [p.phrase for p in pairs]}
    return pd.DataFrame(fields, pd.MultiIndex.from_arrays(names, names=["first", "second"]))


def _tested(model: PooledRodeo) -> Tested:
    if not model._rows.d1:
        raise ValueError("The model has no predictor column.")
    return tested(model._table, 0, model._parameters["n_jobs"])
