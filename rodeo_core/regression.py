"""The original Rodeo, which estimates the mean of y."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import RegressorMixin
from sklearn.metrics import r2_score

from rodeo_core._base import checks
from rodeo_core._base.cluster import rebuildable
from rodeo_core._base.frames import encode_query
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats
from rodeo_core._rodeo.layout import layout_of
from rodeo_core._rodeo.local_linear import LocalLinearProber
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._rodeo.studentized_rules import checked_tuning
from rodeo_core._rodeo.walk import Rules
from rodeo_core._tables.table import Table
from rodeo_core._walker import Walker
from rodeo_core.relevance import RelevanceMap

# In spreads. The Direct walk's is the published start: 1, where the x's are uniform on [0, 1].
_STARTS = {"revdir": 3.0, "direct": 12**0.5, "reverse": 0.3}
_CAP = 8.0
_ROUNDS = 3
_MIN_ROWS, _ROWS_PER_TERM = 10, 2


class RegressionRodeo(RegressorMixin, Walker):
    """The mean of y by a local linear fit, with one bandwidth per predictor chosen at each point.

    This is the method that gave the Rodeo its name: regularization of derivative expectation
    operator. It needs no f_X and no bandwidth for y, so a few hundred rows can do. The
    predictors may hold categories, dates and gaps.

    It narrows only the columns along which the mean *bends*. One with a straight effect ends
    wide although it matters, and a trace gives its `slope`. One that changes only the spread or
    the shape of y is invisible to it. `trace`, `replay` and the like take no y.

    Parameters
    ----------
    a : float, default=1.0
        A column fires when |Z| exceeds (log n)^(a/2) standard errors.
    beta : float, default=0.8
        The factor by which a bandwidth shrinks in one step, between 0 and 1.
    h0 : float, optional
        The starting bandwidth, in spreads if `standardize`. By default 3 for "revdir", √12 for
        "direct" and 0.3 for "reverse".
    standardize : bool, default=True
        Walk on columns divided by their spread.
    walk : {"revdir", "direct", "reverse"}, default="revdir"
        "revdir" moves both ways. "direct" only narrows, as published, and "reverse" only widens.
    log : str or sequence of str, optional
        The names of positive predictors to put on a log scale. The mean is always that of y
        itself.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core, unless `joblib.parallel_config` sets
        a number.

    Attributes
    ----------
    a_, h0_ : float
        The tuning that is used.
    columns_ : tuple of Column
        Each column's name, kind and levels, x first.

    References
    ----------
    Lafferty and Wasserman, "Rodeo: sparse, greedy nonparametric regression", Annals of
    Statistics 36 (2008). They take the noise's deviation as known, and fire at √(2 log n)
    standard errors. Here it comes from the local residuals, and the default is √(log n).

    Examples
    --------
    >>> from rodeo_core import RegressionRodeo, examples
    >>> X, Y = examples.from_formula("x1^2 + 2 * x2", sd=0.3).sample(1000, seed=0)
    >>> walk = RegressionRodeo().fit(X, Y).trace([0, 0, 0])
    >>> walk.endings
    ('narrowed', 'ignored', 'ignored')
    >>> print(walk.slope[1].round(1))
    2.0
    """

    _TUNING = ("a", "beta", "h0", "walk")
    _DECOYS = 4
    _CONFIRMS = True

    def __init__(
        self,
        a: float | None = 1.0,
        beta: float = 0.8,
        h0: float | None = None,
        standardize: bool = True,
        *,
        walk: str = "revdir",
        log: Sequence[Hashable] | None = None,
        n_jobs: int | None = -1,
    ) -> None:
        self.a = a
        self.beta = beta
        self.h0 = h0
        self.standardize = standardize
        self.walk = walk
        self.log = log
        self.n_jobs = n_jobs

    @checks.y_in_either_case
    def fit(self, X: Data, y: Data, groups: Data = None) -> Self:
        """Store the rows. The walks come later, at each point that is asked about.

        Parameters
        ----------
        X : array-like or table of shape (n, d1)
            The predictors, which may hold categories, dates and gaps.
        y : array-like of shape (n,)
            The response: numbers, dates, or two labels, whose mean is the probability of yes.
        groups : array-like of shape (n,) or False, optional
            Each row's site, patient or batch, or False for independent rows. The verdicts of
            `relevance` use them, and the walks do not.

        Returns
        -------
        self
            The fitted estimator.

        Raises
        ------
        ValueError
            If there is no predictor, y has no single mean or has gaps, a value is infinite, or
            there are fewer than five rows.
        """
        self._resolve_tuning()  # a refusal must leave the last fit whole
        sample = self._read(X, y, groups, self.standardize)
        if not sample.d1:
            raise ValueError("The regression Rodeo needs at least one predictor column.")
        if sample.d > sample.d1 + 1:
            raise ValueError("The regression Rodeo needs a single response column.")
        table = Table(sample.with_response_scale(None) if sample.columns[-1].log else sample)
        table.family.require_mean()
        return self._sharing(table)

    @checks.y_in_either_case
    def score(self, X: Data, y: Data, sample_weight: Data = None) -> float:
        """Score some rows by R², the share of y's variance that `predict` explains.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.
        y : array-like of shape (m,)
            The responses, in the form that `fit` was given.
        sample_weight : array-like of shape (m,), optional
            The rows' weights.

        Returns
        -------
        float
            At most 1. A constant at the mean of y scores 0.
        """
        sample = self._rows
        scaled = encode_query(sample.columns[-1:], y, "y", sample.named[1])[:, 0]
        seen = sample.columns[-1].numbers(scaled)
        return float(r2_score(seen, self.predict(X), sample_weight=sample_weight))

    def _means(self, x: Floats) -> Floats:
        return self._model.walk(x).estimate

    def _shares(self, n_points: int, seed: int | None, with_decoys: bool) -> RelevanceMap:
        """A straight effect ends wide too, so the walks alone can rule no column out."""
        found = super()._shares(n_points, seed, with_decoys)
        verdicts = found.table["verdict"].replace("no evidence", "unclear")
        return replace(found, table=found.table.assign(verdict=verdicts))

    def _costly_parts(self) -> dict[str, Any]:
        return {}

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        self._retune_as_saved(sample)

    def _resolve_tuning(self) -> tuple[float, float, float, str]:
        return checked_tuning(self.a, self.beta, self.h0, self.walk, _STARTS)

    def _tune(self) -> Fitted:
        sample, ones = self._sample, np.ones(self._sample.d1)
        self.a_, beta, self.h0_, walk = self._resolve_tuning()
        prober = rebuildable(_prober, sample, self.a_)
        terms = 1 + int(np.count_nonzero(prober.reach))
        rules = Rules(
            start=self.h0_ * ones,
            beta=beta,
            cap=_CAP * ones,
            floor=layout_of(sample).floors[:-1],
            min_rows=max(_MIN_ROWS, _ROWS_PER_TERM * terms),
            # No line absorbs a category's effect, so its look-alikes fire until it is narrow.
            rounds=_ROUNDS if walk == "revdir" and terms <= sample.d1 else 1,
            walk=walk,
        )
        return Fitted(sample.predictors, prober, rules, _STARTS["revdir"] * ones, self.n_jobs)


def _prober(sample: Sample, a: float) -> LocalLinearProber:
    plain = sample.derived(
        LocalLinearProber, lambda: LocalLinearProber.of(sample, layout_of(sample).tiles, a)
    )
    return replace(plain, a=a)
