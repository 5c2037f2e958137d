"""A formula as a tree, and its values. All are floats, so no term is slow or large to compute."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from rodeo_core._base.types import Floats

FUNCTIONS: dict[str, np.ufunc] = {
    "abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "log": np.log, "ln": np.log, "sin": np.sin,
    "cos": np.cos, "tan": np.tan, "tanh": np.tanh, "atan": np.arctan, "sign": np.sign,
    "floor": np.floor, "min": np.minimum, "max": np.maximum,
}  # fmt: skip
COMPARISONS = ("<", "<=", ">", ">=")
_OPERATIONS: dict[str, Callable[..., Floats]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "negative": np.negative, **FUNCTIONS,
    # Unlike NumPy's comparisons, these keep an undefined side undefined.
    "<": lambda a, b: np.heaviside(b - a, 0), "<=": lambda a, b: np.heaviside(b - a, 1),
    ">": lambda a, b: np.heaviside(a - b, 0), ">=": lambda a, b: np.heaviside(a - b, 1),
}  # fmt: skip
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Term:
    operation: str  # or "number", or "column"
    parts: tuple["Term", ...] = ()
    value: float = 0  # the number, or the column's position

    def terms(self) -> Iterator["Term"]:
        """All of them, the inner ones first."""
        for part in self.parts:
            yield from part.terms()
        yield self

    @property
    def columns(self) -> set[int]:
        return {int(term.value) for term in self.terms() if term.operation == "column"}

    def at(self, x: Floats, exact_zeros: bool = False) -> Floats:
        """Row by row. With `exact_zeros`, what is zero but for rounding is zero: poles show."""
        with np.errstate(all="ignore"):
            return self._at(x, exact_zeros)

    def _at(self, x: Floats, exact_zeros: bool) -> Floats:
        if self.operation == "number":
            return np.full(len(x), float(self.value))
        if self.operation == "column":
            return x[:, int(self.value)]
        parts = [part._at(x, exact_zeros) for part in self.parts]
        values = _OPERATIONS[self.operation](*parts)
        if exact_zeros and self.operation in ("+", "-", "sin", "cos", "log", "ln"):
            size = np.abs(parts[0])
            size = size if self.operation in ("+", "-") else np.minimum(size, 100)
            return np.where(np.abs(values) < _ROUNDING * size, 0.0, values)
        if exact_zeros and self.operation == "tan":
            return np.where(np.abs(values) > 0.01 / _ROUNDING, np.inf, values)
        return values
