"""When one walk is wrong, and what many walks say."""

from typing import Any, NamedTuple

import numpy as np

from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.ui import charts
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK
from dashboards.ui.text import number
from dashboards.views.endings import CUT_SHORT, GREY, IGNORED, IN_ORDER, NARROWED, RESISTED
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
    "flat": Case("Flat", "x1", _JUMP | {"w": {"x1": -1.0}}, *_move("x1", 0.25)),
    "weak": Case("Weak", "x1", {"w": {"x1": 0.6}}, *_move("x1", 0.0)),
    "sparse": Case("Sparse", "x2", {"w": {"x2": 2.8}}, *_move("x2", 0.0)),
    "tuning": Case("Tuning", "x1", {"a": 4}, "use the automatic a", {"a": None}),
}
_LOOKS = {NARROWED: "colour", RESISTED: "grey", IGNORED: "pale", CUT_SHORT: "stripes"}
_MARKERS = {RESISTED: "square", IGNORED: "triangle"}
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
    row, scene = found.bandwidths.loc[column], why_scene(found, fit, column, [j])
    # To resist settles nothing and raises no alarm, but it has a cause all the same.
    is_open = row["ending"] == RESISTED.word and row["reading"] == "undecided" and not row["alarm"]
    reason = found.table["reason"][column] if is_open else row["reason"]
    finding = [
        f"The ideal is {number(row['ideal'])}. {_verdict(row)}",
        f"{round(row['repeats'] * found.n_samples)} of {found.n_samples} new samples agree.",
        reason,
        f"{'Remedy' if row['alarm'] else 'For another ending'}: {advice}." * (not remedy),
    ]
    key = "dashed: signal; grey: noise; ring: the deciding test"
    return {
        "plots": [
            _slice(result, at_end=remedy or row["spoils"]),
            scene["plot"] | {"key": key, "spoiler": True},
        ],
        "note": f"After the change ({advice}). " * remedy
        + f"{column}: {row['ending']}, at h = {number(row['bandwidth'])}.",
        "finding": " ".join(filter(None, finding)),
        "formula": formulas.signal_and_noise(scene["signal"], scene["noise"]),
        "link": link,
    }


def _verdict(row: Any) -> str:
    """Of a column's row in `Diagnosis.bandwidths`."""
    if row["spoils"]:
        return f"This bandwidth spoils the estimate: it is {row['width']}."
    told = {"wrong": "A wrong reading.", "undecided": "Neither a detection nor a miss."}
    return told.get(row["reading"], "The walk was right.")


def _slice(result: Exploration, at_end: bool) -> Spec:
    """What misleads a test shows as the walk starts, and a bandwidth's worth as it ends."""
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
    assert found.endings is not None
    endings = found.endings[names].to_numpy()[chosen]
    narrowed = endings == NARROWED.word
    share, places = narrowed.mean(axis=0), np.arange(len(names), dtype=float)
    colours = [fit.dataset.colours[name] for name in names]
    columns = charts.axis("", len(names) - 0.4, -0.6, ticks=list(enumerate(names)))
    jitter = np.random.default_rng(0).uniform(-0.25, 0.25, walks) * (walks > 20)
    size = 6 if walks > 20 else 13
    marks: dict[str, Any] = {
        name: charts.dots(
            x3[chosen][hit], j + jitter[hit], colours[j], size + 2, marker="inverted_triangle"
        )
        for j, (name, hit) in enumerate(zip(names, narrowed.T, strict=True))
    }
    others: dict[str, Any] = {}
    stacked: dict[str, Any] = {}
    left = share
    for ending in (RESISTED, IGNORED, CUT_SHORT):
        walk, column = np.nonzero(endings == ending.word)
        at = x3[chosen][walk], column + jitter[walk]
        others[ending.word] = (
            charts.dots(*at, ending.shade, size, marker=_MARKERS[ending], line_color=GREY)
            if ending in _MARKERS
            else charts.words(
                *at, [ending.glyph] * len(walk), text_align="center", text_baseline="middle"
            )
        )
        right = left + (endings == ending.word).mean(axis=0)
        look = {"fill_color": ending.shade, "hatch_pattern": ending.hatch, "hatch_color": GREY}
        stacked[ending.word] = charts.layer(
            "HBar", y=places, left=left, right=right, height=0.6, line_color=None, **look
        )
        left = right
    each = charts.plot(
        "Each walk's endings",
        ", ".join(ending.label for ending in IN_ORDER if ending.word in endings),
        charts.axis("x3 at the walk's w", -3, 3),
        columns,
        **others,
        **marks,
    )
    together = charts.plot(
        "All of them together",
        "; ".join(f"{look}: {e.word}" for e, look in _LOOKS.items() if e.word in endings),
        charts.axis("share of the walks", 0, 1.3, [(0, "0"), (0.5, "50%"), (1, "100%")]),
        columns,
        bars=charts.layer(
            "HBar", y=places, right=share, height=0.6, fill_color=colours, line_color=None
        ),
        **stacked,
        shares=charts.words(
            np.ones(len(names)),
            places,
            [f"{NARROWED.glyph} {100 * s:g}%" for s in share],
            x_offset=5,
            text_baseline="middle",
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
