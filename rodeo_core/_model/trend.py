"""A fitted conditional mean, so that the walk has only the residuals to smooth."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from rodeo_core._engine.types import Floats
from rodeo_core._model.sample import Sample
from rodeo_core.columns import spread_of
from rodeo_core.progress import current_watch

_FOLDS = 5


@dataclass(frozen=True)
class Trend:
    residuals: Sample  # the rows, with each y less a mean that was fitted without it
    spreads: Floats  # (d2,) of the residuals
    models: list[list[Any]]  # per response, per fold

    def mean(self, x: Floats) -> Floats:
        """(m, d2) at scaled x."""
        if not len(x):
            return np.empty((0, len(self.models)))
        with _one_thread():
            return np.transpose(
                [np.mean([m.predict(x) for m in folds], axis=0) for folds in self.models]
            )


def fit_trend(sample: Sample) -> Trend:
    from sklearn.ensemble import HistGradientBoostingRegressor  # slow to import

    rows, x = sample.rows.copy(order="F"), sample.rows[:, : sample.d1]
    fold_of = np.random.default_rng(0).permutation(sample.n) % _FOLDS
    models: list[list[Any]] = []
    for j in range(sample.d1, sample.d):
        # One wild value must not drag the mean of its neighbours.
        target = np.clip(rows[:, j], *np.quantile(rows[:, j], [0.002, 0.998], method="nearest"))
        models.append([])
        for fold in range(_FOLDS):
            current_watch().check()
            model = HistGradientBoostingRegressor(
                max_iter=200,
                max_leaf_nodes=15,
                min_samples_leaf=10,
                early_stopping=False,
                random_state=0,
            )
            out = fold_of == fold
            with _one_thread():
                rows[out, j] -= model.fit(x[~out], target[~out]).predict(x[out])
            models[-1].append(model)
    spreads = np.array([spread_of(np.sort(values)) for values in rows.T[sample.d1 :]])
    return Trend(replace(sample, rows=rows), np.maximum(spreads, 1e-3), models)


def _one_thread() -> Any:
    """OpenMP's waiting threads spin, which would starve a server's other visitors."""
    return _thread_pools().limit(limits=1, user_api="openmp")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
