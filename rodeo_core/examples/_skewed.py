"""A plain density whose best bandwidth differs from place to place."""

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core.examples._base import Example, normal_pdf

# Marron and Wand's (1992) "strongly skewed" mixture of eight equally likely normal laws.
_DEVIATIONS = (2 / 3) ** np.arange(8.0)
_MEANS = 3 * (_DEVIATIONS - 1)


class Peak(Example):
    name = "peak"
    title = "A density alone: a peak and a tail"
    summary = "y has a sharp peak near −2.7 and a long tail to the right. No x acts on it."
    min_d1 = 0
    has_mean = True
    _USUAL_D1 = 0

    @property
    def point(self) -> Floats:
        return np.append(np.zeros(self.d1), -2.75)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        which = rng.integers(len(_MEANS), size=(n, 1))
        y = rng.normal(_MEANS[which], _DEVIATIONS[which])
        return rng.standard_normal((n, self.d1)), y

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        of_y = normal_pdf(y, _MEANS, _DEVIATIONS).mean(axis=1)
        return np.asarray(of_y * np.ones(len(x)))  # one y may go with many rows of x

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, float]:
        return np.full(len(x), _MEANS.mean()), float(
            np.sqrt(_MEANS.var() + np.mean(_DEVIATIONS**2))
        )
