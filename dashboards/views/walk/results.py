"""What Explore shows for one fit and one point."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dashboards.session.fits import Fit
from dashboards.ui.arrays import Floats
from rodeo_core.columns import Column
from rodeo_core.progress import in_portions
from rodeo_core.slices import Slice
from rodeo_core.trace import Trace

_ONE_PAGE, _EACH_PAGE = 13, 9  # slices on screen at once, if they all fit and if not


@dataclass(frozen=True)
class Exploration:
    fit: Fit
    point: dict[str, Any]
    shown: list[int]  # the positions of the columns on screen
    trace: Trace
    slices: list[Slice]
    overlay: list[Slice] | None
    truths: list[Floats | None]
    true_value: float | None
    left_out: int | None

    @property
    def columns(self) -> list[Column]:
        return [self.fit.estimator.columns_[j] for j in self.shown]

    @property
    def names(self) -> list[str]:
        return [str(column.name) for column in self.columns]

    @property
    def colours(self) -> list[str]:
        return [self.fit.dataset.colours[name] for name in self.names]


def pages(d1: int, d2: int, order: Sequence[int] = ()) -> list[list[int]]:
    """The columns of each page of slices. Every page ends with the responses."""
    responses = list(range(d1, d1 + d2))
    size = max(1, (_ONE_PAGE if d1 + d2 <= _ONE_PAGE else _EACH_PAGE) - d2)
    order = order or range(d1)
    return [[*order[j : j + size], *responses] for j in range(0, max(d1, 1), size)]


def explore(fit: Fit, moved: dict[str, Any], page: int = 0, row: int | None = None) -> Exploration:
    """If w still is the data row at position `row`, the walk leaves that row out."""
    dataset = fit.dataset
    point = dataset.point(moved)
    d1, d2 = dataset.X.shape[1], dataset.Y.shape[1]
    ranking = fit.ranking() if dataset.truth is None and d1 > 1 else []
    every_page = pages(d1, d2, [dataset.names.index(name) for name in ranking])
    shown = every_page[min(page, len(every_page) - 1)]
    names = [dataset.names[j] for j in shown]
    x, y = dataset.split(point)
    left_out = row if row is not None and dataset.is_row(point, row) else None
    trace = fit.estimator.trace(x, y, leave_out=left_out)
    size = 61 if len(shown) <= 6 else 41
    slices, *overlay = in_portions(
        lambda estimator: estimator.slices(x, y, n_grid=size, columns=names),
        [fit.estimator, fit.overlay] if fit.overlay else [fit.estimator],
    )
    truths = [dataset.true_density(point | {str(s.column): s.grid}) for s in slices]
    at_w = dataset.true_density(point)
    true_value = None if at_w is None else float(at_w[0])
    return Exploration(
        fit,
        point,
        shown,
        trace,
        slices,
        overlay[0] if overlay else None,
        truths,
        true_value,
        left_out,
    )
