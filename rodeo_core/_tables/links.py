"""The scale on which effects add up: log odds for a yes/no response, and logarithms for counts."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, xlogy

from rodeo_core._base.types import Floats
from rodeo_core._tables.support import Support
from rodeo_core.columns import Column

_LEAST_RATE = 1e-6


class Link(NamedTuple):
    """A *rate* is a probability or an expected count. A *score* is its logit or its logarithm."""

    most: int  # the largest possible number of events: 1 for yes/no
    zero: float  # the scaled y of no event
    unit: float  # what each event adds to that

    @property
    def is_binary(self) -> bool:
        return self.most == 1

    def events(self, scaled: Floats) -> Floats:
        return np.rint((scaled - self.zero) / self.unit)

    def rate_of_mean(self, scaled: Floats) -> Floats:
        return self._possible((scaled - self.zero) / self.unit)

    def mean(self, rate: Floats) -> Floats:
        return self.zero + self.unit * rate

    def rate(self, score: Floats) -> Floats:
        return self._possible(expit(score) if self.is_binary else np.exp(np.minimum(score, 30)))

    def score(self, rate: Floats) -> Floats:
        return np.asarray((logit if self.is_binary else np.log)(self._possible(rate)))

    def variance(self, rate: Floats) -> Floats:
        return rate * (1 - rate) if self.is_binary else rate

    def dispersion(self, events: Floats, rate: Floats) -> float:
        """How many times more the counts vary than Poisson's would."""
        return 1.0 if self.is_binary else max(((events - rate) ** 2).sum() / rate.sum(), 0.01)

    def loss(self, events: Floats, rate: Floats) -> float:
        """Half the deviance, but for a constant."""
        rest = -xlogy(1 - events, 1 - rate) if self.is_binary else rate
        return float((rest - xlogy(events, rate)).sum())

    def _possible(self, rate: Floats) -> Floats:
        return np.clip(rate, _LEAST_RATE, self.most - _LEAST_RATE)


def link_of(column: Column, support: Support) -> Link | None:
    """For two values, and for small counts from zero."""
    atoms = support.atoms
    counts = column.kind == "number" and np.array_equal(atoms, np.arange(len(atoms)))
    if not support.only_atoms or len(atoms) < 2 or not (len(atoms) == 2 or counts):
        return None
    zero, one = column.scaled(atoms[:2])
    link = Link(len(atoms) - 1, float(zero), float(one - zero))
    # y is centred. Counts trail off upwards, whereas ratings gather in the middle or at the top.
    return link if link.is_binary or -link.zero / link.unit < 0.45 * link.most else None
