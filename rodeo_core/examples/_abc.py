"""Approximate Bayesian computation: parameters as y, and summaries of simulated data as x."""

import numpy as np
from scipy.special import gammaln

from rodeo_core._base.types import Floats
from rodeo_core.examples._base import Example, normal_pdf

_DRAWS = 20  # in one simulated data set
_SHAPE = _RATE = 2.0  # of the inverse-gamma prior on the variance


class NormalSummaries(Example):
    """The prior is conjugate: given the variance, the mean is normal about 0 with that variance."""

    name = "abc"
    title = "A posterior from simulations"
    summary = (
        "Approximate Bayesian computation. Each row draws a mean y1 and a log variance y2 from a "
        f"prior, then simulates {_DRAWS} normal values. x1 is their mean and x2 the log of their "
        "variance. The other x's are useless summaries: pure noise."
    )
    d2 = 2
    parameters = ("the mean", "the log variance")
    min_d1 = 2

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        variance = _RATE / rng.gamma(_SHAPE, size=n)
        mean = np.sqrt(variance) * rng.standard_normal(n)
        data = mean + np.sqrt(variance) * rng.standard_normal((_DRAWS, n))
        summaries = [data.mean(axis=0), np.log(data.var(axis=0, ddof=1))]
        x = np.column_stack([*summaries, rng.standard_normal((n, self.d1 - 2))])
        return x, np.column_stack([mean, np.log(variance)])

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        shape, log_rate = _posterior_of_variance(x)
        log_variance = y[:, 1].clip(-300, 300)  # beyond, the density is 0 and exp overflows
        log_gamma = np.minimum(log_rate - log_variance, 300)  # of a Gamma(shape) variable
        of_variance = np.exp(shape * log_gamma - np.exp(log_gamma) - gammaln(shape))
        centre, sd = x[:, 0] * _DRAWS / (_DRAWS + 1), np.sqrt(np.exp(log_variance) / (_DRAWS + 1))
        return np.asarray(of_variance * normal_pdf(y[:, 0], centre, sd))

    def _marginal_pdf(self, x: Floats) -> Floats:
        shape, log_rate = _posterior_of_variance(x)
        half = (_DRAWS - 1) / 2  # the degrees of freedom of the variance, halved
        of_summaries = np.exp(
            half * (np.log(half) + x[:, 1])
            - gammaln(half)
            + (_SHAPE * np.log(_RATE) - gammaln(_SHAPE))
            - (shape * log_rate - gammaln(shape))
        ) / np.sqrt(2 * np.pi * (1 + 1 / _DRAWS))
        return np.asarray(of_summaries * normal_pdf(x[:, 2:]).prod(axis=1))


def _posterior_of_variance(x: Floats) -> tuple[float, Floats]:
    """The shape and the log of the rate of its inverse-gamma law, given the summaries."""
    from_mean = _RATE + x[:, 0] ** 2 * _DRAWS / (_DRAWS + 1) / 2
    return _SHAPE + _DRAWS / 2, np.logaddexp(np.log(from_mean), np.log((_DRAWS - 1) / 2) + x[:, 1])
