"""The opening figure: a histogram, and a window that irrelevant columns empty."""

import numpy as np
from scipy.stats import norm

from dashboards.session.cache import kept
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.packing import shades
from dashboards.ui.palette import INK, RESPONSES, column_colours

REACHES = [0.1, 0.2, 0.3, 0.5, 0.75, 1]
MOST_IRRELEVANT = 5
_N, _SLOPE, _SD = 1000, 1.5, 0.3
_EDGES, _Y = np.linspace(-2.5, 2.5, 26), np.linspace(-2.5, 2.5, 101)
_FEW_ROWS, _WIDE = 40, 0.5


@kept
def _table() -> tuple[Floats, Floats]:
    rng = np.random.default_rng(1)
    X = rng.uniform(-1, 1, (_N, 1 + MOST_IRRELEVANT))
    return X, _SLOPE * X[:, 0] + _SD * rng.standard_normal(_N)


def histogram(irrelevant: int, first: float, others: float) -> Spec:
    """The window reaches `first` either way in x1, and `others` in each irrelevant column."""
    X, y = _table()
    inside = (np.abs(X[:, : 1 + irrelevant]) <= [first] + [others] * irrelevant).all(axis=1)
    count, width = int(inside.sum()), _EDGES[1] - _EDGES[0]
    heights = np.histogram(y[inside], _EDGES)[0] / max(count, 1) / width

    def rows(j: int, reach: float, key: str, dial: str) -> Spec:
        sides, colour = [-reach, reach], column_colours(["x1", "x2"], [])[f"x{j + 1}"]
        plot = charts.plot(
            f"y against x{j + 1}",
            key,
            charts.axis(f"x{j + 1}, with a window of ±{reach:g}", -1.1, 1.1),
            charts.axis("y", -2.5, 2.5),
            drags=[dial],
            rows=charts.dots(X[:, j], y, INK, 3, fill_alpha=0.35),
            window=charts.layer(
                "VStrip",
                x0=sides[:1],
                x1=sides[1:],
                fill_color=colour,
                fill_alpha=0.1,
                line_width=0,
            ),
            inside=charts.dots(X[:, j], y, RESPONSES[0], 5, fill_alpha=shades(inside * 1.0, 1)),
            sides=charts.layer("VSpan", x=sides, line_color=colour, line_width=3),
            grips=charts.dots(sides, [0, 0], "white", 13, line_color=colour, line_width=3),
        )
        return plot | {"mirrored": True}

    bars = charts.plot(
        f"y in the window: {count:,} row{'s' * (count != 1)}",
        "dashed: the truth",
        charts.axis("y", -2.5, 2.5),
        charts.axis("how likely", 0, max(1.8, 1.05 * heights.max())),
        bars=charts.layer(
            "VBar",
            x=_EDGES[1:] - width / 2,
            top=heights,
            width=0.9 * width,
            fill_color=RESPONSES[0],
            line_color=None,
        ),
        truth=charts.dashed(_Y, norm.pdf(_Y, scale=_SD)),
    )
    alike = ["not used yet", "irrelevant", "irrelevant, as is x3"]
    key = alike[irrelevant] if irrelevant < 3 else f"irrelevant, as are x3 to x{irrelevant + 1}"
    return {
        "caption": f"y = {_SLOPE}·x1 plus noise of deviation {_SD}. n = {_N:,}, seed 1.",
        "plots": [
            bars,
            rows(0, first, "it matters", "first"),
            rows(1, others if irrelevant else 1, key, "others"),
        ],
        "finding": _judgement(count, first, shared=irrelevant > 0 and first == others),
    }


def _judgement(count: int, first: float, shared: bool) -> str:
    faults = {
        "the window is empty": count == 0,
        "too few rows (noise)": 0 < count < _FEW_ROWS,
        "too wide in x1 (blur)": count > 0 and first >= _WIDE,
    }
    found = " and ".join(fault for fault, holds in faults.items() if holds)
    said = "One shared bandwidth: " * shared + (found or "enough rows, all near x1 = 0")
    return f"{said[0].upper()}{said[1:]}."
