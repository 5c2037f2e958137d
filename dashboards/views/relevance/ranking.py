"""The headline, and the walks' shares as an HTML table."""

from collections.abc import Hashable
from html import escape

import pandas as pd

from dashboards.session.datasets import Dataset
from dashboards.session.estimators import ESTIMATORS
from dashboards.session.fits import Fit
from dashboards.session.values import brief_text
from dashboards.ui import markup
from dashboards.ui.markup import Trusted, explained
from dashboards.ui.palette import INK
from dashboards.ui.text import listing, number
from dashboards.views.endings import CUT_SHORT, IGNORED, IN_ORDER, NARROWED, RESISTED
from dashboards.views.relevance import colours, justified, sentences, shares
from dashboards.views.relevance.results import Found
from rodeo_core.columns import Column, describe
from rodeo_core.relevance import RelevanceMap, with_intervals

_TESTS = (
    "A column is relevant if what the others leave of y follows what they leave of it, or if "
    "swapping it for a twin, which has no link of its own with y, clearly worsens predictions."
)
_FROM_THE_TESTS = "These verdicts come from tests of each column, not from the walks."
_NO_VERDICT = (
    "A share is no verdict: the walks also narrow a column that only travels with a relevant one."
)
_OWN_VERDICT = (
    "These are the walks' own verdicts: a column is relevant if it narrows clearly more often "
    "than shuffled decoys. A column that only travels with a cause can pass."
)
_EDGES = "So can one whose rows end at an edge, where the density falls to zero."
_SHARE = explained(
    "How its walks ended",
    "The share of the rows tried at which this column's walk ended each way. The whisker is a 95% "
    "interval for the share narrowed; the dotted line is the yardstick set by shuffled decoys.",
)
_WHERE = explained(
    "Where: low\u00a0→\u00a0high",
    "The column's range in parts with equal counts (or its levels). The stronger the colour, the "
    "narrower its median bandwidth there. A part is blank if that is not narrow.",
)
_TEST_OUTCOMES = {
    (True, True): "✓ hit",
    (True, False): "✗ miss",
    (False, True): "✗ false alarm",
    (False, False): "✓ rightly not",
}


def headline(found: RelevanceMap, fit: Fit) -> str:
    response = listing(list(fit.dataset.Y))
    if found.cut is None:
        first, rest = shares.summary(found, response, fit.method.words.walks.lower())
        rest = f"{justified.in_words(fit)} {rest}".strip()
    else:
        first, rest = sentences.headline(found, response), sentences.the_rest(found)
    source = f"<p class='muted'>{_FROM_THE_TESTS}</p>" * (found.cut is not None)
    return f"<p class='headline'><b>{escape(first)}</b> {escape(rest)}</p>{source}"


def ranking(found: RelevanceMap, dataset: Dataset, decoys: bool, awaited: str = "") -> str:
    """`awaited` stands in place of verdicts that are not final. A table's are told elsewhere."""

    def line(name: str, verdict: str, bar: str, where: str) -> list[str]:
        return [name, *[verdict] * dataset.is_example, bar, where]

    # One value tells how a column is written.
    columns = {name: describe(v.iloc[[v.notna().argmax()]], False) for name, v in dataset.X.items()}
    ended, verdicts = shares.ending_shares(found.endings), _verdicts(found)
    rows = [
        line(
            name,
            _muted(awaited) if awaited else verdicts[name],
            _bar(ended.loc[name], dataset.colours[name], found),
            _where(found, columns[name], dataset.colours[name]),
        )
        for name in found.table.index
    ]
    if decoys:
        rows += [
            line(f"shuffled {name}", "decoy", _bar(row, INK, found), "")
            for name, row in shares.ending_shares(found.decoy_endings).iterrows()
        ]
    kind = "ranking judged" if dataset.is_example else "ranking"
    table = markup.table(line("Column", "Verdict", _SHARE, _WHERE), rows, kind)
    return (
        f"<div data-figure='How the walks end, column by column'>{key(found, dataset)}{table}</div>"
    )


def key(found: RelevanceMap, dataset: Dataset) -> str:
    return colours.key(dataset.colours[name] for name in found.table.index)


def method(found: RelevanceMap, fit: Fit) -> str:
    """What to make of the ranking."""
    own = f"{_OWN_VERDICT} {_EDGES}" if fit.method.needs_f_x else _OWN_VERDICT
    how = _NO_VERDICT if not fit.dataset.is_example else own if found.cut is None else _TESTS
    return f"<p class='muted'>{how}</p>"


