"""What is said of each column once its walk has ended, for assets/js/card-note.js to show."""

from typing import Any

import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui.text import listing, number
from dashboards.views.walk.ideal import has_ideal, ideal_at, lacking
from dashboards.views.walk.means import straight_effects
from dashboards.views.walk.why import other_samples, steadiness
from rodeo_core.diagnosis import Diagnosis, Ideal
from rodeo_core.trace import Trace

Notes = dict[str, dict[str, Any]]  # by column; card-note.js gives the fields

_LUCKY, _AS_GOOD = 0.9, 1.05  # errors, over the ideal's
_STOPPED = "A stop ended the walk while the test asked for more."
_MISREAD = {  # by ending, and whether the column matters
    ("narrowed", False): "Narrowed, though it does not matter",
    ("ignored", True): "Ignored, though it matters",
}


def against_the_ideal(fit: Fit, point: dict[str, Any], trace: Trace) -> Notes:
    """It draws no samples, so an alarm still lacks its cause. Empty if there is no ideal."""
    if (best := ideal_at(fit, point)) is None:
        return {}
    table = best.judge(trace).assign(straight=straight_effects(fit, trace))
    notes = {
        name: {
            "ideal": float(row["ideal"]),
            "width": row["width"],
            "wrong": row["reading"] == "wrong",
            "spoils": bool(row["spoils"]),
            **_remark(row, best, trace, table["alarm"].any()),
        }
        for name, (_, row) in zip(fit.names, table.iterrows(), strict=True)
    }
    notes[fit.names[-1]]["summary"] = _summary(table, best, trace)
    return notes


def alarmed(notes: Notes) -> list[str]:
    return [name for name, note in notes.items() if note.get("wrong") or note.get("spoils")]


def with_causes(notes: Notes, diagnosis: Diagnosis, fit: Fit) -> Notes:
    """What other samples add: each alarm's cause or, with no truth, how steady each ending is."""
    rows = dict(zip(fit.names, diagnosis.bandwidths.to_dict("records"), strict=True))
    if fit.dataset.truth is None:
        return {name: _steadiness(row) for name, row in rows.items()}
    if not has_ideal(fit):
        return _without_ideal(rows, diagnosis, fit)
    return notes | {name: notes[name] | _cause(rows[name], fit) for name in alarmed(notes)}


def is_too_far(width: str) -> bool:
    """Of a `width` in `Ideal.judge`."""
    return width in ("too wide", "too narrow")


def none_costs_much(table: pd.DataFrame) -> str:
    """Of a walk in which no bandwidth is too wide or too narrow."""
    all_right = (table["width"] == "about right").all()
    if len(table) == 1:
        return f"The bandwidth at w {'is about right' if all_right else 'costs little'}"
    if all_right:
        return "Every bandwidth is about right"
    return "No bandwidth costs much"


def _without_ideal(rows: dict[str, Any], diagnosis: Diagnosis, fit: Fit) -> Notes:
    """No remark is an alarm: only the ideal could tell that the walk was wrong to end so."""
    notes: Notes = {name: {} for name in rows}
    endings = {name: rows[name]["ending"] for name in fit.dataset.X}
    for name, found in zip(endings, diagnosis.table.to_dict("records"), strict=True):
        if endings[name] == "cut short":
            notes[name] = {"lead": "Could not tell.", "text": _STOPPED}
        elif endings[name] == "ignored" and fit.method.of_mean:
            continue  # rightly so, if its effect is straight
        elif lead := _MISREAD.get((endings[name], name in fit.relevant)):
            notes[name] = _cause(found | rows[name], fit) | {"lead": f"{lead}.", "seeking": False}
    # The summary shows only if there is no remark.
    resisted = [name for name in endings if endings[name] == "resisted"]
    told = f"{listing(resisted, 4)} resisted." if resisted else "Just what matters is narrowed."
    if fit.method.of_mean and not resisted:
        told = "A column needs narrowing only where the mean bends."
    fewest = min(map(_count, rows.values()))
    often = "all" if fewest == Diagnosis.n_samples else f"at least {fewest} of"
    recur = f"Each ending recurs in {often} {Diagnosis.n_samples} other samples."
    summary = f"{told} {recur} {lacking(fit)}"
    notes[fit.names[-1]]["summary"] = summary
    return notes


def _remark(row: pd.Series, best: Ideal, trace: Trace, any_alarm: bool) -> dict[str, str]:
    narrowed = row["ending"] == "narrowed"
    if row["alarm"]:
        misread = _MISREAD[("narrowed", False) if narrowed else ("ignored", True)]
        if row["straight"]:  # so the column is not missed
            misread = "Its slope is found, but it is left too wide"
        lead = misread if row["reading"] == "wrong" else row["width"].capitalize()
        return {"lead": f"{lead}: {_error(best, trace)}." if row["spoils"] else f"{lead}."}
    if row["reading"] == "justified":
        lead = f"The walk was right to {'narrow' if narrowed else 'ignore'} it."
        if trace.slope is not None and not narrowed:  # a mean's fit follows its slope all the same
            lead = "It matters, and needs no narrowing."
        return {"lead": lead, "cause": row["cause"].capitalize(), "text": row["reason"]}
    if row["ending"] == "cut short" and not any_alarm:  # its card and the narration say so too
        return {"lead": "Could not tell.", "text": _STOPPED}
    return {}


def _error(best: Ideal, trace: Trace) -> str:
    """At the walk's bandwidths, over all samples: this one may be nearer the truth, or further."""
    error = float(best.error_at(trace.bandwidth))
    if best.near_zero:
        return f"the typical error is {number(error)}, where the truth is near zero"
    ratio = error / best.error
    if ratio > _AS_GOOD:
        return f"the typical error is {number(ratio)} times the ideal's"
    if ratio > _LUCKY:
        return "the typical error is about the ideal's"
    return "the typical error is small, but only as blurs happen to cancel"


def _summary(table: pd.DataFrame, best: Ideal, trace: Trace) -> str:
    """For a walk on which there is no other remark."""
    names = table.index.astype(str)
    off, widths = names[table["width"].map(is_too_far)].tolist(), none_costs_much(table)
    if off:
        verb = "is" if len(off) == 1 else "are"
        widths = f"{listing(off, 4)} {verb} off the ideal, but not enough for an alarm"
    told = f"{widths}: {_error(best, trace)}."
    if resisted := names[(table["ending"] == "resisted") & (table["reading"] != "")].tolist():
        how = (
            "its test fired and kept it"
            if len(resisted) == 1
            else "their tests fired and kept them"
        )
        told += f" {listing(resisted, 4)} resisted: {how} from being wider."
    return told


def _cause(row: dict[Any, Any], fit: Fit) -> dict[str, Any]:
    reason, count = row["reason"] or "The measurements fit no single cause.", _count(row)
    others = f"{Diagnosis.n_samples} other {other_samples(fit)}"
    often = f"It recurs in {count} of {others}." if count else f"It is not seen in {others}."
    # The reason for "tuning" has a count of its own.
    text = reason if row["cause"] == "tuning" else f"{reason} {often}"
    return {"cause": row["cause"].capitalize() or "Unclear", "text": text, "seeking": True}


def _steadiness(row: dict[Any, Any]) -> dict[str, Any]:
    if row["ending"] == "cut short":  # however many resamples meet the same stop
        return {"cause": "Could not tell", "text": "a stop decided"}
    often = f"{_count(row)} of {Diagnosis.n_samples} resamples"
    return {"cause": steadiness(row["repeats"]), "text": often}


def _count(row: dict[Any, Any]) -> int:
    return round(float(row["repeats"]) * Diagnosis.n_samples)
