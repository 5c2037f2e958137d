"""The walk in plain words."""

import math
from itertools import pairwise

import numpy as np

from dashboards.ui.text import listing, number
from dashboards.views.walk.results import Exploration
from rodeo_core.trace import Step, Trace

_READINGS = {
    "widened": "The estimate did not react to this column near w, so its bandwidth grew.",
    "narrowed": "The estimate reacted to this column near w, so its bandwidth shrank.",
    "held": "This column still wanted a narrower bandwidth when the emergency stop came.",
    "kept": "This column's bandwidth ended where it began: it could neither grow nor shrink.",
}


def reading(result: Exploration, j: int) -> dict[str, str]:
    """What happened to column j at w, beside the truth when that is known."""
    word, truth = result.trace.readings[j], result.fit.dataset.truth
    name = str(result.trace.columns[j])
    is_response = name in result.fit.dataset.Y.columns
    known = "" if truth is None else "relevant" if name in truth.relevant else "irrelevant"
    return {
        "word": word,
        "meaning": _READINGS[word],
        "truth": "response" if is_response else known and f"truly {known}",
    }


def _is_negative(result: Exploration) -> bool:
    lowest = min(result.trace.estimate, *(cut.estimate.min() for cut in result.slices))
    return bool(lowest < 0)


def warnings(result: Exploration) -> list[str]:
    trace, n = result.trace, len(result.fit.dataset.Y)
    names, paper = np.array(trace.columns, dtype=str), result.fit.tuning.estimator == "paper"
    found = []
    if trace.far_from_data:
        outside = names[trace.outside].tolist()
        where = f"beyond every row in {listing(outside)}" if outside else "no row lies near it"
        found.append(f"w is far from the data: {where}. Do not trust the estimate here.")
    if levels := result.columns[-1].levels:
        found.append(
            f"{names[-1]} counts as 0 for {levels[0]} and 1 for {levels[-1]}, and the walk blurs "
            "the two. Distribution gives their probabilities."
        )
    if result.fit.tuning.detrend and not paper:
        found.append("The trend is removed: a wide bandwidth means no effect beyond the mean.")
    if _is_negative(result):
        where = "at w" if trace.estimate < 0 else "on parts of the slices"
        found.append(
            f"The estimate is negative {where}: a kernel of order four has negative weights."
        )
    if trace.stop_reason == "emergency":
        held = listing(names[np.array(trace.readings) == "held"].tolist())
        cause = "the bandwidths' product got too small" if paper else "under 10 rows were left"
        found.append(f"The emergency stop ended the walk ({cause}) before {held} had settled.")
    if len(names) > math.log(n):
        effect = (
            "the paper's guarantee does not hold, and relevant columns may go unnoticed"
            if paper
            else "only a few of them can be narrow at once"
        )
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
    return f"{listing(chosen)} {one if len(chosen) == 1 else several}" if chosen else ""


def _sorting(names: np.ndarray, step: Step) -> str:
    loudest = int(step.evidence.argmax())
    resting = ~step.direct_set & ~step.reverse_set
    clauses = [
        _clause(names, step.direct_set, "fires and may shrink", "fire and may shrink"),
        _clause(names, step.reverse_set, "is quiet and may grow", "are quiet and may grow"),
        _clause(names, resting, "stays put", "stay put"),
    ]
    return f"{'; '.join(filter(None, clauses))} (loudest: {names[loudest]}, {_test(step, loudest)})"


def _move(names: np.ndarray, before: Step, step: Step) -> str:
    """The most telling column with its numbers, then the rest in brief."""
    moved = step.bandwidth != before.bandwidth
    stopped = step.tested & ~moved
    j = int(np.where(stopped if stopped.any() else moved, step.evidence, -1).argmax())
    old, new, trial = (number(h[j]) for h in (before.bandwidth, step.bandwidth, step.trial))
    if step.phase == "reverse":
        verbs = "grows", "grow"
        lead = (
            f"stays quiet ({_test(step, j)}), so its bandwidth grows from {old} to {new}"
            if moved[j]
            else f"fires at the trial bandwidth {trial} ({_test(step, j)}), so it stays at {old}"
        )
    else:
        verbs = "shrinks", "shrink"
        if moved[j]:
            lead = f"still matters ({_test(step, j)}), so its bandwidth shrinks from {old} to {new}"
        elif step.stops[j] == "emergency":
            lead = f"still matters ({_test(step, j)}), but too few rows are left to go below {old}"
        else:
            lead = f"has gone quiet ({_test(step, j)}), so its bandwidth stops at {old}"
    others, stops = np.arange(len(names)) != j, np.array(step.stops)
    clauses = [
        f"{names[j]} {lead}",
        _clause(names, moved & others, *verbs),
        _clause(names, stopped & others, "stops", "stop"),
        "the cap allows no more" if (moved & (stops == "cap")).any() else "",
        "the lower bound allows no more" if (moved & (stops == "floor")).any() else "",
        "the emergency stop ends the step" if (moved & (stops == "emergency")).any() else "",
    ]
    return "; ".join(filter(None, clauses))


def _ending(names: np.ndarray, trace: Trace) -> str:
    readings = np.array(trace.readings)
    clauses = [
        _clause(names, readings == "narrowed", "narrowed", "narrowed"),
        _clause(names, readings == "widened", "widened", "widened"),
        _clause(names, readings == "held", "was held by the stop", "were held by the stop"),
    ]
    summary = "; ".join(filter(None, clauses)) or "no bandwidth moved"
    return f"The walk has ended: {summary}. The estimate at w is {number(trace.estimate, 3)}."
