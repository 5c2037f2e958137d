"""What the Distribution screen shows for one fit and one x."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui.arrays import Floats
from rodeo_core.columns import Column
from rodeo_core.distribution import Bounds, Distribution


@dataclass(frozen=True)
class Law:
    fit: Fit
    point: dict[str, Any]
    law: Distribution  # one row
    truth: Floats | None  # on the law's grid
    far_from_data: bool

    @property
    def response(self) -> Column:
        return self.fit.estimator.columns_[-1]

    @property
    def colour(self) -> str:
        return self.fit.dataset.colours[str(self.response.name)]


@dataclass(frozen=True)
class Sweep:
    """The law of y as one column runs over a grid."""

    column: Column
    grid: Any
    laws: Distribution


def law_at(fit: Fit, moved: dict[str, Any], bounds: Bounds) -> Law:
    dataset = fit.dataset
    point = dataset.point(moved)
    x, y = dataset.split(point)
    law = fit.estimator.distribution(x, bounds=bounds)
    truth = dataset.true_density(point | {dataset.names[-1]: law.grid})
    # A walk needs a y too, and only x is in question: one y that has neighbours clears it.
    far = all(fit.estimator.trace(x, at).far_from_data for at in (law.modes[0][0], y))
    return Law(fit, point, law, truth, far)


def sweep(fit: Fit, point: dict[str, Any], along: str, bounds: Bounds) -> Sweep:
    dataset = fit.dataset
    x, y = dataset.split(point)
    grid = fit.estimator.slices(x, y, n_grid=36, columns=[along])[0].grid
    rows = pd.DataFrame(
        {name: point[name] for name in dataset.X.columns} | {along: np.asarray(grid)}
    )
    column = fit.estimator.columns_[dataset.names.index(along)]
    return Sweep(column, grid, fit.estimator.distribution(rows, bounds=bounds))
