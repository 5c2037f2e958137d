"""The view of the error as plain data, for assets/js/error-view.js to play."""

import math
from typing import NamedTuple

import numpy as np

from dashboards.session.fits import Fit
from dashboards.ui import charts
from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.plotting import log_ticks, tick_label
from dashboards.ui.text import listing, number
from dashboards.views.error.ground import Frame, ground
from dashboards.views.error.story import chapters, stretches, turns
from dashboards.views.error.verdict import reasons, standing, to_blame
from dashboards.views.glossary import WALK_NAMES
from dashboards.views.walk.ideal import ideal_at, lacking
from dashboards.views.walk.results import Exploration, every_walk
from rodeo_core.diagnosis import Ideal, near_zero_density
from rodeo_core.trace import Trace

# Of a density that is itself near zero. Smaller errors do no harm, and come from tails so thin
# that the integrals miss them.
_NEGLIGIBLE = 0.2
_OFF_THE_PLANE = 1.3  # the factor from which the other bandwidths' part in the error is told
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class ErrorChoice(NamedTuple):
    """What a visitor has chosen in this view. A column left as None is chosen for them."""

    across: str | None = None
    up: str | None = None
    over: tuple[str, ...] = ()


def why_not_offered(fit: Fit) -> str:
    """For a link that asks for the view where there is no ideal, or no plane."""
    if len(fit.names) < 2:
        return "The error is drawn over two columns' bandwidths, so with one these are the slices."
    if lack := lacking(fit):
        return f"{lack} So there is no error to draw, and these are the slices."
    if fit.dataset.truth is not None:
        return "The error is not drawn with the trend removed, so these are the slices."
    if fit.dataset.is_example:
        return "The error would give the mystery away, so these are the slices until you answer."
    return "The error needs the truth, which a table lacks, so these are the slices."


def error_scene(result: Exploration, choice: ErrorChoice) -> Spec:
    """Only for a fit that has an ideal."""
    fit, trace = result.fit, result.trace
    best, truth = ideal_at(fit, result.point), fit.dataset.truth
    if best is None or truth is None:
        raise ValueError(why_not_offered(fit))
    judged, path, rivals = best.judge(trace), _path(trace), _rivals(result, best)
    pair = _pair(trace, to_blame(judged), int(judged["matters"].argmax()), choice)
    ends = [one[-1] for one in rivals.values()]
    frame = Frame.around(
        pair, np.array([best.bandwidth, best.single, best.cap]), np.vstack([path, *ends])
    )
    negligible = _NEGLIGIBLE * near_zero_density(truth) if best.near_zero else 0.0
    key = fit.tuning.estimator, fit.tuning.kernel, repr(result.point), frame
    blur, noise = best.split_at(path)
    heading, sentence = standing(best, math.hypot(blur[-1], noise[-1]), judged)
    causes = reasons(best, judged, fit.method.of_mean)
    return {
        "ground": fit.dataset.results.once("ground", key, lambda: ground(best, frame, negligible)),
        "axes": [_axis(result, best, frame, side) for side in (0, 1)],
        "colours": {name: fit.dataset.colours[name] for name in fit.names},
        "held": _held(result, best, frame),
        "ideal": {
            "at": frame.places(best.bandwidth).tolist(),
            "error": best.error,
            "text": number(best.error),
        },
        "walk": {
            "name": WALK_NAMES[fit.tuning.walk],
            "places": frame.places(path).tolist(),
            "turns": turns(trace, pair),
            "remarks": _off_the_plane(best, frame, path, negligible),
            "stretches": list(stretches(trace, pair)),
        },
        "split": _split(best, np.abs(blur), noise, negligible),
        "rivals": [
            {
                "key": key,
                "name": WALK_NAMES.get(key, "best single h"),
                "places": frame.places(h).tolist(),
                "text": number(float(best.error_at(h[-1]))),
                "shown": key in choice.over,
            }
            for key, h in rivals.items()
        ],
        "chapters": chapters(trace, fit.method.words.emergency),
        "verdict": {"heading": heading, "sentence": sentence, "reasons": causes},
        "effort": _effort(trace, frame, fit.estimator.beta),
    }


