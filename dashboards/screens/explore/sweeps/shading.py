"""Rectangles in the endings' shades."""

from typing import Any

from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.views.endings import GREY, IN_ORDER


def shaded(
    endings: Any, left: Floats, right: Floats, bottom: Floats, top: Floats
) -> dict[str, charts.Spec]:
    """A layer for each ending, named by its word. `endings` are positions in `ENDINGS`."""
    sides = {"left": left, "right": right, "bottom": bottom, "top": top}
    return {
        ending.word: charts.layer(
            "Quad",
            **{side: values[endings == k] for side, values in sides.items()},
            fill_color=ending.shade,
            line_color=None,
            hatch_pattern=ending.hatch if ending.hatched else None,
            hatch_color=GREY,
            hatch_scale=5,
        )
        for k, ending in enumerate(IN_ORDER)
    }
