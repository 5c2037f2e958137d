"""The project's variant for real tables. The paper's theorem does not cover it."""

from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from rodeo_core import _first_pickles
from rodeo_core._base import checks
from rodeo_core._base.cluster import rebuildable
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats
from rodeo_core._rodeo.layout import layout_of
from rodeo_core._rodeo.probes import StudentizedProber
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._rodeo.studentized_rules import checked_tuning
from rodeo_core._rodeo.walk import Rules
from rodeo_core._tables.table import Table
from rodeo_core._tables.trend.detrending import Detrending
from rodeo_core._walker import DensityWalker

_STARTS = {"revdir": 1.0, "direct": 2.0, "reverse": 0.1}
_ROUNDS = 4
_MIN_ROWS = 10
_X_CAP, _Y_CAP = 4.0, 1.0

_Layout = _first_pickles.Items  # pickles of 0.1.0 look this name up here


class StudentizedRodeo(DensityWalker):
    """Conditional density by the RevDir walk, testing each Z against its own standard error.

    Use it to see where in a real table a column matters. Unlike `CDRodeo`, it needs no f_X,
    and its predictors may hold categories and gaps. It repeats the walk up to four times, which
    releases some of the columns that only travel with a cause. The verdicts catch the rest.

    There are n rows and d columns, of which d1 are predictors and d2 are responses.

    Parameters
    ----------
    a : float, default=1.0
        A column fires when |Z| exceeds (log n)^(a/2) standard errors.
    beta : float, default=0.8
        The factor by which a bandwidth shrinks in one step, between 0 and 1.
    h0 : float or None, default=1.0
        The predictors' starting bandwidth, in spreads if `standardize`. y starts at half of it.
        None gives 1 for "revdir", 2 for "direct" and 0.1 for "reverse".
    standardize : bool, default=True
        Walk on columns divided by their spread.
    walk : {"revdir", "direct", "reverse"}, default="revdir"
        "revdir" moves both ways. "direct" only narrows and "reverse" only widens, in one round.
    detrend : bool, default=False
        Remove a boosted-tree estimate of the mean of y first, and walk on the residuals. It
        helps where the mean is steep in several columns. Relevance ignores it.
    log : str or sequence of str, optional
        The names of positive columns to put on a log scale.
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
    Nguyen, Lacour and Rivoirard, "Adaptive greedy algorithm for moderately large dimensions in
    kernel conditional density estimation". The walk is its Algorithm 2.
    The threshold is this project's own, and the paper's theorem does not cover it.

    Examples
    --------
    >>> from rodeo_core import StudentizedRodeo, examples
    >>> X, Y = examples.get("b", d1=2).sample(2000, seed=0)  # y depends on x1 alone
    >>> est = StudentizedRodeo().fit(X, Y)
    >>> est.trace([0, 0], 0).readings  # of x1, x2 and y
    ('narrowed', 'widened', 'narrowed')
    """

    _TUNING = ("a", "beta", "h0", "walk", "detrend")
    _DECOYS = 4
    _CONFIRMS = True
    _FOR_RELEVANCE: ClassVar = DensityWalker._FOR_RELEVANCE | {"detrend": False}

    def __init__(
        self,
        a: float | None = 1.0,
        beta: float = 0.8,
        h0: float | None = 1.0,
        standardize: bool = True,
        *,
        walk: str = "revdir",
        detrend: bool = False,
        log: Sequence[Hashable] | None = None,
        n_jobs: int | None = -1,
    ) -> None:
        self.a = a
        self.beta = beta
        self.h0 = h0
        self.standardize = standardize
        self.walk = walk
        self.detrend = detrend
        self.log = log
        self.n_jobs = n_jobs

    @checks.y_in_either_case
    def fit(self, X: Data, y: Data, groups: Data = None) -> Self:
        """Store the rows. The walks come later, at each point that is asked about.

        Parameters
        ----------
        X : array-like or table of shape (n, d1), or None
            The predictors, which may hold categories, dates and gaps. None gives a plain
            density of y.
        y : array-like or table of shape (n,) or (n, d2)
            The responses.
        groups : array-like of shape (n,) or False, optional
            Each row's site, patient or batch, or False for independent rows. By default,
            dependent rows are looked for.

        Returns
        -------
        self
            The fitted estimator.

        Raises
        ------
        ValueError
            If y has gaps, a value is infinite, or there are fewer than five rows.
        """
        self._resolve_tuning()  # a refusal must leave the last fit whole
        return self._tuned_on(self._read(X, y, groups, self.standardize))

    def _costly_parts(self) -> dict[str, Any]:
        return {"trend": self._fitted.trend and self._table.detrending.stored()}

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        trend = parts["trend"] and Detrending.restored(parts["trend"], sample)
        self._table = Table(sample, detrending=trend)
        self._retune_as_saved(sample)

    def _resolve_tuning(self) -> tuple[float, float, float, str]:
        return checked_tuning(self.a, self.beta, self.h0, self.walk, _STARTS)

    def _tune(self) -> Fitted:
        sample = self._sample
        self.a_, beta, self.h0_, walk = self._resolve_tuning()
        detrend = self.detrend and sample.d1 and self._table.family.is_numeric
        trend = self._table.detrending if detrend else None
        floors = layout_of(sample).floors
        # Without a spread, a response's bandwidth starts and stays at its floor.
        spreads = (sample.fixed_bandwidths == 0).astype(float)
        if trend is not None:
            spreads[sample.d1 :] = trend.spreads
        is_x = np.arange(sample.d) < sample.d1

        def start(h0: float) -> Floats:
            return np.where(is_x, h0, np.maximum(spreads * h0 / 2, floors))

        rules = Rules(
            start=start(self.h0_),
            beta=beta,
            cap=np.where(is_x, _X_CAP, np.maximum(spreads * _Y_CAP, floors)),
            floor=floors,
            min_rows=_MIN_ROWS,
            rounds=_ROUNDS if walk == "revdir" else 1,
            walk=walk,
        )
        prober = rebuildable(_prober, sample if trend is None else trend.residuals, self.a_)
        return Fitted(sample, prober, rules, start(_STARTS["revdir"]), self.n_jobs, trend=trend)


def _prober(sample: Sample, a: float) -> StudentizedProber:
    caps = sample.distance_caps.astype(np.float32)
    return StudentizedProber(layout_of(sample).tiles, sample.n, a, sample.d1, caps)
