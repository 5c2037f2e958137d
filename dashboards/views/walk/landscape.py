"""The evidence landscape of one column, and the three walks side by side."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui import charts, markup
from dashboards.ui.charts import Spec
from dashboards.ui.palette import ACCENT, INK, RESPONSES
from dashboards.ui.text import listing, number, shorten
from dashboards.views.glossary import WALK_NAMES
from dashboards.views.walk.readings import misread
from dashboards.views.walk.results import Exploration
from rodeo_core.trace import Trace

_EVIDENCE_RANGE = (0.03, 100.0)
_MOST_COLUMNS = 4


@dataclass(frozen=True)
class Landscape:
    column: str
    curve: pd.DataFrame
    walks: dict[str, Trace]


def chosen_column(fit: Fit, trace: Trace, shown: list[int], focus: str | None) -> str:
    """By default the first that is read wrongly."""
    if focus in fit.dataset.names:
        return str(focus)
    names, wrong = [fit.dataset.names[j] for j in shown], misread(fit, trace)
    return next((name for name in names if name in wrong), names[0])


def survey(result: Exploration, focus: str | None) -> Landscape:
    fit = result.fit
    column = chosen_column(fit, result.trace, result.shown, focus)
    x, y = fit.dataset.split(result.point)
    walks = {
        walk: fit.estimator.retuned(
            **({} if walk == fit.tuning.walk else {"walk": walk, "h0": None})
        ).trace(x, y)
        for walk in WALK_NAMES
    }
    return Landscape(column, fit.estimator.landscape(x, y, column), walks)


def landscape_scene(result: Exploration, landscape: Landscape) -> Spec:
    """The plot, the tests that the player puts on it, and the comparison beneath."""
    column = landscape.column
    reference = result.trace.reference[result.fit.dataset.names.index(column)]
    return evidence_figure(landscape.curve, column, result.fit, reference) | {
        "table": _comparison(result, landscape),
        "finding": finding(result, landscape),
        # The diagnosis follows the deciding round, without w's own row, and so draws another curve.
        "provisional": result.trace.steps[-1].round > 1 or result.left_out is not None,
    }


def evidence_figure(
    curve: pd.DataFrame,
    column: str,
    fit: Fit,
    reference: float,
    deciding: tuple[float, float] | None = None,
) -> Spec:
    """A diagnosed `curve` also has a `signal`, in a band from `low` to `high`."""
    colour = fit.dataset.colours[column]
    h, evidence = curve["bandwidth"].to_numpy(), curve["evidence"].clip(*_EVIDENCE_RANGE)
    low = _EVIDENCE_RANGE[0] / 2
    high = next(top for top in (10, 50, 250) if top >= 2.5 * evidence.max())
    others = curve.reindex(columns=["signal", "low", "high"]).clip(low, high)
    signal, under, over = others.to_numpy(dtype=float).T
    at, ratio = ([deciding[0]], [np.clip(deciding[1], *_EVIDENCE_RANGE)]) if deciding else ([], [])
    name = shorten(column, 28)
    plot = charts.plot(
        f"The test of {name}, at every bandwidth",
        f"dots: the steps; drawn no lower than {_EVIDENCE_RANGE[0]}",
        charts.axis(f"bandwidth of {name}", h.min(), h.max(), log=True),
        charts.axis("|Z| / λ", low, high, log=True),
        zones=charts.layer(
            "HStrip",
            y0=[low, 1],
            y1=[1, high],
            fill_color=[ACCENT, RESPONSES[0]],
            fill_alpha=0.09,
            line_color=None,
        ),
        threshold=charts.layer("HSpan", y=[1], line_color=INK, line_width=1.5),
        names=charts.words(
            [h.min()] * 2, [high, low], ["fires", "quiet"], x_offset=6, y_offset=[18, -5]
        ),
        band=charts.layer("VArea", x=h, y1=under, y2=over, fill_color=INK, fill_alpha=0.3),
        signal=charts.dashed(h, signal),
        reference=charts.layer("VSpan", x=[reference], line_color=INK, line_dash="dotted"),
        reference_name=charts.words([reference], [high], ["automatic h₀"], x_offset=4, y_offset=18),
        curve=charts.line(h, evidence.to_numpy(), colour),
        deciding=charts.dots(at, ratio, None, 22, line_color=RESPONSES[0], line_width=2.5),
    )
    tests = curve.assign(evidence=evidence).dropna().sort_values("step")
    return {
        "plot": plot,
        "column": column,
        "colour": colour,
        "tests": tests[["step", "bandwidth", "evidence"]].to_numpy(dtype=float).tolist(),
    }


def finding(result: Exploration, landscape: Landscape) -> str:
    if (truth := result.true_value) is None:
        ends = [trace.estimate for trace in landscape.walks.values()]
        return (
            f"The three walks' estimates run from {number(min(ends), 3)} to {number(max(ends), 3)}."
        )
    walks = sorted(landscape.walks.items(), key=lambda walk: -abs(walk[1].estimate - truth))
    names = [WALK_NAMES[walk] for walk, _ in walks]
    misses = [f"by {abs(t.estimate - truth):.3f} in {sum(_moves(t))} steps" for _, t in walks]
    others = [f"{name} {miss}" for name, miss in zip(names[1:], misses[1:], strict=True)]
    return f"{names[0]} misses the truth {misses[0]}; {listing(others)}."


def _moves(trace: Trace) -> list[int]:
    """How many Reverse steps it took, and how many Direct ones."""
    return [sum(step.phase == phase for step in trace.steps) for phase in ("reverse", "direct")]


def _comparison(result: Exploration, landscape: Landscape) -> str:
    names = result.fit.dataset.names
    shown = list(dict.fromkeys([landscape.column, *names[: _MOST_COLUMNS - 2], names[-1]]))
    truth, rows = result.true_value, []
    for walk, trace in landscape.walks.items():
        name = WALK_NAMES[walk]
        rows.append(
            [
                markup.Trusted(f"<b>{name}</b>") if walk == result.fit.tuning.walk else name,
                number(trace.estimate, 3),
                *([] if truth is None else [f"{trace.estimate - truth:+.3f}".replace("-", "−")]),
                *_moves(trace),
                *(number(h) for h in np.take(trace.bandwidth, [names.index(c) for c in shown])),
            ]
        )
    header = ["Walk", "Estimate", *["Error"] * (truth is not None), "Reverse steps", "Direct steps"]
    return markup.table([*header, *(f"h of {shorten(name, 12)}" for name in shown)], rows)