def against_truth(found: Found, awaited: str = "") -> str:
    """On an example, the walks' verdicts and the tested ones, marked against the known truth."""
    dataset = found.fit.dataset
    truly = set(dataset.truth.relevant if dataset.truth else ())

    def tested(name: str) -> Trusted:
        if found.twins is None:
            return _muted(awaited)
        is_relevant = found.twins.table.loc[name, "verdict"] == "relevant"
        return _toned(_TEST_OUTCOMES[name in truly, is_relevant])

    marks = [_marks(walks, truly, found.justified[kind]) for kind, walks in found.walks.items()]
    rows = [
        [
            name,
            "relevant" if name in truly else "irrelevant",
            *(mark[name] for mark in marks),
            tested(name),
        ]
        for name in dataset.X.columns
    ]
    walks = [ESTIMATORS[kind].words.walks for kind in found.walks]
    header = ["Column", "Truth", *walks, explained("Twin test", _TESTS)]
    return markup.table(header, rows, "marked")


def _marks(
    walks: RelevanceMap, truly: set[str], excused: dict[str, justified.Justified]
) -> dict[Hashable, Trusted]:
    """Only a clear verdict is right or wrong. Each comes with the share of its ending."""
    ended = shares.ending_shares(walks.endings)

    def mark(name: Hashable, kind: shares.Kind) -> Trusted:
        if kind == "could not tell":
            return Trusted(f"{CUT_SHORT.glyph} {kind}")
        if kind == "unclear":
            return Trusted(kind)
        ending = {"relevant": NARROWED, "no evidence": IGNORED}.get(kind, RESISTED)
        share = f"<small>{ended.loc[name, ending.word]:.0%}</small>"
        if ending is RESISTED:
            return Trusted(f"{ending.label} {share}")
        if name in excused:
            return Trusted(f"{_toned(f'✓ {ending.word}, as the ideal is')} {share}")
        sign = "✓" if (ending is NARROWED) == (name in truly) else "✗"
        return Trusted(f"{_toned(f'{sign} {ending.word}')} {share}")

    return {name: mark(name, reading.kind) for name, reading in shares.readings(walks).items()}


def _toned(mark: str) -> Trusted:
    return Trusted(f'<span class="{"good" if mark.startswith("✓") else "bad"}">{mark}</span>')


def _muted(text: str) -> Trusted:
    return Trusted(f'<span class="muted">{escape(text)}</span>')


def _bar(ended: pd.Series, colour: str, found: RelevanceMap) -> Trusted:
    """`ended` holds one column's share of each ending."""
    _, low, high = with_intervals(ended[[NARROWED.word]], len(found.rows)).iloc[0]
    seen = [(ending, share) for ending in IN_ORDER if (share := ended[ending.word])]
    parts = "".join(
        f'<i style="width:{share:.1%};background:{colour if e is NARROWED else e.background}"></i>'
        for e, share in seen
    )
    figures = " ".join(
        f'<span role="img" aria-label="{e.word} {share:.0%}">{e.glyph}\u00a0{share:.0%}</span>'
        for e, share in seen
    )
    tip = ", ".join(f"{ending.word} {share:.0%}" for ending, share in seen)
    return Trusted(
        f'<span class="share" style="--low:{low:.1%};--high:{high:.1%};--bar:{found.yardstick:.1%}"'
        f' title="{tip}. 95% interval for narrowed: {low:.0%} to {high:.0%}">'
        f"<span>{parts}<u></u></span><small>{figures}</small></span>"
    )


def _verdicts(found: RelevanceMap) -> dict[Hashable, Trusted]:
    def told(label: str, reason: str) -> Trusted:
        kind = {"relevant": "relevant", "no evidence": "no", "negligible": "no"}.get(label, "")
        return Trusted(
            f'<span class="verdict {kind}">{escape(label)}</span> <small>{escape(reason)}</small>'
        )

    if "finding" not in found.table:
        return {name: told(*reading) for name, reading in shares.readings(found).items()}
    return {
        name: told(*sentences.label_and_reason(row["finding"], row["reason"]))
        for name, row in found.table.iterrows()
    }


def _where(found: RelevanceMap, column: Column, colour: str) -> Trusted:
    cells = []
    for part in found.where(column.name).head(24).itertuples():
        span = " to ".join(dict.fromkeys(brief_text(column, v) for v in (part.first, part.last)))
        median = f"median h {number(part.ratio)} × automatic h₀"
        tip = f"{span}: narrowed at {part.share:.0%} of rows; {median}"
        fill = colours.narrowed_colour(colour, part.ratio) if part.ratio < 1 else "none"
        cells.append(f'<i style="background:{fill}" title="{escape(tip)}"></i>')
    return Trusted(f'<span class="strip">{"".join(cells)}</span>')
