"""What other samples add to the Why view: their walks, and one column's signal and noise."""

from typing import Any

import numpy as np

from dashboards.session.fits import Fit
from dashboards.ui.charts import Spec
from dashboards.ui.text import number
from dashboards.views.walk.landscape import evidence_figure
from rodeo_core.diagnosis import Diagnosis

_BAND = 2  # deviations either side of the signal
_STEADY, _LIKELY = 0.9, 0.7
_FALSE, _NONE, _NOISE = "A steady but false signal", "No signal here", "Noise crosses the line"
_PICTURES = {"edge": _FALSE, "look-alike": _FALSE, "flat": _NONE, "weak": "A weak signal"}


def why_scene(diagnosis: Diagnosis, fit: Fit, column: str, shown: list[int]) -> Spec:
    trace, curve = diagnosis.trace, diagnosis.landscape(column)
    j = fit.dataset.names.index(column)
    curve = curve.assign(
        low=curve["signal"] - _BAND * curve["noise"], high=curve["signal"] + _BAND * curve["noise"]
    )
    deciding = None
    picture = f"{column} is the response"
    sentence = "Its test sets how finely the density is drawn, and is not read as right or wrong."
    if column in diagnosis.table.index:
        row = diagnosis.table.loc[column]
        step = trace.steps[row["step"]]
        deciding = step.trial[j], step.evidence[j]
        picture, sentence = _picture(row), _measurements(row, step.evidence[j], fit)
    return evidence_figure(curve, column, fit, trace.reference[j], deciding) | {
        "picture": f"{picture}.",
        "sentence": sentence,
        "walks": [list(np.transpose(walk[:, shown])) for walk in diagnosis.walks],
    }


def other_samples(fit: Fit) -> str:
    if fit.dataset.truth is None:
        return "resamples"
    estimated = fit.method.needs_f_x and not fit.uses_known_f_x
    return "samples, which use the known f_X" if estimated else "samples"


def steadiness(agreeing: float) -> str:
    """In a word, from the share of the resamples that agree."""
    return "Steady" if agreeing >= _STEADY else "Likely" if agreeing >= _LIKELY else "Shaky"


def _picture(row: Any) -> str:
    """What the band looks like at the deciding test."""
    signal, noise, outcome = row["signal"], row["noise"], row["outcome"]
    clear, crosses = signal > _BAND * noise, signal + _BAND * noise > 1
    if row["cause"] in _PICTURES:
        return _PICTURES[row["cause"]]
    if row["cause"] == "stop":
        return "The walk's rules decided, not the test"
    if not outcome:  # Resamples scatter around the table's own value: they show no true signal.
        return f"A {steadiness(row['repeats']).lower()} reading"
    relevant = outcome in ("hit", "miss")
    if clear and not relevant:
        return _FALSE if crosses else "A false signal, too faint to fire"
    if clear:
        return "A real signal" if signal >= 1 else _PICTURES["weak"]
    if crosses:
        return "Noise drowns the signal" if outcome == "miss" else _NOISE
    return "Noise crossed the line, as it seldom does" if row["narrowed"] else _NONE


def _measurements(row: Any, own: float, fit: Fit) -> str:
    table, side = fit.dataset.truth is None, "above" if own > 1 else "below"
    return (
        f"At the test that decided its reading, |Z|/λ is {number(own, 3)}: {side} the line at 1. "
        f"Over {Diagnosis.n_samples} other {other_samples(fit)}, the "
        f"{'mean' if table else 'signal'} is {number(row['signal'])} and the noise "
        f"{number(row['noise'])}."
        + " Resamples show how steady this table's reading is, not whether it is true."
        * table
    )
