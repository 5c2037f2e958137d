"""The sample of rows that is drawn under the slices."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboards.session.datasets import Dataset
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.packing import shades
from dashboards.ui.text import shorten
from dashboards.views.axis import Axis
from dashboards.views.column_axes import positions
from dashboards.views.walk.means import Mean, height_ticks, numbers_of
from dashboards.views.walk.results import Exploration
from rodeo_core.columns import MISSING_LEVEL

_POOL, _BACKDROP, _MOST_DARK, _FEWEST_DARK = 8_000, 700, 450, 40
_DARK = 20  # of 255


@dataclass(frozen=True)
class Rows:
    positions: Any  # in the table. The first `backdrop` are drawn even when they do not count.
    backdrop: int
    shades: Any  # (steps, rows), 0 to 255


def sample_rows(result: Exploration) -> Rows:
    """A random sample, taken further among the rows that count, or few of them would show."""
    pool = _pool(result.fit.dataset)
    weights = np.abs(result.replay.weights(pool))
    # Against the heaviest row, one far out with a tiny f_X would leave all the others pale.
    typical = (weights**2).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-300)
    shade = shades(weights, np.minimum(1.8 * typical, weights.max(axis=1))[:, None])
    ever, last = (shade >= _DARK).any(axis=0), shade[-1] >= _DARK
    kept = (ever & (ever.cumsum() <= _MOST_DARK)) | (last & (last.cumsum() <= _FEWEST_DARK))
    kept[:_BACKDROP] = True
    return Rows(pool[kept], min(_BACKDROP, len(pool)), shade[:, kept])


def scattered(axis: Axis, values: Any, rows: Any) -> Floats:
    """The rows' places on the axis. Those of one level are spread out, each always alike."""
    some = values.iloc[rows]
    places = axis.fractions(some.astype(object).fillna(MISSING_LEVEL) if axis.levels else some)
    if axis.levels or axis.column.levels:
        width = 0.7 / len(axis.levels) if axis.levels else 0.05
        places = places + width * _jitter(rows, 0.6180339887)
    return places


def beneath_the_mean(result: Exploration, rows: Rows) -> Spec:
    """The axis that a mean's slices share, and the rows' heights on it, in y's own numbers."""
    dataset, mean = result.fit.dataset, Mean.of(result.fit)
    y = numbers_of(mean.column, dataset.Y.iloc[rows.positions, 0])
    if mean.is_chance:
        y, (low, high) = y + 0.1 * _jitter(rows.positions, 0.4142135624), (-0.08, 1.08)
    else:
        low, high = _height_range(y[: rows.backdrop], result.trace.estimate)
    return {
        "label": "probability" if mean.is_chance else shorten(str(mean.column.name), 18),
        "range": [low, high],
        "ticks": height_ticks(mean, low, high),
        "y": y,
        "backdrop": rows.backdrop,
        "shades": list(rows.shades),
    }


def _height_range(y: Floats, estimate: float) -> tuple[float, float]:
    """Without the far tails, which would flatten the curves, but with the estimate at w."""
    low, high = np.quantile(y, [0.005, 0.995])
    low, high = min(low, estimate), max(high, estimate)
    margin = 0.06 * (high - low) or 1.0
    return float(low - margin), float(high + margin)


def _jitter(rows: Any, irrational: float) -> Floats:
    """Between −½ and ½, and always alike for one row."""
    return np.asarray((rows * irrational) % 1 - 0.5)


def _pool(dataset: Dataset) -> Any:
    n = len(dataset.Y)
    return np.random.default_rng(0).choice(n, min(n, _POOL), replace=False)


def y_axis(result: Exploration) -> Axis:
    """Without the far tails, and the same wherever w is, so that it holds still in a drag."""
    column = result.fit.estimator.columns_[result.fit.dataset.X.shape[1]]
    name = str(column.name)
    y = column.encode(result.fit.dataset.Y[name].iloc[_pool(result.fit.dataset)])
    first, third = np.quantile(y, [0.25, 0.75])
    reach = 0.9 * (third - first) or np.inf
    own = column.encode([result.point[name]])[0]
    ends = min(max(y.min(), first - reach), own), max(min(y.max(), third + reach), own)
    low, high = positions(column, column.decode(np.array(ends)))
    return Axis(column, low, high if high > low else low + 1)
