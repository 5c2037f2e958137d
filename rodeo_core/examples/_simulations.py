"""Calling a simulator: each answer is checked, and none is asked for twice."""

from collections.abc import Callable
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import wrap_non_picklable_objects

from rodeo_core._base.frames import as_frame, to_pandas
from rodeo_core._base.types import Data, Floats
from rodeo_core.progress import Cancelled, current_watch

Simulate = Callable[[int, np.random.Generator], tuple[Data, Data]]

_MOST_BYTES = 200_000_000  # beyond, the samples that were used longest ago are let go
_TELLING_ROWS = 50  # two shorter samples of whole numbers might be equal by chance


class UserFunction:
    """Its errors say whose they are, and it can be pickled even if it is a lambda."""

    def __init__(self, call: str, function: Any) -> None:
        if not callable(function):
            name = call.partition("(")[0]
            raise ValueError(f"{name} must be a function, {call}; got {type(function).__name__}.")
        self.call, self._function = call, function

    def __call__(self, *arguments: Any) -> Any:
        try:
            return self._function(*arguments)
        except Cancelled:
            raise
        except Exception as error:
            raise ValueError(f"{self.call} raised {type(error).__name__}: {error}") from error

    def __reduce__(self) -> tuple[Any, ...]:
        return UserFunction, (self.call, wrap_non_picklable_objects(self._function, False))


class Layout(NamedTuple):
    """How a simulator gives X, or Y."""

    names: list[str]
    form: str  # "dict", "frame", "series", "vector" or "matrix"

    def dressed(self, values: Floats) -> Any:
        """A copy of `values` (m, len(names)), in that form."""
        values = values.copy()
        match self.form:
            case "dict":
                return dict(zip(self.names, values.T, strict=True))
            case "frame":
                return pd.DataFrame(values, columns=self.names)
            case "series":
                return pd.Series(values[:, 0], name=self.names[0])
        return values[:, 0] if self.form == "vector" else values


class Simulations:
    """The first sample that is drawn settles the `layouts` of X and Y."""

    def __init__(self, simulate: UserFunction, layouts: tuple[Layout, ...] = ()) -> None:
        self._simulate, self.layouts = simulate, layouts
        self._drawn: dict[tuple[int, str], Floats] = {}
        self._turn = Lock()  # few simulators are written for threads

    def __reduce__(self) -> tuple[Any, ...]:
        return Simulations, (self._simulate, self.layouts)

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        key = n, repr(rng.bit_generator.state)
        with self._turn:
            current_watch().check()
            rows = self._drawn.pop(key) if key in self._drawn else self._new_rows(n, rng)
            self._drawn[key] = rows
            while sum(kept.nbytes for kept in self._drawn.values()) > _MOST_BYTES:
                del self._drawn[next(iter(self._drawn))]
        d1 = len(self.layouts[0].names)
        return rows[:, :d1].copy(), rows[:, d1:].copy()

    def _new_rows(self, n: int, rng: np.random.Generator) -> Floats:
        answer = self._simulate(n, rng)
        try:
            rows = self._checked(answer, n)
        except ValueError as fault:
            raise ValueError(f"simulate({n}, rng): {fault}") from None
        earlier = (kept for kept in self._drawn.values() if len(kept) == n >= _TELLING_ROWS)
        if any((kept[0] == rows[0]).all() and (kept == rows).all() for kept in earlier):
            raise ValueError(
                f"simulate({n}, rng) gave the same rows for two seeds. Draw from rng, and set no "
                "seed inside the function."
            )
        return rows

    def _checked(self, answer: Any, n: int) -> Floats:
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            size = f" of {len(answer)}" if isinstance(answer, tuple | list) else ""
            raise ValueError(f"It must return a pair, X and Y; got {type(answer).__name__}{size}.")
        X, x_form = _table("X", {} if answer[0] is None else answer[0], n, [])
        Y, y_form = _table("Y", answer[1], n, list(X))
        if Y.columns.empty:
            raise ValueError("Y has no column.")
        if shared := [name for name in X if name in Y]:
            raise ValueError(f"X and Y both have a column named {shared[0]!r}. Rename one.")
        self.layouts = self.layouts or (Layout(list(X), x_form), Layout(list(Y), y_form))
        for part, table, (names, _) in zip("XY", (X, Y), self.layouts, strict=True):
            if set(table) != set(names):
                raise ValueError(
                    f"{part} has the columns {list(table)}, but at first it had {names}. "
                    "They must be the same on every call."
                )
        tables = zip((X, Y), self.layouts, strict=True)
        return np.column_stack([_numbers(t[name]) for t, layout in tables for name in layout.names])


def _table(part: str, given: Any, n: int, taken: list[str]) -> tuple[pd.DataFrame, str]:
    """With the form in which it was given."""
    if isinstance(given, dict):
        for name, values in given.items():
            if (shape := np.shape(values)) != (n,):
                raise ValueError(f"{part}[{name!r}] must have the shape ({n},); it has {shape}.")
        named = {name: np.asarray(values) for name, values in given.items()}
        table, form = pd.DataFrame(named, range(n)), "dict"
    elif isinstance(table := to_pandas(given, part), pd.DataFrame):
        form = "frame"
        if isinstance(table.columns, pd.RangeIndex):  # pandas' own numbers are no names
            table = table.to_numpy()
    elif isinstance(table, pd.Series):
        form = "series"
    elif not pd.api.types.is_list_like(table):
        raise ValueError(f"{part} must be an array, a DataFrame or a dict; got {given!r:.40}.")
    else:
        table = table if isinstance(table, list | tuple) else np.asarray(table)
        form = "matrix" if len(table) and np.ndim(table[0]) else "vector"
    table = as_frame(table, part, part.lower(), taken)
    if len(table) != n:
        hint = " Transpose it." * (table.shape[1] == n)
        raise ValueError(f"{part} must have {n} rows; its shape is {table.shape}.{hint}")
    return as_frame(table.rename(columns=str), part, part.lower()), form


def _numbers(column: pd.Series) -> Floats:
    column = column.infer_objects()
    if column.dtype.kind not in "biuf":
        odd = next((v for v in column if not isinstance(v, int | float)), column.iloc[0])
        raise ValueError(f"Column {column.name!r} must hold real numbers; it holds {odd!r:.40}.")
    values = column.to_numpy(float, na_value=np.nan)
    for wrong, fault in ((np.isnan(values), "NaN"), (np.isinf(values), "infinite")):
        if wrong.any():
            raise ValueError(
                f"Column {column.name!r} is {fault} in {wrong.sum():,} of {len(values):,} rows. "
                "Draw failed runs again inside the function."
            )
    return values