def _pair(trace: Trace, blamed: list[int], lead: int, choice: ErrorChoice) -> tuple[int, int]:
    """Those chosen, then those `blamed`, or else the `lead`.

    A lone one is set against the column that fared most unlike it, to show both ways of moving.
    """
    names = [str(name) for name in trace.columns]
    across, up = (names.index(name) if name in names else None for name in choice[:2])
    wanted = list(dict.fromkeys(j for j in (across, up, *blamed) if j is not None)) or [lead]
    moved = np.log(trace.bandwidth / trace.reference).round(6)
    unlike = np.argsort(-np.abs(moved - moved[wanted[0]]), kind="stable").tolist()
    first, second, *_ = dict.fromkeys([*wanted, *unlike])
    is_across = first < second if across is None and up is None else first == across
    return (first, second) if is_across else (second, first)


def _path(trace: Trace) -> Floats:
    return np.array([step.bandwidth for step in trace.steps])


def _rivals(result: Exploration, best: Ideal) -> dict[str, Floats]:
    """The paths of the other two walks, and the best single bandwidth."""
    others = {name: walk for name, walk in every_walk(result).items() if walk is not result.trace}
    return {name: _path(walk) for name, walk in others.items()} | {"single": best.single[None]}


def _axis(result: Exploration, best: Ideal, frame: Frame, side: int) -> Spec:
    low, high = frame.low[side], frame.high[side]
    return {
        "name": result.fit.dataset.names[frame.pair[side]],
        "ticks": [
            (math.log(tick / low) / math.log(high / low), tick_label(tick))
            for tick in log_ticks(low, high)
        ],
        "range": [low, high],
        "cap": frame.places(best.cap)[side],
    }


def _split(best: Ideal, blur: Floats, noise: Floats, negligible: float) -> Spec:
    """At each step, with every bandwidth as the walk then had it."""
    parts = {"blur": blur, "noise": noise, "error": np.hypot(blur, noise)}
    least = max(best.error, negligible)
    # Blur can pass through zero, which a log axis cannot follow.
    low = max(min(max(blur.min(), least / 12), noise.min(), least) / 1.5, least / 1000)
    axis = charts.axis("", low, 1.6 * max(parts["error"].max(), least), log=True)
    return {"axis": axis} | {
        name: {"sizes": sizes.tolist(), "texts": [number(size) for size in sizes]}
        for name, sizes in parts.items()
    }


def _held(result: Exploration, best: Ideal, frame: Frame) -> str:
    others = [j for j in range(len(best.columns)) if j not in frame.pair]
    held = [f"{best.columns[j]} at {number(best.bandwidth[j])}" for j in others]
    values = f" ({listing(held)})" if len(held) <= 3 else ""
    told = f"Contours hold the other bandwidths at their ideal{values}. " * bool(others)
    told += "A walk's label uses those it ended with. " * bool(others)
    is_estimated = result.fit.method.needs_f_x and not result.fit.uses_known_f_x
    return (told + "Errors are those with the true f_X." * is_estimated).strip()


def _off_the_plane(best: Ideal, frame: Frame, path: Floats, negligible: float) -> list[str]:
    """Per step, a remark if the contour under the walk is not its error."""
    drawn = best.error_at(frame.bandwidths(frame.places(path), best.bandwidth))
    return [
        f"make the error {number(whole)} here, not {number(own)}"
        if max(own, whole) > max(_OFF_THE_PLANE * min(own, whole), negligible)
        else ""
        for own, whole in zip(drawn, best.error_at(path), strict=True)
    ]


def _effort(trace: Trace, frame: Frame, beta: float) -> str:
    """The grid gets the walk's step, and the shorter of the two axes for every column."""
    tried = len({h.tobytes() for step in trace.steps for h in (step.trial, step.bandwidth)})
    rungs = 1 + int(np.log(np.divide(frame.high, frame.low)).min() / -math.log(beta))
    d = len(trace.columns)
    return (
        f"The walk tried {tried} set{'s' * (tried > 1)} of bandwidths. A grid as fine, of {rungs} "
        f"values for each of {d} columns, would try {_count(rungs**d)}."
    )


def _count(many: int) -> str:
    if many < 10**9:
        return f"{many:,}"
    return f"about 10{str(round(math.log10(many))).translate(_RAISED)}"
