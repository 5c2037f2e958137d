"""A search for the least error on a hidden board, and what a grid costs beside the walk."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dashboards.session.cache import kept
from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK, STUDENT, WALK
from dashboards.ui.text import number
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from rodeo_core import ideal

COLUMNS = [*range(2, 9)]
_N, _BETA = 20_000, 0.7
_SIDE = 10  # a grid's bandwidths per column: log n, rounded
_START = 7  # the place of h₀ among them, counted from the narrowest
_MODEL = {"example": OWN_MODEL, "formula": Formula(mean="0.15*x1^2", sd="0.4")}


class _Walk(NamedTuple):
    path: Floats  # the bandwidths of each test, in order
    tries: Floats  # the same, without those that it comes back to
    fired: list[str]  # per try, the columns whose test fired
    end: Floats
    link: str


@kept
def _walk(d: int, seed: int) -> _Walk:
    w = {f"x{j}": 0.0 for j in range(1, d)} | {"y": 0.0}
    # The usual emergency stop would end the walks in many columns early, and flatter them.
    fit, link = example(**_MODEL, d1=d - 1, n=_N, beta=_BETA, stop="1/n", w=w, seed=seed)
    trace = fit.estimator.trace([0] * (d - 1), 0)
    tests = [step for step in trace.steps if step.tested.any()]
    path, names = np.array([step.trial for step in tests]), np.array(trace.columns)
    firsts = np.sort(np.unique(np.log(path).round(6), axis=0, return_index=True)[1])
    fired = [" ".join(names[tests[k].tested & (tests[k].evidence > 1)]) for k in firsts]
    return _Walk(path, path[firsts], fired, trace.bandwidth, link)


@kept
def _board() -> tuple[Floats, Floats]:
    """The bandwidths that the walk can reach, and the error in percent at each pair, x1's first."""
    fit, _ = example(**_MODEL, d1=1, n=_N)
    widths = fit.estimator.h0_ * _BETA ** (_START - np.arange(_SIDE))
    best = ideal(fit.estimator, [0], 0, fit.dataset.truth)
    pairs = np.stack(np.meshgrid(widths, widths, indexing="ij"), axis=-1)
    return widths, 100 * best.error_at(pairs) / best.truth


def _squares(h: Floats) -> NDArray[np.intp]:
    """The places of these bandwidths on the board."""
    return np.asarray(np.abs(np.log(h[..., None] / _board()[0])).argmin(axis=-1))


def search(show: str, d: int, seed: int = 0) -> Spec:
    (widths, errors), walk = _board(), _walk(2, seed)
    tried, end = walk.tries, _squares(walk.end)
    count, grid = len(_walk(d, seed).tries), _SIDE**d
    notes = {
        "search": f"The walk takes {len(tried)} tries on this board. So may you.",
        "walk": f"In {len(tried)} tries the walk saw no error, only which of its tests fired.",
        "error": f"The walk ends at an error of {number(errors[*end])}%. "
        f"The least of all {errors.size} is {number(errors.min())}%.",
    }
    return {
        "board": {
            "widths": [number(width) for width in widths],
            "errors": errors.ravel(),
            "tries": len(tried),
            "colour": STUDENT,
        },
        "plots": [_board_plot(show, walk), _cost_plot(d, seed) | {"spoiler": True}],
        "note": notes[show],
        "finding": f"With d = {d}, at a millisecond a try, the grid takes {_duration(grid)} "
        f"and the walk {_duration(count)}.",
        "formula": formulas.costs(_SIDE, d, count),
        "link": walk.link,
        "other_rows": "For each larger d, a sample with more irrelevant columns.",
    }


def _duration(milliseconds: int) -> str:
    for unit, size in (("hours", 3_600_000), ("minutes", 60_000), ("seconds", 1000)):
        if milliseconds >= 2 * size:
            return f"{number(milliseconds / size)} {unit}"
    return f"{milliseconds:,} ms"


def _board_plot(show: str, walk: _Walk) -> Spec:
    """assets/js/search.js adds the squares, and the errors that `show` uncovers."""
    ticks = [(float(k), number(_board()[0][k])) for k in range(0, _SIDE, 3)]
    across, up = (charts.axis(f"bandwidth of {c}", -0.5, _SIDE - 0.5, ticks) for c in ("x1", "y"))
    keys = {
        "search": "in % of the truth",
        "walk": "in each dot: whose test fired",
        "error": "in % of the truth; gold: the walk's end",
    }
    layers = {}
    if show == "walk":
        (x, y), path = _squares(walk.tries).T, _squares(walk.path)
        centred = {"text_align": "center", "text_baseline": "middle"}
        layers = {
            "path": charts.line(path[:, 0], path[:, 1], WALK, line_width=4),
            "tries": charts.dots(x, y, WALK, 25),
            "fired": charts.words(x, y, walk.fired, text_color="black", **centred),
            "start": charts.words(x[:1], y[:1] + 0.85, ["start"], **centred),
        }
    if show != "search":
        x, y = _squares(walk.end[None]).T
        frame = {"fill_color": None, "line_color": WALK, "line_width": 4}
        layers["end"] = charts.layer("Rect", x=x, y=y, width=1, height=1, **frame)
    plot = charts.plot("The error, with two columns", keys[show], across, up)
    return plot | {"layers": layers, "tappable": True, "show": show}


def _cost_plot(d: int, seed: int) -> Spec:
    walk = np.array([len(_walk(columns, seed).tries) for columns in COLUMNS])
    grid, here = float(_SIDE) ** np.array(COLUMNS), COLUMNS.index(d)
    ticks = [(1, "1"), (100, "100"), (1e4, "10,000"), (1e6, "1 million"), (1e8, "100 million")]
    label = {"text_align": "right", "x_offset": -10, "y_offset": -12}
    return charts.plot(
        "Tries, as columns are added",
        f"at d = {d}: {_SIDE**d:,} against {walk[here]}",
        charts.axis("d, the number of columns", 1.6, 8.4, [(k, str(k)) for k in COLUMNS]),
        charts.axis("", 1, 1e10, log=True) | {"ticks": ticks},
        here=charts.layer("VSpan", x=[d], line_color=INK, line_alpha=0.2, line_width=18),
        grid=charts.line(COLUMNS, grid, INK, line_width=3),
        grid_dots=charts.dots(COLUMNS, grid, INK, 9, marker="square"),
        walk=charts.line(COLUMNS, walk, WALK, line_width=4),
        walk_dots=charts.dots(COLUMNS, walk, WALK, 10),
        names=charts.words(
            [COLUMNS[-1]] * 2, [grid[-1], walk[-1]], ["grid", f"walk: {walk[-1]}"], **label
        ),
    )
