"""The estimator of Nguyen, Lacour and Rivoirard."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np

from rodeo_core._base import checks
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats, Ints
from rodeo_core._rodeo.f_x_chain import chain_density, chain_seconds
from rodeo_core._rodeo.kernels import KERNELS, Kernel
from rodeo_core._rodeo.paper_rules import (
    NARROWEST,
    default_a,
    default_h0,
    default_min_volume,
    paper_rules,
)
from rodeo_core._rodeo.probes import PaperProber
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._rodeo.sums import make_tiles
from rodeo_core._rodeo.walk import WALKS, Rules
from rodeo_core._walker import DensityWalker


class CDRodeo(DensityWalker):
    """Conditional density by the RevDir walk, as published.

    At each point, every column's bandwidth widens or narrows according to a test, and those
    that end narrow are the ones that matter there. This estimator is for teaching and for
    reproducing the paper: it needs very many complete rows of numbers. For a real table, use
    `PooledRodeo` or `StudentizedRodeo`.

    There are n rows and d columns, of which d1 are predictors and d2 are responses.

    Parameters
    ----------
    a : float, optional
        The exponent of log n in the threshold. The larger it is, the fewer columns narrow. By
        default log(d − 1), or −1 when d = 1.
    beta : float, default=0.8
        The factor by which a bandwidth shrinks in one step, between 0 and 1.
    h0 : float, optional
        The starting bandwidth, in each column's spreads if `standardize`, or else in its units.
        By default, the paper's formula.
    min_volume : float, optional
        The emergency stop: narrowing ends once the product of the bandwidths falls below it. By
        default (log n)^(1+a)/n.
    standardize : bool, default=True
        Walk on columns divided by their spread. The paper's examples do not.
    walk : {"revdir", "direct", "reverse"}, default="revdir"
        "revdir" moves both ways, "direct" only narrows and "reverse" only widens. The last two
        have their own default h0, and "direct" its own stop.
    kernel : {"gaussian", "biweight", "gaussian4"}, default="gaussian"
        "gaussian4" is of order four: it has less bias, but an estimate can be negative.
    exact_chain : bool, default=False
        Estimate f_X without merging nearby rows. It is far slower from 20,000 rows on.
    log : str or sequence of str, optional
        The names of positive columns to put on a log scale.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core, unless `joblib.parallel_config` sets
        a number.

    Attributes
    ----------
    a_, h0_, min_volume_ : float
        The tuning that is used.
    f_x_ : ndarray of shape (n,)
        The density of X at each row, as given or as estimated.
    columns_ : tuple of Column
        Each column's name, kind and levels, x first.

    References
    ----------
    Nguyen, Lacour and Rivoirard, "Adaptive greedy algorithm for moderately large dimensions in
    kernel conditional density estimation". The walk is its Algorithm 2.

    Examples
    --------
    >>> from rodeo_core import CDRodeo, examples
    >>> model = examples.get("b", d1=2)  # y depends on x1 alone
    >>> X, Y = model.sample(50_000, seed=0)
    >>> est = CDRodeo(standardize=False).fit(X, Y, f_x=model.marginal_pdf(X))
    >>> est.trace([0, 0], 0).readings  # of x1, x2 and y
    ('narrowed', 'widened', 'narrowed')
    """

    _TUNING = ("a", "beta", "h0", "min_volume", "walk", "kernel")
    _REBUILT = (*DensityWalker._REBUILT, "_row_weights", "_tiles")
    _CONFIRMS = _TAKES_GAPS = False
    _DECOYS = 1  # every extra column changes this estimator's threshold and its stop

    def __init__(
        self,
        a: float | None = None,
        beta: float = 0.8,
        h0: float | None = None,
        min_volume: float | None = None,
        standardize: bool = True,
        *,
        walk: str = "revdir",
        kernel: str = "gaussian",
        exact_chain: bool = False,
        log: Sequence[Hashable] | None = None,
        n_jobs: int | None = -1,
    ) -> None:
        self.a = a
        self.beta = beta
        self.h0 = h0
        self.min_volume = min_volume
        self.standardize = standardize
        self.walk = walk
        self.kernel = kernel
        self.exact_chain = exact_chain
        self.log = log
        self.n_jobs = n_jobs

    @checks.y_in_either_case
    def fit(self, X: Data, y: Data, f_x: Data = None, groups: Data = None) -> Self:
        """Store the rows, and estimate the density of X unless it is given.

        The walks come later, at each point that is asked about.

        Parameters
        ----------
        X : array-like or table of shape (n, d1), or None
            The predictors. None gives a plain density of y.
        y : array-like or table of shape (n,) or (n, d2)
            The responses.
        f_x : array-like of shape (n,), optional
            The density of X at each row, in the data's units. Without it, a chain of walks
            estimates it, which can be slow: see `forecast_fit_seconds`.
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
            If a predictor is categorical, a value is missing, or `f_x` is not positive.
        """
        sample = self._read_numbers(X, y, groups)
        self._resolve_tuning(sample)  # refuse bad tuning before the long part
        volume = np.ones(sample.n)
        for column, values in zip(sample.columns[: sample.d1], sample.rows.T, strict=False):
            volume *= column.unit(values)
        if f_x is None:
            scaled_f_x = chain_density(sample.rows[:, : sample.d1], self.exact_chain, self.n_jobs)
            self.f_x_ = scaled_f_x / volume
        else:
            self.f_x_ = _checked_density(f_x, sample.n)
            scaled_f_x = self.f_x_ * volume
        return self._store(sample, 1 / scaled_f_x)

    def _store(self, sample: Sample, row_weights: Floats) -> Self:
        self._row_weights, self._tiles = row_weights, make_tiles(sample.rows, row_weights)
        return self._tuned_on(sample)

    def _costly_parts(self) -> dict[str, Any]:
        return {"row_weights": self._row_weights}

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        self._row_weights = parts["row_weights"]
        self._tiles = make_tiles(sample.rows, self._row_weights)
        self._retune_as_saved(sample)

    def _fit_with_decoys(self, sample: Sample) -> Fitted:
        # A decoy is independent of the rest, so f_X gains just its own density.
        decoy = sample.rows[:, 0]
        density, edges = np.histogram(decoy, round(2 * sample.n ** (1 / 3)), density=True)
        at_rows = density[np.digitize(decoy, edges[1:-1])]
        return self._as_fitted()._store(sample, self._row_weights / at_rows)._model

    def _on_rows(self, rows: Ints) -> Self:
        return self._as_fitted()._store(self._sample.subset(rows), self._row_weights[rows])

    @checks.y_in_either_case
    def forecast_fit_seconds(self, X: Data, y: Data) -> float:
        """Forecast how long `fit(X, y)` would take on this computer to estimate f_X.

        Parameters
        ----------
        X : array-like or table of shape (n, d1)
            The predictors.
        y : array-like or table of shape (n,) or (n, d2)
            The responses.

        Returns
        -------
        float
            A rough number of seconds.
        """
        sample = self._read_numbers(X, y)
        return chain_seconds(sample.rows[:, : sample.d1], self.exact_chain, self.n_jobs)

    def _read_numbers(self, X: Data, Y: Data, groups: Data = None) -> Sample:
        sample = self._read(X, Y, groups, self.standardize)
        if text := [column.name for column in sample.columns if column.kind == "category"]:
            raise ValueError(
                "The paper's estimator divides by a density of X, which categorical columns do not "
                f"have: {', '.join(map(repr, text))}. Use the studentized estimator, or leave "
                "them out."
            )
        if gappy := [column.name for column in sample.columns if column.gaps]:
            raise ValueError(
                f"The paper's estimator needs complete rows, and {', '.join(map(repr, gappy))} "
                "has missing (NaN) values. Use the studentized estimator, or drop those rows."
            )
        return sample

    def _resolve_tuning(self, sample: Sample) -> tuple[float, Kernel, Rules]:
        n, d = sample.n, sample.d
        walk = checks.choice("walk", self.walk, WALKS)
        kernel = KERNELS[checks.choice("kernel", self.kernel, KERNELS)]
        a = default_a(d) if self.a is None else checks.number("a", self.a)
        h0 = default_h0(n, d, a, kernel, walk) if self.h0 is None else self.h0
        min_volume = default_min_volume(n, a, walk) if self.min_volume is None else self.min_volume
        rules = paper_rules(
            d,
            checks.number("h0", h0, NARROWEST / 10, 1 / NARROWEST),
            checks.number("beta", self.beta, 0, 1),
            checks.number("min_volume", min_volume, 0),
            walk,
        )
        return a, kernel, rules

    def _tune(self) -> Fitted:
        sample = self._sample
        self.a_, kernel, rules = self._resolve_tuning(sample)
        self.h0_, self.min_volume_ = float(rules.start[0]), rules.min_volume
        prober = PaperProber(self._tiles, sample.n, self.a_, kernel)
        reference = np.full(sample.d, default_h0(sample.n, sample.d, self.a_, kernel))
        return Fitted(sample, prober, rules, reference, self.n_jobs, self._row_weights, kernel)


def _checked_density(f_x: Data, n: int) -> Floats:
    try:
        density = np.array(f_x, dtype=float).reshape(n)
    except (TypeError, ValueError):
        raise ValueError(f"f_x must hold one number for each of the {n:,} rows.") from None
    if not (np.isfinite(density) & (density > 1e-300)).all():
        raise ValueError(
            "f_x must be positive and finite at every row: the estimate divides by it."
        )
    return density
