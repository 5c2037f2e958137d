"""Estimators fitted to a dataset with a visitor's tuning."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar, cast

import pandas as pd

from dashboards.session import shared
from dashboards.session.datasets import Dataset
from rodeo_core import CDRodeo, PooledRodeo, StudentizedRodeo, effects, held_out
from rodeo_core.distribution import Bounds
from rodeo_core.heldout import HeldOut
from rodeo_core.progress import portion
from rodeo_core.relevance import RelevanceMap

Result = TypeVar("Result")
Estimator = CDRodeo | StudentizedRodeo
DEFAULT_BETA = 0.8


@dataclass(frozen=True)
class Tuning:
    estimator: str = "paper"
    a: float | None = None
    beta: float | None = None
    h0: float | None = None
    f_x: str = "known"
    stop: str = "automatic"
    walk: str = "revdir"
    kernel: str = "gaussian"
    detrend: bool = False

    def arguments(self, n: int) -> dict[str, Any]:
        """As keyword arguments of the estimator."""
        common = {"a": self.a, "beta": self.beta or DEFAULT_BETA, "h0": self.h0, "walk": self.walk}
        if self.estimator == "studentized":
            return common | {"detrend": self.detrend}
        volumes = {"automatic": None, "algorithm1": math.log(n) / n, "1/n": 1 / n}
        return common | {"min_volume": volumes[self.stop], "kernel": self.kernel}


@dataclass(frozen=True, eq=False)
class Fit:
    dataset: Dataset
    tuning: Tuning
    estimator: Estimator
    overlay: CDRodeo | None = None  # with the estimated f_X, when both are shown
    _results: dict[Any, Any] = field(default_factory=dict, repr=False)

    @property
    def uses_known_f_x(self) -> bool:
        known = self.dataset.fitted.get("known")
        return known is not None and getattr(self.estimator, "f_x_", None) is known.f_x_

    @property
    def identity(self) -> tuple[Any, ...]:
        """With the data, all that its results depend on."""
        return self.tuning, self.uses_known_f_x, self.overlay is not None

    @property
    def confirms(self) -> bool:
        """Whether its verdicts are the twins'. On an example, the paper's walks keep their own."""
        return self.dataset.truth is None or self.tuning.estimator == "studentized"

    def shares(self) -> RelevanceMap:
        """Quick, and with the walks' own verdicts."""
        return self._relevance_map("shares", confirm=False)

    def relevance(self) -> RelevanceMap:
        """With the final verdicts."""
        if not self.confirms:
            return self.shares()
        return self._relevance_map("twins", confirm=True)

    def _relevance_map(self, name: str, confirm: bool) -> RelevanceMap:
        compute = partial(self.estimator.relevance_map, confirm=confirm)
        request, key = self.dataset.request, (name, *self.identity)
        return _once(self._results, name, lambda: shared.once(request, key, compute, _map_size))

    def ranking(self) -> list[str]:
        """The predictors, best first: by the verdicts if there are any yet, else by the shares.

        The order outlives a change of tuning, or plots would swap places as a slider moves.
        """
        results = self.dataset.results
        if "twins" in self._results:
            results["ranking"] = list(self.relevance().table.index)
        elif "ranking" not in results:
            results["ranking"] = list(self.shares().table.index)
        return results["ranking"]

    def by(self, estimator: str) -> "Fit":
        """On an example: this fit, or the other estimator's at its default tuning."""
        if estimator == self.tuning.estimator:
            return self
        rival = cast(Fit, fit(self.dataset, Tuning(estimator)))
        return replace(rival, _results=self.dataset.results.setdefault(estimator, {}))

    def model(self, pooled: bool) -> Estimator | PooledRodeo:
        """What gives the law of y."""
        return self.pooled() if pooled else self.estimator

    def pooled(self) -> PooledRodeo:
        dataset = self.dataset
        with dataset.pooling:  # the law and its check ask at the same moment
            if "pooled" not in dataset.fitted:
                model = PooledRodeo(log=dataset.log)
                dataset.fitted["pooled"] = model.fit(dataset.X, dataset.Y, groups=dataset.groups)
        return dataset.fitted["pooled"]

    def effects(self, columns: list[str]) -> pd.DataFrame:
        results = self.dataset.results
        return _once(results, "effects", lambda: effects(self.pooled(), columns), columns)

    def held_out(self, bounds: Bounds, pooled: bool) -> HeldOut:
        def check() -> HeldOut:
            with portion(0, 0.4 * pooled):
                model = self.model(pooled)
            with portion(0.4 * pooled, 1):
                return held_out(model, bounds=bounds)

        return _once(self.dataset.results if pooled else self._results, "held out", check, bounds)


def _once(
    results: dict[str, Any], name: str, compute: Callable[[], Result], inputs: Any = None
) -> Result:
    """Several screens show the same result. Only the latest of each kind is kept."""
    if name not in results or results[name][0] != inputs:
        results[name] = inputs, compute()
    return results[name][1]


def _map_size(found: RelevanceMap) -> int:
    return 100 * found.ratios.size


def paper_estimator(dataset: Dataset) -> CDRodeo:
    """Unfitted. Examples stay unscaled, as in the paper."""
    return CDRodeo(standardize=dataset.truth is None, log=dataset.log)


def lacks_f_x(dataset: Dataset, tuning: Tuning) -> bool:
    """Whether this tuning needs an estimate of f_X that has not been made yet."""
    wanted = tuning.estimator == "paper" and (dataset.truth is None or tuning.f_x != "known")
    return wanted and "estimated" not in dataset.fitted


def estimate_f_x(dataset: Dataset) -> None:
    dataset.fitted["estimated"] = paper_estimator(dataset).fit(
        dataset.X, dataset.Y, groups=dataset.groups
    )


def fit(dataset: Dataset, tuning: Tuning) -> Fit | None:
    """While an estimate of f_X is awaited, an example uses its known one and a table has no fit."""
    arguments = tuning.arguments(len(dataset.Y))
    if tuning.estimator == "studentized":
        return Fit(dataset, tuning, _studentized(dataset).retuned(**arguments))
    estimated = dataset.fitted.get("estimated")
    estimated = estimated and estimated.retuned(**arguments)
    if dataset.truth is None or (estimated and tuning.f_x == "estimated"):
        return Fit(dataset, tuning, estimated) if estimated else None
    if "known" not in dataset.fitted:
        f_x = dataset.truth.marginal_pdf(dataset.X)
        dataset.fitted["known"] = paper_estimator(dataset).fit(dataset.X, dataset.Y, f_x=f_x)
    overlay = estimated if tuning.f_x == "both" else None
    return Fit(dataset, tuning, dataset.fitted["known"].retuned(**arguments), overlay)


def _studentized(dataset: Dataset) -> StudentizedRodeo:
    if "studentized" not in dataset.fitted:
        estimator = StudentizedRodeo(log=dataset.log)
        dataset.fitted["studentized"] = estimator.fit(dataset.X, dataset.Y, groups=dataset.groups)
    return dataset.fitted["studentized"]
