"""Why one walk may be wrong, and what many walks say."""

from typing import Any, NamedTuple

import numpy as np

from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.ui import charts
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from dashboards.views.walk.results import Exploration, explore
from dashboards.views.walk.samples import keeper
from dashboards.views.walk.why import why_scene
from rodeo_core.diagnosis import diagnose


class Case(NamedTuple):
    label: str
    column: str
    settings: dict[str, Any]
    remedy: str
    changes: dict[str, Any]


def _move(column: str, to: float) -> tuple[str, dict[str, Any]]:
    return f"move w to {column} = {to:g}", {"w": {column: to}}


_STUDENTIZE = "studentize", {"estimator": "studentized"}
_JUMP = {"example": OWN_MODEL, "formula": Formula(mean="3*(x1 > 0.5)", sd="0.5")}
CASES = {
    "edge": Case("Edge", "x2", {"example": "c", "n": 50_000, "w": {"x2": 0.95}}, *_STUDENTIZE),
    "sparse": Case("Sparse", "x2", {"w": {"x2": 3.0}}, *_move("x2", 0.0)),
    "flat": Case("Flat", "x1", _JUMP | {"w": {"x1": -1.0}}, *_move("x1", 0.25)),
    "weak": Case("Weak", "x1", {"w": {"x1": 0.6}}, *_move("x1", 0.0)),
    "many": Case("Many x's", "x1", {"d1": 8}, *_STUDENTIZE),
}
_IN_PART = Formula(mean="x1 + 3*(x3 > 1)", sd="0.5")


def why(case: str, remedy: bool) -> Spec:
    _, column, settings, advice, changes = CASES[case]
    settings = {"d1": 2, "n": 20_000} | settings | (changes if remedy else {})
    fit, link = example(**settings, view="landscape", focus=column)
    dataset, j = fit.dataset, fit.dataset.names.index(column)
    result = explore(fit, settings.get("w", {}), [j])
    found = diagnose(
        fit.estimator,
        *dataset.split(result.point),
        dataset.truth,
        keep=keeper(fit),
    )
    row = found.table.loc[column]
    reading = f"{column} is {'narrowed' if row['narrowed'] else 'not narrowed'}"
    verdict = f"a {row['outcome']}" if row["outcome"] in ("miss", "false alarm") else "right"
    agreeing = f"{round(row['repeats'] * found.n_samples)} of {found.n_samples} new samples agree."
    test = why_scene(found, fit, column, [j])["plot"]
    key = "dashed: signal; grey: noise; ring: the deciding test"
    return {
        "plots": [_slice(result, at_end=remedy), test | {"key": key, "spoiler": True}],
        "note": f"{f'After the remedy ({advice}), ' * remedy}{reading}, which is {verdict}.",
        "finding": f"{agreeing} {row['reason']} {f'Remedy: {advice}.' * (not remedy)}".strip(),
        "formula": formulas.signal_and_noise(row["signal"], row["noise"]),
        "link": link,
    }


def _slice(result: Exploration, at_end: bool) -> Spec:
    """A fault shows as the walk starts, and a remedy's worth as it ends."""
    step = len(result.trace.steps) - 1 if at_end else 0
    (cut,), (name,) = next(iter(result.replay.slices_of([step]))), result.names
    at, h = result.point[name], result.trace.steps[step].bandwidth[result.shown[0]]
    truth = result.truth_along(cut)
    assert truth is not None
    reach = min(1.5 * h, 0.6)  # enough to show a window that hangs over an edge
    low, high = min(cut.grid[0], at - reach), max(cut.grid[-1], at + reach)
    return charts.plot(
        f"Slice along {name}, at the {'end' if at_end else 'start'}",
        "dashed: the truth; grey: the window",
        charts.axis(name, low, high),
        charts.axis("estimate", 0, 1.3 * truth.max()),
        window=charts.layer(
            "VStrip", x0=[at - h], x1=[at + h], fill_color=INK, fill_alpha=0.2, line_color=None
        ),
        w=charts.layer("VSpan", x=[at], line_color=INK),
        truth=charts.dashed(cut.grid, truth),
        estimate=charts.line(cut.grid, cut.estimate, result.colours[0]),
    )


def many_walks(walks: int, seed: int, estimator: str) -> Spec:
    settings = {"example": OWN_MODEL, "formula": _IN_PART, "d1": 4, "n": 20_000, "seed": seed}
    fit, link = example(**settings, estimator=estimator, tab="relevance")
    found, names = fit.shares(), list(fit.dataset.X)
    x3 = found.values["x3"].to_numpy(float)
    # Evenly through x3's values. A single walk stands where x3 does nothing.
    ranks = (np.arange(walks) + 0.5) / walks if walks > 1 else np.array([0.03])
    chosen = np.argsort(x3)[(ranks * len(x3)).astype(int)]
    narrowed = found.ratios[names].to_numpy()[chosen] < 1
    share, places = narrowed.mean(axis=0), np.arange(len(names), dtype=float)
    colours = [fit.dataset.colours[name] for name in names]
    columns = charts.axis("", len(names) - 0.4, -0.6, ticks=list(enumerate(names)))
    jitter = np.random.default_rng(0).uniform(-0.25, 0.25, walks) * (walks > 20)
    size = 6 if walks > 20 else 13
    marks: dict[str, Any] = {
        name: charts.dots(x3[chosen][hit], j + jitter[hit], colours[j], size)
        for j, (name, hit) in enumerate(zip(names, narrowed.T, strict=True))
    }
    walk, column = np.nonzero(~narrowed)
    each = charts.plot(
        "Each walk's reading",
        "filled: narrowed; hollow: not",
        charts.axis("x3 at the walk's w", -3, 3),
        columns,
        wide=charts.dots(
            x3[chosen][walk], column + jitter[walk], None, size, line_color=INK, line_alpha=0.6
        ),
        **marks,
    )
    together = charts.plot(
        "All of them together",
        "",
        charts.axis("walks that narrowed it", 0, 1.2, [(0, "0"), (0.5, "50%"), (1, "100%")]),
        columns,
        bars=charts.layer(
            "HBar", y=places, right=share, height=0.6, fill_color=colours, line_color=None
        ),
        shares=charts.words(
            share, places, [f"{100 * s:g}%" for s in share], x_offset=5, text_baseline="middle"
        ),
    )
    counts = zip(names, narrowed.sum(axis=0), strict=True)
    told = [f"{name} in {count}" for name, count in counts if count]
    return {
        "plots": [each, together],
        "note": f"Narrowed: {', '.join(told) or 'no column'}, of {walks} walk{'s' * (walks > 1)}.",
        "finding": "In truth x1 matters everywhere, x3 only by a jump at 1, and x2 and x4 nowhere.",
        "formula": formulas.studentized(len(fit.dataset.Y)) if fit.method.studentizes else "",
        "link": link,
    }
