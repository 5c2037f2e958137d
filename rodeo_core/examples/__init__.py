"""Models with a known truth: the paper's (a), (b) and (c), some others, and yours."""

import numpy as np
from scipy.special import gammaln

from rodeo_core._base import checks
from rodeo_core._base.types import Floats
from rodeo_core.examples._abc import NormalSummaries
from rodeo_core.examples._base import Example, NormalResponse, normal_pdf
from rodeo_core.examples._formula import from_formula
from rodeo_core.examples._regression import Product, Wave
from rodeo_core.examples._shuffled import shuffled
from rodeo_core.examples._simulator import from_simulator
from rodeo_core.examples._skewed import Peak

__all__ = ["NAMES", "Example", "from_formula", "from_simulator", "get", "shuffled"]


class _Posterior(Example):
    name = "a"
    title = "(a) A posterior: every x matters"
    summary = (
        "A Bayesian posterior. A mean y1 and a variance y2 come from a prior, and the x's are "
        "normal draws with that mean and variance, so each is a clue to both."
    )
    d2 = 2
    parameters = ("the mean", "the variance")

    @property
    def relevant(self) -> list[str]:
        return self.columns[: self.d1]

    @property
    def point(self) -> Floats:
        return np.append(np.zeros(self.d1 + 1), 0.4)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        variance = 3 / rng.gamma(4, size=(n, 1))
        mean = np.sqrt(variance) * rng.standard_normal((n, 1))
        x = mean + np.sqrt(variance) * rng.standard_normal((n, self.d1))
        return x, np.hstack([mean, variance])

    def _shape_and_rate(self, x: Floats) -> tuple[float, Floats]:
        """Of the inverse-gamma law of y2 given x."""
        return 4 + self.d1 / 2, 3 + ((x**2).sum(axis=1) - x.sum(axis=1) ** 2 / (self.d1 + 1)) / 2

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        shape, rate = self._shape_and_rate(x)
        v = np.where(y[:, 1] > 0, y[:, 1], 1.0)
        of_variance = np.exp(shape * np.log(rate / v) - gammaln(shape) - rate / v) / v
        of_mean = normal_pdf(y[:, 0], x.sum(axis=1) / (self.d1 + 1), np.sqrt(v / (self.d1 + 1)))
        return np.asarray(of_variance * of_mean * (y[:, 1] > 0))

    def _marginal_pdf(self, x: Floats) -> Floats:
        shape, rate = self._shape_and_rate(x)
        constant = 4 * np.log(3) + gammaln(shape) - gammaln(4) - self.d1 / 2 * np.log(2 * np.pi)
        return np.asarray(np.exp(constant - shape * np.log(rate)) / np.sqrt(self.d1 + 1))


class _Cubic(NormalResponse):
    name = "b"
    title = "(b) One column matters"
    summary = "y = 3·x1³ plus normal noise of deviation 0.5. The x's are standard normal."

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, float]:
        return 3 * x[:, 0] * x[:, 0] * x[:, 0], 0.5


class _BoxedCubic(_Cubic):
    name = "c"
    title = "(c) One column, with edges"
    summary = "y = 3·x1³ plus noise of deviation 0.5. The x's are uniform, and end at ±1."

    def _sample_x(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.uniform(-1, 1, (n, self.d1))

    def _marginal_pdf(self, x: Floats) -> Floats:
        return np.asarray((np.abs(x) <= 1).all(axis=1) * 0.5**self.d1)

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        return super()._pdf(x, y) * (self._marginal_pdf(x) > 0)


class _Correlated(NormalResponse):
    name = "correlated"
    title = "Correlated look-alikes"
    summary = "y = x1 + sin 2·x1 plus noise. Neighbouring x's correlate at 0.7, yet only x1 acts."
    _RHO = 0.7
    _FRESH = float(np.sqrt(1 - _RHO**2))

    def _sample_x(self, n: int, rng: np.random.Generator) -> Floats:
        x = rng.standard_normal((n, self.d1))
        for j in range(1, self.d1):
            x[:, j] = self._RHO * x[:, j - 1] + self._FRESH * x[:, j]
        return x

    def _marginal_pdf(self, x: Floats) -> Floats:
        links = normal_pdf(x[:, 1:], self._RHO * x[:, :-1], self._FRESH)
        return np.asarray(normal_pdf(x[:, 0]) * links.prod(axis=1))

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, float]:
        return x[:, 0] + np.sin(2 * x[:, 0]), 0.4


