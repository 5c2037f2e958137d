"""The rows on screen, whether drawn from an example or chosen from a table."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal, cast

import numpy as np
import pandas as pd

from dashboards.session.cache import Results
from dashboards.session.tables import MOST_PREDICTORS, TableChoice
from dashboards.session.values import is_same
from dashboards.ui.arrays import Floats
from dashboards.ui.palette import column_colours
from dashboards.ui.text import listing
from rodeo_core import examples
from rodeo_core.clocks import days_of, form_of, worn
from rodeo_core.columns import MISSING_LEVEL, kind_of
from rodeo_core.selection import select, typical_row

_LOST_GROUPS = (
    "Columns that are no longer predictors showed that the rows come in groups. Without them the "
    "groups may go unseen, and verdicts and intervals be too sure. If a column names each row's "
    "site, patient or batch, choose it as the group."
)

# The ways to overrule a guess about y, each with its argument of `PooledRodeo`.
OVERRULES: dict[str, tuple[str, Any]] = {
    "family": ("family", "continuous"),
    "count": ("family", "count"),
    "scale": ("auto_log", False),
    "outliers": ("keep_outliers", True),
}
OWN_MODEL = "formula"
FROM_PYTHON = "python"  # an example that was given to `dashboards.show`
MAX_D1 = 12
CORRELATIONS = (-0.95, 0.95)


@dataclass(frozen=True)
class Formula:
    """A model of one's own, as typed. A faulty one cannot be made."""

    mean: str = "sin(3*x1) * (x2 > 0)"
    sd: str = "0.3"
    predictors: str = "normal"
    correlation: float = 0.0

    def __post_init__(self) -> None:
        self.model(MAX_D1)

    def model(self, d1: int) -> examples.Example:
        return examples.from_formula(self.mean, self.sd, d1, self.predictors, self.correlation)


@dataclass(frozen=True)
class ExampleRequest:
    name: str
    d1: int
    n: int
    seed: int
    formula: Formula | None = None
    mystery: int | None = None  # the seed of the order of its predictors
    withheld: bool = False  # whether the visitor is kept from its truth
    given: examples.Example | None = None  # the model itself, if it came from Python

    @property
    def is_public(self) -> bool:
        return self.given is None

    def model(self) -> examples.Example:
        """The only place in which a visitor's choices become a model."""
        if self.given is not None:
            return self.given
        model = self.formula.model(self.d1) if self.formula else examples.get(self.name, self.d1)
        return model if self.mystery is None else examples.shuffled(model, self.order)

    @property
    def order(self) -> list[int]:
        """In a mystery, the place that each predictor had before the shuffle."""
        return [int(j) for j in np.random.default_rng(self.mystery).permutation(self.d1)]


@dataclass(frozen=True)
class TableRequest:
    choice: TableChoice
    max_rows: int
    complete_rows: bool = False  # for an estimator that takes no gaps
    lost_groups: bool = False
    independent: bool = False  # no grouping is looked for; a chosen group still counts
    overruled: tuple[str, ...] = ()  # keys of OVERRULES

    @property
    def is_public(self) -> bool:
        return self.choice.table.upload is None

    def arguments(self) -> dict[str, Any]:
        """As keyword arguments of `select`."""
        choice = self.choice
        columns: dict[str, Any] = {"x": list(choice.x), "missing": "keep"}
        if self.complete_rows:  # Given no x, it sets the emptiest columns aside to save rows.
            used = {*choice.x, *choice.y, *choice.group}
            columns = {"exclude": [name for name in choice.table.kinds if name not in used]}
        arguments = {"y": list(choice.y), **columns, "max_rows": self.max_rows}
        if choice.group or self.independent:
            arguments["group"] = next(iter(choice.group), False)
        return arguments


@dataclass(frozen=True, eq=False)
class ModelRequest:
    """The rows inside a model that was fitted in Python."""

    name: str
    pooled: bool
    is_public = False


