"""The profiles for one fit and one x."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.views.axis import FEW_VALUES
from dashboards.views.law.results import Law
from dashboards.views.relevance.sentences import relevant_columns
from rodeo_core import profiles
from rodeo_core.columns import Column
from rodeo_core.distribution import Bounds
from rodeo_core.profiler import Profile

MOST_PLOTS = 12
_STAND_INS = 3  # the plots shown when no column is relevant


@dataclass(frozen=True)
class Profiles:
    law: Law
    level: float
    along: bool
    curves: list[Profile]
    relevant: list[str]  # all of them, plotted or not
    companions: dict[str, list[str]]  # what can move along with each plotted column

    def moved(self, name: str, value: Any) -> dict[str, Any]:
        """The coordinates of w that change when one column takes `value`."""
        curve = next((curve for curve in self.curves if curve.column == name), None)
        if curve is None or not self.along or pd.isna(value):
            return {name: value}
        columns, changes = predictors(self.law.fit), {name: value}
        for other in _varying(curve):
            at, grid = columns[name].encode([value]), columns[name].encode(curve.grid)
            column, path = columns[other], curve.points[other]
            if column.kind == "date" or self.law.fit.dataset.X[other].nunique() <= FEW_VALUES:
                changes[other] = path.iloc[np.abs(grid - at).argmin()]
            else:
                between = column.decode(np.interp(at, grid, column.encode(path)))[0]
                changes[other] = rounded(between, between if column.log else column.scale)
        return changes


def rounded(value: float, span: float) -> float:
    """To about a hundredth of `span`, or finer."""
    return round(float(value), 2 - int(np.floor(np.log10(max(span, 1e-300))))) + 0.0


def predictors(fit: Fit) -> dict[str, Column]:
    return {str(column.name): column for column in fit.estimator.columns_[: fit.dataset.X.shape[1]]}


def profile(
    law: Law, level: float, bounds: Bounds, along: bool = False, extra: str | None = None
) -> Profiles | None:
    """Of the relevant columns, best first, and of one `extra`. None without a predictor."""
    fit = law.fit
    ranked, relevant = list(predictors(fit)), []
    if not ranked:
        return None
    with suppress(ValueError):  # too few rows for verdicts
        ranked, relevant = list(fit.relevance().table.index), relevant_columns(fit.relevance())
    shown = relevant[:MOST_PLOTS] or ranked[:_STAND_INS]
    shown += [extra] if extra in ranked and extra not in shown else []
    model, x = fit.pooled(), fit.dataset.split(law.point)[0]
    companions = fit.dataset.results.once(
        "companions", tuple(shown), lambda: _companions(fit, shown)
    )
    curves = profiles(model, x, shown, level=level, along=along, bounds=bounds)
    return Profiles(law, level, along, curves, relevant, companions)


def _companions(fit: Fit, shown: list[str]) -> dict[str, list[str]]:
    """At the default point, so that they are the same for every visitor."""
    x = fit.dataset.split(fit.dataset.default_point)[0]
    ends = profiles(fit.pooled(), x, shown, along=True, n_grid=2)
    return {str(curve.column): _varying(curve) for curve in ends}


def _varying(curve: Profile) -> list[str]:
    counts = curve.points.drop(columns=[curve.column]).nunique()
    return list(counts.index[counts > 1])
