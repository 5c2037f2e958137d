"""What every model with a known truth offers."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.types import Data, Floats


def normal_pdf(value: Floats, mean: Floats | float = 0.0, sd: Floats | float = 1.0) -> Floats:
    return np.asarray(np.exp(-0.5 * ((value - mean) / sd) ** 2) / (sd * np.sqrt(2 * np.pi)))


class Example(ABC):
    """A joint law of (X, Y) whose truth is known, to try an estimator on.

    `examples.get`, `from_formula`, `from_simulator` and `shuffled` return one. Unless its
    summary says otherwise, X is standard normal.

    Attributes
    ----------
    name : str
        Its short name, such as "b".
    title, summary : str
        A heading, and a sentence or two on its law.
    d1, d2 : int
        The numbers of predictors and of responses.
    parameters : tuple of str
        For a posterior, what each response stands for.
    min_d1 : int
        The fewest predictors that it can have.
    has_pdf, has_marginal_pdf, has_mean : bool
        Whether `pdf`, `marginal_pdf` and `mean` are known. If not, they raise a ValueError.
    is_simulator : bool
        Whether a user's function draws its rows. If so, its columns may have any scale.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    summary: str
    d2: ClassVar[int] = 1
    parameters: tuple[str, ...] = ()
    min_d1: int = 1
    has_pdf: bool = True
    has_marginal_pdf: bool = True
    has_mean: bool = False
    is_simulator: bool = False

    _USUAL_D1: ClassVar[int] = 3

    def __init__(self, d1: int) -> None:
        self.d1 = checks.count(f"d1 of example {self.name!r}", d1, self.min_d1)

    def __repr__(self) -> str:
        return f"examples.get({self.name!r}, d1={self.d1})"

    @property
    def columns(self) -> list[str]:
        """The columns' names, predictors first. Unless a simulator names them: x1, x2, …, y."""
        responses = ["y"] if self.d2 == 1 else [f"y{j + 1}" for j in range(self.d2)]
        return [f"x{j + 1}" for j in range(self.d1)] + responses

    @property
    def relevant(self) -> list[str]:
        """The x columns on which f(y | x) depends."""
        return self.columns[: self.min_d1]

    @property
    def relevant_to_mean(self) -> list[str]:
        """The x columns on which the mean of y depends."""
        return self.relevant

    @property
    def point(self) -> Floats:
        """A good point w = (x, y) to look at, (d,)."""
        return np.zeros(self.d1 + self.d2)

    @property
    def _centre(self) -> Floats:
        """An x amid the rows, chosen with no regard to which columns matter."""
        return np.zeros(self.d1)

    def sample(self, n: int, seed: int | None = None) -> tuple[Floats, Floats]:
        """Draw independent rows from the model.

        Parameters
        ----------
        n : int
            The number of rows.
        seed : int, optional
            Makes the sample repeatable.

        Returns
        -------
        X : ndarray of shape (n, d1)
            The predictors.
        Y : ndarray of shape (n, d2)
            The responses.
        """
        return self._sample(checks.count("n", n), np.random.default_rng(seed))

    def sample_frames(self, n: int, seed: int | None = None) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Draw the same rows as `sample`, with the columns' names.

        Parameters
        ----------
        n : int
            The number of rows.
        seed : int, optional
            Makes the sample repeatable.

        Returns
        -------
        X, Y : DataFrame
            The predictors and the responses.
        """
        X, Y = self.sample(n, seed)
        x_names, y_names = self.columns[: self.d1], self.columns[self.d1 :]
        return pd.DataFrame(X, columns=x_names), pd.DataFrame(Y, columns=y_names)

    @checks.y_in_either_case
    def pdf(self, X: Data, Y: Data) -> Floats:
        """Compute the true conditional density f(y | x), row by row.

        Parameters
        ----------
        X : array-like of shape (m, d1)
            The predictors. One row may be given as a flat list.
        Y : array-like of shape (m,) or (m, d2)
            The responses.

        Returns
        -------
        ndarray of shape (m,)
            The density of each row's y given its x.
        """
        return self._pdf(self._rows(X, "X"), self._rows(Y, "Y"))

    def marginal_pdf(self, X: Data) -> Floats:
        """Compute the true density of the predictors, f_X, row by row.

        Parameters
        ----------
        X : array-like of shape (m, d1)
            The predictors.

        Returns
        -------
        ndarray of shape (m,)
            The density at each row, which `CDRodeo.fit` takes as `f_x`.
        """
        return self._marginal_pdf(self._rows(X, "X"))

    def mean(self, X: Data) -> Floats:
        """Compute the true mean of y given x, row by row.

        Parameters
        ----------
        X : array-like of shape (m, d1)
            The predictors.

        Returns
        -------
        ndarray of shape (m,)
            The mean at each row, which `RegressionRodeo` estimates.
        """
        return self._mean_and_sd(self._rows(X, "X"))[0]

    def _rows(self, data: Data, argument: str) -> Floats:
        return _as_rows(data, self.d1 if argument == "X" else self.d2, argument)

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, Floats | float]:
        raise ValueError("The true mean of this model's y is not known.")

    @abstractmethod
    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def _pdf(self, x: Floats, y: Floats) -> Floats: ...

    def _marginal_pdf(self, x: Floats) -> Floats:
        return np.asarray(
            np.exp(-0.5 * (np.einsum("ij,ij->i", x, x) + self.d1 * np.log(2 * np.pi)))
        )


def _as_rows(data: Data, width: int, argument: str) -> Floats:
    array = np.asarray(data, dtype=float)
    if array.ndim < 2 and width in (1, array.size):
        array = array.reshape(-1, width)
    if array.ndim != 2 or array.shape[1] != width:
        raise ValueError(f"{argument} needs {width} value(s) per row; its shape is {array.shape}.")
    return array


class NormalResponse(Example):
    """y given x is normal."""

    has_mean = True

    @abstractmethod
    def _mean_and_sd(self, x: Floats) -> tuple[Floats, Floats | float]: ...

    def _sample_x(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.standard_normal((n, self.d1))

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        x = self._sample_x(n, rng)
        mean, sd = self._mean_and_sd(x)
        return x, (mean + sd * rng.standard_normal(n))[:, None]

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        return normal_pdf(y[:, 0], *self._mean_and_sd(x))
