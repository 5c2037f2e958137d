"""What the tests did: in a few sentences, and in a few words at each turn of the path."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dashboards.ui.charts import Spec
from dashboards.ui.text import listing, number
from rodeo_core.trace import Trace


class Leg(NamedTuple):
    """One column's part in one round of a walk."""

    column: int
    round: int
    phase: str  # "reverse" if it was quiet when the round began, and "direct" if it fired
    first: int  # the step that began the round
    last: int  # that of its last test
    moves: int
    halt: str  # a key of `_AT_THE_TURN`


# Per halt, the words on the path.
_AT_THE_TURN = {
    "fires": "fires if wider",
    "cap": "is quiet up to the cap",
    "shared cap": "must stop: another is at the cap",
    "quiet": "goes quiet",
    "emergency": "still fires: emergency stop",
    "floor": "still fires: narrowest allowed",
    "one way": "stays put",
}
# Per halt, how the sentence ends for columns that moved. `_agreeing` fills in the braces.
_UNTIL = {
    "fires": "until one more step would fire",
    "cap": "up to the cap",
    "shared cap": "until another column reaches the cap",
    "quiet": "until {it} {is} quiet",
    "emergency": "until the emergency stop",
    "floor": "down to the narrowest allowed",
}
# And for columns that did not move.
_STAYS = {
    "fires": "fire{s} at the first wider try, and stay{s}",
    "cap": "{is} at the cap already",
    "shared cap": "may not widen, as another column is at the cap",
    "quiet": "{is} quiet by now, and stay{s}",
    "emergency": "still fire{s}, but the emergency stop allows no move",
    "floor": "still fire{s}, but may go no narrower",
    "one way": "stay{s}, as this walk does not go that way",
}


def _legs(trace: Trace) -> list[Leg]:
    """In order of round, then column."""
    starts = [t for t, step in enumerate(trace.steps) if step.phase == "start"]
    ends = [*starts[1:], len(trace.steps)]
    return [
        _leg(trace, j, range(first, end))
        for first, end in zip(starts, ends, strict=True)
        for j in range(len(trace.columns))
    ]


def _leg(trace: Trace, j: int, span: range) -> Leg:
    steps, start = trace.steps, trace.steps[span[0]]
    phase = "direct" if start.evidence[j] > 1 else "reverse"
    last = max(t for t in span if steps[t].tested[j])
    moves = sum(steps[t].bandwidth[j] != steps[t - 1].bandwidth[j] for t in span[1:])
    halt = steps[span[-1]].stops[j]
    if halt == "test":
        halt = "one way" if last == span[0] else "fires" if phase == "reverse" else "quiet"
    elif halt == "moving":  # it was at its floor, so the round had no Direct step to record
        halt = "floor"
    elif halt == "cap" and trace.endings[j] == "cut short" and span[-1] == len(steps) - 1:
        halt = "shared cap"
    if halt == "emergency":  # it can strike after other columns have moved on
        last = next(t for t in span if steps[t].stops[j] == halt)
    return Leg(j, start.round, phase, span[0], last, int(moves), halt)


def _deciding_leg(legs: Sequence[Leg], j: int) -> Leg:
    """The last, in which the column's bandwidth was left as it is."""
    return next(leg for leg in reversed(legs) if leg.column == j)


def chapters(trace: Trace, emergency: str) -> list[Spec]:
    """Each has its first and last step. `emergency` says what sets off the emergency stop."""
    legs, told = _legs(trace), []
    for count, of_round in groupby(legs, lambda leg: leg.round):
        own = list(of_round)
        if count == 1:
            told.append(_chapter("Start", 0, 0, _sorting(trace, own)))
            for phase in ("reverse", "direct"):
                if some := [leg for leg in own if leg.phase == phase]:
                    # A stop can forbid a phase its first step. It is then told with the last.
                    steps = _steps_of(trace, phase) or [told[-1]["last"]]
                    text = _doings(trace, some, emergency)
                    told.append(_chapter(phase.title(), steps[0], steps[-1], text))
        else:
            news = [leg for leg in own if leg.moves or leg.halt in ("emergency", "floor")]
            text = _doings(trace, news, emergency) or "all are tested again, and none moves"
            last = max(leg.last for leg in own)
            told.append(_chapter(f"Round {count}", own[0].first, last, text))
    return told


