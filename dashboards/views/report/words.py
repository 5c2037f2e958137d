"""The findings in plain words."""

from html import escape

import pandas as pd

from dashboards.session.datasets import ExampleRequest, ModelRequest
from dashboards.ui.markup import notices
from dashboards.ui.text import listing
from dashboards.views.assumptions import with_hints
from dashboards.views.law.verdict import check_in_words
from dashboards.views.relevance import ranking, shares
from dashboards.views.relevance.effects import effects_plot
from dashboards.views.relevance.results import response_of
from dashboards.views.report.findings import Findings

_MOST_NAMES = 30


def what_matters(findings: Findings) -> str:
    if (found := findings.relevance) is None:
        return ""
    text = f"<h1>Which columns matter</h1>{ranking.headline(found, findings.fit)}"
    if found.effects is not None:
        text += "<p class='muted'>Click a column for the picture behind its finding.</p>"
        return text + effects_plot(found, response_of(findings.fit), findings.pairs)
    text += _names("Unclear", shares.columns_read_as(found, "unclear"))
    nothing = "The walks mostly ignore these, which is not proof that they do nothing"
    return text + _names(nothing, shares.columns_read_as(found, "no evidence"))


def assumed(findings: Findings) -> str:
    lines = with_hints(findings.fit, findings.relevance)
    return lines and f"<h1>Assumptions</h1>{lines}"


def how_good(findings: Findings) -> str:
    if findings.check is None or findings.law is None:
        return ""
    words = check_in_words(findings.check, findings.law.outcome, findings.level)
    return f"<h1>How good the predictions are</h1><p>{escape(words)}</p>"


def left_out(findings: Findings) -> str:
    dataset = findings.fit.dataset
    notes, request = [*dataset.notes, *findings.omissions], dataset.request
    if isinstance(request, ExampleRequest):
        return notices(notes, "info")
    if isinstance(request, ModelRequest):
        notes += _gaps(dataset.X)
        notes += findings.check.notes if findings.check else ()
        return notices(findings.untold(notes), "info")
    choice, rows = request.choice, len(request.choice.table.read.frame)
    unchosen, count = choice.unchosen, dataset.X.shape[1]
    used = "All" if len(dataset.Y) == rows else f"{len(dataset.Y):,} of the"
    notes = [
        f"{used} {rows:,} rows were used, with {count} predictor{'s' * (count != 1)}.",
        *[f"Not chosen as predictors: {listing(unchosen, _MOST_NAMES)}." for _ in unchosen[:1]],
        *[f"The rows are grouped by {name!r}." for name in choice.group],
        *_gaps(dataset.X),
        *choice.notes,
        *notes,
        *(findings.check.notes if findings.check else ()),
    ]
    items = "".join(f"<li>{escape(note)}</li>" for note in findings.untold(notes))
    return f"<h1>What was used, and what was left out</h1><ul>{items}</ul>"


def _gaps(X: pd.DataFrame) -> list[str]:
    counts = [f"{name} ({count:,})" for name, count in X.isna().sum().items() if count]
    told = "Their rows were kept, with “missing” as a value of its own."
    return [f"Predictors with gaps: {listing(counts, _MOST_NAMES)}. {told}"] if counts else []


def _names(label: str, names: list[str]) -> str:
    return f"<p>{label}: {escape(listing(names, _MOST_NAMES))}.</p>" if names else ""
