"""Where the Rodeo meets the tables: what the estimators with a walk per point add to it."""

import warnings
from typing import Any, Self

import numpy as np

from rodeo_core import _first_pickles
from rodeo_core._base.density import DensityEstimator
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats
from rodeo_core._rodeo.estimator import Rodeo
from rodeo_core._rodeo.joint import joint_density
from rodeo_core._rodeo.mixtures import conditional_law, conditional_means
from rodeo_core._tables.evidence.verdicts import confirmed
from rodeo_core._tables.families.labels import law_of
from rodeo_core._tables.table import Table
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.joint import JointDensity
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

    def joint_density(self, x: Data) -> JointDensity:
        """Estimate the joint density of two responses at one x, such as a posterior.

        Where `pdf` takes a walk per point, this pools a few walks, and so is smooth and
        integrates to 1.

        Parameters
        ----------
        x : array-like, dict or one row of a table
            The predictors' values, such as the summaries of the observed data. None if there is
            no predictor.

        Returns
        -------
        JointDensity
            The `pdf` over two `grids`. `dashboards.plot` draws it.

        Raises
        ------
        ValueError
            Unless there are exactly two responses, and both are numbers.

        Examples
        --------
        >>> from rodeo_core import StudentizedRodeo, examples
        >>> summaries, parameters = examples.get("abc", d1=3).sample(5000, seed=0)
        >>> posterior = StudentizedRodeo().fit(summaries, parameters).joint_density([1, 0, 0])
        >>> posterior.columns, posterior.pdf.shape
        (('y1', 'y2'), (128, 128))
        """
        sample = self._rows
        if len(responses := sample.columns[sample.d1 :]) != 2:
            raise ValueError(
                f"A joint density needs two responses, and this fit has {len(responses)}. "
                "Use distribution() for one, and pdf() for any number."
            )
        if labelled := [column.name for column in responses if column.levels]:
            raise ValueError(f"A joint density needs numbers, and {labelled[0]!r} holds labels.")
        if len(rows := sample.encode_x(x)) != 1:
            raise ValueError(f"Give one point, not {len(rows):,}.")
        return joint_density(self._model, rows[0])._from(self, rows)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "attributes" not in state:
            state = _first_pickles.upgraded(state, self._get_param_names())
        super().__setstate__(state)
