"""How the law of y changes along one predictor: through one point, or on average."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._engine import checks
from rodeo_core._engine.types import Data, Floats, Mask
from rodeo_core._evidence.paths import Paths
from rodeo_core.columns import FLOAT
from rodeo_core.distribution import Bounds
from rodeo_core.pooled import PooledRodeo
from rodeo_core.progress import in_portions

_NEARBY = 200
_FOLLOWS, _INSEPARABLE = 0.5, 0.9  # rank correlations from which a column moves along
_TYPICAL_ROWS = 60
_WIGGLE = 0.15  # of the whole change: a smaller turn is not worth a word


@dataclass(frozen=True)
class Profile:
    """Everything is in the data's units."""

    column: Hashable
    grid: Any  # (g,) numbers, dates or level names
    points: pd.DataFrame  # (g, d1) every predictor at each place of the grid
    mean: Floats
    low: Floats
    median: Floats
    high: Floats
    outside: Mask  # the places that have left the data
    nearby: pd.DataFrame  # rows like the point in the other columns: x, y, and a weight up to 1


def profiles(
    model: PooledRodeo,
    x: Data,
    columns: Sequence[Hashable] | None = None,
    *,
    level: float = 0.9,
    along: bool = False,
    n_grid: int = 21,
    bounds: Bounds = (None, None),
) -> list[Profile]:
    """The law of y along each of `columns` (default: all), the others staying at the point x.

    With `along`, numbers that are correlated with the column move as they do in the data.
    """
    level, size = checks.number("level", level, 0, 1), checks.count("n_grid", n_grid, 2)
    sample, w, paths = model._rows, model._queries(x), Paths.of(model._rows)
    if len(w) != 1:
        raise ValueError(f"Give one point, not {len(w):,}.")
    shown = range(sample.d1) if columns is None else sample.positions(columns, sample.d1)
    grids = [paths.grid(j, size, w[0, j]) for j in shown]
    least = _FOLLOWS if along else np.inf
    points = np.vstack([paths.moved(w, j, g, least)[0] for j, g in zip(shown, grids, strict=True)])
    law, outside = model._law(points, bounds), sample.territory.excludes(points)
    summary = np.vstack([law.mean, law.quantile([(1 - level) / 2, 0.5, (1 + level) / 2]).T])
    decoded = pd.DataFrame(
        {c.name: c.decode(v) for c, v in zip(sample.columns, points.T, strict=False)}
    )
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
        found.append(Profile(column.name, column.decode(grid), at, *parts))
    return found


def effects(model: PooledRodeo, columns: Sequence[Hashable]) -> pd.DataFrame:
    """Which way, and how far, each column moves the mean of y, averaged over rows of the table.

    `change` is the mean at `to` less the mean at `from`. For a category those are the levels with
    the lowest and the highest mean; otherwise they lie within the column's 10th to 90th percentile.
    It differs between rows: the middle 80% of them lie between `least` and `most`.
    `shape` is "rises", "falls", "peaks", "dips" or "varies", or "differs" for a category.
    `along` names the near-duplicates that moved with the column.
    """
    sample, paths = model._rows, Paths.of(model._rows)
    typical = sample.rows[np.random.default_rng(0).permutation(sample.n)[:_TYPICAL_ROWS], :-1]
    fields = ["shape", "from", "to", "change", "least", "most", "along"]

    def effect(j: int) -> dict[str, Any]:
        column, grid = sample.columns[j], paths.central(j)
        points = paths.moved(typical, j, grid, _INSEPARABLE)
        by_row = model._means(np.concatenate(points)).reshape(len(typical), -1)
        means = by_row.mean(axis=0)
        shape = "differs" if column.kind == "category" else _shape(means)
        first, last = (0, -1) if shape in ("rises", "falls") else (means.argmin(), means.argmax())
        start, end = column.decode(grid[[first, last]])
        along = tuple(sample.names[k] for k in paths.companions(j, _INSEPARABLE))
        changes = by_row[:, last] - by_row[:, first]
        sizes = changes.mean(), *np.quantile(changes, [0.1, 0.9])
        return dict(zip(fields, (shape, start, end, *sizes, along), strict=True))

    chosen = sample.positions(columns, sample.d1) if len(columns) else []
    names = pd.Index([sample.names[j] for j in chosen], name="column", tupleize_cols=False)
    return pd.DataFrame(in_portions(effect, chosen), names, fields, object).astype(
        dict.fromkeys(["change", "least", "most"], FLOAT)
    )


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
