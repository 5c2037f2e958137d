"""The chances of yes and no, or of small counts, with the mean that the trend gives."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, softmax

from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.links import Link

_STEPS, _SETTLED = 40, 1e-6


class Following(NamedTuple):
    link: Link
    poisson_share: float = 0.0  # the kernels' law has the rest

    def chances(self, mean: Floats, kernels: Floats | None) -> Floats:
        """(m, atoms). Yes or no needs no `kernels`: its mean is its whole law."""
        rate = self.link.rate_of_mean(mean)
        if kernels is None:
            return np.column_stack([1 - rate, rate])
        poisson, own = _both(rate, kernels)
        return self.poisson_share * poisson + (1 - self.poisson_share) * own

    def mixed_for(self, mean: Floats, kernels: Floats, counts: Ints) -> "Following":
        """With the share that suits these rows best."""
        both = _both(self.link.rate_of_mean(mean), kernels)
        poisson, own = (law[np.arange(len(counts)), counts] for law in both)
        shares = np.linspace(0, 1, 21)[:, None]
        scores = np.log(shares * poisson + (1 - shares) * own + 1e-6).sum(axis=1)
        return self._replace(poisson_share=float(shares[scores.argmax(), 0]))


def _both(rate: Floats, kernels: Floats) -> tuple[Floats, Floats]:
    counts = np.arange(kernels.shape[1])
    poisson = np.outer(np.log(rate), counts) - gammaln(counts + 1)
    return tilted(poisson, rate), tilted(np.log(kernels), rate)


def tilted(logs: Floats, mean: Floats) -> Floats:
    """The laws on 0, 1, 2, … with these means that are nearest to exp(`logs`), in divergence."""
    counts, tilt = np.arange(logs.shape[1]), np.zeros(len(mean))
    low, high = tilt - 40, tilt + 40
    for _ in range(_STEPS):
        law = softmax(logs + np.outer(tilt, counts), axis=1)
        found = law @ counts + 1e-300
        gap = np.log(mean / found)
        if not (moving := np.abs(gap) > _SETTLED).any():
            break
        # Newton's step, or bisection where that would leave the bracket.
        low, high = np.where(gap > 0, tilt, low), np.where(gap > 0, high, tilt)
        step = tilt + (gap * found / np.maximum(law @ counts**2 - found**2, 1e-12)).clip(-2, 2)
        tilt = np.where(
            moving, np.where((low < step) & (step < high), step, (low + high) / 2), tilt
        )
    return np.asarray(law)
