"""The ranking of columns, as an HTML table."""

import math
from html import escape

import numpy as np
import pandas as pd

from dashboards.session.datasets import Dataset
from dashboards.ui import markup
from dashboards.ui.components import notices
from dashboards.ui.markup import Trusted, explained
from dashboards.ui.palette import INK
from dashboards.ui.text import listing, number, short_cell
from dashboards.views.relevance.colours import ratio_colour
from dashboards.views.relevance.results import ESTIMATORS, Found
from rodeo_core.relevance import RelevanceMap

_CAVEATS = (
    "“No evidence” is not proof: a weak effect may need more rows. And a column can predict y "
    "without causing it."
)
_TWIN_TEST = (
    "Each column is swapped for a twin, which has the same links with the other predictors and "
    "none of its own with y. The column is relevant if that clearly worsens the predictions of "
    "rows held out."
)
_OWN_VERDICT = (
    "These are the walks' own verdicts: a column is relevant if it narrows clearly more often "
    "than shuffled decoys. A column that only travels with a cause can pass."
)
_WITHOUT = explained(
    "Interval without\u00a0it",
    "Roughly how much wider the interval predicted for y would be without this column. If y is "
    "modelled on a log scale, it is the interval of log y.",
)
_GAIN = explained(
    "Gain", "How much the column improves the probabilities: the log score that it adds per row."
)
SPREAD_ONLY, _JOINT = "changes the spread or shape", ", counted together with "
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


def relevant_columns(found: RelevanceMap) -> list[str]:
    return list(found.table.index[found.table["verdict"] == "relevant"])


def headline(found: RelevanceMap, dataset: Dataset) -> str:
    relevant = relevant_columns(found)
    response = escape(listing(list(dataset.Y.columns)))
    judge = ", say the paper's walks" * (found.cut is None)
    if not relevant:
        return f"No column shows clear evidence of mattering for {response}{judge}."
    verb = "matters" if len(relevant) == 1 else "matter"
    return (
        f"<b>{len(relevant)} of {len(found.table)}</b> columns {verb} for {response}{judge}: "
        f"{escape(listing(relevant, 5))}."
    )


def dependence(found: RelevanceMap) -> str:
    """What was found and done about dependent rows, and what only the visitor can know."""
    return notices([" ".join(found.notes)], "info") + notices(found.questions)


def ranking(found: RelevanceMap, dataset: Dataset, decoys: bool, awaited: str = "") -> str:
    """`awaited` stands in place of verdicts that are not final."""
    two_valued = dataset.Y.iloc[:, 0].nunique() == 2  # it has no interval to speak of
    has_gains = bool(awaited) or found.cut is not None

    def line(name: str, verdict: str, without: str, bar: str, where: str) -> list[str]:
        return [name, verdict, *[without] * has_gains, bar, where]

    rows = [
        line(
            name,
            _muted(awaited) if awaited else _verdict(row),
            _without(row, two_valued) if "gain" in row else "",
            _bar(row, dataset.colours[name], found),
            _where(found, name),
        )
        for name, row in found.table.iterrows()
    ]
    if decoys:
        rows += [
            line(f"shuffled {name}", "decoy", "", _bar(row, INK, found), "")
            for name, row in found.decoys.iterrows()
        ]
    header = line("Column", "Verdict", _GAIN if two_valued else _WITHOUT, _SHARE, _WHERE)
    return markup.table(header, rows, "ranking")


def without_it(row: pd.Series) -> str:
    """A relevant column's gain in words."""
    if row["verdict"] != "relevant":
        return ""
    if row["reason"].startswith(SPREAD_ONLY):
        return "less sharp"
    times = math.exp(row["gain"])
    if times >= 1.995:
        return f"{number(times)}× as wide"
    return f"{times - 1:.0%} wider" if times >= 1.01 else "under 1% wider"


def method(found: RelevanceMap) -> str:
    """How the final verdicts were reached."""
    how = _OWN_VERDICT if found.cut is None else _TWIN_TEST
    return f"<p class='muted'>{how} {_CAVEATS}</p>"


def against_truth(found: Found, awaited: str = "") -> str:
    """The verdicts of each walk and of the twins on an example, marked against the known truth."""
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
    walks = [ESTIMATORS[kind] for kind in found.walks]
    return markup.table(["Column", "Truth", *walks, explained("Twin test", _TWIN_TEST)], rows)


def _without(row: pd.Series, two_valued: bool) -> Trusted:
    whose = "<small>without them all</small>" * (_JOINT in row["reason"])
    if two_valued and row["verdict"] == "relevant":
        return Trusted(f"{number(row['gain'])} {whose}")
    return Trusted(f"{without_it(row)} {whose}")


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
    verdict = f'<span class="verdict {row["verdict"].split()[0]}">{row["verdict"]}</span>'
    if "reason" not in row:
        return Trusted(verdict)
    figures = f"gain {row['gain']:z.3f}, z = {row['z']:z.1f}"
    return Trusted(f'{verdict} <small title="{figures}">{escape(row["reason"])}</small>')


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
