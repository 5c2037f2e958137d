"""The project's estimator for predicting from a table. The paper's theorem does not cover it."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np

from rodeo_core._engine import checks
from rodeo_core._engine.threads import serial_blas
from rodeo_core._engine.types import Data, Floats, Ints
from rodeo_core._model.base import Estimator
from rodeo_core._model.blocks.blocks import Blocks
from rodeo_core._model.blocks.find import blocks_of
from rodeo_core._model.grids import Axis
from rodeo_core._model.pooled import law
from rodeo_core._model.pooled.centred import Centred, fit_centred
from rodeo_core._model.pooled.shape import Shape, fit_shape
from rodeo_core._model.pooled.stack import THOROUGH
from rodeo_core._model.sample import Sample
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import portion
from rodeo_core.relevance import RelevanceMap
from rodeo_core.studentized import StudentizedRodeo

_MOST_LENDERS = 8000  # the rows whose values the kernels spread; the trend learns from all


class PooledRodeo(Estimator):
    """Conditional density from a stacked trend and one set of bandwidths for the whole table.

    It needs no tuning. The RevDir walk chooses the bandwidths, by testing whether narrowing a
    column improves the score of left-out rows.

    Parameters
    ----------
    log : names of positive columns to put on a log scale. The response gets one by itself if
        that suits it.
    n_jobs : joblib workers; -1 takes every core, unless `joblib.parallel_config` sets a number.

    After `fit`: `columns_`, and `notes_` on dependent rows and on the response's scale.
    """

    _REBUILT = (*Estimator._REBUILT, "_centred", "_shape")

    def __init__(self, *, log: Sequence[Hashable] | None = None, n_jobs: int | None = -1) -> None:
        self.log = log
        self.n_jobs = n_jobs

    @checks.y_in_either_case
    def fit(self, X: Data, y: Data, groups: Data = None) -> Self:
        """Learn from X (n, d1) and one y. `groups` (n,) is each row's site, patient or batch."""
        sample = self._read(X, y, groups)
        if sample.d - sample.d1 != 1:
            raise ValueError("PooledRodeo takes a single response column.")
        return self._learn(sample, blocks_of(sample))

    def _learn(self, sample: Sample, blocks: Blocks) -> Self:
        with serial_blas():
            with portion(0, 0.6):
                centred = fit_centred(sample, blocks, THOROUGH, self.n_jobs)
            lenders = np.random.default_rng(0).permutation(sample.n)[:_MOST_LENDERS]
            with portion(0.6, 1):
                shape = fit_shape(centred.own_rows(lenders), centred.top, self.n_jobs).sharpened()
        return self._keep(sample, centred, shape)

    def _keep(self, sample: Sample, centred: Centred, shape: Shape) -> Self:
        self._adopt(sample)
        self._centred, self._shape = centred, shape
        self.notes_ = [*centred.blocks.notes, *centred.blocks.questions]
        if centred.sample.columns[-1].log and not sample.columns[-1].log:
            self.notes_.append(f"{sample.names[-1]!r} is modelled on a log scale, which suits it.")
        return self

    def _on_rows(self, rows: Ints) -> Self:
        return self._as_fitted()._learn(
            self._sample.subset(rows), self._centred.blocks.subset(rows)
        )

    def _costly_parts(self) -> dict[str, Any]:
        return {"centred": self._centred.stored(), "shape": self._shape.stored()}

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        centred = Centred.restored(parts["centred"], sample)
        self._keep(sample, centred, Shape.restored(parts["shape"]))

    def _scaled_density(self, X: Data, Y: Data) -> tuple[Floats, Floats]:
        points = self._rows.encode(X, Y)
        sample = self._centred.sample
        y = self._sample.columns[-1].numbers(points[:, -1])
        points[:, -1] = sample.columns[-1].scaled(y)
        density = self._shape.density(self._centred.rows(points[:, :-1], points[:, -1]))
        possible = y > 1e-300 if sample.columns[-1].log else True
        return density * possible, sample.density_factor(points)

    def _means(self, x: Floats) -> Floats:
        rows, column = self._centred.rows(x, np.zeros(len(x))), self._centred.sample.columns[-1]
        return law.means(self._shape, rows, column, self._parameters["n_jobs"])

    def _law(self, x: Floats, bounds: Bounds) -> Distribution:
        axis, rows = Axis.of(self._centred.sample, bounds), self._centred.rows(x, np.zeros(len(x)))
        return Distribution(*law.tabulate(self._shape, rows, axis, self._parameters["n_jobs"]))

    def relevance_map(
        self, n_points: int = 200, seed: int | None = 0, *, confirm: bool | None = None
    ) -> RelevanceMap:
        """`relevance`, with the decoys and each row's bandwidths under `StudentizedRodeo`."""
        walker = StudentizedRodeo(n_jobs=self._as_fitted().n_jobs)._store(self._sample)
        return walker.relevance_map(n_points, seed, confirm=confirm)
