"""The plots of the Map, as data. Both axes run from 0 to 1."""

import numpy as np

from dashboards.screens.explore.sweeps.plane import Map, Side
from dashboards.screens.explore.sweeps.shading import shaded
from dashboards.screens.explore.sweeps.words import CHECK_MARKS, COLOURS
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.bidi import isolated
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK
from dashboards.ui.text import shorten
from dashboards.views.walk.readings import density_unit

_LEAST = 14  # rem of height


def _cells(found: Map) -> dict[str, Floats]:
    x, y = found.across.edges, found.up.edges
    left, bottom = np.meshgrid(x[:-1], y[:-1], indexing="ij")
    right, top = np.meshgrid(x[1:], y[1:], indexing="ij")
    return {"left": left, "right": right, "bottom": bottom, "top": top}


def endings(found: Map) -> Spec:
    """How the column read ends at each cell. Where the truth is near zero there is only a dot."""
    cells, empty = _cells(found), found.near_zero
    x, y = (cells["left"] + cells["right"]) / 2, (cells["bottom"] + cells["top"]) / 2
    checked = [x[check.cell] for check in found.checks], [y[check.cell] for check in found.checks]
    layers = shaded(np.where(empty, -1, found.endings), **cells) | {
        "near zero": charts.dots(x[empty], y[empty], INK, size=1.6),
        "checked": charts.dots(*checked, "white", size=17, line_color="black"),
        "checks": charts.words(
            *checked,
            [CHECK_MARKS[check.justified] for check in found.checks],
            text_color="black",
            text_align="center",
            text_baseline="middle",
        ),
    }
    return _on_plane(found, f"How {isolated(shorten(found.column, 20))} ends", layers)


def heights(found: Map, title: str, values: Floats) -> Spec:
    """On the scale that the estimate and the truth share."""
    levels = np.interp(values.ravel(), found.colour_range, (0, len(COLOURS) - 1))
    colours = [COLOURS[round(level)] for level in levels]
    cells = {side: places.ravel() for side, places in _cells(found).items()}
    # An outline in its own colour closes the seams between cells.
    shapes = charts.layer("Quad", **cells, fill_color=colours, line_color=colours)
    return _on_plane(found, title, {"density": shapes}) | {"key": density_unit(found.fit)}


def _on_plane(found: Map, title: str, layers: dict[str, Spec]) -> Spec:
    x, y = (np.full(2, side.place(found.point[side.name])) for side in (found.across, found.up))
    ring = charts.dots(x, y, None, size=14, line_color=["black", "white"], line_width=[5, 2])
    across = _axis(found.across)
    across["slanted"] = sum(len(text) for _, text in across["ticks"]) > 24
    plot = charts.plot(title, "", across, _axis(found.up))
    checked = [("checked", "the ideal agrees (✓) or not (✕)")] * bool(found.checks)
    saved = {"legend": [("w", "w"), *checked]}
    return plot | {"layers": layers | {"w": ring}, "least": _LEAST, "saved": saved}


def _axis(side: Side) -> Spec:
    ticks = side.axis.ticks(most=6, whole=side.is_whole)
    few = [(place, shorten(text, 12)) for place, text in ticks[:: 1 + len(ticks) // 15]]
    return charts.axis(shorten(side.name, 28), 0, 1, few)
