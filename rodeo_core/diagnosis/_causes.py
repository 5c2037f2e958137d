"""From measurements on the samples and the model to the cause of a wrong reading."""

from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from rodeo_core._base.types import Floats
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.diagnosis._truth import of_the_mean, relevant_columns, unknown_part
from rodeo_core.examples import Example
from rodeo_core.trace import Trace

CAUSES = ("sparse", "chance", "edge", "look-alike", "flat", "weak", "stop", "masked", "tuning")

# Signal and noise are in thresholds.
_LOUD = 0.55  # noise that crosses the threshold in one sample of fourteen
_FAINT, _REAL = 0.35, 0.5  # signals
_FEW_ROWS = 30
_SELDOM = 0.3  # the share of the other samples that repeat an accident
_STRAIGHT = 0.1  # the most that blurring along a column may change a density that is called flat
_LEVEL = 0.005
_REACH, _ABRUPT = 4.0, 0.25  # in bandwidths
_CORRELATED = 0.1
_CLEAR = 3.0  # standard errors
_SLOPES = "At w the {} slopes along it without bending, and Z sees only bends."


class Symptoms(NamedTuple):
    """Of one column, at the test that decided its reading."""

    column: int
    narrowed: bool
    signal: float
    noise: float
    repeats: float
    rows: float  # how many count
    h: Floats  # on the walk's scale


def explain(
    seen: Symptoms, trace: Trace, fitted: Fitted, truth: Example, w: Floats
) -> tuple[str, str]:
    """The cause and a sentence. Both are empty if the measurements fit no cause."""
    if seen.narrowed:
        return _false_alarm(seen, trace, fitted, truth, w)
    return _miss(seen, trace, fitted, truth, w)


def _false_alarm(
    seen: Symptoms, trace: Trace, fitted: Fitted, truth: Example, w: Floats
) -> tuple[str, str]:
    j = seen.column
    if fitted.rules.walk == "direct" and trace.below_reference(trace.steps[0].bandwidth)[j]:
        return "stop", "It started narrow, and a Direct walk never widens."
    if trace.steps[-1].stops[j] == "cap":
        return "stop", "It was still widening when the cap ended the Reverse step."
    if seen.signal >= max(_REAL, seen.noise):
        # Dividing by f_X removes the links between predictors, and normalising removes edges.
        divides = fitted.row_weights is not None
        if divides and _hangs_over(fitted, w[j], seen.h[j], j):
            return (
                "edge",
                "Its kernel's tail hangs over the edge of the data, where the rows just end.",
            )
        if not divides and (cause := _travels_with(fitted, truth, j)):
            return "look-alike", f"It travels with {cause}, and picks up that column's signal."
    if is_drowned(seen):
        return sparse(seen)
    return by_chance(seen)


def _miss(
    seen: Symptoms, trace: Trace, fitted: Fitted, truth: Example, w: Floats
) -> tuple[str, str]:
    j, last = seen.column, trace.steps[-1]
    if last.stops[j] in ("emergency", "floor"):
        return "stop", "Its test still fired when the emergency stop ended the walk."
    if fitted.rules.walk == "reverse" and trace.steps[0].evidence[j] > 1:
        return "stop", "Its test fired, but a Reverse walk never narrows."
    is_faint = seen.signal < max(_FAINT, seen.noise / 2)
    if is_faint and (how := _how_flat(trace, fitted, truth, w, j)):
        return "flat", how
    if is_drowned(seen):
        return sparse(seen)
    if seen.signal >= 1 + seen.noise or (seen.signal >= 1 and seen.repeats <= 0.5):
        return by_chance(seen, most=0.5)
    size = f"is only {seen.signal:.2f} of" if seen.signal < 0.995 else "barely reaches"
    return "weak", (
        f"It matters, but at w its signal {size} the threshold."
        + " Its test fires only at a wider bandwidth." * ever_fires(trace, j)
    )


def ever_fires(trace: Trace, j: int) -> bool:
    return any(step.tested[j] and step.evidence[j] > 1 for step in trace.steps)


def is_drowned(seen: Symptoms) -> bool:
    return seen.noise >= _LOUD or seen.rows < _FEW_ROWS


