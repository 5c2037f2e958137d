"""The share of rows at which each column's walk ends each way, and what that says of it."""

from collections.abc import Hashable
from typing import Literal, NamedTuple

import pandas as pd

from dashboards.ui.text import listing
from dashboards.views.relevance import sentences
from rodeo_core.relevance import RelevanceMap, with_intervals
from rodeo_core.trace import ENDINGS

Kind = Literal["relevant", "resists widening", "unclear", "no evidence", "could not tell"]


class Reading(NamedTuple):
    """What the walks alone say of a column. It refines their verdict by the endings."""

    kind: Kind
    reason: str


def ending_shares(endings: pd.DataFrame | None) -> pd.DataFrame:
    """From a map's endings: a row per column walked, and a column per ending."""
    assert endings is not None  # only the map of an old pickle lacks them, and it has no figure
    return pd.DataFrame({word: (endings == word).mean() for word in ENDINGS})


def readings(found: RelevanceMap) -> dict[Hashable, Reading]:
    """In the table's order. The verdicts of `found` must be the walks' own."""
    shares, stopped = ending_shares(found.endings), _stopped(found)
    fires, by_chance = _firing(found, found.endings), _firing(found, found.decoy_endings)

    def read(name: Hashable, verdict: str) -> Reading:
        own = shares.loc[name]
        if verdict == "relevant" and own["cut short"] <= 0.5:
            return Reading("relevant", "narrows clearly more often than decoys")
        if stopped > 0.5:
            return Reading("could not tell", f"a stop decided {stopped:.0%} of the walks")
        if own["resisted"] > 0.5 and fires.loc[name, "low"] > by_chance["high"].max():
            return Reading("resists widening", "fires clearly more often than decoys")
        if verdict == "no evidence":
            return Reading("no evidence", "mostly ignored, which is not proof")
        if own["cut short"] == own.max():
            return Reading("could not tell", f"cut short at {own['cut short']:.0%} of the rows")
        if own["ignored"] >= 0.5:
            return Reading("unclear", "narrows a little more often than decoys")
        return Reading("unclear", "neither clearly narrowed nor clearly ignored")

    return {name: read(name, verdict) for name, verdict in found.table["verdict"].items()}


def columns_read_as(found: RelevanceMap, kind: Kind) -> list[str]:
    return [str(name) for name, reading in readings(found).items() if reading.kind == kind]


def summary(found: RelevanceMap, response: str, walks: str) -> tuple[str, str]:
    """The headline of the walks' own verdicts, and what follows it. `walks` names them."""
    relevant, resisting, stopped, unclear = (
        columns_read_as(found, kind)
        for kind in ("relevant", "resists widening", "could not tell", "unclear")
    )
    total, rest = len(found.table), []
    if resisting:
        rest.append(_resistance(found, resisting, named=bool(relevant)))
    if stopped:
        lead = f"The walks could not tell about {listing(stopped, 4)}. " * bool(relevant or rest)
        rest.append(
            f"{lead}In {_stopped(found):.0%} of them, a stop halted a column whose test asked for "
            "more. Use fewer columns or more rows, or change the stop or the start."
        )
    if relevant:
        first = sentences.matter(relevant, total, f"{response}, say the {walks}")
    elif resisting:
        count = f"All {total}" if len(resisting) == total > 1 else f"{len(resisting)} of {total}"
        subject = f"{count} column{'s' * (total > 1)} resist{'s' * (len(resisting) == 1)}"
        first = f"{subject} widening, say the {walks}: {listing(resisting, 5)}."
    elif stopped:
        first = f"The {walks} could not tell which columns matter for {response}."
    elif unclear:
        first = f"The {walks} leave open which columns matter for {response}."
        rest.append("They narrow none clearly more often than a decoy, but that rules none out.")
    else:
        first = f"The {walks} mostly ignore every column, which is not proof that none matters."
    return first, " ".join(rest)


def _resistance(found: RelevanceMap, names: list[str], named: bool) -> str:
    fires = _firing(found, found.endings)["share"].rename(str)[names]
    span = " to ".join(dict.fromkeys(f"{share:.0%}" for share in (fires.min(), fires.max())))
    decoy = _firing(found, found.decoy_endings)["share"].max()
    verb, tests, them = (
        ("resists", "Its test fires", "it")
        if len(names) == 1
        else ("resist", "Their tests fire", "them")
    )
    return (
        f"{listing(names, 4)} {verb} widening. "
        * named
        + f"{tests} at {span} of the rows, against {decoy:.0%} for a shuffled decoy, but mostly "
        f"that only stops {them} from widening. That is neither a detection nor a miss."
    )


def _firing(found: RelevanceMap, endings: pd.DataFrame | None) -> pd.DataFrame:
    """The share of rows at which a column's own test kept it from the cap, with its interval."""
    shares = ending_shares(endings)
    return with_intervals(shares["narrowed"] + shares["resisted"], len(found.rows))


def _stopped(found: RelevanceMap) -> float:
    """The share of the walks in which a stop cut some predictor short."""
    assert found.endings is not None
    return float((found.endings == "cut short").any(axis=1).mean())
