"""The models on which an experiment runs, from names or as they are given."""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from rodeo_core import examples
from rodeo_core._base import checks
from rodeo_core._base.frames import free_name
from rodeo_core._base.types import Floats
from rodeo_core.examples import Example
from rodeo_core.examples._base import normal_pdf

Model = str | Example

EMPTY_GRID = "The experiment's grid is empty: give at least one value of each setting."


class Labelled(NamedTuple):
    label: str  # in the rows' `example`
    model: Example


def model_of(example: Model) -> Example:
    if not isinstance(example, Model):
        raise ValueError(
            "An experiment takes one of examples.NAMES, or a model such as "
            f"examples.from_simulator(simulate, relevant) makes; got {type(example).__name__}."
        )
    return examples.get(example) if isinstance(example, str) else example


def several(example: Model | Iterable[Model]) -> list[Model]:
    return cast(list[Model], checks.names(example))


def models(
    example: Model | Iterable[Model],
    d1: int | Sequence[int] | None,
    usual: Sequence[int] | None = None,
    added: Sequence[int] = (0,),
) -> list[Labelled]:
    """Each example with each d1: by default the `usual` for a name, or its own plus `added`."""
    found, seen = [], Counter[tuple[str, int]]()
    for one in several(example):
        model = model_of(one)
        seen[model.name, model.d1] += 1
        twin = seen[model.name, model.d1]
        label = model.name if twin == 1 or isinstance(one, str) else f"{model.name} {twin}"
        if d1 is not None:
            widths = list(d1) if isinstance(d1, Iterable) else [d1]
        elif isinstance(one, str) and usual is not None:
            widths = [width for width in usual if width >= model.min_d1]
        else:
            widths = [model.d1 + more for more in added]
        found += [Labelled(label, _with_predictors(one, width)) for width in widths]
    if not found:
        raise ValueError(EMPTY_GRID)
    return found


def say_what_is_left_out(found: Sequence[Labelled], without_f_x: str, stacklevel: int) -> None:
    for label, model in dict(found).items():
        gaps = [
            (model.has_pdf, "pdf", "the columns truth and error are left out"),
            (model.has_marginal_pdf, "marginal_pdf", without_f_x),
        ]
        for known, function, follows in gaps:
            if not known:
                message = f"The model {label!r} has no {function}, so {follows}."
                warnings.warn(message, stacklevel=stacklevel + 1)


def _with_predictors(example: Model, d1: int) -> Example:
    if isinstance(example, str):
        return examples.get(example, d1)
    checks.count(f"d1, for a model with {example.d1} predictors of its own,", d1, example.d1)
    return example if d1 == example.d1 else _Padded(example, d1)


class _Padded(Example):
    """A model with more predictors, which are standard normal and act on nothing."""

    name = "padded"
    title = "A model with irrelevant columns added"

    def __init__(self, model: Example, d1: int) -> None:
        super().__init__(d1)
        self._model, self._own, self.d2 = model, model.d1, model.d2  # type: ignore[misc]
        self.has_pdf, self.has_marginal_pdf = model.has_pdf, model.has_marginal_pdf
        self.is_simulator = model.is_simulator

    def __repr__(self) -> str:
        return f"<{self._model!r} with {self.d1} predictors>"

    @property
    def columns(self) -> list[str]:
        own = self._model.columns
        added = [free_name(f"x{j + 1}", own) for j in range(self._own, self.d1)]
        return [*own[: self._own], *added, *own[self._own :]]

    @property
    def relevant(self) -> list[str]:
        return self._model.relevant

    @property
    def point(self) -> Floats:
        return np.insert(self._model.point, self._own, np.zeros(self.d1 - self._own))

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        # From a stream of their own, so that a simulator's one sample serves every d1.
        noise = rng.spawn(1)[0].standard_normal((n, self.d1 - self._own))
        x, y = self._model._sample(n, rng)
        return np.hstack([x, noise]), y

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        return self._model._pdf(x[:, : self._own], y)

    def _marginal_pdf(self, x: Floats) -> Floats:
        own, noise = np.hsplit(x, [self._own])
        return np.asarray(self._model._marginal_pdf(own) * normal_pdf(noise).prod(axis=1))
