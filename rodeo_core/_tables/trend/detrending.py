"""A fitted conditional mean, so that the walk has only the residuals to smooth."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats
from rodeo_core._tables.trend.trees import Binned, Forest, boost
from rodeo_core.columns import spread_of
from rodeo_core.progress import current_watch

_FOLDS = 5


@dataclass(frozen=True)
class Detrending:
    residuals: Sample  # the rows, with each y less a mean that was fitted without it
    forests: list[Forest]  # per response, the average of the folds

    @cached_property
    def spreads(self) -> Floats:
        """(d2,) of the residuals."""
        responses = self.residuals.rows.T[self.residuals.d1 :]
        return np.maximum([spread_of(np.sort(values)) for values in responses], 1e-3)

    def mean(self, x: Floats) -> Floats:
        """(m, d2) at scaled x."""
        return np.transpose([forest(x) for forest in self.forests])

    def stored(self) -> dict[str, Any]:
        residuals = self.residuals.rows[:, self.residuals.d1 :]
        return {"residuals": residuals, "forests": [forest._asdict() for forest in self.forests]}

    @classmethod
    def restored(cls, stored: dict[str, Any], sample: Sample) -> "Detrending":
        rows = sample.rows.copy(order="F")
        rows[:, sample.d1 :] = stored["residuals"]
        return cls(replace(sample, rows=rows), [Forest(**forest) for forest in stored["forests"]])


def fit_detrending(sample: Sample) -> Detrending:
    rows, x = sample.rows.copy(order="F"), sample.rows[:, : sample.d1]
    fold_of = np.random.default_rng(0).permutation(sample.n) % _FOLDS
    binned, forests = Binned.of(x), []
    for j in range(sample.d1, sample.d):
        # One wild value must not drag the mean of its neighbours.
        target = np.clip(rows[:, j], *np.quantile(rows[:, j], [0.002, 0.998], method="nearest"))
        folds = []
        for fold in range(_FOLDS):
            current_watch().check()
            out = fold_of == fold
            folds.append(
                boost(binned._replace(codes=binned.codes[~out]), target[~out], 200, 15, 10, 0.1)
            )
            rows[out, j] -= folds[-1](x[out])
        forests.append(Forest.sum(folds, 1 / _FOLDS))
    return Detrending(replace(sample, rows=rows), forests)
