"""The picture behind a verdict: what is left of y against what is left of one column.

It is SVG, where most plots are Bokeh's, because it belongs to the markup of `effects.py`: every
column has one, folded under its line, and none of them moves. As markup it unfolds with no script
or server, and `dashboards.plot(model)` need not carry Bokeh, which would make that cell of a
notebook about twenty times as large.
"""

from html import escape
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboards.ui.arrays import Floats
from dashboards.ui.plotting import round_ticks
from dashboards.ui.text import shorten
from dashboards.views.column_axes import clock_ticks
from dashboards.views.relevance.sentences import SPREAD_ONLY, Answer
from rodeo_core.clocks import Clock

_MOST_LEVELS = 12
_SIDE = 1000  # of the square in which marks are drawn; CSS stretches it


class _Axis(NamedTuple):
    low: float
    high: float
    is_clock: bool = False  # a difference of times or of durations, in days

    @classmethod
    def around(cls, values: Floats, is_clock: bool) -> "_Axis":
        margin = 0.04 * float(np.ptp(values)) or 1.0
        return cls(values.min() - margin, values.max() + margin, is_clock)

    def at(self, values: Floats) -> Floats:
        return _SIDE * (values - self.low) / (self.high - self.low)

    def ticks(self) -> list[tuple[float, str]]:
        if not self.is_clock:
            return ticks_within(self.low, self.high)
        days = clock_ticks(self.low, self.high, 5)
        return [(tick, str(Clock(tick)).replace("-", "−")) for tick in days]

    def labels(self, side: str) -> str:
        return "".join(
            f"<span style='{side}:{(tick - self.low) / (self.high - self.low):.1%}'>{text}</span>"
            for tick, text in self.ticks()
        )


def _is_clock(points: pd.DataFrame, side: str) -> bool:
    return bool(points.attrs.get(f"form_{side}")) and not points.attrs.get(f"log_{side}")


def ticks_within(low: float, high: float) -> list[tuple[float, str]]:
    """Two to five round values, with their labels."""
    return [(tick, f"{tick:,.10g}".replace("-", "−")) for tick in round_ticks(high, low, most=5)]


def added_variable_plot(points: pd.DataFrame, answer: Answer, whitened: bool = False) -> str:
    """`points` is one of a map's `leftovers`. The plot comes with the sentences that explain it."""
    y_name = "log " * points.attrs.get("log_y", False) + answer.response.subject
    draw = _along_a_number if "x" in points else _by_level
    if "x" not in points:
        points = points.assign(
            value=points["value"].map(answer.response.columns[answer.column].write)
        )
    plot, meaning = draw(points, answer, y_name)
    if whitened:
        meaning += (
            " What dependent rows share is taken out too, which can shrink the axes' figures."
        )
    return f"{plot}<p>{escape(meaning)}</p>"


