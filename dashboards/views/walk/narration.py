"""The walk in plain words."""

import math
from itertools import pairwise

import numpy as np

from dashboards.ui.text import listing, number
from dashboards.views.walk.readings import movements, starts_automatically
from dashboards.views.walk.results import Exploration
from rodeo_core.trace import Step, Trace

_STOPS = {
    "cap": "quiet: stopped by the cap",
    "floor": "fires, but can go no narrower",
    "emergency": "fires: emergency stop",
}


def role(result: Exploration, name: str) -> str:
    dataset = result.fit.dataset
    if dataset.truth is None or name in dataset.Y.columns:
        return ""
    return "truly relevant" if name in dataset.truth.relevant else "truly irrelevant"


def last_tests(trace: Trace, j: int) -> list[tuple[float, str, bool]]:
    """Per step, column j's latest test: |Z|/λ, what came of it, and whether it is this step's.

    Later moves of other columns change the ratio, but the walk does not look at it again.
    """
    tests, last = [], trace.steps[0]
    for step in trace.steps:
        last = step if step.tested[j] else last
        fires = last.evidence[j] > 1
        if step.stops[j] == "moving" and last.trial[j] != step.bandwidth[j]:
            outcome = f"fires at {number(last.trial[j])}: narrowed"
        elif step.stops[j] == "moving":
            outcome = "fires: may narrow" if fires else "quiet: may widen"
        elif fires and last.phase == "reverse":
            outcome = "fires if wider: stopped"
        else:
            outcome = _STOPS.get(step.stops[j], f"{'fires' if fires else 'quiet'}: stopped")
        tests.append((float(last.evidence[j]), outcome, last is step or step.phase == "end"))
    return tests


def deciding_test(trace: Trace, j: int) -> tuple[float, str, bool] | None:
    """As in `last_tests`, the one that gave column j its reading. None if a stop overruled it."""
    step = trace.deciding_step(j)
    ratio = float(trace.steps[step].evidence[j])
    if (ratio > 1) != trace.narrowed[j]:
        return None
    return ratio, f"{'fires' if ratio > 1 else 'quiet'} at deciding step {step}", True


def warnings(result: Exploration, step: int = -1) -> list[str]:
    """`step` is one whose slices are at hand."""
    trace, n = result.trace, len(result.fit.dataset.Y)
    names, words = np.array(trace.columns, dtype=str), result.fit.method.words
    found = []
    if trace.far_from_data:
        outside = names[trace.outside].tolist()
        where = f"beyond every row in {listing(outside)}" if outside else "no row lies near it"
        found.append(f"w is far from the data: {where}. Do not trust the estimate here.")
    if result.columns[-1].has_classes:
        found.append(words.on_classes.format(y=names[-1]))
    elif levels := result.columns[-1].levels:
        found.append(
            f"{names[-1]} counts as 0 for {levels[0]} and 1 for {levels[-1]}, and the walk blurs "
            "the two. Distribution gives their probabilities."
        )
    if result.fit.tuning.detrends:
        found.append("The trend is removed: a wide bandwidth means no effect beyond the mean.")
    if min(trace.estimate, *(one.estimate.min() for one in result.replay.slices(step))) < 0:
        where = "at w" if trace.estimate < 0 else "on parts of the slices"
        found.append(
            f"The estimate is negative {where}: a kernel of order four has negative weights."
        )
    if trace.stop_reason == "emergency":
        cut = listing(names[np.array(trace.steps[-1].stops) == "emergency"].tolist(), 4)
        cause = words.emergency
        found.append(f"The emergency stop ended the walk ({cause}) before {cut} had settled.")
    if len(names) > math.log(n):
        effect = words.many_columns
        found.append(f"d = {len(names)} columns is more than log n = {math.log(n):.1f}: {effect}.")
    return found


