"""The law and its held-out check, as small tables."""

from collections.abc import Callable
from html import escape

import numpy as np

from dashboards.ui import markup
from dashboards.ui.markup import explained, notices
from dashboards.ui.text import number
from dashboards.views.law.outcome import Outcome, percent
from dashboards.views.law.results import Law
from rodeo_core.columns import Column
from rodeo_core.distribution import Distribution
from rodeo_core.heldout import HeldOut

_LOSS = explained("CDE loss", "The integrated squared error, up to a constant. Lower is better.")
_SCORE = explained("Log score", "The mean log density at the true y. Higher is better.")
_FAR = (
    "This x is far from the data: a value lies beyond the rows, or no row combines values like "
    "these. The curve is a guess, and the held-out check does not vouch for it."
)


def far_warning(result: Law) -> str:
    return notices([_FAR] * result.far_from_data)


def number_writer(response: Column, law: Distribution) -> Callable[[float], str]:
    """With enough decimals to tell the ends of an interval apart, however far from zero."""
    span = np.ptp(law.quantile([0.05, 0.95])) or np.ptp(law.grid) or 1
    decimals = 2 - int(np.floor(np.log10(span)))

    def show(value: float) -> str:
        if response.form or (law.values is not None and value in law.values):
            return Outcome.of(response, law).label(value).replace("-", "−")
        rounded = round(value, decimals) + 0.0
        return (
            f"{rounded:,.{max(decimals, 0)}f}" if abs(decimals) < 7 else f"{rounded:g}"
        ).replace("-", "−")

    return show


def answer(result: Law, level: float) -> str:
    """The prediction at the point, as markup."""
    law, outcome, show = result.law, result.outcome, number_writer(result.response, result.law)
    if outcome.pair:
        chance = percent(outcome.chance(law.mean[0]))
        return f"the probability of {escape(outcome.event)} is <b>{chance}</b>"
    if outcome.column.has_classes and law.probabilities is not None:
        k = law.probabilities[0].argmax()
        return (
            f"{escape(outcome.name)} is most likely <b>{escape(outcome.label(k))}</b>, "
            f"with a probability of <b>{percent(law.probabilities[0, k])}</b>"
        )
    low, median, high = map(show, law.quantile([(1 - level) / 2, 0.5, (1 + level) / 2])[0])
    mean = f" a mean of <b>{show(law.mean[0])}</b>," * (law.values is not None)
    return (
        f"{escape(outcome.name)} has{mean} a median of <b>{median}</b> and a {level:.0%} interval "
        f"of <b>{low} to {high}</b>"
    )


def law_table(result: Law, level: float) -> str:
    law, outcome, show = result.law, result.outcome, number_writer(result.response, result.law)
    chances: dict[str, str] = {}
    if law.values is not None and law.probabilities is not None:
        likeliest = np.sort(np.argsort(-law.probabilities[0])[:3])
        chances = {
            f"Probability of {outcome.label(law.values[k])}": percent(law.probabilities[0, k])
            for k in likeliest
        }
    if outcome.is_labelled:
        return markup.table(chances, [chances.values()], "wrapping")

    def several(texts: list[str]) -> str:
        return ", ".join(texts[:3]) + f" and {len(texts) - 3} more" * (len(texts) > 3)

    def span(low: float, high: float) -> str:
        return show(low) if low == high else f"{show(low)} to {show(high)}"

    low, median, high = law.quantile([(1 - level) / 2, 0.5, (1 + level) / 2])[0]
    cells = {"Mean": show(law.mean[0]), "Median": show(median)}
    if not outcome.discrete:
        cells["Modes"] = several([show(mode) for mode in law.modes[0]])
    cells[f"Central {level:.0%}"] = span(low, high)
    if not outcome.discrete:
        region = explained(f"Likeliest {level:.0%}", "The highest-density region: the shaded area.")
        cells[region] = several([span(a, b) for a, b in law.hdr(level)[0]])
    return markup.table(cells | chances, [(cells | chances).values()], "wrapping")


def check_tables(check: HeldOut, outcome: Outcome) -> str:
    scores = [
        [name.capitalize(), *(number(v, 3) for v in row)] for name, row in check.scores.iterrows()
    ]
    coverage = check.coverage
    tables = markup.table(["Model", _LOSS, _SCORE], scores)
    if check.confusion is not None:
        header = ["True class", *(f"Taken for {k}" for k in check.confusion)]
        rows = [[str(true), *map(str, counts)] for true, counts in check.confusion.iterrows()]
        tables += markup.table(header, rows)
    elif not outcome.pair:  # an interval says nothing of a yes or a no
        tables += markup.table(
            ["Interval", *(f"{level:.0%}" for level in coverage.index)],
            [[f"Covers, of {len(check.pit)} rows", *(f"{share:.0%}" for share in coverage)]],
        )
    ties = (
        f"{check.on_bound:.0%} of these rows lie exactly on a bound. A density spreads them just "
        "inside it, so they count as misses here and fill an end of the PIT histogram."
    )
    return tables + notices([ties] * (check.on_bound >= 0.02))
