"""Slices with a walk per point, as `est.slices` gives them, each as a plot of its own."""

from typing import Any

import numpy as np
import pandas as pd

from dashboards.ui import charts
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK
from dashboards.ui.text import shorten
from dashboards.views.axis import Axis
from rodeo_core.columns import Column
from rodeo_core.slices import Slice


def slice_plot(cut: Slice, column: Column, colour: str, height: str, at: Any) -> Spec:
    """`height` names what is estimated, and `at` is the column's value at w."""
    axis, name = Axis.over(column, cut.grid), str(cut.column)
    x, reach = axis.fractions(cut.grid), 2 * cut.standard_error
    low, high = cut.estimate - reach, cut.estimate + reach
    # Where few rows count, the noise may leave the frame rather than flatten the curve.
    room = 0.15 * np.ptp(cut.estimate) + 2 * np.median(reach)
    bottom, top = cut.estimate.min() - room, cut.estimate.max() + room
    if not height.startswith("mean"):
        bottom = min(0, cut.estimate.min())
    if axis.levels or column.has_classes:
        look = {"line_color": colour, "line_width": 5, "line_alpha": 0.3}
        band = charts.layer("Segment", x0=x, x1=x, y0=low, y1=high, **look)
        estimate = charts.dots(x, cut.estimate, colour, 7)
    else:
        band = charts.layer("VArea", x=x, y1=low, y2=high, fill_color=colour, fill_alpha=0.18)
        estimate = charts.line(x, cut.estimate, colour)
    place = [] if pd.isna(at) else list(axis.fractions([at]))
    plot = charts.plot(
        f"The slice through w along {shorten(name, 40)}",
        "shaded: ± 2 × noise; dotted: w",
        charts.axis(shorten(name, 40), 0, 1, [(p, shorten(t, 12)) for p, t in axis.ticks()]),
        charts.axis(height, bottom, top if top > bottom else bottom + 1),
        band=band,
        w=charts.layer("VSpan", x=place, line_color=INK, line_dash="dotted", line_width=2),
        estimate=estimate,
    )
    legend = [("estimate", "estimate"), ("band", "± 2 × noise"), ("w", "w")]
    return plot | {"saved": {"title": plot["title"], "legend": legend}}
