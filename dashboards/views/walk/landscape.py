"""The evidence landscape of one column, and the three walks side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from bokeh.plotting import figure

from dashboards.ui import markup
from dashboards.ui.palette import ACCENT, INK
from dashboards.ui.plotting import label_numbers, log_ticks, new_figure, set_range, source
from dashboards.ui.text import number, shorten
from dashboards.views.glossary import WALK_NAMES
from dashboards.views.walk.results import Exploration
from rodeo_core.trace import Trace

_EVIDENCE_RANGE = (0.03, 100.0)
_MOST_COLUMNS = 5


@dataclass(frozen=True)
class Landscape:
    column: str
    curve: pd.DataFrame
    walks: dict[str, Trace]


def survey(result: Exploration, focus: str | None) -> Landscape:
    fit = result.fit
    column = focus if focus in fit.dataset.names else result.names[0]
    x, y = fit.dataset.split(result.point)
    walks = {
        walk: fit.estimator.retuned(
            **({} if walk == fit.tuning.walk else {"walk": walk, "h0": None})
        ).trace(x, y)
        for walk in WALK_NAMES
    }
    return Landscape(str(column), fit.estimator.landscape(x, y, column), walks)


def landscape_plot(result: Exploration, landscape: Landscape) -> tuple[figure, dict[str, Any]]:
    """The plot, and what the player needs to draw the walk on it."""
    curve, colour = landscape.curve, result.fit.dataset.colours[landscape.column]
    h, evidence = curve["bandwidth"], curve["evidence"].clip(*_EVIDENCE_RANGE)
    label = f"bandwidth of {shorten(landscape.column, 28)}"
    plot = new_figure(label, "|Z| / λ", x_axis_type="log", y_axis_type="log", min_height=220)
    low, high = _EVIDENCE_RANGE[0] / 2, max(10, 2.5 * evidence.max())
    for axis, axis_range, ends in (
        (plot.xaxis[0], plot.x_range, (h.min(), h.max())),
        (plot.yaxis[0], plot.y_range, (low, high)),
    ):
        set_range(axis_range, *ends)
        label_numbers(axis, log_ticks(*ends))
    plot.ygrid.grid_line_color = None
    plot.hstrip([low, 1], [1, high], color=[ACCENT, "#d55e00"], alpha=0.09, line_alpha=0)
    plot.hspan([1], color=INK, width=1.5)
    words = ["fires: Direct shrinks, Reverse stops", "quiet: Direct stops, Reverse grows"]
    plot.text(
        h.min(),
        [high, low],
        words,
        x_offset=6,
        y_offset=[18, -5],
        text_color=INK,
        text_font_size="13px",
    )
    plot.line(h, evidence, color=colour, width=2.5)
    tests = curve.assign(evidence=evidence).dropna().sort_values("step")
    plot.scatter(tests["bandwidth"], tests["evidence"], size=9, color=colour, fill_alpha=0)
    visited = source("x", "y", "size", "label", name="landscape-walk")
    plot.scatter("x", "y", size="size", source=visited, color=colour, level="overlay")
    plot.text("x", "y", "label", source=visited, y_offset=-11, text_align="center", text_color=INK,
              text_font_size="12px", level="overlay")  # fmt: skip
    rows = tests[["step", "bandwidth", "evidence"]].to_numpy(dtype=float)
    return plot, {"source": visited.id, "tests": rows}


def comparison(result: Exploration, landscape: Landscape) -> str:
    names = result.fit.dataset.names
    shown = list(dict.fromkeys([landscape.column, *names[: _MOST_COLUMNS - 2], names[-1]]))
    truth, rows = result.true_value, []
    for walk, trace in landscape.walks.items():
        name = WALK_NAMES[walk]
        rows.append(
            [
                markup.Trusted(f"<b>{name}</b> (drawn)")
                if walk == result.fit.tuning.walk
                else name,
                number(trace.estimate, 3),
                *([] if truth is None else [f"{trace.estimate - truth:+.3f}".replace("-", "−")]),
                len(trace.steps) - 1,
                *(number(h) for h in np.take(trace.bandwidth, [names.index(c) for c in shown])),
            ]
        )
    header = ["Walk", "Estimate", *["Error"] * (truth is not None), "Steps"]
    return markup.table([*header, *(f"h of {shorten(name, 12)}" for name in shown)], rows)
