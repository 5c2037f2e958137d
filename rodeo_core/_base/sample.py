"""The rows an estimator was fitted on, checked and scaled."""

import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from rodeo_core._base import checks
from rodeo_core._base.cluster import Resident
from rodeo_core._base.frames import (
    as_frame,
    encode_frame,
    encode_query,
    group_codes,
    names_in,
    to_pandas,
    with_numbers_from_text,
)
from rodeo_core._base.territory import Territory
from rodeo_core._base.types import Data, Floats, Ints
from rodeo_core.columns import (
    CATEGORY_DISTANCE,
    GAP,
    GAP_DISTANCE,
    Column,
    describe,
    describe_response,
)

Derived = TypeVar("Derived")

MIN_ROWS = 5
_CLASS_WIDTH = (2 * np.pi) ** -0.5  # the kernel then peaks at 1, so a density is a probability


@dataclass(frozen=True)
class Sample(Resident):
    columns: tuple[Column, ...]  # x first, then y
    rows: Floats  # (n, d), scaled
    d1: int
    named: tuple[bool, bool] = (False, False)  # whether X and Y came with column names
    groups: Ints | None = None  # (n,) as the user stated them
    independent: bool = False  # whether the user has ruled out any grouping
    _derived: dict[type, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def of(cls, X: Data, Y: Data, standardize: bool, log: Sequence[Hashable] = ()) -> "Sample":
        if Y is None:
            raise ValueError(
                "fit requires y to be passed, but the target y is None. "
                "For a plain density, call fit(None, y)."
            )
        X, Y = to_pandas(X, "X"), to_pandas(Y, "Y")
        y = as_frame(Y, "Y", "y", taken=names_in(X))
        x = pd.DataFrame(index=y.index) if X is None else as_frame(X, "X", "x", taken=names_in(Y))
        if len(x) != len(y):
            raise ValueError(f"X has {len(x):,} rows and Y has {len(y):,}. They must match.")
        if len(y) < MIN_ROWS:
            raise ValueError(f"At least {MIN_ROWS} rows are needed; got n_samples={len(y)}.")
        if y.shape[1] == 0:
            raise ValueError("Y has no column. Give at least one response.")
        frame = pd.concat([x.reset_index(drop=True), y.reset_index(drop=True)], axis=1)
        frame, notes = with_numbers_from_text(frame)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        if unknown := [name for name in log if name not in frame.columns]:
            raise ValueError(f"log names {unknown}, which are not columns of X or Y.")
        columns = tuple(
            (describe if j < x.shape[1] else describe_response)(values, standardize, name in log)
            for j, (name, values) in enumerate(frame.items())
        )
        named = isinstance(X, pd.DataFrame), isinstance(Y, pd.DataFrame)
        sample = cls(columns, encode_frame(columns, frame), x.shape[1], named)
        sample._check_responses()
        return sample

    def derived(
        self, kind: type[Derived], compute: Callable[[], Derived], key: Any = None
    ) -> Derived:
        """What follows from the rows and `key` alone, so that retuned estimators can share it.

        It is for summaries of the rows, never for a fitted model, which is passed as an object.
        The last of each kind is kept. A thread gets its own key's, whatever others ask meanwhile.
        """
        if (last := self._derived.get(kind)) is None or last[0] != key:
            last = self._derived[kind] = key, compute()
        return last[1]

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker needs the rows, not all that was ever derived from them.
        return Sample, (self.columns, self.rows, self.d1, self.named, self.groups, self.independent)

    def stored(self) -> dict[str, Any]:
        columns = [asdict(column) for column in self.columns]
        plain = ("rows", "d1", "named", "groups", "independent")
        return {"columns": columns, **{name: getattr(self, name) for name in plain}}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Sample":
        columns = tuple(Column(**column) for column in stored["columns"])
        grouping = stored.get("groups"), stored.get("independent", False)
        return cls(columns, stored["rows"], stored["d1"], stored["named"], *grouping)

    def _check_responses(self) -> None:
        for column, values in zip(self.columns[self.d1 :], self.rows.T[self.d1 :], strict=True):
            if column.has_classes and self.d - self.d1 > 1:
                raise ValueError(f"{column.name!r} has several classes: it must be the only y.")
            if values.min() == values.max():
                raise ValueError(f"The response {column.name!r} is constant: it has no density.")

    def require_one_response(self) -> None:
        if self.d - self.d1 != 1:
            raise ValueError(
                "A distribution needs a single response column; use joint_density() for two, and "
                "pdf() for any number."
            )

    @property
    def n(self) -> int:
        return self.rows.shape[0]

    @property
    def d(self) -> int:
        return self.rows.shape[1]

    @property
    def names(self) -> list[Hashable]:
        return [column.name for column in self.columns]

    @cached_property
    def distance_caps(self) -> Floats:
        """The largest squared distance within each column."""
        return np.array(
            [
                CATEGORY_DISTANCE if c.kind == "category" else GAP_DISTANCE if c.gaps else np.inf
                for c in self.columns
            ]
        )

    @cached_property
    def fixed_bandwidths(self) -> Floats:
        """Of labels as y, which are not smoothed across. The other columns have 0."""
        return np.array([_CLASS_WIDTH * column.has_classes for column in self.columns])

    @cached_property
    def ranges(self) -> Floats:
        """Per column (4, d): the minimum, the 0.5% and 99.5% quantiles, and the maximum."""
        levels = [0, 0.005, 0.995, 1]
        present = (v[v != GAP] if (v != GAP).any() else np.zeros(1) for v in self.rows.T)
        return np.transpose([np.quantile(v, levels, method="nearest") for v in present])

    @cached_property
    def response_orders(self) -> list[Ints]:
        return [np.argsort(values) for values in self.rows.T[self.d1 :]]

    @cached_property
    def content_order(self) -> Ints:
        """The rows sorted by their values, and so alike however the file was ordered."""
        order = np.argsort(self.rows[:, -1])
        if (np.diff(self.rows[order, -1]) > 0).all():
            return order
        return np.lexsort(self.rows.T[[*self.column_order, *range(self.d1, self.d)]])

    @cached_property
    def column_order(self) -> list[int]:
        """The predictors in an order that follows from their values, and not from the file's."""
        y = rankdata(self.rows[:, -1]) / self.n

        def signature(j: int) -> tuple[int, float]:
            codes = np.unique(self.rows[:, j], return_inverse=True)[1]
            return codes.max(), round(float(codes @ y) / self.n, 8)

        return sorted(range(self.d1), key=signature)

    def in_random_order(self, seed: int | None = 0) -> Ints:
        """A shuffle of the rows that does not depend on their order in the file."""
        return np.random.default_rng(seed).permutation(self.content_order)

    def subset(self, rows: Ints) -> "Sample":
        groups = None if self.groups is None else self.groups[rows]
        return replace(self, rows=np.asfortranarray(self.rows[rows]), groups=groups)

    @cached_property
    def predictors(self) -> "Sample":
        """Without y: all that a walk on the mean has bandwidths for."""
        return replace(self, columns=self.columns[: self.d1], rows=self.rows[:, : self.d1])

    def with_response_scale(self, offset: float | None) -> "Sample":
        """With its response standardized: as it is, or as the logarithm of itself plus `offset`."""
        old, y = self.columns[-1], self.response_values()
        new = describe(pd.Series(y + (offset or 0)), standardize=True, log=offset is not None)
        column = replace(old, log=new.log, centre=new.centre, scale=new.scale, offset=offset or 0.0)
        rows = self.rows.copy(order="F")
        rows[:, -1] = column.scaled(y)
        return replace(self, columns=(*self.columns[:-1], column), rows=rows)

    def in_groups(self, groups: Data) -> "Sample":
        if groups is True:
            raise ValueError("groups must name each row's group, or be False for independent rows.")
        if groups is False:
            return replace(self, independent=True)
        return self if groups is None else replace(self, groups=group_codes(groups, self.n))

    @cached_property
    def territory(self) -> Territory:
        is_category = np.array([c.kind == "category" for c in self.columns[: self.d1]], bool)
        return Territory(self.rows[:, : self.d1], is_category)

    def response_values(self) -> Floats:
        """The last column in the data's units, without the rounding errors of scaling."""
        column = self.columns[-1]
        y = column.numbers(self.rows[:, -1])
        least = column.offset if column.log else abs(column.centre) + column.scale
        digits = 11 - np.floor(np.log10(np.maximum(np.abs(y), least + 1e-280)))
        if not column.log:  # y may vary only in its last digits, as a time in milliseconds does
            digits = np.maximum(digits, 6 - np.floor(np.log10(column.scale)))
        up, down = 10.0 ** digits.clip(0), 10.0 ** (-digits).clip(0)
        return np.asarray(np.round(y * up / down) * down / up) + 0.0

    def positions(self, columns: Sequence[Hashable], among: int) -> list[int]:
        """Of these columns, which must be some of the first `among`."""
        names, columns = self.names[:among], checks.names(columns)
        if not len(columns) or any(name not in names for name in columns):
            raise ValueError(f"columns must name some of {names}; got {list(columns)}.")
        return [names.index(name) for name in dict.fromkeys(columns)]

    def encode_x(self, X: Data, forgiving: bool = False) -> Floats:
        return encode_query(self.columns[: self.d1], X, "X", self.named[0], forgiving)

    def encode(self, X: Data, Y: Data, forgiving: bool = False) -> Floats:
        """Scaled points (m, d). A single x is paired with every y, and the other way round."""
        if self.d == self.d1 and Y is not None:
            raise ValueError("The mean of y is estimated at x alone, so give no y.")
        if self.d > self.d1 and Y is None:
            raise ValueError("A density is estimated at a value of y too, so give one.")
        x, y = (
            self.encode_x(X, forgiving),
            encode_query(self.columns[self.d1 :], Y, "Y", self.named[1]),
        )
        if len(x) != len(y) and 1 not in (len(x), len(y)):
            raise ValueError(f"X has {len(x):,} rows and Y has {len(y):,}. They must match.")
        m = len(y) if len(x) == 1 else len(x)
        return np.hstack([np.broadcast_to(part, (m, part.shape[1])) for part in (x, y)])

    def encode_one(self, x: Data, y: Data) -> Floats:
        points = self.encode(x, y)
        if len(points) != 1:
            raise ValueError(f"Give one point, not {len(points):,}.")
        return np.asarray(points[0])

    def numbers(self, points: Floats) -> Floats:
        """Scaled points (m, d) in the data's units."""
        return np.column_stack([c.numbers(v) for c, v in zip(self.columns, points.T, strict=True)])

    def units(self, points: Floats) -> Floats:
        """The data's units per scaled unit, (m, d)."""
        return np.column_stack([c.unit(v) for c, v in zip(self.columns, points.T, strict=True)])

    def density_factor(self, points: Floats) -> Floats:
        """What turns a density of the scaled responses into one in the data's units, (m,)."""
        volume = self.units(points)[:, self.d1 :].prod(axis=1)
        return np.asarray(1 / np.maximum(volume, 1e-300))

    def squared_distances(self, point: Floats, h: Floats) -> Floats:
        """From `point` to each row in bandwidths, over the first `len(point)` columns."""
        total = np.zeros(self.n)
        for j, value in enumerate(point):
            total += np.minimum((self.rows[:, j] - value) ** 2, self.distance_caps[j]) / h[j] ** 2
        return total
