"""Estimators fitted to a dataset with a visitor's tuning."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import pandas as pd

from dashboards.session.datasets import OVERRULES, Dataset, ModelRequest, TableRequest
from dashboards.session.estimators import ESTIMATORS, FOR_EXAMPLES, FOR_TABLES, Estimator, Method
from dashboards.ui.arrays import Floats
from rodeo_core import PooledRodeo, held_out, interactions
from rodeo_core.columns import Column
from rodeo_core.distribution import Bounds
from rodeo_core.heldout import HeldOut
from rodeo_core.origins import family_of, with_verdicts
from rodeo_core.progress import portion
from rodeo_core.relevance import RelevanceMap

DEFAULT_BETA = 0.8


@dataclass(frozen=True)
class Tuning:
    estimator: str = FOR_EXAMPLES.name
    a: float | None = None
    beta: float | None = None
    h0: float | None = None
    f_x: str = "known"
    stop: str = "automatic"
    walk: str = "revdir"
    kernel: str = "gaussian"
    detrend: bool = False

    @property
    def method(self) -> Method:
        return ESTIMATORS[self.estimator]

    @property
    def detrends(self) -> bool:
        """An estimator without that knob ignores `detrend`."""
        return self.detrend and "detrend" in self.method.knobs

    def arguments(self, n: int) -> dict[str, Any]:
        """As keyword arguments of the estimator."""
        common = {"a": self.a, "beta": self.beta or DEFAULT_BETA, "h0": self.h0, "walk": self.walk}
        own: dict[str, Any] = {knob: getattr(self, knob) for knob in self.method.knobs}
        own.pop("f_x", None)  # it chooses between fits, and is no argument
        if "stop" in own:
            volumes = {"automatic": None, "algorithm1": math.log(n) / n, "1/n": 1 / n}
            own["min_volume"] = volumes[own.pop("stop")]
        return common | own


@dataclass(frozen=True, eq=False)
class Fit:
    dataset: Dataset
    tuning: Tuning
    estimator: Estimator
    uses_known_f_x: bool = False
    overlay: Estimator | None = None  # with the estimated f_X, when both are shown

    @property
    def method(self) -> Method:
        return self.tuning.method

    @property
    def identity(self) -> tuple[Any, ...]:
        """With the data, all that its results depend on."""
        return self.tuning, self.uses_known_f_x, self.overlay is not None

    @property
    def names(self) -> list[str]:
        """The columns that have a bandwidth, and a place in w."""
        return list(self.dataset.X) if self.method.of_mean else self.dataset.names

    @property
    def columns(self) -> tuple[Column, ...]:
        """Those of `names`."""
        return tuple(self.estimator.columns_[: len(self.names)])

    def split(self, point: dict[str, Any]) -> tuple[dict[str, Any] | None, dict[str, Any] | None]:
        """A point as the (x, y) that its walks take."""
        x, y = self.dataset.split(point)
        return x, None if self.method.of_mean else y

    def truth_at(self, point: dict[str, Any]) -> Floats | None:
        """The true value of what it estimates, if known. Any column may hold a grid of values."""
        dataset = self.dataset
        return dataset.true_mean(point) if self.method.of_mean else dataset.true_density(point)

    @property
    def relevant(self) -> list[str]:
        """The predictors on which what it estimates truly depends. Empty without a truth."""
        if (truth := self.dataset.truth) is None:
            return []
        return truth.relevant_to_mean if self.method.of_mean else truth.relevant

    @property
    def confirms(self) -> bool:
        """Whether its verdicts are tested. On an example, some walks keep their own."""
        on_table = not self.dataset.is_example and not self._stands_alone
        return on_table or self.method.confirms

    @property
    def _stands_alone(self) -> bool:
        """Whether it was fitted in Python, with no pooled model beside it."""
        return isinstance(request := self.dataset.request, ModelRequest) and not request.pooled

    def shares(self) -> RelevanceMap:
        """Quick, and with the walks' own verdicts."""
        compute = partial(self.estimator.relevance_map, confirm=False)
        return self.dataset.results.once(f"{self.tuning.estimator} shares", self.identity, compute)

    @property
    def judges_pooled(self) -> bool:
        """Whether the verdicts are the pooled model's, which takes a table with one response."""
        return (
            not self.dataset.is_example and self.dataset.Y.shape[1] == 1 and not self._stands_alone
        )

    def relevance(self) -> RelevanceMap:
        """With the final verdicts. The pooled model's shares are those of automatic tuning."""
        results = self.dataset.results
        if self.judges_pooled:
            with portion(0, 0.4):
                model = self.pooled()
            with portion(0.4, 0.5):
                walks = self._untuned_shares()
            with portion(0.5, 1):
                return results.once("verdicts", (), partial(with_verdicts, walks, model))
        if not self.confirms:
            return self.shares()
        with portion(0, 0.15):
            compute = partial(with_verdicts, self.shares(), self.estimator)
        with portion(0.15, 1):
            return results.once("verdicts", self.identity, compute)

    def _untuned_shares(self) -> RelevanceMap:
        def compute() -> RelevanceMap:
            return (self if self._stands_alone else _untuned(self.dataset, FOR_TABLES)).shares()

        return self.dataset.results.once("ranking", (), compute)

    def interactions(self) -> pd.DataFrame | None:
        if not self.judges_pooled or family_of(self.estimator) == "classes":
            return None
        return self.dataset.results.once("interactions", (), lambda: interactions(self.pooled()))

    def ranking(self) -> list[str]:
        """The predictors, best first: by the verdicts if there are any yet, else by the shares.

        The order ignores the tuning, or plots would swap places as a slider moves.
        """
        found = self.dataset.results.latest("verdicts") or self._untuned_shares()
        return list(found.table.index)

    def by(self, method: Method) -> "Fit":
        """On an example: this fit, or another estimator's at its default tuning."""
        return self if method is self.method else _untuned(self.dataset, method)

    def of_density(self) -> "Fit":
        """Itself or, for a mean, the fit that the tabs about the law of y show in its place."""
        if not self.method.of_mean:
            return self
        return cast(Fit, fit(self.dataset, replace(self.tuning, estimator=FOR_TABLES.name)))

    def model(self, pooled: bool) -> Estimator | PooledRodeo:
        """What gives the law of y."""
        return self.pooled() if pooled else self.estimator

    def pooled(self) -> PooledRodeo:
        request = self.dataset.request
        overruled = request.overruled if isinstance(request, TableRequest) else ()
        return _fitted(self.dataset, "pooled", unfitted_pooled(self.dataset.log, overruled))

    def held_out(self, bounds: Bounds, pooled: bool) -> HeldOut:
        def check() -> HeldOut:
            with portion(0, 0.4 * pooled):
                model = self.model(pooled)
            with portion(0.4 * pooled, 1):
                return held_out(model, bounds=bounds)

        key = bounds, None if pooled else self.identity
        return self.dataset.results.once("held out", key, check)


