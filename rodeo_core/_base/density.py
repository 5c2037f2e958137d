"""What every estimator of a density offers, beyond the mean."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from rodeo_core._base import checks
from rodeo_core._base.estimator import Estimator
from rodeo_core._base.types import Data, Floats, Mask
from rodeo_core.distribution import Bounds, Distribution

_SCORE_FLOOR = 1e-12  # on the scaled density, so that one stray row cannot make a score infinite


class DensityEstimator(Estimator):
    @abstractmethod
    def _scaled_density(self, X: Data, Y: Data) -> tuple[Floats, Floats]:
        """On the walk's scale, and the factor that puts it in the data's units."""

    @abstractmethod
    def _law(self, x: Floats, bounds: Bounds) -> Distribution: ...

    @checks.y_in_either_case
    def pdf(self, X: Data, Y: Data) -> Floats:
        """Estimate the conditional density f(y | x), row by row.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.
        Y : array-like of shape (m,) or (m, d2)
            The responses.

        Returns
        -------
        ndarray of shape (m,)
            The density of each row's y given its x, per unit of y. For a class, and for any
            value to which `PooledRodeo` gives a probability of its own, it is that probability.
        """
        scaled, factor = self._scaled_density(X, Y)
        return scaled * factor

    @checks.y_in_either_case
    def score(self, X: Data, y: Data) -> float:
        """Score some rows by the mean logarithm of their `pdf`. This is not R².

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.
        y : array-like of shape (m,) or (m, d2)
            The responses.

        Returns
        -------
        float
            The mean log density. Higher is better. Densities are kept above a tiny floor, so
            that one stray row cannot make it infinite.
        """
        scaled, factor = self._scaled_density(X, y)
        return float(np.mean(np.log(np.maximum(scaled, _SCORE_FLOOR)) + np.log(factor)))

    def distribution(self, X: Data, *, bounds: Bounds = (None, None)) -> Distribution:
        """Estimate the whole law of y at each row.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.
        bounds : (float or None, float or None), default=(None, None)
            The least and the most that y can be, such as (0, None) for a price.

        Returns
        -------
        Distribution
            The m laws, with their densities, means, quantiles, modes and random draws.

        Raises
        ------
        ValueError
            If there are several responses.
        """
        x = self._queries(X)
        return replace(self._law(x, bounds), outside=self._outside(x))._from(self, x)

    def _outside(self, x: Floats) -> Mask:
        return self._sample.territory.excludes(x)
