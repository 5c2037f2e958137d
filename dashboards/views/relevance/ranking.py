"""The headline, and the walks' shares as an HTML table."""

from html import escape

import numpy as np
import pandas as pd

from dashboards.session.datasets import Dataset
from dashboards.session.estimators import ESTIMATORS
from dashboards.session.fits import Fit
from dashboards.ui import markup
from dashboards.ui.markup import Trusted, explained, notices
from dashboards.ui.palette import INK
from dashboards.ui.text import listing, number, short_cell
from dashboards.views.relevance import sentences
from dashboards.views.relevance.colours import ratio_colour
from dashboards.views.relevance.results import Found
from rodeo_core.relevance import RelevanceMap

_TESTS = (
    "A column is relevant if what the others leave of y follows what they leave of it, or if "
    "swapping it for a twin, which has no link of its own with y, clearly worsens predictions."
)
_NO_VERDICT = (
    "A share is no verdict: the walks also narrow a column that only travels with a relevant one."
)
_AGAINST_DECOYS = {
    "relevant": "narrows clearly more than decoys",
    "unclear": "narrows a little more than decoys",
    "no evidence": "narrows no more than decoys, which is not proof",
}
_OWN_VERDICT = (
    "These are the walks' own verdicts: a column is relevant if it narrows clearly more often "
    "than shuffled decoys. A column that only travels with a cause can pass."
)
_SHARE = explained(
    "Rows narrowed",
    "At each of the rows tried, did this column's bandwidth end below the automatic h₀? The "
    "whisker is a 95% interval for the choice of rows; the dotted line is the yardstick set by "
    "shuffled decoys.",
)
_WHERE = explained(
    "Where: low\u00a0→\u00a0high",
    "The column's range in parts with equal counts (or its levels). The more orange, the narrower.",
)
_OUTCOMES = {
    (True, True): "✓ hit",
    (True, False): "✗ miss",
    (False, True): "✗ false alarm",
    (False, False): "✓ rightly not",
}


def headline(found: RelevanceMap, fit: Fit) -> str:
    first = sentences.headline(found, listing(list(fit.dataset.Y)), fit.method.words.walks.lower())
    return f"<p class='headline'><b>{escape(first)}</b> {escape(sentences.the_rest(found))}</p>"


def dependence(found: RelevanceMap) -> str:
    """What was found and done about dependent rows, and what only the visitor can know."""
    return notices([" ".join(found.notes)], "info") + notices(found.questions)


def ranking(found: RelevanceMap, dataset: Dataset, decoys: bool, awaited: str = "") -> str:
    """`awaited` stands in place of verdicts that are not final. A table's are told elsewhere."""

    def line(name: str, verdict: str, bar: str, where: str) -> list[str]:
        return [name, *[verdict] * dataset.is_example, bar, where]

    rows = [
        line(
            name,
            _muted(awaited) if awaited else _verdict(row),
            _bar(row, dataset.colours[name], found),
            _where(found, name),
        )
        for name, row in found.table.iterrows()
    ]
    if decoys:
        rows += [
            line(f"shuffled {name}", "decoy", _bar(row, INK, found), "")
            for name, row in found.decoys.iterrows()
        ]
    kind = "ranking judged" if dataset.is_example else "ranking"
    return markup.table(line("Column", "Verdict", _SHARE, _WHERE), rows, kind)


def method(found: RelevanceMap, dataset: Dataset) -> str:
    """What to make of the ranking."""
    how = _NO_VERDICT if not dataset.is_example else _OWN_VERDICT if found.cut is None else _TESTS
    return f"<p class='muted'>{how}</p>"


def against_truth(found: Found, awaited: str = "") -> str:
    """On an example, the walks' verdicts and the tested ones, marked against the known truth."""
    dataset = found.fit.dataset
    truly = set(dataset.truth.relevant if dataset.truth else ())

    def marked(judge: RelevanceMap | None, name: str) -> Trusted:
        if judge is None:
            return _muted(awaited)
        row = judge.table.loc[name]
        outcome = _OUTCOMES[name in truly, row["verdict"] == "relevant"]
        tone = "good" if outcome.startswith("✓") else "bad"
        share = f" <small>{row['share']:.0%}</small>" * (judge.cut is None)
        return Trusted(f'<span class="{tone}">{outcome}</span>{share}')

    judges = [*found.walks.values(), found.twins]
    rows = [
        [name, "relevant" if name in truly else "irrelevant", *(marked(j, name) for j in judges)]
        for name in dataset.X.columns
    ]
    walks = [ESTIMATORS[kind].words.walks for kind in found.walks]
    header = ["Column", "Truth", *walks, explained("Twin test", _TESTS)]
    return markup.table(header, rows, "marked")


def _muted(text: str) -> Trusted:
    return Trusted(f'<span class="muted">{escape(text)}</span>')


def _bar(row: pd.Series, colour: str, found: RelevanceMap) -> Trusted:
    places = {"share": row["share"], "low": row["low"], "high": row["high"], "bar": found.yardstick}
    style = "".join(f"--{name}:{value:.1%};" for name, value in places.items())
    return Trusted(
        f'<span class="share" style="{style}--column:{colour}" '
        f'title="95% interval: {row["low"]:.0%} to {row["high"]:.0%}">'
        f"<span><i></i><u></u></span>{row['share']:.0%}</span>"
    )


def _verdict(row: pd.Series) -> Trusted:
    if "finding" in row:
        label, reason = sentences.label_and_reason(row["finding"], row["reason"])
    else:
        label, reason = row["verdict"], _AGAINST_DECOYS[row["verdict"]]
    kind = row["verdict"].split()[0]
    return Trusted(
        f'<span class="verdict {kind}">{escape(label)}</span> <small>{escape(reason)}</small>'
    )


def _where(found: RelevanceMap, name: str) -> Trusted:
    cells = []
    for part in found.where(name).head(24).itertuples():
        span = " to ".join(dict.fromkeys(map(short_cell, (part.first, part.last))))
        span = "missing" if pd.isna(part.first) else span
        median = f"median h {number(part.ratio)} × automatic h₀"
        tip = f"{span}: narrowed at {part.share:.0%} of rows; {median}"
        colour = ratio_colour(np.array([part.ratio]))[0]
        cells.append(f'<i style="background:{colour}" title="{escape(tip)}"></i>')
    return Trusted(f'<span class="strip">{"".join(cells)}</span>')
