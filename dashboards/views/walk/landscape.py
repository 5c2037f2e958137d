"""The evidence landscape of one column."""

from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui import charts
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK
from dashboards.ui.text import shorten
from dashboards.views.walk.ideal import ideal_at
from dashboards.views.walk.results import Exploration
from rodeo_core.trace import Trace

_EVIDENCE_RANGE = (0.03, 100.0)


def chosen_column(
    fit: Fit, point: dict[str, Any], trace: Trace, shown: list[int], focus: str | None
) -> str:
    """By default the first that has an alarm, or else the first whose reading needs a reason."""
    if focus in fit.names:
        return str(focus)
    if (best := ideal_at(fit, point)) is None:
        return fit.names[shown[0]]
    table = best.judge(trace)
    telling = 2 * table["alarm"].to_numpy() + (table["reading"] == "justified").to_numpy()
    return fit.names[max(shown, key=lambda j: telling[j])]


def landscape_scene(result: Exploration, focus: str | None) -> Spec:
    """The plot, and the tests that the player puts on it."""
    fit = result.fit
    column = chosen_column(fit, result.point, result.trace, result.shown, focus)
    curve = fit.estimator.landscape(*fit.split(result.point), column=column)
    reference = result.trace.reference[fit.names.index(column)]
    return evidence_figure(curve, column, fit, reference) | {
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
            y0=[1],
            y1=[high],
            fill_color=INK,
            fill_alpha=0.1,
            line_color=None,
        ),
        threshold=charts.layer("HSpan", y=[1], line_color=INK, line_width=1.5),
        names=charts.words(
            [h.min()] * 2, [high, low], ["fires", "quiet"], x_offset=6, y_offset=[18, -5]
        ),
        band=charts.layer("VArea", x=h, y1=under, y2=over, fill_color=INK, fill_alpha=0.3),
        signal=charts.dashed(h, signal),
        reference=charts.layer("VSpan", x=[reference], line_color=INK, line_dash="dotted"),
        reference_name=charts.words([reference], [low], ["automatic h₀"], x_offset=4, y_offset=-5),
        curve=charts.line(h, evidence.to_numpy(), colour),
        deciding=charts.dots(at, ratio, None, 22, line_color=colour, line_width=2.5),
    )
    tests = curve.assign(evidence=evidence).dropna().sort_values("step")
    return {
        "plot": plot,
        "column": column,
        "colour": colour,
        "tests": tests[["step", "bandwidth", "evidence"]].to_numpy(dtype=float).tolist(),
    }
