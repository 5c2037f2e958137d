"""The project's estimator for predicting from a table. The paper's theorem does not cover it."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils import RegressorTags

from rodeo_core._base import checks
from rodeo_core._base.estimator import Estimator
from rodeo_core._base.sample import Sample
from rodeo_core._base.threads import serial_blas
from rodeo_core._base.types import Data, Floats, Ints, Mask
from rodeo_core._tables.blocks.find import blocks_of
from rodeo_core._tables.classes import Classes, fit_classes, law_of
from rodeo_core._tables.law.ahead import compile_ahead
from rodeo_core._tables.law.centred import Centred, fit_centred
from rodeo_core._tables.law.levels import Levelled, find_levels, fit_levels, joined
from rodeo_core._tables.law.response import Response, fit_response
from rodeo_core._tables.law.shape import Rows
from rodeo_core._tables.law.wandering import Wandering
from rodeo_core._tables.support import support_of
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import portion
from rodeo_core.relevance import RelevanceMap
from rodeo_core.studentized import StudentizedRodeo

__all__ = ["PooledRodeo", "compile_ahead"]


class PooledRodeo(Estimator):
    """Conditional density from a stacked trend and one set of bandwidths for the whole table.

    It needs no tuning. The RevDir walk chooses the bandwidths, by testing whether narrowing a
    column improves the score of left-out rows.

    Parameters
    ----------
    log : names of positive columns to put on a log scale. The response gets one by itself if
        that suits it.
    n_jobs : joblib workers; -1 takes every core, unless `joblib.parallel_config` sets a number.

    After `fit`: `columns_`; `outliers_`, the positions of rows whose y it did not learn from; and
    `notes_` on those, on dependent rows and on the response's scale.
    """

    _REBUILT = (*Estimator._REBUILT, "_centred", "_response", "_levels", "_classes", "outliers_")
    _classes: Classes | None = None  # in place of the trend and the law, for several classes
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
        if sample.columns[-1].has_classes:
            with serial_blas():
                self._keep_classes(fit_classes(sample, self.n_jobs))
            return self
        blocks, support = blocks_of(sample), support_of(sample)
        with serial_blas():
            with portion(0, 0.6):
                centred = fit_centred(sample, blocks, support, self.n_jobs)
            rows, column = centred.own_rows(centred.neighbours), centred.sample.columns[-1]
            with portion(0.6, start := 0.7 if blocks.coordinates else 0.6):
                found = find_levels(centred, support, self.n_jobs)
            with portion(start, done := 0.85 if found else 1):
                response = fit_response(rows, centred.top, column, support, self.n_jobs)
            with portion(done, 1):
                levels = fit_levels(centred, found, support, self.n_jobs)
        self._keep(sample, centred, response.sharpened(), levels)
        index = y.index if isinstance(y, pd.Series | pd.DataFrame) else range(sample.n)
        self.notes_ += centred.outliers.notes(sample, index)
        return self

    def _keep_classes(self, classes: Classes) -> None:
        self._adopt(classes.sample)
        blocks = blocks_of(classes.sample)
        self._levels: list[Levelled] = []
        self._classes, self.outliers_ = classes, np.empty(0, np.int64)
        self.notes_ = [*blocks.notes, *blocks.questions, *classes.notes()]

    def _keep(
        self, sample: Sample, centred: Centred, response: Response, levels: list[Levelled]
    ) -> None:
        self._adopt(sample)
        self._centred, self._response, self._levels = centred, response, levels
        self._classes, self.outliers_ = None, centred.outliers.rows
        sample.derived("centred", lambda: centred)  # the verdicts and effects rest on it too
        sample.derived("blocks", lambda: centred.blocks)
        self.notes_ = [*centred.blocks.notes, *centred.blocks.questions]
        if centred.sample.columns[-1].log and not sample.columns[-1].log:
            self.notes_.append(f"{sample.names[-1]!r} is modelled on a log scale, which suits it.")
        if (labels := sample.columns[-1].levels) not in ((), ("False", "True")):
            self.notes_.append(
                f"{sample.names[-1]!r} counts as 1 for {labels[1]!r}, and as 0 otherwise."
            )
        self.notes_ += [one.level.note(centred) for one in levels]

    def _costly_parts(self) -> dict[str, Any]:
        if self._classes:
            return {"classes": self._classes.stored()}
        return {
            "centred": self._centred.stored(),
            "response": self._response.stored(),
            "levels": [one.stored() for one in self._levels],
        }

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        if "classes" in parts:
            self._keep_classes(Classes.restored(parts["classes"], sample))
            return
        centred = Centred.restored(parts["centred"], sample)
        column = centred.sample.columns[-1]
        levels = [Levelled.restored(one, column) for one in parts.get("levels", ())]
        self._keep(sample, centred, Response.restored(parts["response"], column), levels)

    def _cases(self, x: Floats, y: Floats | None = None) -> Iterator[tuple[Ints, Response, Rows]]:
        """The rows by the law that predicts them, with their places in x."""
        y, left = np.zeros(len(x)) if y is None else y, np.ones(len(x), bool)
        for level, response in self._levels:
            if len(at := np.flatnonzero(left & level.claims(x))):
                left[at] = False
                yield at, response, level.rows(self._centred, x[at], y[at])
        if len(at := np.flatnonzero(left)):
            yield at, self._response, self._centred.rows(x[at], y[at])

    def _forecasts(self, x: Floats) -> Mask:
        """The rows beyond the last date of a wandering level."""
        levels = (one.level for one in self._levels if isinstance(one.level, Wandering))
        return next((level.claims(x) for level in levels), np.zeros(len(x), bool))

    def _forecast_notes(self, x: Floats) -> list[str]:
        count = self._forecasts(x).sum()
        note = (
            f"{count:,} row(s) come after the last date, and the level of "
            f"{self._sample.names[-1]!r} wanders. The later the date, the wider the interval."
        )
        return [note] * bool(count)

    def _outside(self, x: Floats) -> Mask:
        return super()._outside(x) | self._forecasts(x)

    def _scaled_density(self, X: Data, Y: Data) -> tuple[Floats, Floats]:
        points = self._rows.encode(X, Y, forgiving=True)
        if self._classes:
            codes = self.columns_[-1].numbers(points[:, -1])
            return self._law(points[:, :-1], (None, None)).pdf_at(codes), np.ones(len(codes))
        response, y = self._response, self._sample.columns[-1].numbers(points[:, -1])
        points[:, -1] = response.column.scaled(y)
        density = np.empty(len(points))
        for at, own, rows in self._cases(points[:, :-1], points[:, -1]):
            density[at] = own.density(rows)
        classes = response.support.classes(response.column.numbers(points[:, -1]))
        is_atom = classes < len(response.support.atoms)
        possible = response.support.allows(y) & (
            not response.column.log or y + response.column.offset > 1e-300
        )
        factor = np.where(is_atom, 1, self._centred.sample.density_factor(points))
        return density * possible, factor

    def _means(self, x: Floats) -> Floats:
        means = np.empty(len(x))
        for at, response, rows in self._cases(x):
            means[at] = response.means(rows, self._centred.sample, self._parameters["n_jobs"])
        return means

    def _law(self, x: Floats, bounds: Bounds) -> Distribution:
        if self._classes:
            return law_of(self._classes.probabilities(x))
        sample, n_jobs = self._centred.sample, self._parameters["n_jobs"]
        return joined(
            [(at, own.law(rows, sample, bounds, n_jobs)) for at, own, rows in self._cases(x)]
        )

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.estimator_type, tags.target_tags.required = "regressor", True
        # Not `RegressorMixin`: `score` is a log density, and cannot be held to a bar for R².
        tags.regressor_tags = RegressorTags(poor_score=True)
        return tags

    def _relevance_map(
        self, n_points: int, seed: int | None, confirm: bool | None, with_decoys: bool
    ) -> RelevanceMap:
        """The shares are those of `StudentizedRodeo`."""
        walker = StudentizedRodeo(n_jobs=self._as_fitted().n_jobs)._tuned_on(self._sample)
        return walker._relevance_map(n_points, seed, confirm, with_decoys)
