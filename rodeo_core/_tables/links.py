"""The scales on which effects add up: log odds for yes or no, and logarithms for counts."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.special import expit, logit, xlogy

from rodeo_core._base.types import Floats

_LEAST_RATE = 1e-6


@dataclass(frozen=True)
class Link(ABC):
    """A *rate* is a probability or an expected count. A *score* is the rate on the link's scale."""

    most: int  # the largest possible number of events
    zero: float  # the scaled y of no event
    unit: float  # what each event adds to that

    likelihood: ClassVar[str]  # by which boosting takes its steps

    @abstractmethod
    def rate(self, score: Floats) -> Floats: ...

    @abstractmethod
    def score(self, rate: Floats) -> Floats: ...

    @abstractmethod
    def variance(self, rate: Floats) -> Floats: ...

    @abstractmethod
    def dispersion(self, events: Floats, rate: Floats) -> float:
        """How many times more the events vary than `variance` says."""

    @abstractmethod
    def loss(self, events: Floats, rate: Floats) -> float:
        """Half the deviance, but for a constant."""

    def events(self, scaled: Floats) -> Floats:
        return np.rint((scaled - self.zero) / self.unit)

    def rate_of_mean(self, scaled: Floats) -> Floats:
        return self._possible((scaled - self.zero) / self.unit)

    def mean(self, rate: Floats) -> Floats:
        return self.zero + self.unit * rate

    def _possible(self, rate: Floats) -> Floats:
        return np.clip(rate, _LEAST_RATE, self.most - _LEAST_RATE)

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def restored(stored: dict[str, Any]) -> "Link":
        return (Logit if stored["most"] == 1 else Log)(**stored)


class Logit(Link):
    """score = log(p / (1 − p)), with Bernoulli's variance p(1 − p)."""

    likelihood = "bernoulli"

    def rate(self, score: Floats) -> Floats:
        return self._possible(expit(score))

    def score(self, rate: Floats) -> Floats:
        return np.asarray(logit(self._possible(rate)))

    def variance(self, rate: Floats) -> Floats:
        return rate * (1 - rate)

    def dispersion(self, events: Floats, rate: Floats) -> float:
        return 1.0

    def loss(self, events: Floats, rate: Floats) -> float:
        return float((-xlogy(1 - events, 1 - rate) - xlogy(events, rate)).sum())


class Log(Link):
    """score = log μ, with a variance in proportion to μ (quasi-Poisson)."""

    likelihood = "poisson"

    def rate(self, score: Floats) -> Floats:
        return self._possible(np.exp(np.minimum(score, 30)))

    def score(self, rate: Floats) -> Floats:
        return np.log(self._possible(rate))

    def variance(self, rate: Floats) -> Floats:
        return rate

    def dispersion(self, events: Floats, rate: Floats) -> float:
        return max(((events - rate) ** 2).sum() / rate.sum(), 0.01)

    def loss(self, events: Floats, rate: Floats) -> float:
        return float((rate - xlogy(events, rate)).sum())