def _steps_of(trace: Trace, phase: str) -> list[int]:
    return [t for t, step in enumerate(trace.steps) if (step.round, step.phase) == (1, phase)]


def _chapter(title: str, first: int, last: int, text: str) -> Spec:
    return {"title": title, "first": first, "last": last, "text": f"{text}."}


def _names(trace: Trace, legs: Sequence[Leg]) -> str:
    return listing([str(trace.columns[leg.column]) for leg in legs], 8)


def _agreeing(words: str, count: int) -> str:
    forms = ("s", "is", "it") if count == 1 else ("", "are", "they")
    return words.format_map(dict(zip(("s", "is", "it"), forms, strict=True)))


def _sorting(trace: Trace, legs: Sequence[Leg]) -> str:
    clauses = [
        f"{_names(trace, some)} {_agreeing(words, len(some))}"
        for phase, words in (("direct", "fire{s}"), ("reverse", "{is} quiet"))
        if (some := [leg for leg in legs if leg.phase == phase])
    ]
    return "; ".join(clauses)


def _doings(trace: Trace, legs: Sequence[Leg], emergency: str) -> str:
    """Columns that fared alike share a clause."""
    alike = defaultdict(list)
    for leg in sorted(legs, key=lambda leg: leg.last):
        alike[leg.phase, leg.halt, leg.moves > 0].append(leg)
    clauses = []
    for (phase, halt, moved), some in alike.items():
        some.sort()
        going = "{is} quiet and widen{s}" if phase == "reverse" else "fire{s} and narrow{s}"
        words = f"{going} {_UNTIL[halt]}" if moved else _STAYS[halt]
        h = dict.fromkeys(number(trace.steps[leg.last].bandwidth[leg.column]) for leg in some)
        where = f", at {listing(list(h))}" if len(h) == 1 or len(h) == len(some) <= 3 else ""
        where *= moved and halt != "cap"
        cause = f" ({emergency})" * (halt == "emergency")
        clauses.append(f"{_names(trace, some)} {_agreeing(words, len(some))}{where}{cause}")
    return "; ".join(clauses)


def turns(trace: Trace, pair: Sequence[int]) -> list[Spec]:
    """For each of two columns, the step at which it came to rest, and what halted it."""
    legs, found = _legs(trace), []
    for side, j in enumerate(pair):
        own, final = [leg for leg in legs if leg.column == j], _deciding_leg(legs, j)
        leg = next((leg for leg in reversed(own) if leg.moves), own[0])
        if final.halt in ("emergency", "floor") and leg.halt != final.halt:
            leg = final
        text = f"{trace.columns[j]} {_AT_THE_TURN[leg.halt]}"
        # If its last test refused a move, the mark goes where the other column then still was.
        at = max(leg.last - (leg.halt in ("fires", "quiet")), 0)
        wider = leg.phase == "reverse"
        found.append({"side": side, "step": leg.last, "at": at, "text": text, "wider": wider})
    return found


def stretches(trace: Trace, pair: Sequence[int]) -> Iterator[Spec]:
    """The straight parts of the path across the plane of two columns, each with its reason."""
    moves = np.sign(np.diff([step.bandwidth[list(pair)] for step in trace.steps], axis=0))
    for way, run in groupby(enumerate(moves.tolist(), 1), lambda move: move[1]):
        if names := [str(trace.columns[j]) for j, sign in zip(pair, way, strict=True) if sign]:
            steps = [t for t, _ in run]
            words = "{is} quiet: widen{s}" if max(way) > 0 else "fire{s}: narrow{s}"
            text = f"{listing(names)} {_agreeing(words, len(names))}"
            yield {"first": steps[0], "last": steps[-1], "text": text}
