"""The walk in plain words."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dashboards.session.values import bandwidth_text
from dashboards.ui.text import listing, number
from dashboards.views.walk.means import Mean
from dashboards.views.walk.readings import starts_automatically
from dashboards.views.walk.results import Exploration
from rodeo_core.columns import Column
from rodeo_core.trace import Step, Trace

_STOPS = {
    "cap": "quiet: stopped by the cap",
    "floor": "fires, but can go no narrower",
    "emergency": "fires: emergency stop",
}


def role(result: Exploration, name: str) -> str:
    dataset = result.fit.dataset
    if dataset.truth is None:
        return ""
    if name in dataset.Y.columns:
        return "the response"
    if name in result.fit.relevant:
        return "matters"
    return (
        "matters to the law, not the mean" if name in dataset.truth.relevant else "does not matter"
    )


def last_tests(trace: Trace, j: int, column: Column) -> list[tuple[float, str, bool]]:
    """Per step, column j's latest test: |Z|/λ, what came of it, and whether it is this step's.

    Later moves of other columns change the ratio, but the walk does not look at it again.
    """
    tests, last = [], trace.steps[0]
    for step in trace.steps:
        last = step if step.tested[j] else last
        fires = last.evidence[j] > 1
        if step.stops[j] == "moving" and last.trial[j] != step.bandwidth[j]:
            outcome = f"fires at {bandwidth_text(column, last.trial[j])}: narrowed"
        elif step.stops[j] == "moving":
            outcome = "fires: may narrow" if fires else "quiet: may widen"
        elif fires and last.phase == "reverse":
            outcome = "fires if wider: stopped"
        else:
            outcome = _STOPS.get(step.stops[j], f"{'fires' if fires else 'quiet'}: stopped")
        tests.append((float(last.evidence[j]), outcome, last is step or step.phase == "end"))
    return tests


def deciding_test(trace: Trace, j: int) -> tuple[float, str, bool] | None:
    """As in `last_tests`, the one that narrowed column j. None if its last test tells more."""
    step = trace.deciding_step(j)
    ratio = float(trace.steps[step].evidence[j])
    if trace.endings[j] != "narrowed" or ratio <= 1:
        return None
    return ratio, f"fires at deciding step {step}", True


def warnings(result: Exploration, step: int = -1) -> list[str]:
    """`step` is one whose slices are at hand."""
    trace, n = result.trace, len(result.fit.dataset.Y)
    names, words = np.array(trace.columns, dtype=str), result.fit.method.words
    found = []
    if trace.far_from_data:
        outside = names[trace.outside].tolist()
        where = f"beyond every row in {listing(outside)}" if outside else "no row lies near it"
        found.append(f"w is far from the data: {where}. Do not trust the estimate here.")
    if result.fit.method.of_mean:
        if Mean.of(result.fit).is_chance and not -0.005 < trace.estimate < 1.005:
            found.append(
                f"The fitted line gives {number(trace.estimate, 3)} at w, which no probability "
                "can be. The nearest one is shown."
            )
        return found
    if result.columns[-1].has_classes:
        found.append(words.on_classes.format(y=names[-1]))
    elif levels := result.columns[-1].labels:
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
    if len(names) > math.log(n):
        effect = words.many_columns
        found.append(f"d = {len(names)} columns is more than log n = {math.log(n):.1f}: {effect}.")
    return found


def sentences(
    trace: Trace, emergency: str = "", columns: Sequence[Column] = (), straight: Sequence[bool] = ()
) -> list[str]:
    """One sentence per step, with that step's numbers.

    `emergency` is why that stop would act, and `straight` marks the columns of straight effect.
    """
    columns = columns or [Column(name) for name in trace.columns]
    names = np.array(trace.columns, dtype=str)
    told = [f"Start: {_sorting(names, trace.steps[0])}."]
    count = 0
    for before, step in pairwise(trace.steps):
        count = count + 1 if step.phase == before.phase else 1
        if step.phase == "start":
            told.append(f"Round {step.round} tests every column again: {_sorting(names, step)}.")
        elif step.phase == "end":
            told.append(_ending(names, trace, emergency, straight))
        else:
            told.append(f"{step.phase.title()} step {count}: {_move(columns, before, step)}.")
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


def _move(columns: Sequence[Column], before: Step, step: Step) -> str:
    """The most telling column with its numbers, then the rest in brief."""
    names = np.array([str(column.name) for column in columns])
    moved = step.bandwidth != before.bandwidth
    stopped = step.tested & ~moved
    j = int(np.where(stopped if stopped.any() else moved, step.evidence, -1).argmax())
    old, new, trial = (
        bandwidth_text(columns[j], h[j]) for h in (before.bandwidth, step.bandwidth, step.trial)
    )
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


def _ending(names: np.ndarray, trace: Trace, emergency: str, straight: Sequence[bool]) -> str:
    endings, sloping = np.array(trace.endings), np.array(straight or False)
    wide = "slopes with no bend seen, and needs", "slope with no bend seen, and need"
    narrowed = "narrowed" if starts_automatically(trace) else "ended below the automatic h₀"
    clauses = [
        _clause(names, endings == "narrowed", narrowed, narrowed),
        _clause(names, endings == "resisted", "resisted", "resisted"),
        _clause(names, (endings == "ignored") & sloping, *(f"{w} no narrowing" for w in wide)),
        _clause(names, (endings == "ignored") & ~sloping, "was ignored", "were ignored"),
    ]
    if cut := names[endings == "cut short"].tolist():
        clauses.append(f"it could not tell for {listing(cut, 4)}")
    told = f"The walk has ended: {'; '.join(filter(None, clauses))}."
    if halted := names[np.array(trace.steps[-1].stops) == "emergency"].tolist():
        why = f", as {emergency}" if emergency else ""
        told += f" The emergency stop halted {listing(halted, 4)}{why}."
    return told
