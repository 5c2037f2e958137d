"""How each bandwidth moved, and where it lies against the automatic h0."""

import numpy as np

from dashboards.session.fits import Fit
from dashboards.ui.bidi import isolated
from dashboards.ui.text import listing, number, shorten
from rodeo_core.trace import Trace, relative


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
        side = ("at", "above", "below")[int(np.sign(relative(step.bandwidth[j], line) - 1))]
        digits = 3 if number(line) == number(step.bandwidth[j]) else 2
        told.append(f"{side} the automatic {number(line, digits)}")
    return told


def final_reading(trace: Trace, j: int) -> str:
    """Column j's ending. From another start than the automatic one, also how it got there."""
    ending = trace.endings[j] + ": could not tell" * (trace.endings[j] == "cut short")
    if starts_automatically(trace):
        return ending
    return f"{ending} (from {number(trace.steps[0].bandwidth[j])}, {standings(trace, j)[-1]})"


def density_unit(fit: Fit) -> str:
    """Plain text, and empty unless the density is of a y that counts days without showing it."""
    responses = fit.columns[fit.dataset.X.shape[1] :]
    names = [shorten(str(column.name), 20) for column in responses if column.unit_name]
    return isolated(f"per day of {listing(names)}") if names else ""


def reads_columns(fit: Fit) -> bool:
    """Whether its walks can be judged. With a trend in x removed they cannot."""
    return not (fit.tuning.detrends and fit.dataset.X.shape[1])
