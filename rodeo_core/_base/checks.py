"""Checks of arguments."""

import inspect
import math
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import wraps
from numbers import Integral, Real
from typing import Any, TypeVar, cast

import numpy as np

from rodeo_core._base.types import Floats

Function = TypeVar("Function", bound=Callable[..., Any])


def y_in_either_case(function: Function) -> Function:
    """Let the response be passed as `y=` or as `Y=`."""
    own, other = "yY" if "y" in inspect.signature(function).parameters else "Yy"

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if other in keywords:
            if own in keywords:
                raise TypeError("y and Y are the same argument, and both were given.")
            keywords[own] = keywords.pop(other)
        return function(*arguments, **keywords)

    return cast(Function, call)


def number(name: str, value: Any, above: float = -math.inf, below: float = math.inf) -> float:
    if isinstance(value, Real) and above < float(value) < below:
        return float(value)
    limits = [
        f"{word} {x:g}" for word, x in (("above", above), ("below", below)) if math.isfinite(x)
    ]
    wanted = f"a finite number {' and '.join(limits)}".strip()
    raise ValueError(f"{name} must be {wanted}; got {value!r}.")


def count(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, Integral) and int(value) >= least:
        return int(value)
    raise ValueError(f"{name} must be a whole number, {least} or more; got {value!r}.")


def choice(name: str, value: Any, options: Collection[str]) -> str:
    if isinstance(value, str) and value in options:
        return value
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}.")


def names(value: Any) -> list[Hashable]:
    """One column's name, or several, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def bandwidths(points: Floats, bandwidth: Any) -> tuple[Floats, Floats]:
    """Points and bandwidths, both as (m, d)."""
    try:
        points, h = np.broadcast_arrays(points, np.asarray(bandwidth, dtype=float))
        if h.ndim == 2 and (np.isfinite(h) & (h > 0)).all():
            return points, h
    except (TypeError, ValueError):
        pass
    raise ValueError("bandwidth must hold a positive number per column, once or for each point.")
