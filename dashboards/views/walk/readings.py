"""How each bandwidth moved, how it is read against the automatic h0, and whether rightly."""

import numpy as np

from dashboards.session.fits import Fit
from dashboards.ui.text import number
from rodeo_core.trace import Trace, relative

WRONG = ("miss", "false alarm")
# By whether the column is relevant, and whether it ended narrow.
_VERDICTS = (("rightly ignored", "false alarm"), ("miss", "hit"))


def starts_automatically(trace: Trace) -> bool:
    """If so, how a bandwidth moved is also how it is read."""
    return bool((relative(trace.steps[0].bandwidth, trace.reference) == 1).all())


def movements(trace: Trace, j: int) -> list[str]:
    """Per step, what has become of column j's bandwidth since the start."""
    h = np.array([step.bandwidth[j] for step in trace.steps])
    sides = np.sign(relative(h, h[0]) - 1).astype(int)
    return [
        ("back at the start" if moved else "as at the start", "widened", "narrowed")[side]
        for side, moved in zip(sides, np.logical_or.accumulate(sides != 0), strict=True)
    ]


def standings(trace: Trace, j: int) -> list[str]:
    """Per step, the side of the automatic h0 on which column j's bandwidth lies."""
    line, told = trace.reference[j], []
    for step in trace.steps:
        side = "narrow: <" if trace.below_reference(step.bandwidth)[j] else "wide: ≥"
        digits = 3 if number(line) == number(step.bandwidth[j]) else 2
        told.append(f"counts as {side} {number(line, digits)}")
    return told


def final_reading(trace: Trace, j: int) -> str:
    moved = movements(trace, j)[-1]
    return moved if starts_automatically(trace) else f"{moved}; {standings(trace, j)[-1]}"


def reads_columns(fit: Fit) -> bool:
    """Whether its walks say which predictors matter. With the trend removed they do not."""
    return fit.dataset.X.shape[1] > 0 and not fit.tuning.detrends


def verdicts(fit: Fit, trace: Trace) -> dict[str, str]:
    """Each predictor's reading against the truth. Empty if there is none."""
    truth = fit.dataset.truth
    if truth is None or not reads_columns(fit):
        return {}
    return {
        name: _VERDICTS[name in truth.relevant][bool(narrow)]
        for name, narrow in zip(fit.dataset.X, trace.narrowed, strict=False)
    }


def misread(fit: Fit, trace: Trace) -> list[str]:
    return [name for name, verdict in verdicts(fit, trace).items() if verdict in WRONG]
