"""What other samples add to the Why view: their walks, and one column's signal and noise."""

from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui import charts
from dashboards.ui.charts import Spec
from dashboards.ui.text import number
from dashboards.views.walk.landscape import evidence_figure
from dashboards.views.walk.means import straight_effects
from rodeo_core.diagnosis import Diagnosis
from rodeo_core.trace import Trace

_BAND = 2  # deviations either side of the signal
_STEADY, _LIKELY = 0.9, 0.7
_STRAIGHT = "It slopes, with no bend seen. A line follows a straight effect at any bandwidth."


def why_scene(diagnosis: Diagnosis, fit: Fit, column: str, shown: list[int]) -> Spec:
    """Its words, and its `signal` and `noise`, are of the band at the ringed test."""
    trace, curve = diagnosis.trace, diagnosis.landscape(column)
    j = fit.dataset.names.index(column)
    curve = curve.assign(
        low=curve["signal"] - _BAND * curve["noise"], high=curve["signal"] + _BAND * curve["noise"]
    )
    row = diagnosis.bandwidths.iloc[j]
    test = _ringed_test(curve, trace, j, row)
    ring = test["bandwidth"], test["evidence"]
    drawn = evidence_figure(curve, column, fit, trace.reference[j], ring)
    sentence = _measurements(test, fit)
    if row.get("cause") == "masked":
        final = float(trace.steps[-1].evidence[j])
        _mark_untested(drawn["plot"], trace.bandwidth[j], final, drawn["colour"])
        sentence += (
            f" Once the others had narrowed it was {number(final)}, but the walk had moved on."
        )
    straight = straight_effects(fit, trace)[j] and not row.get("alarm")
    return drawn | {
        "picture": _STRAIGHT if straight else f"{_picture(row, test)}.",
        "sentence": sentence,
        "signal": float(test["signal"]),
        "noise": float(test["noise"]),
        "walks": [list(np.transpose(walk[:, shown])) for walk in diagnosis.walks],
    }


def other_samples(fit: Fit) -> str:
    if fit.dataset.truth is None:
        return "resamples"
    estimated = fit.method.needs_f_x and fit.dataset.knows_f_x and not fit.uses_known_f_x
    return "samples, which use the known f_X" if estimated else "samples"


def steadiness(agreeing: float) -> str:
    """In a word, from the share of the resamples that agree."""
    return "Steady" if agreeing >= _STEADY else "Likely" if agreeing >= _LIKELY else "Shaky"


def _ringed_test(curve: pd.DataFrame, trace: Trace, j: int, row: Any) -> Any:
    """The test that set the column on its way, or its last if where it stopped is in question."""
    tests = curve.dropna(subset="step")
    if row.get("cause") == "masked":  # the quiet test that let it be this wide
        h = trace.bandwidth[j]
    elif row["ending"] in ("resisted", "cut short") or row.get("spoils"):
        return tests.loc[tests["step"].idxmax()]
    else:
        h = trace.steps[trace.deciding_step(j)].trial[j]
    return tests.loc[(tests["bandwidth"] - h).abs().idxmin()]


def _mark_untested(plot: Spec, h: float, evidence: float, colour: str) -> None:
    """The curve is of the walk's own tests, so a masked signal lies off it."""
    low, high = plot["y"]["range"]
    plot["y"] = charts.axis(plot["y"]["label"], low, max(high, 2.5 * evidence), log=True)
    plot["layers"]["zones"]["data"]["y1"][-1] = plot["y"]["range"][1]
    plot["layers"]["names"]["data"]["y"][0] = plot["y"]["range"][1]
    plot["layers"] |= {
        "untested": charts.dots([h], [evidence], colour, 15, marker="diamond"),
        "untested_name": charts.words(
            [h],
            [evidence],
            ["at the end"],
            x_offset=-11,
            text_align="right",
            text_baseline="middle",
        ),
    }


def _picture(row: Any, test: Any) -> str:
    if row["ending"] == "cut short":
        return "Could not tell: a stop decided, not the test"
    if "cause" not in row:  # Resamples scatter around the table's own value: no true signal shows.
        return f"A {steadiness(row['repeats']).lower()} ending"
    if row["cause"] == "stop":
        return "The walk's rules decided, not the test"
    if row["cause"] == "masked":
        return "A masked signal"
    return _band(row, test) + (", with this tuning" if row["cause"] == "tuning" else "")


def _band(row: Any, test: Any) -> str:
    """What it looks like at the ring."""
    clear, crosses, fired = test["low"] > 0, test["high"] > 1, test["evidence"] > 1
    if clear and row["reading"] == "justified" and fired:
        return "A real signal: widening would blur the estimate"
    if clear and not row["matters"]:
        return "A signal, though the column does not matter" if crosses else "A faint signal"
    if clear:
        return "A real signal" if test["signal"] >= 1 else "A weak signal"
    if crosses:
        return "Noise crosses the line" if fired or not row["matters"] else "Noise hides any signal"
    return "Noise crossed the line, as it seldom does" if fired else "No signal at the ring"


def _measurements(test: Any, fit: Fit) -> str:
    table, side = fit.dataset.truth is None, "above" if test["evidence"] > 1 else "below"
    return (
        f"At the deciding test, |Z|/λ is {number(test['evidence'], 3)}: {side} the line at 1. "
        f"Over {Diagnosis.n_samples} other {other_samples(fit)}, the "
        f"{'mean' if table else 'signal'} is {number(test['signal'])} and the noise "
        f"{number(test['noise'])}."
        + " Resamples show how steady this table's ending is, not whether it is true."
        * table
    )