def _along_a_number(points: pd.DataFrame, answer: Answer, y_name: str) -> tuple[str, str]:
    x, y, fitted = (points[part].to_numpy(float) for part in ("x", "y", "fitted"))
    name = "log " * points.attrs.get("log_x", False) + str(answer.column)
    across, up = _Axis.around(x, _is_clock(points, "x")), _Axis.around(y, _is_clock(points, "y"))

    def drawn(kind: str, xs: Floats, ys: Floats) -> str:
        return _path(kind, across.at(xs), _SIDE - up.at(ys).clip(0, _SIDE))

    marks = drawn("zero", np.array(across[:2]), np.zeros(2)) + drawn("dots", x, y)
    meaning = (
        f"Each dot is a row, less what the other columns predict of its {name} and of {y_name}. "
    )
    if np.ptp(x) > 0:
        grid = np.linspace(x.min(), x.max(), 40)
        marks += drawn("fit", grid, _smoothed(x, fitted, grid, straight=answer.signed))
        meaning += "The line is the fitted effect: flat, if the column adds nothing to the average."
    if answer.reason.startswith(SPREAD_ONLY):
        parts = np.array_split(np.argsort(x), int(np.clip(len(x) // 40, 2, 6)))
        middles = np.array([np.median(x[part]) for part in parts])
        for share in (0.1, 0.9):
            marks += drawn("spread", middles, np.array([np.quantile(y[p], share) for p in parts]))
        meaning += " The dashed lines hold 80% of the rows: see how the gap between them changes."
    days = ", in days" * (points["value"].dtype.kind == "M")
    meaning += " It follows the trend: a season is part of the scatter." * bool(days)
    titles = f"↑ what is left of {y_name}", f"what is left of {name}{days} →"
    return _frame(marks, across.labels("left"), up.labels("bottom"), *titles), meaning


def _by_level(points: pd.DataFrame, answer: Answer, y_name: str) -> tuple[str, str]:
    levels = points["value"]
    common = levels.value_counts().index[:_MOST_LEVELS]
    means = points["fitted"].groupby(levels).mean()[common].sort_values(ascending=False)
    kept = levels.isin(common).to_numpy()
    y, line = points["y"].to_numpy(float)[kept], means.index.get_indexer(levels[kept])
    across, height = _Axis.around(np.append(y, means), _is_clock(points, "y")), _SIDE / len(means)
    jitter = np.random.default_rng(0).uniform(0.25, 0.75, len(y))
    marks = _path("zero", across.at(np.zeros(2)), np.array([0, _SIDE]))
    marks += _path("dots", across.at(y), height * (line + jitter))
    labels = ""
    for k, (level, mean) in enumerate(means.items()):
        marks += _path("fit", across.at(np.full(2, mean)), height * (k + np.array([0.1, 0.9])))
        text = escape(shorten(level, 14))
        middle = 1 - (k + 0.5) / len(means)
        labels += f"<span style='bottom:{middle:.1%}' title='{escape(level)}'>{text}</span>"
    meaning = (
        f"Each dot is a row, less what the other columns predict of {y_name}. The bars are the "
        "fitted effect at each level: in line, if the column adds nothing to the average."
    )
    if answer.reason.startswith(SPREAD_ONLY):
        meaning += " See how the dots scatter more widely at some levels."
    if not kept.all():
        meaning += f" Only the {_MOST_LEVELS} commonest levels are drawn."
    titles = str(answer.column), f"what is left of {y_name} →"
    return _frame(marks, across.labels("left"), labels, *titles, "by-level"), meaning


def _smoothed(x: Floats, fitted: Floats, grid: Floats, straight: bool) -> Floats:
    """Local lines through the fitted values, which scatter as they too have been partialled out."""
    gaps = (x - grid[:, None]) / np.ptp(x)
    widths = np.maximum(0.04, np.sort(np.abs(gaps))[:, min(8, len(x) - 1), None])
    weights = np.ones_like(gaps) if straight else np.exp(-0.5 * (gaps / widths) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
    centre = (weights * gaps).sum(axis=1)
    centred = gaps - centre[:, None]
    slope = (weights * centred) @ fitted / ((weights * centred**2).sum(axis=1) + 1e-9)
    return np.asarray(weights @ fitted - slope * centre)


def _path(kind: str, x: Floats, y: Floats) -> str:
    places = [f"{a:.0f} {b:.0f}" for a, b in zip(x, y, strict=True)]
    steps = (
        "".join(f"M{place}h.1" for place in places) if kind == "dots" else "M" + "L".join(places)
    )
    return f"<path class='leftover-{kind}' d='{steps}'/>"


def _frame(marks: str, below: str, beside: str, above: str, under: str, kind: str = "") -> str:
    up, across = above.removeprefix("↑ "), under.removesuffix(" →")
    title = f"{across}, by {up}" if kind else f"{up}, against {across}"
    title = title[0].upper() + title[1:]
    return (
        f"<div class='leftover {kind}' data-figure='{escape(title)}' "
        f"role='img' aria-label='{escape(f'{above}; {under}')}'>"
        f"<span class='leftover-above'>{escape(above)}</span>"
        f"<span class='leftover-beside'>{beside}</span>"
        f"<svg viewBox='0 0 {_SIDE} {_SIDE}' preserveAspectRatio='none'>{marks}</svg>"
        f"<span class='leftover-below'>{below}</span>"
        f"<span class='leftover-under'>{escape(under)}</span></div>"
    )