@dataclass(frozen=True, eq=False)
class Dataset:
    request: ExampleRequest | TableRequest | ModelRequest
    X: pd.DataFrame = field(repr=False)
    Y: pd.DataFrame = field(repr=False)
    default_point: dict[str, Any]
    colours: dict[str, str]
    truth: examples.Example | None = None
    log: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    groups: pd.Series | Literal[False] | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()  # what must be said beside every answer
    copies: tuple[str, ...] = ()  # predictors that are nearly a copy of y
    results: Results = field(default_factory=Results, repr=False)

    @property
    def names(self) -> list[str]:
        return [*self.X.columns, *self.Y.columns]

    @property
    def has_several_responses(self) -> bool:
        return self.Y.shape[1] > 1

    @property
    def is_example(self) -> bool:
        """Also in a mystery, which has no `truth`."""
        return self.truth is not None or isinstance(self.request, ExampleRequest)

    @property
    def is_simulated(self) -> bool:
        """Whether it comes from a user's function, in units of its own."""
        return self.truth is not None and self.truth.is_simulator

    @property
    def knows_f_x(self) -> bool:
        return self.truth.has_marginal_pdf if self.truth else self.is_example

    def known_f_x(self) -> Floats:
        """At each row of an example."""
        model = self.truth or cast(ExampleRequest, self.request).model()
        return model.marginal_pdf(self.X)

    def point(self, moved: dict[str, Any]) -> dict[str, Any]:
        """w in every column. A value that its column cannot take gives way to the default."""
        usable = {name: value for name, value in moved.items() if self._takes(name, value)}
        return {name: usable.get(name, default) for name, default in self.default_point.items()}

    def _takes(self, name: str, value: Any) -> bool:
        if pd.isna(value) or value == MISSING_LEVEL:
            return name in self.X and self.X[name].hasnans
        return name not in self.log or value > 0

    def is_row(self, point: dict[str, Any], position: int) -> bool:
        return position < len(self.Y) and all(
            is_same(value, point[name]) for name, value in self.row(position).items()
        )

    def row(self, position: int) -> dict[str, Any]:
        return _row_point(self.X, self.Y, position)

    def split(self, point: dict[str, Any]) -> tuple[dict[str, Any] | None, dict[str, Any]]:
        """A point as the (x, y) that an estimator takes."""
        return {c: point[c] for c in self.X.columns} or None, {c: point[c] for c in self.Y.columns}

    def true_density(self, point: dict[str, Any]) -> Floats | None:
        """At `point`, in which any column may hold a grid of values."""
        if self.truth is None or not self.truth.has_pdf:
            return None
        rows = np.column_stack(np.broadcast_arrays(*(point[name] for name in self.names)))
        return self.truth.pdf(*np.hsplit(rows, [self.X.shape[1]]))

    def true_mean(self, point: dict[str, Any]) -> Floats | None:
        """As `true_density`, for the mean of y. The point's own y plays no part."""
        if self.truth is None or not self.truth.has_mean:
            return None
        columns = np.broadcast_arrays(*(point[name] for name in self.X))
        return self.truth.mean(np.column_stack(columns))


def _row_point(X: pd.DataFrame, Y: pd.DataFrame, position: int) -> dict[str, Any]:
    return {name: _value(values, position) for part in (X, Y) for name, values in part.items()}


def _value(values: pd.Series, position: int) -> Any:
    if pd.notna(value := values.iloc[position]):
        return worn(value, form_of(values)) if values.dtype.kind == "f" else value
    return MISSING_LEVEL if kind_of(values) == "category" else math.nan


def load(request: ExampleRequest | TableRequest) -> Dataset:
    """For one visitor, who shares public rows and their results with the others."""
    results = Results(request)
    return replace(results.once("rows", (), lambda: _load(request)), results=results)


def _load(request: ExampleRequest | TableRequest) -> Dataset:
    if isinstance(request, ExampleRequest):
        model = request.model()
        X, Y = model.sample_frames(request.n, request.seed)
        point = dict(zip(model.columns, model.point.tolist(), strict=True))
        truth = None if request.withheld else model
        return Dataset(request, X, Y, point, column_colours(list(X), list(Y)), truth)
    choice = request.choice
    if choice.awaits_predictors:
        raise ValueError(
            f"This table has {len(choice.x):,} possible predictors, and at most {MOST_PREDICTORS} "
            "can be used at once. Choose them under “Predictors x” in the sidebar."
        )
    chosen = select(choice.table.read.frame, **request.arguments())
    X, Y = _in_days(chosen.X, chosen.Y)
    point = _row_point(X, Y, typical_row(pd.concat([X, Y], axis=1)))
    colours = column_colours(list(choice.table.kinds), choice.y)
    log = tuple(name for name in choice.log if name in point)
    copies = tuple(map(str, chosen.copies))
    plain = tuple(name for name in copies if name not in chosen.leaks)
    warnings = [*chosen.warnings, *_copy_warning(plain, choice.y)]
    warnings += [_LOST_GROUPS] * (request.lost_groups and chosen.groups is None)
    warnings += _width_warning(choice)
    return Dataset(
        request,
        X,
        Y,
        point,
        colours,
        log=log,
        notes=(*chosen.notes, *warnings),
        groups=chosen.groups,
        warnings=tuple(warnings),
        copies=copies,
    )


def _in_days(*parts: pd.DataFrame) -> list[pd.DataFrame]:
    """Clocks as plain numbers, which every plot can take, with their forms kept beside them."""
    forms = {name: form for part in parts for name, v in part.items() if (form := form_of(v))}
    plain = [part.copy(deep=False) for part in parts]
    for part in plain if forms else ():
        for name in forms.keys() & set(part):
            part[name] = days_of(part[name])
        part.attrs = part.attrs | {"forms": forms}
    return plain


def _width_warning(choice: TableChoice) -> list[str]:
    """Only of a table that is too wide to be taken whole."""
    if not (rest := choice.unchosen) or len(rest) + len(choice.x) <= MOST_PREDICTORS:
        return []
    count = f"{len(rest):,} column{'s' * (len(rest) > 1)}"
    return [f"The answer says nothing of {count} not chosen as predictors: {listing(rest, 5)}."]


def _copy_warning(copies: tuple[str, ...], y: tuple[str, ...]) -> list[str]:
    if not copies:
        return []
    names = listing([repr(name) for name in copies], 5)
    verb = "is nearly a copy" if len(copies) == 1 else "are nearly copies"
    return [f"{names} {verb} of {' or '.join(map(repr, y))}, and can hide the columns that matter."]
