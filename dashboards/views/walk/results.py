"""What Explore shows for one fit and one point."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dashboards.session.fits import Fit
from dashboards.ui.arrays import Floats
from dashboards.views.glossary import WALK_NAMES
from rodeo_core.columns import Column
from rodeo_core.progress import in_portions
from rodeo_core.slices import Slice
from rodeo_core.trace import Trace

_ONE_PAGE, _EACH_PAGE = 13, 8  # slices on screen at once, if they all fit and if not


@dataclass(frozen=True)
class Exploration:
    fit: Fit
    point: dict[str, Any]
    shown: list[int]  # the positions of the columns on screen
    replay: Any  # of `estimator.replay`
    left_out: int | None
    _reconstructed: list[list[Slice]] = field(default_factory=list, init=False, compare=False)

    @property
    def trace(self) -> Trace:
        return self.replay.trace

    @property
    def columns(self) -> list[Column]:
        return [self.fit.estimator.columns_[j] for j in self.shown]

    @property
    def names(self) -> list[str]:
        return [str(column.name) for column in self.columns]

    @property
    def colours(self) -> list[str]:
        return [self.fit.dataset.colours[name] for name in self.names]

    @property
    def true_value(self) -> float | None:
        at_w = self.fit.truth_at(self.point)
        return None if at_w is None else float(at_w[0])

    def truth_along(self, cut: Slice) -> Floats | None:
        return self.fit.truth_at(self.point | {str(cut.column): cut.grid})

    def reconstructions(self) -> list[list[Slice]]:
        """Slices with a walk per grid point: the fit's, and its overlay's if it has one."""
        if not self._reconstructed:
            self._reconstructed[:] = self._reconstruct()
        return self._reconstructed

    def _reconstruct(self) -> list[list[Slice]]:
        x, y = self.fit.split(self.point)
        size = grid_size(self.fit, self.shown)
        return in_portions(
            lambda estimator: estimator.slices(x, y, n_grid=size, columns=self.names),
            [self.fit.estimator, self.fit.overlay] if self.fit.overlay else [self.fit.estimator],
        )


def is_plain_density(fit: Fit) -> bool:
    """Whether it has no x, and one y that lies along an axis."""
    return len(fit.dataset.names) == 1 and not fit.estimator.columns_[0].levels


def grid_size(fit: Fit, shown: Sequence[int]) -> int:
    return 241 if is_plain_density(fit) else 61 if len(shown) <= 6 else 41


def pages(d1: int, d2: int, order: Sequence[int] = ()) -> list[list[int]]:
    """The columns of each page of slices. Every page ends with the d2 responses that are walked."""
    responses = list(range(d1, d1 + d2))
    size = max(1, (_ONE_PAGE if d1 + d2 <= _ONE_PAGE else _EACH_PAGE) - d2)
    order = order or range(d1)
    return [[*order[j : j + size], *responses] for j in range(0, max(d1, 1), size)]


def columns_of(fit: Fit, page: int = 0) -> list[int]:
    """On a table, those that matter come first."""
    dataset = fit.dataset
    d1 = dataset.X.shape[1]
    ranking = fit.ranking() if not dataset.is_example and d1 > 1 else []
    every_page = pages(d1, len(fit.names) - d1, [dataset.names.index(name) for name in ranking])
    return every_page[min(page, len(every_page) - 1)]


def explore(
    fit: Fit, moved: dict[str, Any], shown: list[int] | None = None, row: int | None = None
) -> Exploration:
    """If w still is the data row at position `row`, the walk leaves that row out."""
    dataset, shown = fit.dataset, shown or columns_of(fit)
    point = dataset.point(moved)
    left_out = row if row is not None and dataset.is_row(point, row) else None
    replay = fit.estimator.replay(
        *fit.split(point),
        n_grid=grid_size(fit, shown),
        columns=[dataset.names[j] for j in shown],
        leave_out=left_out,
    )
    return Exploration(fit, point, shown, replay, left_out)


def every_walk(result: Exploration) -> dict[str, Trace]:
    """This walk and the other two at its point, each of those from its own automatic start."""
    fit, (x, y) = result.fit, result.fit.split(result.point)
    return {
        walk: result.trace
        if walk == fit.tuning.walk
        else fit.estimator.retuned(walk=walk, h0=None).trace(x, y, leave_out=result.left_out)
        for walk in WALK_NAMES
    }
