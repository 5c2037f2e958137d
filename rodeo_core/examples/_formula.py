"""A model typed as formulas for the mean and the deviation of a normal response."""

from functools import cached_property, lru_cache
from numbers import Real

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from rodeo_core._base import checks
from rodeo_core._base.types import Floats
from rodeo_core.examples._base import Example, NormalResponse, normal_pdf
from rodeo_core.examples._parser import parse
from rodeo_core.examples._probes import probes
from rodeo_core.examples._terms import Term

# How far from 0 the formulas are checked. One normal draw in 10^15 lies beyond 8.
_REACH = {"normal": 8.0, "uniform": 1.0}
_LARGEST = 1e100  # sums of squares stay finite
_LAST_COLUMN = 99


def from_formula(
    mean: str | float,
    sd: str | float = "1",
    d1: int | None = None,
    predictors: str = "normal",
    correlation: float = 0.0,
) -> Example:
    """Make a model in which y given x is normal, from formulas for its mean and deviation.

    A formula is never run as Python. It may hold x1, x2, …, numbers, pi, e, ``+ - * / ^ **``,
    comparisons, which are worth 1 or 0, and the functions abs, sqrt, exp, log, ln, sin, cos,
    tan, tanh, atan, sign, floor, min and max.

    Parameters
    ----------
    mean : str or float
        The mean of y. It must be finite wherever x can fall.
    sd : str or float, default="1"
        The standard deviation of y. It must be positive wherever x can fall.
    d1 : int, optional
        The number of predictors. By default 3, or up to the last one named if that is more.
    predictors : {"normal", "uniform"}, default="normal"
        Whether the predictors are standard normal, or uniform on [−1, 1].
    correlation : float, default=0.0
        That of each predictor with the next, between −1 and 1.

    Returns
    -------
    Example
        The model. Its `relevant` lists the columns that change the mean or the deviation.

    Raises
    ------
    ValueError
        If a formula is faulty. The message then starts with "mean: " or "sd: ".

    Notes
    -----
    A formula may have 200 characters and 20 levels of nesting. Its values, and the columns that
    change them, are checked at a few thousand points, so a tiny region can escape. For normal
    predictors those lie in [−8, 8]. Uniform ones are joined by a Gaussian copula. `pdf` is 0
    outside their box, and wherever the formulas give no law.

    Examples
    --------
    >>> from rodeo_core import examples
    >>> own = examples.from_formula("sin(3 * x1)", sd="exp(x3 / 2)", d1=4)
    >>> own.relevant
    ['x1', 'x3']
    """
    return _Formula(_text("mean", mean), _text("sd", sd), d1, predictors, correlation)


def _text(argument: str, formula: object) -> str:
    if not isinstance(formula, str | Real):
        raise ValueError(f"{argument}: It must be text or a number; got {type(formula).__name__}.")
    return " ".join(str(formula).split())


