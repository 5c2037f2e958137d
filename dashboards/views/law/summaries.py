"""The law and its held-out check, as small tables."""

import numpy as np

from dashboards.ui import markup
from dashboards.ui.components import notices
from dashboards.ui.markup import explained
from dashboards.ui.text import number
from dashboards.views.law.results import Law
from rodeo_core.heldout import HeldOut

_LOSS = explained("CDE loss", "The integrated squared error, up to a constant. Lower is better.")
_SCORE = explained("Log score", "The mean log density at the true y. Higher is better.")
_FAR = (
    "This x is far from the data: a value lies beyond the rows, or no row combines values like "
    "these. The curve is a guess, and the held-out check does not vouch for it."
)


def far_warning(result: Law) -> str:
    return notices([_FAR] * result.far_from_data)


def law_table(result: Law, level: float) -> str:
    law = result.law
    low, median, high = law.quantile([(1 - level) / 2, 0.5, (1 + level) / 2])[0]
    # Enough decimals to tell the ends of the interval apart, however far they lie from zero.
    decimals = 2 - int(np.floor(np.log10(high - low)))

    def show(value: float) -> str:
        rounded = round(value, decimals) + 0.0
        return (
            f"{rounded:,.{max(decimals, 0)}f}" if abs(decimals) < 7 else f"{rounded:g}"
        ).replace("-", "−")

    def several(texts: list[str]) -> str:
        return ", ".join(texts[:3]) + f" and {len(texts) - 3} more" * (len(texts) > 3)

    region = explained(f"Likeliest {level:.0%}", "The highest-density region: the shaded area.")
    return markup.table(
        ["Mean", "Median", "Modes", f"Central {level:.0%}", region],
        [
            [
                show(law.mean[0]),
                show(median),
                several([show(mode) for mode in law.modes[0]]),
                f"{show(low)} to {show(high)}",
                several([f"{show(a)} to {show(b)}" for a, b in law.hdr(level)[0]]),
            ]
        ],
        "wrapping",
    )


def check_tables(check: HeldOut) -> str:
    scores = [
        [name.capitalize(), *(number(v, 3) for v in row)] for name, row in check.scores.iterrows()
    ]
    coverage = check.coverage
    tables = markup.table(["Model", _LOSS, _SCORE], scores) + markup.table(
        ["Interval", *(f"{level:.0%}" for level in coverage.index)],
        [[f"Covers, of {len(check.pit)} rows", *(f"{share:.0%}" for share in coverage)]],
    )
    ties = (
        f"{check.on_bound:.0%} of these rows lie exactly on a bound. A density spreads them just "
        "inside it, so they count as misses here and fill an end of the PIT histogram."
    )
    return tables + notices([ties] * (check.on_bound >= 0.02)) + notices(check.notes, "info")
