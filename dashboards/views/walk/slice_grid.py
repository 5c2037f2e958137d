"""All the slices, each under a field for its coordinate of w and a reading of its bandwidth."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dashboards.session.values import value_text
from dashboards.ui.components import box
from dashboards.ui.plotting import plot_pane, steady_top
from dashboards.views.point_field import PointField, field_layout
from dashboards.views.walk.narration import reading
from dashboards.views.walk.results import Exploration
from dashboards.views.walk.slice_plot import SlicePlot


class SliceGrid:
    def __init__(self, move: Callable[[str, Any], None]) -> None:
        self._move = move
        self._cells: list[tuple[PointField, SlicePlot]] = []
        self._layout: list[Any] = []
        self._top = 0.0
        self.view = box(role="slice-grid")

    def update(self, result: Exploration) -> list[dict[str, Any]]:
        """Redraw in place. Return each kernel window's geometry, for the player."""
        layout = field_layout(result.columns, result.colours)
        if rebuilt := layout != self._layout:
            self._layout, self._cells = layout, self._build_cells(result)
        self._top = steady_top(self._top, highest_density(result))
        windows = []
        for i, (field, plot) in enumerate(self._cells):
            text = value_text(result.point[field.column])
            field.param.update(text=text, reading=reading(result, result.shown[i]))
            windows.append(plot.update(result, i, self._top))
        if rebuilt:
            cells = [box(f, plot_pane(plot.figure), role="slice") for f, plot in self._cells]
            if len(cells) in (3, 5):  # the response takes the whole last row
                cells[-1].styles = {"grid-column": "1 / -1"}
            self.view.param.update(
                objects=cells,
                styles={"grid-template-columns": f"repeat({_across(len(layout))}, minmax(0, 1fr))"},
            )
        return windows

    def _build_cells(self, result: Exploration) -> list[tuple[PointField, SlicePlot]]:
        cells, compact = [], len(result.shown) > 4
        for column, colour in zip(result.columns, result.colours, strict=True):
            move = partial(self._move, str(column.name))
            cells.append(
                (PointField(column, colour, move), SlicePlot(column, colour, move, compact))
            )
        return cells


def _across(count: int) -> int:
    return 1 + sum(count > limit for limit in (2, 6, 9))


def highest_density(result: Exploration) -> float:
    """The density the axes must reach. A noise spike may leave the frame, not flatten the truth."""
    cuts = [*result.slices, *(result.overlay or [])]
    highest = max(cut.estimate.max() for cut in cuts)
    truth = max((t.max() for t in result.truths if t is not None), default=0)
    return float(max(np.clip(highest, truth, 3 * truth or np.inf), result.trace.estimate))
