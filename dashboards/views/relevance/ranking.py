"""The ranking of columns, as an HTML table."""

from html import escape

import numpy as np
import pandas as pd

from dashboards.session.datasets import Dataset
from dashboards.ui import markup
from dashboards.ui.markup import Trusted, explained
from dashboards.ui.palette import INK
from dashboards.ui.text import listing, number, short_cell
from dashboards.views.relevance.colours import ratio_colour
from rodeo_core.relevance import RelevanceMap

CAVEATS = (
    "Near-duplicate columns share credit: either may stand in for the other, and each then looks "
    "weaker. “No evidence” is not proof: a weak effect may need more rows. And a column can "
    "predict y without causing it."
)
_SHARE = explained(
    "Share of rows narrowed",
    "At each of the rows tried, did this column's bandwidth end below h₀? The whisker is a 95% "
    "interval for the choice of rows; the dotted line is the yardstick set by shuffled decoys.",
)
_WHERE = explained(
    "Where: low → high",
    "The column's range in parts with equal counts (or its levels). The more orange, the narrower.",
)
_OUTCOMES = {
    (True, True): "✓ hit",
    (True, False): "✗ miss",
    (False, True): "✗ false alarm",
    (False, False): "✓ rightly not",
}


def headline(found: RelevanceMap, dataset: Dataset) -> str:
    relevant = list(found.table.index[found.table["verdict"] == "relevant"])
    response = escape(listing(list(dataset.Y.columns)))
    if not relevant:
        return f"No column shows clear evidence of mattering for {response}."
    verb = "matters" if len(relevant) == 1 else "matter"
    return (
        f"<b>{len(relevant)} of {len(found.table)}</b> columns {verb} for {response}: "
        f"{escape(listing(relevant, 5))}."
    )


def ranking(found: RelevanceMap, dataset: Dataset, decoys: bool) -> str:
    rows = [
        [name, _bar(row, dataset.colours[name], found), _verdict(row), _where(found, name)]
        for name, row in found.table.iterrows()
    ]
    if decoys:
        rows += [
            [f"shuffled {name}", _bar(row, INK, found), "decoy", ""]
            for name, row in found.decoys.iterrows()
        ]
    return markup.table(["Column", _SHARE, "Verdict", _WHERE], rows, "ranking")


def against_truth(maps: dict[str, RelevanceMap], dataset: Dataset) -> str:
    """Each estimator's verdicts on an example, marked against the known truth."""
    truly = set(dataset.truth.relevant if dataset.truth else ())
    rows = []
    for name in dataset.X.columns:
        rows.append([name, "relevant" if name in truly else "irrelevant"])
        for found in maps.values():
            share, verdict = found.table.loc[name, ["share", "verdict"]]
            outcome = _OUTCOMES[name in truly, verdict == "relevant"]
            tone = "good" if outcome.startswith("✓") else "bad"
            rows[-1].append(
                Trusted(f'<span class="{tone}">{outcome}</span> <small>{share:.0%}</small>')
            )
    return markup.table(["Column", "Truth", *maps], rows)


def _bar(row: pd.Series, colour: str, found: RelevanceMap) -> Trusted:
    places = {"share": row["share"], "low": row["low"], "high": row["high"], "bar": found.yardstick}
    style = "".join(f"--{name}:{value:.1%};" for name, value in places.items())
    return Trusted(
        f'<span class="share" style="{style}--column:{colour}" '
        f'title="95% interval: {row["low"]:.0%} to {row["high"]:.0%}">'
        f"<span><i></i><u></u></span>{row['share']:.0%}</span>"
    )


def _verdict(row: pd.Series) -> Trusted:
    return Trusted(f'<span class="verdict {row["verdict"].split()[0]}">{row["verdict"]}</span>')


def _where(found: RelevanceMap, name: str) -> Trusted:
    cells = []
    for part in found.where(name).head(24).itertuples():
        span = " to ".join(dict.fromkeys(map(short_cell, (part.first, part.last))))
        tip = f"{span}: narrowed at {part.share:.0%} of rows; median h {number(part.ratio)} × h₀"
        colour = ratio_colour(np.array([part.ratio]))[0]
        cells.append(f'<i style="background:{colour}" title="{escape(tip)}"></i>')
    return Trusted(f'<span class="strip">{"".join(cells)}</span>')
