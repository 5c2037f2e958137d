"""Where the Rodeo meets the tables: what the estimators with a walk per point add to it."""

import warnings
from typing import Any, Self

import numpy as np

from rodeo_core import _first_pickles
from rodeo_core._base.density import DensityEstimator
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats
from rodeo_core._rodeo.estimator import Rodeo
from rodeo_core._rodeo.mixtures import conditional_law, conditional_means
from rodeo_core._tables.evidence.verdicts import confirmed
from rodeo_core._tables.families.labels import law_of
from rodeo_core._tables.table import Table
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import portion
from rodeo_core.relevance import RelevanceMap


class Walker(Rodeo):
    """With verdicts that the tests confirm."""

    _REBUILT = (*Rodeo._REBUILT, "_table")
    _CONFIRMS: bool  # whether its verdicts are tested, unless told otherwise
    _table: Table

    def _adopt(self, sample: Sample) -> None:
        super()._adopt(sample)
        if "_table" not in vars(self) or self._table.sample is not sample:
            self._table = Table(sample)

    def _sharing(self, table: Table) -> Self:
        """Fitted to the table's rows, with all that is known of them already."""
        self._table = table
        return self._tuned_on(table.sample)

    def _relevance_map(
        self, n_points: int, seed: int | None, confirm: bool | None, with_decoys: bool
    ) -> RelevanceMap:
        if not (self._CONFIRMS if confirm is None else confirm):
            return self._shares(n_points, seed, with_decoys=True)._from(self)
        with portion(0, 0.15):
            walks = self._shares(n_points, seed, with_decoys)
        with portion(0.15, 1):
            return confirmed(walks, self._table, seed, self._model.n_jobs)._from(self)


class DensityWalker(Walker, DensityEstimator):
    """With a law that respects the family of y."""

    def _scaled_density(self, X: Data, Y: Data) -> tuple[Floats, Floats]:
        model = self._model
        points = model.sample.encode(X, Y)
        return model.walk(points).estimate, model.sample.density_factor(points)

    def _means(self, x: Floats) -> Floats:
        self._table.family.require_mean()
        return conditional_means(self._model, x)

    def _law(self, x: Floats, bounds: Bounds) -> Distribution:
        family = self._table.family
        if not family.is_numeric:  # there is nothing to smooth along, so each label gets a walk
            column = self._sample.columns[-1]
            labels = column.scaled(np.arange(len(column.levels), dtype=float))
            points = np.column_stack([x.repeat(len(labels), axis=0), np.tile(labels, len(x))])
            chances = self._model.walk(points).estimate.reshape(len(x), -1).clip(1e-9)
            return law_of(chances / chances.sum(axis=1, keepdims=True))
        if not family.support.is_continuous:
            warnings.warn(
                f"{self._sample.names[-1]!r} has lumps or takes only some values, which this law "
                "blurs. PooledRodeo gives such values their probabilities.",
                stacklevel=3,
            )
        return conditional_law(self._model, x, bounds)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "attributes" not in state:
            state = _first_pickles.upgraded(state, self._get_param_names())
        super().__setstate__(state)