class _Formula(NormalResponse):
    name = "formula"
    title = "A model of one's own"

    def __init__(
        self, mean: str, sd: str, d1: int | None, predictors: str, correlation: float
    ) -> None:
        last = _LAST_COLUMN if d1 is None else min(checks.count("d1", d1), _LAST_COLUMN)
        self._texts = mean, sd
        self._mean, self._sd = parse("mean", mean, last), parse("sd", sd, last)
        self.min_d1 = max(self._mean.columns | self._sd.columns, default=0) + 1
        super().__init__(max(3, self.min_d1) if d1 is None else d1)
        self._predictors = checks.choice("predictors", predictors, tuple(_REACH))
        self._correlation = checks.number("correlation", correlation, -1, 1) + 0.0
        self._uniform = predictors == "uniform"
        # Uniforms are made from normals, which must correlate a little more than they.
        self._rho = 2 * np.sin(np.pi * correlation / 6) if self._uniform else self._correlation
        self._fresh = np.sqrt(1 - self._rho**2)
        self._acting = list(_acting_columns(self._mean, self._sd, _REACH[predictors]))
        law = "uniform on [−1, 1]" if self._uniform else "standard normal"
        linked = f", and neighbours correlate at {correlation:g}" if correlation else ""
        self.summary = (
            f"y is normal with mean {mean} and deviation {sd}. The x's are {law}{linked}."
        )

    def __repr__(self) -> str:
        mean, sd = self._texts
        return (
            f"examples.from_formula(mean={mean!r}, sd={sd!r}, d1={self.d1}, "
            f"predictors={self._predictors!r}, correlation={self._correlation!r})"
        )

    def __reduce__(self) -> tuple[object, ...]:
        return from_formula, (*self._texts, self.d1, self._predictors, self._correlation)

    @property
    def relevant(self) -> list[str]:
        return [self.columns[j] for j in self._acting]

    @property
    def relevant_to_mean(self) -> list[str]:
        acting = _acting_columns(self._mean, parse("sd", "1", 1), _REACH[self._predictors])
        return [self.columns[j] for j in acting]

    @property
    def point(self) -> Floats:
        x = np.append(self._telling_x, np.zeros(self.d1 - self.min_d1))
        return np.append(x, self._mean.at(x[None]))

    @cached_property
    def _telling_x(self) -> Floats:
        """Near the centre and off any jump, where each relevant column changes the law."""
        unit = 0.6 if self._uniform else 1.0
        x = np.zeros((512, self.min_d1))
        steps = unit * np.array([0, 0, 0.25, -0.25, 0.5, -0.5, 1, -1])
        x[1:, self._acting] = np.random.default_rng(0).choice(steps, (511, len(self._acting)))
        score = -0.5 * np.square(x / unit).sum(axis=1)
        for j in self._acting:
            change = np.mean([self._change(x, j, unit * s) for s in (-0.5, -0.2, 0.2, 0.5)], axis=0)
            jump = self._change(x, j, 1e-6) + self._change(x, j, -1e-6) > 1e-4
            score += np.log(change + 0.001) - 100 * jump
        return np.asarray(x[np.nan_to_num(score, nan=-np.inf).round(9).argmax()])

    def _change(self, x: Floats, j: int, step: float) -> Floats:
        """The squared Hellinger distance by which a step in column j moves the law of y."""
        moved = x + step * (np.arange(x.shape[1]) == j)
        (mean, sd), (other_mean, other_sd) = self._mean_and_sd(x), self._mean_and_sd(moved)
        variance = sd**2 + other_sd**2
        with np.errstate(all="ignore"):
            overlap = np.exp(-((mean - other_mean) ** 2) / (4 * variance))
            return np.asarray(1 - np.sqrt(2 * sd * other_sd / variance) * overlap)

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, Floats]:
        return self._mean.at(x), self._sd.at(x)

    def _sample_x(self, n: int, rng: np.random.Generator) -> Floats:
        z = rng.standard_normal((n, self.d1))
        for j in range(1, self.d1):
            z[:, j] = self._rho * z[:, j - 1] + self._fresh * z[:, j]
        return np.asarray(2 * ndtr(z) - 1) if self._uniform else z

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        x = self._sample_x(n, rng)
        mean, sd = self._mean_and_sd(x)
        if not _is_law(mean, sd).all():  # a fault that the probes did not meet
            _check("mean", self._mean, x)
            _check("sd", self._sd, x)
        return x, (mean + sd * rng.standard_normal(n))[:, None]

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        mean, sd = self._mean_and_sd(x)
        outside = ~_is_law(mean, sd) & ~np.isnan(x).any(axis=1)
        if self._uniform:
            outside |= (np.abs(x) > 1).any(axis=1)
        with np.errstate(all="ignore"):
            return np.where(outside, 0.0, normal_pdf(y[:, 0], mean, sd))

    def _marginal_pdf(self, x: Floats) -> Floats:
        z = ndtri(np.clip((x + 1) / 2, 1e-16, 1 - 1e-16)) if self._uniform else x
        links = normal_pdf(z[:, 1:], self._rho * z[:, :-1], self._fresh)
        if not self._uniform:
            return np.asarray(normal_pdf(z[:, 0]) * links.prod(axis=1))
        copula = (links / normal_pdf(z[:, 1:])).prod(axis=1)
        return np.asarray(copula * 0.5**self.d1 * (np.abs(x) <= 1).all(axis=1))


def _is_law(mean: Floats, sd: Floats) -> NDArray[np.bool_]:
    return np.asarray(np.isfinite(mean) & np.isfinite(sd) & (sd > 0))


def _check(argument: str, formula: Term, x: Floats) -> None:
    values = formula.at(x, exact_zeros=True)
    faults = [
        (np.isnan(values), "undefined", "Roots and logs need positive values; 0/0 has none."),
        (np.isinf(values), "not finite", "Avoid dividing by 0, log(0) and huge powers."),
        (np.abs(values) > _LARGEST, "too large", f"Keep it below {_LARGEST:g}."),
    ]
    if argument == "sd":
        advice = "Try a form such as 0.1 + abs(x1) or exp(x1)."
        faults.insert(0, (values < 1 / _LARGEST, "not positive", advice))
    for wrong, fault, advice in faults:
        if wrong.any():
            named = sorted(formula.columns)
            # A round place near the centre is the easiest to check by hand.
            rows = x[wrong][:, named]
            ragged = (rows.round(1) != rows.round(9)).any(axis=1)
            row = x[wrong][np.lexsort([np.square(rows).sum(axis=1), ragged])[0]]
            place = ", ".join(f"x{j + 1} = {round(row[j], 9) + 0:.4g}" for j in named)
            where = f" at {place}" if named else ""
            raise ValueError(f"{argument}: It is {fault}{where}. {advice}")


@lru_cache(maxsize=256)
def _acting_columns(mean: Term, sd: Term, reach: float) -> tuple[int, ...]:
    """Those on which the law depends. Formulas that give no law are refused."""
    named = sorted(mean.columns | sd.columns)
    x = probes([mean, sd], max(named, default=0) + 1, reach)
    _check("mean", mean, x)
    _check("sd", sd, x)
    rng = np.random.default_rng(0)
    # Off the exact edges and ties, which have no probability.
    x = x * (1 - 1e-8) + rng.uniform(-1e-9, 1e-9, x.shape)
    law, acting = np.array([f.at(x, exact_zeros=True) for f in (mean, sd)]), []
    rounding = 1e-12 * np.abs(law) + 1e-9 * law[1]
    for j in named:
        moved = x.copy()
        for values in (rng.permutation(x[:, j]), -x[:, j]):
            moved[:, j] = values
            other = np.array([f.at(moved, exact_zeros=True) for f in (mean, sd)])
            if (np.abs(other - law) > rounding).any():
                acting.append(j)
                break
    return tuple(acting)
