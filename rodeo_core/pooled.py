"""The project's estimator for predicting from a table. The paper's theorem does not cover it."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np
from sklearn.utils import RegressorTags

from rodeo_core._engine import checks
from rodeo_core._engine.threads import serial_blas
from rodeo_core._engine.types import Data, Floats, Ints
from rodeo_core._estimator import Estimator
from rodeo_core._pooled.centred import Centred, fit_centred
from rodeo_core._pooled.response import Response, fit_response
from rodeo_core._table.blocks.blocks import Blocks
from rodeo_core._table.blocks.find import blocks_of
from rodeo_core._table.sample import Sample
from rodeo_core._table.support import Support, support_of
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import portion
from rodeo_core.relevance import RelevanceMap
from rodeo_core.studentized import StudentizedRodeo

_MOST_NEIGHBOURS = 8000  # the rows whose values the kernels spread; the trend learns from all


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

    _REBUILT = (*Estimator._REBUILT, "_centred", "_response")
    _FORGIVES_GAPS = True

    def __init__(self, *, log: Sequence[Hashable] | None = None, n_jobs: int | None = -1) -> None:
        self.log = log
        self.n_jobs = n_jobs

    @checks.y_in_either_case
    def fit(self, X: Data, y: Data, groups: Data = None) -> Self:
        """Learn from X (n, d1) and one y. `groups` (n,) is each row's site, patient or batch."""
        sample = self._read(X, y, groups)
        if sample.d - sample.d1 != 1:
            raise ValueError("PooledRodeo takes a single response column.")
        return self._learn(sample, blocks_of(sample), support_of(sample))

    def _learn(self, sample: Sample, blocks: Blocks, support: Support) -> Self:
        with serial_blas():
            with portion(0, 0.6):
                centred = fit_centred(sample, blocks, support, self.n_jobs)
            neighbours = sample.in_random_order()[:_MOST_NEIGHBOURS]
            rows, column = centred.own_rows(neighbours), centred.sample.columns[-1]
            with portion(0.6, 1):
                response = fit_response(rows, centred.top, column, support, self.n_jobs)
        return self._keep(sample, centred, response.sharpened())

    def _keep(self, sample: Sample, centred: Centred, response: Response) -> Self:
        self._adopt(sample)
        self._centred, self._response = centred, response
        sample.derived("centred", lambda: centred)  # the verdicts and effects rest on it too
        sample.derived("blocks", lambda: centred.blocks)
        self.notes_ = [*centred.blocks.notes, *centred.blocks.questions]
        if centred.sample.columns[-1].log and not sample.columns[-1].log:
            self.notes_.append(f"{sample.names[-1]!r} is modelled on a log scale, which suits it.")
        if (levels := sample.columns[-1].levels) not in ((), ("False", "True")):
            self.notes_.append(
                f"{sample.names[-1]!r} counts as 1 for {levels[1]!r}, and as 0 otherwise."
            )
        return self

    def _on_rows(self, rows: Ints, blind: bool = False) -> Self:
        sample, blocks = self._sample.subset(rows), self._centred.blocks.subset(rows)
        if blind:
            sample = Sample(sample.columns[-1:], sample.rows[:, -1:], 0)
        return self._as_fitted()._learn(sample, blocks, self._response.support)

    def _costly_parts(self) -> dict[str, Any]:
        return {"centred": self._centred.stored(), "response": self._response.stored()}

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        centred = Centred.restored(parts["centred"], sample)
        self._keep(
            sample, centred, Response.restored(parts["response"], centred.sample.columns[-1])
        )

    def _scaled_density(self, X: Data, Y: Data) -> tuple[Floats, Floats]:
        points = self._rows.encode(X, Y, forgiving=True)
        response, y = self._response, self._sample.columns[-1].numbers(points[:, -1])
        points[:, -1] = response.column.scaled(y)
        rows = self._centred.rows(points[:, :-1], points[:, -1])
        is_atom = response.classes(rows) < len(response.support.atoms)
        possible = response.support.allows(y) & (
            not response.column.log or y + response.column.offset > 1e-300
        )
        factor = np.where(is_atom, 1, self._centred.sample.density_factor(points))
        return response.density(rows) * possible, factor

    def _means(self, x: Floats) -> Floats:
        rows = self._centred.rows(x, np.zeros(len(x)))
        return self._response.means(rows, self._centred.sample, self._parameters["n_jobs"])

    def _law(self, x: Floats, bounds: Bounds) -> Distribution:
        rows = self._centred.rows(x, np.zeros(len(x)))
        return self._response.law(rows, self._centred.sample, bounds, self._parameters["n_jobs"])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.estimator_type, tags.target_tags.required = "regressor", True
        # Not `RegressorMixin`: `score` is a log density, and cannot be held to a bar for R².
        tags.regressor_tags = RegressorTags(poor_score=True)
        return tags

    def relevance_map(
        self, n_points: int = 200, seed: int | None = 0, *, confirm: bool | None = None
    ) -> RelevanceMap:
        """`relevance`, with the decoys and each row's bandwidths under `StudentizedRodeo`."""
        walker = StudentizedRodeo(n_jobs=self._as_fitted().n_jobs)._tuned_on(self._sample)
        return walker.relevance_map(n_points, seed, confirm=confirm)