class _Spread(NormalResponse):
    name = "spread"
    title = "A column drives the spread"
    summary = "x1 sets the mean of y. x2 sets only its deviation, 0.6·exp(0.6·x2)."
    min_d1 = 2

    @property
    def relevant_to_mean(self) -> list[str]:
        return ["x1"]

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, Floats]:
        return x[:, 0], 0.6 * np.exp(0.6 * x[:, 1])


class _Bimodal(Example):
    name = "bimodal"
    title = "A response with two peaks"
    summary = "y lies near +m or −m with equal odds, m = 1 + 0.8·tanh x1. Its mean is always 0."
    has_mean = True
    _SD = 0.3

    @property
    def relevant_to_mean(self) -> list[str]:
        return []

    @property
    def point(self) -> Floats:
        return np.append(np.zeros(self.d1), 1.0)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        x = rng.standard_normal((n, self.d1))
        y = rng.choice([-1, 1], n) * self._peak(x) + self._SD * rng.standard_normal(n)
        return x, y[:, None]

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        peak = self._peak(x)
        return (normal_pdf(y[:, 0], peak, self._SD) + normal_pdf(y[:, 0], -peak, self._SD)) / 2

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, Floats]:
        return np.zeros(len(x)), np.hypot(self._peak(x), self._SD)

    @staticmethod
    def _peak(x: Floats) -> Floats:
        return 1 + 0.8 * np.tanh(x[:, 0])


_OF_A_DENSITY = _Posterior, _Cubic, _BoxedCubic, _Correlated, _Spread, _Bimodal, NormalSummaries
_MODELS: dict[str, type[Example]] = {
    model.name: model for model in (*_OF_A_DENSITY, Product, Wave, Peak)
}
NAMES = tuple(_MODELS)


def get(name: str, d1: int | None = None) -> Example:
    """Get one of the built-in models, whose true density is known.

    Parameters
    ----------
    name : {"a", "b", "c", "correlated", "spread", "bimodal", "abc", "product", "wave", "peak"}
        One of `NAMES`. The first three are the paper's. "a" is the posterior of two
        parameters, and every column matters. In "b" only x1 matters, and "c" is "b" with edges.
        In "correlated" the idle columns resemble x1, in "spread" x2 sets only the spread of y,
        and in "bimodal" y has two peaks. "abc" is the posterior of two parameters, given two
        sufficient summaries and d1 − 2 useless ones. "product" and "wave" are the usual examples
        of the regression Rodeo, with 10 and 20 predictors. "peak" is that of the density Rodeo,
        with none.
    d1 : int, optional
        The number of predictors. By default 3, or the number with which the example is usually
        told.

    Returns
    -------
    Example
        The model, which can draw samples and tell the truth about them.

    Raises
    ------
    ValueError
        If the name is unknown, or the model needs more predictors.

    Examples
    --------
    >>> from rodeo_core import examples
    >>> model = examples.get("b", d1=3)
    >>> X, Y = model.sample(100, seed=0)
    >>> X.shape, Y.shape, model.relevant
    ((100, 3), (100, 1), ['x1'])
    >>> print(model.pdf([0, 0, 0], 0).round(3))
    [0.798]
    """
    model = _MODELS[checks.choice("name", name, NAMES)]
    return model(model._USUAL_D1 if d1 is None else d1)