def unfitted_pooled(log: Sequence[str], overruled: Iterable[str]) -> PooledRodeo:
    return PooledRodeo(log=log, **dict(OVERRULES[kind] for kind in overruled))


def lacks_f_x(dataset: Dataset, tuning: Tuning) -> bool:
    """Whether this tuning needs an estimate of f_X that has not been made yet."""
    wanted = tuning.method.needs_f_x and (not dataset.knows_f_x or tuning.f_x != "known")
    return wanted and dataset.results.peek(tuning.estimator) is None


def estimate_f_x(dataset: Dataset, tuning: Tuning) -> None:
    """The slow part of a fit that is not given the known f_X."""
    _fitted(dataset, tuning.estimator, tuning.method.unfitted(dataset))


def fit(dataset: Dataset, tuning: Tuning) -> Fit | None:
    """While an estimate of f_X is awaited, the known one is used, or else there is no fit."""
    method, arguments = tuning.method, tuning.arguments(len(dataset.Y))
    if not method.needs_f_x:
        fitted = _fitted(dataset, method.name, method.unfitted(dataset))
        return Fit(dataset, tuning, fitted.retuned(**arguments))
    estimated = dataset.results.peek(method.name)
    estimated = estimated and estimated.retuned(**arguments)
    if not dataset.knows_f_x or (estimated and tuning.f_x == "estimated"):
        return Fit(dataset, tuning, estimated) if estimated else None
    known = dataset.results.once(
        f"{method.name} with the known f_X",
        (),
        lambda: method.unfitted(dataset).fit(dataset.X, dataset.Y, f_x=dataset.known_f_x()),
    )
    overlay = estimated if tuning.f_x == "both" else None
    return Fit(dataset, tuning, known.retuned(**arguments), True, overlay)


def _untuned(dataset: Dataset, method: Method) -> Fit:
    return cast(Fit, fit(dataset, Tuning(method.name)))


def _fitted(dataset: Dataset, kind: str, estimator: Any) -> Any:
    """Fitted once to these rows. When a slider moves it is retuned, not refitted."""
    learn = partial(estimator.fit, dataset.X, dataset.Y, groups=dataset.groups)
    return dataset.results.once(kind, (), learn)
