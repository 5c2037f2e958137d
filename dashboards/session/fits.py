"""Estimators fitted to a dataset with a visitor's tuning."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from dashboards.session.datasets import Dataset
from rodeo_core import CDRodeo, StudentizedRodeo, held_out
from rodeo_core.distribution import Bounds
from rodeo_core.heldout import HeldOut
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

    def relevance(self) -> RelevanceMap:
        return self._once("relevance", self.estimator.relevance_map)

    def rival_relevance(self, estimator: str) -> RelevanceMap:
        """On an example: by the other estimator, at its default tuning."""
        rival = cast(Fit, fit(self.dataset, Tuning(estimator)))
        return self._once("rival", rival.relevance)

    def held_out(self, bounds: Bounds) -> HeldOut:
        return self._once("held out", lambda: held_out(self.estimator, bounds=bounds), bounds)

    def _once(self, name: str, compute: Callable[[], Result], inputs: Any = None) -> Result:
        """Several screens show the same result. Only the latest of each kind is kept."""
        if name not in self._results or self._results[name][0] != inputs:
            self._results[name] = inputs, compute()
        return self._results[name][1]


def paper_estimator(dataset: Dataset) -> CDRodeo:
    """Unfitted. Examples stay unscaled, as in the paper."""
    return CDRodeo(standardize=dataset.truth is None, log=dataset.log)


def lacks_f_x(dataset: Dataset, tuning: Tuning) -> bool:
    """Whether this tuning needs an estimate of f_X that has not been made yet."""
    wanted = tuning.estimator == "paper" and (dataset.truth is None or tuning.f_x != "known")
    return wanted and "estimated" not in dataset.fitted


def estimate_f_x(dataset: Dataset) -> None:
    dataset.fitted["estimated"] = paper_estimator(dataset).fit(dataset.X, dataset.Y)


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
        dataset.fitted["studentized"] = StudentizedRodeo(log=dataset.log).fit(dataset.X, dataset.Y)
    return dataset.fitted["studentized"]
