"""The picture behind a verdict: what is left of a column and of y, and the effect's interval."""

import numpy as np
import pandas as pd

from dashboards.session.cache import kept
from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.ui import charts, markup
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK, column_colours
from dashboards.views.captions import sample_caption
from dashboards.views.lessons.lesson import example
from dashboards.views.relevance.sentences import label_and_reason
from rodeo_core import StudentizedRodeo
from rodeo_core.relevance import NEGLIGIBLE_SIZE, RelevanceMap

ROWS = [40, 300, 3_000]
_NAMES = ["x1", "x2", "x3"]
_TABLE = {"example": OWN_MODEL, "d1": 3, "estimator": "studentized", "tab": "relevance"}
_LINKED = Formula(mean="x1 + 0.5*x3", sd="0.6", correlation=0.7)
_FAINT = Formula(mean="x1 + 0.35*x3", sd="1")


def leftovers(column: str) -> Spec:
    fit, link = example(**_TABLE, formula=_LINKED, n=500)
    found, dataset = fit.relevance(), fit.dataset
    left = found.leftovers[column]
    pairs = [(dataset.X[column], dataset.Y["y"]), (left["x"], left["y"])]
    plots, slopes = [], []
    for (x, y), title, of in zip(
        pairs, ("As it is", "Less what the others predict"), ("", "what is left of "), strict=True
    ):
        slope, level = np.polyfit(x, y, 1)
        ends = np.array([x.min(), x.max()])
        slopes.append(f"{slope:z.2f}".replace("-", "−"))
        plots.append(
            charts.plot(
                title,
                f"the line's slope is {slopes[-1]}",
                charts.axis(of + column, -3.5, 3.5),
                charts.axis(f"{of}y", -4.5, 4.5),
                rows=charts.dots(
                    x.to_numpy(), y.to_numpy(), dataset.colours[column], fill_alpha=0.5
                ),
                line=charts.line(ends, level + slope * ends, INK, line_width=3),
            )
        )
    adds = (
        "adds something of its own" if _is_relevant(found, column) else "shows nothing of its own"
    )
    return {
        "plots": [plots[0], plots[1] | {"spoiler": True}],
        "finding": f"The slope goes from {slopes[0]} to {slopes[1]}: {column} {adds}.",
        "link": link,
    }


def _is_relevant(found: RelevanceMap, column: str) -> bool:
    return bool(found.table.loc[column, "finding"] == "relevant")


@kept
def _verdicts(n: int) -> RelevanceMap:
    """Of the first n rows of one table."""
    X, Y = _FAINT.model(3).sample(ROWS[-1], seed=2)
    return StudentizedRodeo().fit(pd.DataFrame(X[:n], columns=_NAMES), Y[:n, 0]).relevance_map()


def effects(n: int) -> Spec:
    found, names = _verdicts(n), _NAMES
    assert found.effects is not None
    size, low, high = found.effects.loc[names, ["size", "size_low", "size_high"]].to_numpy(float).T
    places, colours = np.arange(3.0), list(column_colours(names, []).values())
    band = {"x0": [-NEGLIGIBLE_SIZE], "x1": [NEGLIGIBLE_SIZE]}
    plot = charts.plot(
        f"Effects, from {n:,} rows",
        "lines: 95% intervals; grey: too small to matter",
        charts.axis("effect, in standard deviations of y", min(-0.5, low.min() - 0.05), 1.2),
        charts.axis("", 2.6, -0.6, ticks=list(enumerate(names))),
        band=charts.layer("VStrip", **band, fill_color=INK, fill_alpha=0.22, line_color=None),
        zero=charts.layer("VSpan", x=[0], line_color=INK),
        intervals=charts.layer(
            "Segment", x0=low, x1=high, y0=places, y1=places, line_color=colours, line_width=4
        ),
        sizes=charts.dots(size, places, colours, 14),
    )
    rows = [
        [name, ": ".join(label_and_reason(*found.table.loc[name, ["finding", "reason"]]))]
        for name in names
    ]
    return {
        "caption": sample_caption(_FAINT.model(3), n, 2),
        "plots": [plot],
        "finding": "In truth x1 acts strongly, x3 a little, and x2 not at all.",
        "table": markup.table(["Column", "Verdict"], rows, "wrapping"),
    }