def sparse(seen: Symptoms) -> tuple[str, str]:
    if seen.rows < _FEW_ROWS and seen.noise < _LOUD:
        return "sparse", f"Too few rows lie near w to test it: about {seen.rows:.0f} count."
    harm = "fires the test" if seen.narrowed else "drowns its signal"
    return "sparse", f"Rows are sparse around w, so noise alone (about {seen.noise:.1f} λ) {harm}."


def by_chance(
    seen: Symptoms, others: str = "read it rightly", most: float = _SELDOM
) -> tuple[str, str]:
    if seen.repeats > most:
        return "", ""
    return "chance", f"This sample was unlucky: most others {others}."


def _hangs_over(fitted: Fitted, value: float, h: float, j: int) -> bool:
    """Whether the rows end abruptly within the kernel's reach. A tail thins out slowly."""
    least, low, high, most = fitted.sample.ranges[:, j]
    return any(
        inside < _REACH * h and tail < max(_ABRUPT * h, 0.03 * (most - least))
        for inside, tail in ((value - least, low - least), (most - value, most - high))
    )


def _travels_with(fitted: Fitted, truth: Example, j: int) -> str:
    """The relevant column with which column j is most correlated, if it is with any."""
    causes = np.flatnonzero(relevant_columns(fitted, truth))
    ranks = rankdata(fitted.sample.rows[:5000, [j, *causes]], axis=0)
    sizes = np.abs(np.atleast_2d(np.corrcoef(ranks.T))[0, 1:])
    if sizes.max(initial=0) < max(_CORRELATED, 3 / len(ranks) ** 0.5):
        return ""
    return str(fitted.sample.names[causes[sizes.argmax()]])


def _how_flat(trace: Trace, fitted: Fitted, truth: Example, w: Floats, j: int) -> str:
    """A sentence, if the truth is known to be level or straight along column j."""
    if unknown_part(fitted, truth):  # the walk's own line may still show a slope
        own, error = trace.slope, trace.slope_error
        is_clear = own is not None and error is not None and abs(own[j]) > _CLEAR * error[j]
        return _SLOPES.format("mean") if is_clear else ""
    offsets, sample = np.linspace(-3, 3, 61), fitted.sample
    points = np.tile(w, (len(offsets), 1))
    points[:, j] += offsets * fitted.reference[j]
    x, y = np.hsplit(sample.numbers(points), [sample.d1])
    kernel, f_x = np.exp(-0.5 * offsets**2), truth.marginal_pdf(x)
    if of_the_mean(fitted):
        what, (slope, bend) = "mean", _of_a_mean(offsets, *truth._mean_and_sd(x), kernel * f_x)
    else:
        what, (slope, bend) = "density", _of_a_density(offsets, truth.pdf(x, y), kernel * (f_x > 0))
    if bend < _LEVEL and slope < _STRAIGHT:
        return f"Around w the {what} is level along it. It matters elsewhere."
    if bend < min(_STRAIGHT, slope / 3):  # a low hump is a weak signal, not a straight line
        return _SLOPES.format(what)
    return ""


def _of_a_density(offsets: Floats, f: Floats, weights: Floats) -> tuple[float, float]:
    """By what share it changes over a bandwidth, and when it is blurred by one."""
    weights = weights / max(weights.sum(), 1e-300)
    sharp, blurred = f[len(f) // 2], weights @ f
    height, slope = max(blurred, sharp, 1e-300), weights @ (offsets * (f - blurred))
    return float(abs(slope) / height), float(abs(blurred - sharp) / height)


def _of_a_mean(
    offsets: Floats, mean: Floats, sd: Floats | float, weights: Floats
) -> tuple[float, float]:
    """The same for the local line, in deviations of the noise."""
    roots, middle = np.sqrt(weights / max(weights.sum(), 1e-300)), len(mean) // 2
    change = np.where(roots > 0, mean - mean[middle], 0) / np.broadcast_to(sd, mean.shape)[middle]
    bend, slope = np.linalg.lstsq(np.column_stack([roots, roots * offsets]), roots * change)[0]
    return float(abs(slope)), float(abs(bend))
