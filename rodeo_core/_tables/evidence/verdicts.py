"""From the evidence to a verdict, a finding and a reason for each column."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._base.types import Floats
from rodeo_core._tables.evidence.aliases import ROWS_PER_COLUMN
from rodeo_core._tables.evidence.effects import is_clear
from rodeo_core._tables.evidence.independence import if_independent
from rodeo_core._tables.evidence.trials import FEWEST_ROWS, JUST_SHORT, LOOK_ALIKE, Tested, tested
from rodeo_core._tables.evidence.twins.likeness import likeness, predicts_alone
from rodeo_core._tables.evidence.wording import at_most
from rodeo_core._tables.guesses import assumptions_of
from rodeo_core._tables.table import Table
from rodeo_core.columns import FLOAT
from rodeo_core.relevance import FINDINGS, NEGLIGIBLE_SIZE, VERDICTS, RelevanceMap

_BARELY = 0.1  # a change in the log of the spread, per deviation of the column
_ENTANGLED = 0.5  # the share of a column that the others leave
_FAINTLY_ALIKE, _CLEARLY_ALIKE = 0.03, 0.4
_TWIN_HINTS = 2.0


def confirmed(
    walks: RelevanceMap, rows: Table, seed: int | None, n_jobs: int | None
) -> RelevanceMap:
    """The walks' map with the tests' verdicts."""
    found, sample, blocks = tested(rows, seed, n_jobs), rows.sample, rows.blocks
    table = walks.table.loc[walks.ratios.columns].drop(columns="verdict")
    table["gain"], table["z"] = np.transpose([one[:2] for one in found.evidence])
    short = (table["z"] >= found.cut - JUST_SHORT) | (sample.n < FEWEST_ROWS)
    rank = np.select([table["z"] >= found.cut, short], [0, 1], 2)
    table["verdict"] = np.array(VERDICTS)[rank]
    findings, table["reason"] = zip(
        *(_finding(j, found, rows) for j in range(sample.d1)), strict=True
    )
    table["finding"], table["negligible"] = findings, np.array(findings) == "negligible"
    order = np.lexsort([-table["gain"].round(9), table["negligible"], rank])
    otherwise = if_independent(rows, found, n_jobs) if rows.rows_are_guessed else ""
    return replace(
        walks,
        assumptions=assumptions_of(rows, otherwise),
        table=table.iloc[order],
        cut=found.cut,
        notes=blocks.notes,
        questions=blocks.questions,
        effects=effect_table(found, rows, order.tolist()),
        leftovers=dict(zip(sample.names, (one.picture for one in found.measured), strict=False)),
    )


def effect_table(found: Tested, rows: Table, columns: Sequence[int]) -> pd.DataFrame:
    sample = rows.sample

    def row(j: int) -> list[Any]:
        effect, along = found.measured[j].effect, found.measured[j].along
        names = tuple(sample.names[k] for k in along)
        ends = sample.columns[j].decode(effect.ends)
        return [
            effect.shape,
            *ends,
            *effect.change,
            names,
            *effect.size,
            effect.signed,
            effect.season,
            effect.gaps,
            effect.extrapolated,
            tuple(sample.names[k] for k in found.measured[j].parts),
        ]

    change, size = ([name, f"{name}_low", f"{name}_high"] for name in ("change", "size"))
    fields = [
        "shape",
        "from",
        "to",
        *change,
        "along",
        *size,
        "signed",
        "season",
        "gaps",
        "extrapolated",
        "parts",
    ]
    names = pd.Index([sample.names[j] for j in columns], name="column", tupleize_cols=False)
    table = pd.DataFrame(map(row, columns), names, fields, object)
    if rows.indicators:
        table["class"] = [rows.family.response.levels[found.measured[j].of_class] for j in columns]
    if len(responses := sample.names[sample.d1 :]) > 1:
        table["response"] = [responses[found.measured[j].of_response] for j in columns]
    return table.astype(
        dict.fromkeys([*change, *size], FLOAT)
        | dict.fromkeys(["signed", "extrapolated"], np.dtype(bool))
    )


def _finding(j: int, found: Tested, rows: Table) -> tuple[str, str]:
    sample = rows.sample
    relevant, negligible, too_few, inseparable = FINDINGS
    names, own, z = [str(name) for name in sample.names], found.measured[j], found.evidence[j].z
    if sample.n < FEWEST_ROWS:
        return too_few, f"{too_few}: it takes {FEWEST_ROWS} to test a column"
    if z >= found.cut:
        return relevant, _how_it_acts(j, found, rows, names)
    if np.ptp(sample.rows[:, j]) == 0:
        return too_few, f"{too_few}: it never varies"
    share, is_small = at_most(own.most_share), own.most_share <= NEGLIGIBLE_SIZE**2
    small = f"it explains at most {share} of the variance"
    # The twins see effects of other kinds, whose size the leftover test does not measure.
    hinted = z > max(own.evidence.z, _TWIN_HINTS)
    causes = _most_alike(
        names, found.relevant, likeness(sample, found.relevant, [j])[0], LOOK_ALIKE
    )
    if is_small and own.most_spread <= _BARELY and not hinted:
        alone = causes and predicts_alone(sample, j) > found.cut
        stands_in = f"; alone, it only stands in for {causes}" if alone else ""
        return negligible, f"{negligible}: {small}{stands_in}"
    if not is_small:
        line = max(abs(own.effect.size.low), abs(own.effect.size.high))
        subject = "a curve in it" if own.effect.signed and line <= NEGLIGIBLE_SIZE else "it"
        limit = f"{subject} could explain up to {share} of the variance"
    elif own.most_spread > _BARELY:
        limit = f"{small}, but could change {rows.family.spread_in_words(own.most_spread)}"
    else:
        limit = f"alone {small}, but it may act together with other columns"
    others = [k for k in range(sample.d1) if k != j]
    # With few rows per column, the others explain any column, and some resemble it by chance.
    is_crowded = sample.n < ROWS_PER_COLUMN * sample.d1
    if own.tolerance < _ENTANGLED and z < found.cut - JUST_SHORT:
        alike = likeness(sample, others, [j])[0]
        least = _CLEARLY_ALIKE if is_crowded else _FAINTLY_ALIKE
        if partners := causes or _most_alike(names, others, alike, least):
            return inseparable, f"cannot be separated from {partners}: {limit}"
    hint = ", though it comes close" if z >= found.cut - JUST_SHORT else ""
    return too_few, f"{too_few}{hint}: {limit}"


def _how_it_acts(j: int, found: Tested, rows: Table, names: list[str]) -> str:
    if j == rows.blocks.owner:
        return "groups the rows, and the groups differ"
    if j in (rows.blocks.coordinates or ()):
        return "places the rows on the map, and places differ"
    shifts = found.evidence[j].shifts or not rows.family.has_own_spread
    effect = "shifts the response" if shifts else "changes the spread or shape"
    for head, *others in found.families:
        if j == head:
            return f"{effect}, counted together with {' and '.join(names[k] for k in others)}"
        if j in others:
            return f"adds to its near-duplicate {names[head]}"
    own = found.measured[j]
    if own.effect.gaps and not is_clear(own.effect.change):
        return "its gaps shift the response; its values may not"
    if shifts and own.most_share <= NEGLIGIBLE_SIZE**2:
        if own.evidence.z < found.cut - JUST_SHORT and not own.along:
            return f"{effect} in some rows, but hardly on average"
        return f"{effect} a little: it explains at most {at_most(own.most_share)} of the variance"
    return effect


def _most_alike(names: list[str], among: Sequence[int], alike: Floats, least: float) -> str:
    """One or two, in words."""
    ranked = sorted(((-a, k) for a, k in zip(alike, among, strict=True) if a >= least))
    return " and ".join(names[k] for a, k in ranked[:2] if a <= 0.6 * ranked[0][0])
