"""The project's variant for real tables. The paper's theorem does not cover it."""

from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from rodeo_core import _first_pickles
from rodeo_core._base import checks
from rodeo_core._base.cluster import rebuildable
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats, Ints
from rodeo_core._rodeo.probes import StudentizedProber
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._rodeo.sums import Tiles, make_tiles
from rodeo_core._rodeo.walk import WALKS, Rules
from rodeo_core._tables.table import Table
from rodeo_core._tables.trend.detrending import Detrending
from rodeo_core._walker import Walker
from rodeo_core.columns import resolution

_STARTS = {"revdir": 1.0, "direct": 2.0, "reverse": 0.1}
_ROUNDS = 4
_MIN_ROWS = 10
_X_CAP, _Y_CAP = 4.0, 1.0
_NARROWEST = 0.005
_NARROWEST_AT_ATOM = 0.02  # for a response with 5% of its rows on one value

_Layout = _first_pickles.Items  # pickles of 0.1.0 look this name up here


class StudentizedRodeo(Walker):
    """Conditional density by the RevDir walk, testing each Z against its own standard error.

    It needs no f_X, and takes categorical predictors. It repeats the walk up to four times, which
    releases some of the columns that only travel with a cause. The verdicts catch the rest.

    Parameters
    ----------
    a : a column fires when |Z| exceeds (log n)^(a/2) standard errors.
    beta : the factor by which a bandwidth shrinks in one step, between 0 and 1.
    h0 : the starting bandwidth of the x columns, on the walk's scale. y starts at half of it.
    standardize : walk on columns divided by their spread.
    walk : "revdir", or one round of the pure "direct" or "reverse". With h0=None, they start
        from 2 and from 0.1.
    detrend : remove a boosted-tree estimate of the mean of y first, and walk on the residuals.
        It helps where the mean is steep in several columns. Relevance ignores it.
    log : names of positive columns to put on a log scale.
    n_jobs : joblib workers; -1 takes every core, unless `joblib.parallel_config` sets a number.

    After `fit`: `a_` and `h0_` as used, and `columns_`.
    """

    _TUNING = ("a", "beta", "h0", "walk", "detrend")
    _DECOYS = 4
    _CONFIRMS = True
    _FOR_RELEVANCE: ClassVar = Walker._FOR_RELEVANCE | {"detrend": False}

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
        """Store X (n, d1) and y (n, d2). X=None gives a plain density of y.

        `groups` (n,) is each row's site, patient or batch, for the verdicts and the held-out check.
        """
        self._resolve_tuning()  # a refusal must leave the last fit whole
        return self._tuned_on(self._read(X, y, groups, self.standardize))

    def _costly_parts(self) -> dict[str, Any]:
        return {"trend": self._fitted.trend and self._table.detrending.stored()}

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        trend = parts["trend"] and Detrending.restored(parts["trend"], sample)
        self._table = Table(sample, detrending=trend)
        self._retune_as_saved(sample)

    def _fit_with_decoys(self, sample: Sample) -> Fitted:
        return self._as_fitted()._tuned_on(sample)._model

    def _on_rows(self, rows: Ints) -> Self:
        return self._as_fitted()._tuned_on(self._sample.subset(rows))

    def _resolve_tuning(self) -> tuple[float, float, float, str]:
        a = 1.0 if self.a is None else checks.number("a", self.a)
        walk = checks.choice("walk", self.walk, WALKS)
        h0 = _STARTS[walk] if self.h0 is None else checks.number("h0", self.h0, 1e-4, 1e4)
        return a, checks.number("beta", self.beta, 0, 1), h0, walk

    def _tune(self) -> Fitted:
        sample = self._sample
        self.a_, beta, self.h0_, walk = self._resolve_tuning()
        detrend = self.detrend and sample.d1 and self._table.family.is_numeric
        trend = self._table.detrending if detrend else None
        floors = _prepared(sample).floors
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


class _Prepared(NamedTuple):
    """What does not depend on a, β and h0."""

    tiles: Tiles
    floors: Floats


def _prober(sample: Sample, a: float) -> StudentizedProber:
    caps = sample.distance_caps.astype(np.float32)
    return StudentizedProber(_prepared(sample).tiles, sample.n, a, sample.d1, caps)


def _prepared(sample: Sample) -> _Prepared:
    return sample.derived(_Prepared, lambda: _Prepared(make_tiles(sample.rows), _floors(sample)))


def _floors(sample: Sample) -> Floats:
    """Lower bounds for the bandwidths. On tied values the test alone would shrink them for ever."""
    floors = np.empty(sample.d)
    for j, values in enumerate(sample.rows.T):
        ordered = np.sort(values)
        gap = resolution(ordered)
        if sample.columns[j].kind == "category":
            floors[j] = 0.25  # another level then weighs e^-16
        elif sample.fixed_bandwidths[j]:
            floors[j] = sample.fixed_bandwidths[j]
        elif j < sample.d1:
            floors[j] = np.clip(gap / 4, _NARROWEST, 0.5)
        else:
            run = max(2, sample.n // 20)
            has_atom = (ordered[run:] == ordered[:-run]).any()
            # At half the gap, the kernels of a rounded response merge into a smooth curve.
            floors[j] = max(gap / 2, _NARROWEST_AT_ATOM if has_atom else _NARROWEST)
    return floors
