"""A model that was handed over in Python. A link can refer to it, and never make or fetch it."""

from hashlib import sha256
from numbers import Integral
from typing import NamedTuple

from dashboards.session.datasets import FROM_PYTHON
from dashboards.session.openings import opening_of
from dashboards.session.tables import MOST_PREDICTORS
from rodeo_core import examples
from rodeo_core.examples import Example


class Given(NamedTuple):
    model: Example
    example: str  # in the menu: a built-in one keeps its name, so that its links work anywhere
    n: int

    @classmethod
    def of(cls, model: Example, n: int | None = None) -> "Given":
        if model.d1 > MOST_PREDICTORS:
            raise ValueError(
                f"This model has {model.d1} predictors; the app takes at most {MOST_PREDICTORS}."
            )
        fewest, most = opening_of(model.name).d1_bounds
        is_built_in = model.name in examples.NAMES and fewest <= model.d1 <= most
        example = model.name if is_built_in else FROM_PYTHON
        opening = opening_of(example)
        low, high = opening.n_bounds
        if n is not None and not (isinstance(n, Integral) and low <= n <= high):
            raise ValueError(f"n must be a whole number from {low:,} to {high:,}; got {n!r}.")
        return cls(model, example, opening.n if n is None else int(n))

    @property
    def fingerprint(self) -> str:
        """Enough to tell a link of another model, and the same when a notebook is run again."""
        model = self.model
        return sha256(repr((model.summary, model.columns, model.relevant)).encode()).hexdigest()[:8]
