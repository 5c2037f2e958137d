"""What the Map shows: a walk at each cell of a plane through w."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from dashboards.screens.explore.sweeps.question import point_key, relevant_predictors
from dashboards.session.fits import Fit
from dashboards.session.values import parse_value
from dashboards.ui.arrays import Floats
from dashboards.views.axis import FEW_VALUES, Axis
from dashboards.views.walk.ideal import has_ideal, ideal_at
from rodeo_core.columns import Column
from rodeo_core.diagnosis import Ideal, Plane, near_zero_density, plane_spans, walk_plane
from rodeo_core.progress import in_portions
from rodeo_core.trace import ENDINGS

STRIDES = (4, 2, 1)  # of the map's passes
_MOST_CELLS = 37  # along one side
_MOST_CHECKS = 6  # the ideal takes a tenth of a second at each cell


@dataclass(frozen=True)
class Side:
    """One side of the map. Its cells are centred on values that a visitor could have typed."""

    axis: Axis
    values: list[Any]

    @classmethod
    def over(cls, column: Column, span: Any, rows: pd.Series) -> "Side":
        if column.levels:
            levels = list(span if column.kind == "category" else column.levels)
            return cls(Axis.over(replace(column, kind="category"), levels), levels)
        seen = np.sort(pd.unique(rows.dropna())) if column.kind == "number" else np.empty(0)
        if 1 < len(seen) <= FEW_VALUES:
            span = [min(span[0], seen[0]), max(span[1], seen[-1])]
        axis = Axis.over(column, span)
        grid = _dates(*span) if column.kind == "date" else span
        values = [parse_value(column, text) for _, text in axis.stops(grid, rows)] or list(span)
        step = -(-len(values) // _MOST_CELLS)
        return cls(axis, values[(len(values) - 1) % step // 2 :: step])

    @property
    def name(self) -> str:
        return str(self.axis.column.name)

    @property
    def is_whole(self) -> bool:
        return all(isinstance(value, int | float) and value % 1 == 0 for value in self.values)

    @cached_property
    def edges(self) -> Floats:
        """Of the cells, as fractions of the axis."""
        centres = self.axis.fractions(self.values)
        return np.array([0, *(centres[1:] + centres[:-1]) / 2, 1])

    def place(self, value: Any) -> float:
        return np.nan if pd.isna(value) else float(self.axis.fractions([value])[0])

    def value_at(self, place: float) -> Any:
        return self.values[int(np.searchsorted(self.edges[1:-1], place))]


def _dates(first: Any, last: Any) -> pd.DatetimeIndex:
    dates = pd.date_range(first, last, periods=_MOST_CELLS)
    unit = "D" if (dates[-1] - dates[0]).days > _MOST_CELLS else "s"
    return dates.ceil(unit)[:-1].append(dates.floor(unit)[-1:]).unique().sort_values()


class Check(NamedTuple):
    """A cell whose ending goes against the model, held against the ideal there."""

    cell: tuple[int, int]
    justified: bool
    reason: str  # why, if it is


@dataclass(frozen=True)
class Map:
    """A walk at each cell of a plane through w."""

    fit: Fit
    point: dict[str, Any]
    column: str  # the one whose endings are shown
    across: Side
    up: Side
    plane: Plane
    stride: int
    checks: tuple[Check, ...] = ()

    @classmethod
    def first(
        cls, fit: Fit, moved: dict[str, Any], focus: str | None, across: str | None, up: str | None
    ) -> "Map":
        """The coarsest, unless the finest is at hand."""
        dataset, point = fit.dataset, fit.dataset.point(moved)
        column, *names = _coordinates(fit, focus, across, up)
        spans = plane_spans(fit.estimator, *fit.split(point), names)
        first, second = (
            Side.over(
                fit.estimator.columns_[dataset.names.index(name)],
                span,
                dataset.X[name] if name in dataset.X else dataset.Y[name],
            )
            for name, span in zip(names, spans, strict=True)
        )
        return cls(fit, point, column, first, second, *_walked(fit, point, first, second))

    @property
    def is_finest(self) -> bool:
        return self.stride == STRIDES[-1]

    def finer(self) -> "Map":
        stride = STRIDES[STRIDES.index(self.stride) + 1]
        plane, stride = _walked(self.fit, self.point, self.across, self.up, stride, self.plane)
        return replace(self, plane=plane, stride=stride)

    @cached_property
    def truth(self) -> Floats | None:
        x, y = np.meshgrid(self.across.values, self.up.values, indexing="ij")
        cells = self.point | {self.across.name: x.ravel(), self.up.name: y.ravel()}
        truth = self.fit.truth_at(cells)
        return None if truth is None else truth.reshape(x.shape)

    @property
    def colour_range(self) -> tuple[float, float]:
        """Where the colours begin and end. A wild estimate must not wash the truth out."""
        if self.fit.method.of_mean:
            is_level = self.truth is None or not np.ptp(self.truth)
            values = cast(Floats, self.plane.estimate if is_level else self.truth)
            return float(values.min()), float(values.max())
        truth = 0 if self.truth is None else 1.25 * self.truth.max()
        return 0.0, float(truth or max(self.plane.estimate.max(), 0) or 1)

    @property
    def endings(self) -> Any:
        """Of the column read, as positions in `ENDINGS`."""
        return self.plane.endings[..., self.fit.names.index(self.column)]

    @cached_property
    def near_zero(self) -> Any:
        """The cells at which the true density is too low for an ending to say anything."""
        model = self.fit.dataset.truth
        if model is None or self.truth is None or self.fit.method.of_mean:
            return np.zeros_like(self.plane.walked)
        return self.truth < near_zero_density(model)

    @property
    def counts(self) -> list[int]:
        """Per ending, the cells walked so far, but for those that are `near_zero`."""
        counted = self.endings[self.plane.walked & ~self.near_zero]
        return np.bincount(counted, minlength=len(ENDINGS)).tolist()

    @property
    def doubted(self) -> str | None:
        """The ending that goes against the model, if there is a model."""
        return None if self.is_relevant is None else "ignored" if self.is_relevant else "narrowed"

    def cells_to_check(self) -> list[tuple[int, int]]:
        """A few of those with the doubted ending, spread evenly among them."""
        if self.doubted is None or not has_ideal(self.fit):
            return []
        cells = np.argwhere((self.endings == ENDINGS.index(self.doubted)) & ~self.near_zero)
        count = min(len(cells), _MOST_CHECKS)
        # Steps of the golden ratio, since equal ones would fall on one row of a regular pattern.
        parts = np.array_split(cells, count) if count else []
        picked = [part[int((0.5 + 0.618 * k) % 1 * len(part))] for k, part in enumerate(parts)]
        return [(int(i), int(j)) for i, j in picked]

    def checked(self) -> "Map":
        return replace(self, checks=tuple(in_portions(self._check, self.cells_to_check())))

    def _check(self, cell: tuple[int, int]) -> Check:
        sides = zip((self.across, self.up), cell, strict=True)
        point = self.point | {side.name: side.values[i] for side, i in sides}
        best = cast(Ideal, ideal_at(self.fit, point))
        row = best.judge(self.fit.estimator.trace(*self.fit.split(point))).loc[self.column]
        return Check(cell, row["reading"] == "justified", row["reason"])

    @property
    def is_relevant(self) -> bool | None:
        relevant = relevant_predictors(self.fit)
        position = self.fit.names.index(self.column)
        return None if relevant is None else bool(relevant[position])

    def clicked(self, x: float, y: float, moved: dict[str, Any]) -> dict[str, Any]:
        """The change of state that a click on a plot asks for."""
        if not (0 <= x <= 1 and 0 <= y <= 1):
            return {}
        cell = {self.across.name: self.across.value_at(x), self.up.name: self.up.value_at(y)}
        return {"w": moved | cell}


def readable(fit: Fit) -> list[str]:
    """The columns whose endings a map can show."""
    return list(fit.dataset.X.columns) or fit.names


def _coordinates(fit: Fit, focus: str | None, across: str | None, up: str | None) -> list[str]:
    """The column read, and the two sides. By default an irrelevant column, against y.

    A mean has no y to set it against, and would be level along it. So there the default is the
    columns that matter.
    """
    dataset, columns = fit.dataset, readable(fit)
    if dataset.truth is not None:
        columns = sorted(columns, key=fit.relevant.__contains__, reverse=fit.method.of_mean)
    elif dataset.X.shape[1] > 1:
        columns = fit.ranking()
    column = focus if focus in columns else columns[0]

    def first_of(wanted: list[str | None], taken: str | None) -> str:
        choices = [*wanted, *dataset.Y.columns, *columns]
        return next(name for name in choices if name in fit.names and name != taken)

    across = first_of([across, column], None if across in fit.names else up)
    return [column, across, first_of([up], across)]


def _walked(
    fit: Fit,
    point: dict[str, Any],
    across: Side,
    up: Side,
    stride: int = STRIDES[0],
    coarser: Plane | None = None,
) -> tuple[Plane, int]:
    grids: Any = {side.name: tuple(side.values) for side in (across, up)}
    results, key = fit.dataset.results, (fit.identity, point_key(point, grids), *grids.items())
    if finest := results.peek("plane", (key, STRIDES[-1])):
        return finest, STRIDES[-1]
    compute = partial(walk_plane, fit.estimator, *fit.split(point), grids, stride, coarser)
    return results.once("plane", (key, stride), compute), stride
