"""The findings in plain words."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.datasets import TableRequest
from dashboards.ui.components import notices
from dashboards.ui.text import cell, listing, number
from dashboards.views.law.outcome import Outcome, spoken
from dashboards.views.law.verdict import check_in_words
from dashboards.views.profiler.results import rounded
from dashboards.views.relevance import ranking
from dashboards.views.report.findings import Findings

_MOST_EFFECTS, _MOST_NAMES = 12, 30
_CAVEAT = (
    "Each figure is an average over rows of the table, with the other columns held as they are. "
    "For a number, the two values lie within its middle 80%, unless it rarely varies. A column "
    "can predict without being a cause."
)


def what_matters(findings: Findings) -> str:
    if (found := findings.relevance) is None:
        return ""
    headline = ranking.headline(found, findings.fit.dataset)
    text = f"<h1>Which columns matter</h1><p class='headline'>{headline}</p>"
    text += notices(findings.fit.dataset.warnings)
    if findings.effects is not None and findings.law is not None:
        outcome, effects = findings.law.outcome, findings.effects
        reasons = found.table["reason"]
        items = [
            f"<li><b>{escape(name)}</b>: {_effect(row, outcome, reasons[name])}</li>"
            for name, row in effects.head(_MOST_EFFECTS).iterrows()
        ]
        text += f"<ol>{''.join(items)}</ol>"
        text += _names("These matter too, but less", list(effects.index[_MOST_EFFECTS:]))
    verdicts = found.table["verdict"]
    text += _names("Unclear", list(verdicts.index[verdicts == "unclear"]))
    nothing = "No evidence that these add to the others (which is not proof)"
    text += _names(nothing, list(verdicts.index[verdicts == "no evidence"]))
    return text + f"<p class='muted'>{_CAVEAT}</p>" * (findings.effects is not None)


def how_good(findings: Findings) -> str:
    if findings.check is None or findings.law is None:
        return ""
    words = check_in_words(findings.check, findings.law.outcome, findings.level)
    return f"<h1>How good the predictions are</h1><p>{escape(words)}</p>"


def left_out(findings: Findings) -> str:
    dataset, found = findings.fit.dataset, findings.relevance
    notes, request = [*dataset.notes, *findings.omissions], dataset.request
    if not isinstance(request, TableRequest):
        return notices(notes, "info")
    choice, rows = request.choice, len(request.choice.table.read.frame)
    taken = {*choice.x, *choice.y, *choice.group, *choice.table.set_aside}
    unchosen = [name for name in choice.table.kinds if name not in taken]
    count = dataset.X.shape[1]
    used = "All" if len(dataset.Y) == rows else f"{len(dataset.Y):,} of the"
    notes = [
        f"{used} {rows:,} rows were used, with {count} predictor{'s' * (count != 1)}.",
        *[f"Not chosen as predictors: {listing(unchosen, _MOST_NAMES)}." for _ in unchosen[:1]],
        *[f"The rows are grouped by {name!r}." for name in choice.group],
        *_gaps(dataset.X),
        *choice.notes,
        *notes,
        *((*found.notes, *found.questions) if found else ()),
        *(findings.check.notes if findings.check else ()),
    ]
    items = "".join(f"<li>{escape(note)}</li>" for note in dict.fromkeys(notes))
    return f"<h1>What was used, and what was left out</h1><ul>{items}</ul>"


def _gaps(X: pd.DataFrame) -> list[str]:
    counts = [f"{name} ({count:,})" for name, count in X.isna().sum().items() if count]
    told = "Their rows were kept, with “missing” as a value of its own."
    return [f"Predictors with gaps: {listing(counts, _MOST_NAMES)}. {told}"] if counts else []


def _names(label: str, names: list[str]) -> str:
    return f"<p>{label}: {escape(listing(names, _MOST_NAMES))}.</p>" if names else ""


def _effect(row: pd.Series, outcome: Outcome, reason: str) -> str:
    subject, scale, unit = escape(outcome.name), 1.0, ""
    if outcome.pair:
        subject = f"the probability of {escape(outcome.event)}"
        scale, unit = 100 / (outcome.pair[1] - outcome.pair[0]), " percentage points"
    size = number(scale * abs(row["change"])) + unit
    start, end = (escape(text) for text in _apart(row["from"], row["to"]))
    if reason.startswith(ranking.SPREAD_ONLY):
        return f"it changes the spread or shape of {escape(outcome.name)} more than its average."
    if row["shape"] in ("rises", "falls"):
        text = f"as it goes from {start} to {end}, {subject} <b>{row['shape']} by {size}</b>"
    else:
        turn = {
            "peaks": f"{subject} rises and then falls. It",
            "dips": f"{subject} falls and then rises. It",
            "varies": f"{subject} goes up and down. It",
        }.get(row["shape"], subject)
        at = "for" if row["shape"] == "differs" else "at"
        text = f"{turn} is <b>{size} higher</b> {at} {end} than {at} {start}"
    if row["along"]:
        text += f" (with {escape(listing(list(map(str, row['along'])), 4))} moving along)"
    least, most = sorted(scale * np.sign(row["change"]) * row[end] for end in ("least", "most"))
    if least < most / 4:
        against = ", so in some it goes the other way" * bool(least < -most / 10)
        span = f"from {number(least)} to {number(most)}{against}"
        text += f". That is an average: between rows it varies {span}"
    return text + "."


def _apart(start: Any, end: Any) -> list[str]:
    """Two values of a column, with no more digits than tell them apart."""
    if isinstance(start, str):
        return [f"“{spoken(level)}”" for level in (start, end)]
    if not isinstance(start, float):
        return [cell(start), cell(end)]
    return [cell(rounded(v, abs(end - start) or abs(v))).replace("-", "−") for v in (start, end)]
