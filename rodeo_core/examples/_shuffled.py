"""A model with its predictors in another order."""

import re
from collections.abc import Sequence

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core.examples._base import Example, NormalResponse


def shuffled(model: Example, order: Sequence[int]) -> Example:
    """Put a model's predictors in another order, so that the relevant ones are not the first.

    Parameters
    ----------
    model : Example
        The model to reorder.
    order : sequence of int
        Place j gets the model's predictor number `order[j]`. Both count from 0.

    Returns
    -------
    Example
        The same law, with the predictors named x1, x2, … in their new order.

    Raises
    ------
    ValueError
        If `order` does not hold each predictor's position once.

    Examples
    --------
    >>> from rodeo_core import examples
    >>> examples.shuffled(examples.get("b", d1=3), [2, 0, 1]).relevant
    ['x2']
    """
    if sorted(order) != list(range(model.d1)):
        raise ValueError(f"order must hold each of 0 to {model.d1 - 1} once; got {list(order)}.")
    return _Shuffled(model, [int(j) for j in order])


class _Shuffled(Example):
    name = "shuffled"
    title = "A shuffled model"

    def __init__(self, model: Example, order: list[int]) -> None:
        super().__init__(model.d1)
        self._model, self._order, self._places = model, order, np.argsort(order)
        self.d2, self.min_d1 = model.d2, model.d1  # type: ignore[misc]
        self.has_pdf, self.has_marginal_pdf = model.has_pdf, model.has_marginal_pdf
        self.has_mean, self.is_simulator = model.has_mean, model.is_simulator
        self.parameters = model.parameters
        self._names = {model.columns[j]: self.columns[k] for j, k in enumerate(self._places)}
        told = re.sub(r"(?<![A-Za-z])x\d+", lambda x: self._names.get(x[0], x[0]), model.summary)
        before = ", ".join(self._names.values())
        self.summary = f"{told} Before shuffling, the columns stood in the order {before}."

    def __repr__(self) -> str:
        return f"examples.shuffled({self._model!r}, {self._order})"

    @property
    def relevant(self) -> list[str]:
        return self._renamed(self._model.relevant)

    @property
    def relevant_to_mean(self) -> list[str]:
        return self._renamed(self._model.relevant_to_mean)

    def _renamed(self, own: list[str]) -> list[str]:
        names = {self._names[name] for name in own}
        return [name for name in self.columns if name in names]

    @property
    def _centre(self) -> Floats:
        return self._model._centre[self._order]

    @property
    def point(self) -> Floats:
        """The centre: a point chosen to suit the relevant columns would give them away."""
        x = self._centre
        if isinstance(self._model, NormalResponse):
            return np.append(x, self._model._mean_and_sd(x[None])[0])
        return np.append(x, self._model.point[self.d1 :])

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        x, y = self._model._sample(n, rng)
        return np.ascontiguousarray(x[:, self._order]), y

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        return self._model._pdf(x[:, self._places], y)

    def _mean_and_sd(self, x: Floats) -> tuple[Floats, Floats | float]:
        return self._model._mean_and_sd(x[:, self._places])

    def _marginal_pdf(self, x: Floats) -> Floats:
        return self._model._marginal_pdf(x[:, self._places])
