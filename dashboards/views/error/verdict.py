"""How near a walk ended to the ideal, and what kept it away, in the words of the core's tables."""

from collections import defaultdict

import pandas as pd

from dashboards.ui.text import listing, number
from dashboards.views.walk.notes import is_too_far, none_costs_much
from rodeo_core.diagnosis import Ideal

_NEAR = 1.55  # times the ideal's error: up to 1.5, as it is printed
_LUCKY = 0.9
_MOST_REASONS = 2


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
    told = f"The error at the end, {own}, is {times} the ideal's {least}"
    if judged["spoils"].any():  # as the alarm sounds
        return "Far from the ideal", f"{told}."
    if ratio <= _NEAR:
        return "Near the ideal", f"{told}."
    return "Short of the ideal", f"{told}, which is too little to spoil the estimate."


def to_blame(judged: pd.DataFrame) -> list[int]:
    """The columns that keep a walk from the ideal, the costliest first."""
    cost, costly = judged["cost"].to_numpy(), judged["costly"].to_numpy()
    return [j for j in (-cost).argsort(kind="stable").tolist() if costly[j]]


def reasons(best: Ideal, judged: pd.DataFrame, of_mean: bool = False) -> list[str]:
    """The costliest bandwidths. Columns of which the same is said share a line.

    `judged` is `Ideal.judge`, or `Diagnosis.bandwidths`, which adds the causes that cards give.
    """
    if not (blamed := to_blame(judged)):
        if best.near_zero:
            return ["Beside the model's usual densities, no bandwidth does harm."]
        return [f"{none_costs_much(judged)}.", *_justified(judged, of_mean)]
    alike = defaultdict(list)
    for _, row in judged.iloc[blamed].iterrows():
        is_explained = row["cause"] and (row["spoils"] or row["reading"] != "justified")
        cause = f" {row['cause'].capitalize()}: {row['reason']}" if is_explained else ""
        alike[row["bandwidth"] > row["ideal"], cause].append(row)
    lines = []
    for (is_wide, cause), rows in list(alike.items())[:_MOST_REASONS]:
        names, first = listing([str(row.name) for row in rows], 4), rows[0]
        degree = "too" if is_too_far(first["width"]) else "a little"
        side, adds = ("wide", "blur") if is_wide else ("narrow", "noise")
        sizes = f"{number(first['bandwidth'])} for an ideal {number(first['ideal'])}"
        verb, whose = ("is", "") if len(rows) == 1 else ("are", f"{first.name}: ")
        lines.append(f"{names} {verb} {degree} {side} ({whose}{sizes}), which adds {adds}.{cause}")
    return [*lines, *_justified(judged, of_mean)]


def _justified(judged: pd.DataFrame, of_mean: bool) -> list[str]:
    """Why a column that does not matter was rightly narrowed, or the reverse."""
    rows = judged[(judged["reading"] == "justified") & ~judged["spoils"]]
    wide = "and needs no narrowing" if of_mean else "yet the walk was right to ignore it"
    return [
        f"{name} matters, {wide}. {row['reason']}"
        if row["matters"]
        else f"{name} does not matter, yet the walk was right to narrow it. {row['reason']}"
        for name, row in rows.head(1).iterrows()
    ]
