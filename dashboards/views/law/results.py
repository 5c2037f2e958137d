"""What the Distribution screen shows for one fit and one x."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui.arrays import Floats
from dashboards.views.law.outcome import Outcome
from rodeo_core.columns import Column
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import portion


@dataclass(frozen=True)
class Law:
    fit: Fit
    pooled: bool  # or else the walks' own law
    point: dict[str, Any]
    law: Distribution  # one row
    truth: Floats | None  # on the law's grid
    far_from_data: bool

    @property
    def response(self) -> Column:
        return self.fit.estimator.columns_[-1]

    @property
    def outcome(self) -> Outcome:
        return Outcome.of(self.response, self.law)

    @property
    def notes(self) -> list[str]:
        """What the pooled model found and did, but for what stands above every answer."""
        notes = self.fit.pooled().notes_ if self.pooled else []
        return [note for note in notes if note not in self.fit.dataset.warnings]

    @property
    def colour(self) -> str:
        return self.fit.dataset.colours[str(self.response.name)]


@dataclass(frozen=True)
class Sweep:
    """The law of y as one column runs over a grid."""

    column: Column
    grid: Any
    laws: Distribution


def law_at(fit: Fit, moved: dict[str, Any], bounds: Bounds, pooled: bool) -> Law:
    dataset = fit.dataset
    point = dataset.point(moved)
    x, y = dataset.split(point)
    with portion(0, 0.9 * pooled):
        model = fit.model(pooled)
    with portion(0.9 * pooled, 1):
        law = model.distribution(x, bounds=bounds)
    truth = dataset.true_density(point | {dataset.names[-1]: law.grid})
    far = law.outside is not None and bool(law.outside[0])
    if not (pooled or far):
        # A walk needs a y too, and only x is in question: one y that has neighbours clears it.
        far = all(fit.estimator.trace(x, at).far_from_data for at in (law.modes[0][0], y))
    return Law(fit, pooled, point, law, truth, far)


def sweep(law: Law, along: str, bounds: Bounds) -> Sweep:
    fit, point = law.fit, law.point
    dataset = fit.dataset
    x, y = dataset.split(point)
    grid = fit.estimator.slices(x, y, n_grid=36, columns=[along])[0].grid
    rows = pd.DataFrame(
        {name: point[name] for name in dataset.X.columns} | {along: np.asarray(grid)}
    )
    column = fit.estimator.columns_[dataset.names.index(along)]
    return Sweep(column, grid, fit.model(law.pooled).distribution(rows, bounds=bounds))
