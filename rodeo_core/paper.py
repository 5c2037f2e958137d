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
from rodeo_core._walker import Walker


class CDRodeo(Walker):
    """Conditional density by the RevDir walk, with the paper's threshold.

    Parameters
    ----------
    a : the threshold's exponent. None: log(d − 1), or −1 when d = 1.
    beta : the factor by which a bandwidth shrinks in one step, between 0 and 1.
    h0 : the starting bandwidth, on the walk's scale. None: the paper's formula.
    min_volume : the Direct step ends once Πh falls below it. None: (log n)^(1+a)/n.
    standardize : walk on columns divided by their spread. The paper's examples do not.
    walk : "revdir", or the pure "direct" or "reverse". They have their own default h0 and stop.
    kernel : "gaussian", "biweight", or "gaussian4", of order four, which can go negative.
    exact_chain : estimate f_X without merging nearby rows. Far slower from 20,000 rows on.
    log : names of positive columns to put on a log scale.
    n_jobs : joblib workers; -1 takes every core, unless `joblib.parallel_config` sets a number.

    After `fit`: `a_`, `h0_` and `min_volume_` as used, `f_x_` (n,) and `columns_`.
    """

    _TUNING = ("a", "beta", "h0", "min_volume", "walk", "kernel")
    _REBUILT = (*Walker._REBUILT, "_row_weights", "_tiles")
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
        """Store X (n, d1) and y (n, d2). X=None gives a plain density of y.

        `f_x` (n,) is the density of X at each row. Without it the chain estimates it.
        `groups` (n,) is each row's site, patient or batch, for the held-out check.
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
        """Roughly how long `fit(X, y)` would take here to estimate f_X."""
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
