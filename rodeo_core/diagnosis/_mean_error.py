"""The blur and noise of a local linear estimate of the mean, where the model is known.

Weigh x by K f_X, and let μ and Σ be its mean and covariance so weighed. To first order in 1/n the
estimate's mean is the height at w of the best line through the true mean. Its variance is
E[K² ℓ² e²] / (n E[K]²), where e is y's residual from that line, and ℓ = 1 + (w − μ)ᵀΣ⁻¹(x − μ).
An idle column has no slope, and adds a term of its own to ℓ.
"""

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core._rodeo.kernels import GAUSSIAN
from rodeo_core.diagnosis._error import (
    HUGE,
    LINE,
    STEP,
    TINY,
    ExactError,
    ScaledModel,
    kernel_nodes,
)

_MOST_SPENT = 0.9  # of the rows that count, on the line's terms


class ScaledMean(ScaledModel):
    """Its points have no y, and `f` is the mean of y in y's own units."""

    def f(self, points: Floats) -> Floats:
        return self.mean_and_sd(points)[0]

    def mean_and_sd(self, points: Floats) -> tuple[Floats, Floats]:
        """A formula may have no value where no row can fall."""
        mean, sd = np.broadcast_arrays(*self._truth._mean_and_sd(self._unscaled(points)[0]))
        is_known = np.isfinite(mean) & np.isfinite(sd)
        return np.where(is_known, mean, 0), np.where(is_known, sd, 0)


class MeanError(ExactError):
    _model: ScaledMean

    def _moments(self, h: Floats, nodes: int) -> Floats:
        """(m, 5): the mean; E[K²]/E[K]²; and under K², the means of e², e²ℓ and e²ℓ²."""
        normal = kernel_nodes(GAUSSIAN, 1, max(h.shape[1], 1), nodes)[0][:, : h.shape[1]]
        x, weights = self._under_the_kernel(h, normal)
        mass, weights = _normalised(weights)
        centre = np.einsum("mi,mij->mj", weights, x)[:, None]
        mean = self._model.f(self._points(x)).reshape(len(h), -1)
        height, weighed = (weights * mean).sum(axis=1), (weights[..., None] * (x - centre)).mT
        inverse = np.linalg.inv(weighed @ (x - centre) + 1e-12 * np.eye(h.shape[1]))
        slopes, away = inverse @ weighed @ mean[..., None], self.w[self._active] - centre

        # The square of a normal kernel is a normal kernel that is √2 times narrower.
        x, weights = self._under_the_kernel(h / 2**0.5, normal)
        squared_mass, weights = _normalised(weights)
        mean, sd = (part.reshape(len(h), -1) for part in self._model.mean_and_sd(self._points(x)))
        residuals = mean - height[:, None] - ((x - centre) @ slopes)[..., 0]
        squares = weights * (sd**2 + residuals**2)
        leverage = 1 + ((x - centre) @ inverse @ away.mT)[..., 0]
        return np.column_stack(
            [
                height + (away @ slopes).ravel(),
                (GAUSSIAN.norm**2 / h).prod(axis=1) * squared_mass / mass**2,
                *((squares * leverage**power).sum(axis=1) for power in range(3)),
            ]
        )

    def _of_idle(self, j: int, h: Floats) -> Floats:
        """(m, 3): its factor of E[K²]/E[K]²; and under K², the mean and variance of its term."""
        kernel, f_x = GAUSSIAN.peak * GAUSSIAN.profile(LINE), self._along(j, h)
        (mass, once), (squared_mass, twice) = (_normalised(f_x * kernel**p) for p in (1, 2))
        centre = (once @ LINE)[:, None]
        variance = (once * (LINE - centre) ** 2).sum(axis=1, keepdims=True) + STEP**2 / 12
        term = -centre * (LINE - centre) / variance
        usual = (twice * term).sum(axis=1)
        factor = squared_mass / mass**2 / (len(LINE) * STEP * h[:, 0])
        return np.column_stack([factor, usual, (twice * term**2).sum(axis=1) - usual**2])

    def _combined(self, active: Floats, idle: list[Floats]) -> tuple[Floats, Floats]:
        mean, factor, plain, once, twice = active.T
        shift = scatter = np.zeros(len(mean))
        for own_factor, usual, variance in (part.T for part in idle):
            factor = np.minimum(factor * own_factor, HUGE)
            shift, scatter = shift + usual, scatter + variance
        # Each term of the line uses up one of the n / factor rows that count.
        spent = np.minimum((len(self.w) + 1) * factor / self._n, _MOST_SPENT)
        second = twice + 2 * once * shift + plain * (shift**2 + scatter)
        return mean, factor * second.clip(0) / (1 - spent)


def _normalised(weights: Floats) -> tuple[Floats, Floats]:
    """Each row's mean, and the rows scaled to sum to 1."""
    mass = np.maximum(weights.mean(axis=1), TINY)
    return mass, weights / (mass[:, None] * weights.shape[1])