def sentences(trace: Trace) -> list[str]:
    """One sentence per step, with that step's numbers."""
    names = np.array(trace.columns, dtype=str)
    told = [f"Start: {_sorting(names, trace.steps[0])}."]
    count = 0
    for before, step in pairwise(trace.steps):
        count = count + 1 if step.phase == before.phase else 1
        if step.phase == "start":
            told.append(f"Round {step.round} tests every column again: {_sorting(names, step)}.")
        elif step.phase == "end":
            told.append(_ending(names, trace))
        else:
            told.append(f"{step.phase.title()} step {count}: {_move(names, before, step)}.")
    return told


def _test(step: Step, j: int) -> str:
    z, threshold = abs(step.z[j]), step.threshold[j]
    digits = next((k for k in (2, 3, 4) if number(z, k) != number(threshold, k)), 2)
    return (
        f"|Z| = {number(z, digits)} {'>' if z > threshold else '≤'} λ = {number(threshold, digits)}"
    )


def _clause(names: np.ndarray, members: np.ndarray, one: str, several: str) -> str:
    chosen = names[members].tolist()
    return f"{listing(chosen, 4)} {one if len(chosen) == 1 else several}" if chosen else ""


def _sorting(names: np.ndarray, step: Step) -> str:
    resting = ~step.direct_set & ~step.reverse_set
    clauses = [
        _clause(names, step.direct_set, "fires and may narrow", "fire and may narrow"),
        _clause(names, step.reverse_set, "is quiet and may widen", "are quiet and may widen"),
        _clause(names, resting, "stays put", "stay put"),
    ]
    return "; ".join(filter(None, clauses))


def _move(names: np.ndarray, before: Step, step: Step) -> str:
    """The most telling column with its numbers, then the rest in brief."""
    moved = step.bandwidth != before.bandwidth
    stopped = step.tested & ~moved
    j = int(np.where(stopped if stopped.any() else moved, step.evidence, -1).argmax())
    old, new, trial = (number(h[j]) for h in (before.bandwidth, step.bandwidth, step.trial))
    if step.phase == "reverse":
        verbs = "widens", "widen"
        lead = (
            f"stays quiet ({_test(step, j)}), so its bandwidth widens from {old} to {new}"
            if moved[j]
            else f"fires at the trial bandwidth {trial} ({_test(step, j)}), so it stays at {old}"
        )
    else:
        verbs = "narrows", "narrow"
        if moved[j]:
            lead = f"still fires ({_test(step, j)}), so its bandwidth narrows from {old} to {new}"
        elif step.stops[j] == "emergency":
            lead = f"still fires ({_test(step, j)}), but too few rows are left to go below {old}"
        else:
            lead = f"has gone quiet ({_test(step, j)}), so its bandwidth stops at {old}"
    others, stops = np.arange(len(names)) != j, np.array(step.stops)
    clauses = [
        f"{names[j]} {lead}",
        _clause(names, moved & others, *verbs),
        _clause(names, stopped & others, "stops", "stop"),
        "one more move would pass the cap" if (moved & (stops == "cap")).any() else "",
        "the lower bound allows no more" if (moved & (stops == "floor")).any() else "",
        "the emergency stop ends the step" if (moved & (stops == "emergency")).any() else "",
    ]
    return "; ".join(filter(None, clauses))


def _ending(names: np.ndarray, trace: Trace) -> str:
    moved = np.array([movements(trace, j)[-1] for j in range(len(names))])
    held = (moved == "as at the start") & (np.array(trace.steps[-1].stops) == "emergency")
    if starts_automatically(trace):
        clauses = [
            _clause(names, moved == "narrowed", "narrowed", "narrowed"),
            _clause(names, moved == "widened", "widened", "widened"),
        ]
    else:
        below = "below the automatic h₀"
        clauses = [
            _clause(names, trace.narrowed, f"is {below}, so narrow", f"are {below}, so narrow")
            or f"no bandwidth is {below}",
            _clause(names, ~trace.narrowed, "counts as wide", "count as wide"),
        ]
    clauses.append(_clause(names, held, "was held by the stop", "were held by the stop"))
    summary = "; ".join(filter(None, clauses)) or "every bandwidth is at its start"
    return f"The walk has ended: {summary}. The estimate at w is {number(trace.estimate, 3)}."
