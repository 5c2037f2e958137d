"""How near a walk ended to the ideal, and what kept it away. It needs no other sample."""

from collections import defaultdict

import numpy as np
import pandas as pd

from dashboards.ui.arrays import Floats
from dashboards.ui.text import listing, number
from dashboards.views.error.story import Leg, deciding_leg, legs_of
from dashboards.views.walk.results import Exploration
from rodeo_core.diagnosis import Ideal

_NEAR, _FAR = 1.55, 3.05  # times the ideal's error: up to 1.5 and 3.0, as they are printed
_LUCKY = 0.9
_SOME_COST = 1.15  # from which a column is named, where none is wrong by itself
_MOST_REASONS = 2
_NARROWER_TRIES = 6


def standing(best: Ideal, error: float, judged: pd.DataFrame) -> tuple[str, str]:
    """A heading, and the two errors in a sentence."""
    ratio, own, least = error / max(best.error, 1e-300), number(error), number(best.error)
    if best.near_zero:
        return (
            "The truth is nearly zero here",
            f"So a ratio of errors means nothing. The walk's is {own}, and the ideal's {least}.",
        )
    if ratio < _LUCKY or (ratio <= _NEAR and judged["cost"].max() > _NEAR * max(ratio, 1)):
        return (
            "A small error, but by luck",
            f"It is {own}, beside the ideal's {least}, because biases happen to cancel there.",
        )
    times = "about the same as" if ratio < 1.05 else f"{number(ratio)} times"
    heading = "Near" if ratio <= _NEAR else "Short of" if ratio <= _FAR else "Far from"
    return f"{heading} the ideal", f"The error at the end, {own}, is {times} the ideal's {least}."


def to_blame(best: Ideal, judged: pd.DataFrame) -> list[int]:
    """The columns that keep a walk from the ideal, the costliest first."""
    cost, is_off = judged["cost"].to_numpy(), (judged["width"] != "about right").to_numpy()
    is_near = best.error_at(judged["bandwidth"].to_numpy()) <= _NEAR * best.error
    if not (is_off.any() or is_near or best.near_zero):
        is_off = cost >= min(cost.max(), _SOME_COST)  # small faults add up
    return [j for j in np.argsort(-cost, kind="stable").tolist() if is_off[j]]


def reasons(result: Exploration, best: Ideal, judged: pd.DataFrame) -> list[str]:
    """What the costliest bandwidths owe their width to. Columns with one cause share a line."""
    if not (blamed := to_blame(best, judged)):
        if best.near_zero:
            return ["Beside the model's usual densities, no bandwidth does harm."]
        return ["Every bandwidth ended about right.", *_justified(judged)]
    legs, alone = legs_of(result.trace), (judged["width"] != "about right").any()
    alike = defaultdict(list)
    for j in blamed:
        is_wide = result.trace.bandwidth[j] > best.bandwidth[j]
        why = _why_wide if is_wide else _why_narrow
        alike[is_wide, why(result, best, deciding_leg(legs, j))].append(j)
    lines = []
    for (is_wide, cause), columns in list(alike.items())[:_MOST_REASONS]:
        names, j = listing([str(best.columns[j]) for j in columns], 4), columns[0]
        width = f"{'too' if alone else 'a little'} {'wide' if is_wide else 'narrow'}"
        sizes = f"{number(result.trace.bandwidth[j])} for an ideal {number(best.bandwidth[j])}"
        subject = f"{names} is" if len(columns) == 1 else f"{names} are"
        whose = f"{best.columns[j]}: " * (len(columns) > 1)
        adds = "blur" if is_wide else "noise"
        lines.append(f"{subject} {width} ({whose}{sizes}), which adds {adds}. {cause}")
    return [*lines, *_justified(judged)]


def _justified(judged: pd.DataFrame) -> list[str]:
    """Why a column that does not matter was rightly narrowed, or the reverse."""
    rows = judged[judged["reading"] == "justified"]
    return [
        f"{name} matters, yet the walk was right to ignore it. {row['reason']}"
        if row["matters"]
        else f"{name} does not matter, yet the walk was right to narrow it. {row['reason']}"
        for name, row in rows.head(1).iterrows()
    ]


def _strictness(result: Exploration, higher: bool) -> str:
    """A remark, if the visitor has moved the threshold that way."""
    chosen, automatic = result.fit.estimator.a_, result.fit.estimator.retuned(a=None).a_
    if chosen == automatic or (chosen > automatic) != higher:
        return ""
    moved = "raised" if higher else "lowered"
    return f" The strictness a = {number(chosen)} has {moved} the threshold."


def _why_wide(result: Exploration, best: Ideal, leg: Leg) -> str:
    trace, j = result.trace, leg.column
    if leg.halt in ("emergency", "floor"):
        return "The test asked for narrower, but a stop ended the walk."
    if leg.halt == "one way" and leg.phase == "direct":
        return "The test fired, but a Reverse walk never narrows."
    # With no stop to blame, some test was quiet where it should have fired.
    quiet = [s for s in trace.steps if s.tested[j] and s.evidence[j] <= 1][-1]
    if _fires_if_narrower(result, best, quiet.trial, j):
        return "Its test was quiet in a dip: it fires at narrower widths, which the walk never saw."
    if trace.steps[-1].evidence[j] > 1:
        never = "At the end it would fire, but the walk never tests it again."
        if (narrowed := trace.bandwidth < trace.steps[leg.last].bandwidth).any():
            masks = listing([str(name) for name in np.array(trace.columns)[narrowed]])
            return f"It was masked: its test was quiet until {masks} narrowed. {never}"
        if (trace.bandwidth > quiet.trial).any() and not _strictness(result, higher=True):
            return f"Its test was quiet while narrow windows left it few rows. {never}"
    outcome = "so it could only widen" if leg.phase == "reverse" else "so it stopped early"
    slow = f"The blur changed too slowly to fire the test, {outcome}."
    return slow + _strictness(result, higher=True)


def _fires_if_narrower(result: Exploration, best: Ideal, tested: Floats, j: int) -> bool:
    """On the way from the bandwidths `tested` to column j's ideal. Once could be chance."""
    h = np.tile(tested, (_NARROWER_TRIES, 1))
    h[:, j] = np.geomspace(best.bandwidth[j], tested[j], _NARROWER_TRIES, endpoint=False)
    x, y = result.fit.dataset.split(result.point)
    return bool(result.fit.estimator.probe(x, y, h).fires[:, j].sum() > 1)


def _why_narrow(result: Exploration, best: Ideal, leg: Leg) -> str:
    if leg.halt in ("cap", "shared cap"):
        return "The test asked for wider, but the cap ended the Reverse step."
    if leg.halt == "one way" and leg.phase == "reverse":
        return "The test was quiet, but a Direct walk never widens."
    if leg.halt in ("emergency", "floor") and not leg.moves:
        return "A stop kept it where it started."
    trace, j = result.trace, leg.column
    firing = max(t for t, s in enumerate(trace.steps) if s.tested[j] and s.evidence[j] > 1)
    with_it_ideal = trace.steps[firing].trial.copy()
    with_it_ideal[j] = best.bandwidth[j]
    blur, noise = best.split_at([trace.steps[firing].trial, with_it_ideal], rough=True)
    if abs(blur[0] - blur[1]) < noise[0]:
        on_noise = "The test fired on this sample's noise, with little blur to remove."
        return on_noise + _strictness(result, higher=False)
    return "The test fired on real blur, but removing it costs more in noise."
