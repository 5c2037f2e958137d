"""The order in which a reader expects a category's levels."""

import re
from collections.abc import Iterable

_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_MONTHS = "january february march april may june july august september october november december"
# Steps are parted by spaces, and the spellings of one step by bars.
_SCALES = [
    *(
        " ".join(f"{name}|{name[:3]}|{name[:4]}|{name[:5]}" for name in names.split())
        for names in (_DAYS, _MONTHS)
    ),
    "none|no|zero verylow|vl low|lo|l medium|med|mid|middle|moderate|normal|average|m "
    "high|hi|h veryhigh|vh",
    "xxs xs small|s medium|m large|l xl|extralarge xxl",
    "none|absent mild|slight moderate marked|severe verysevere|critical",
    "stronglydisagree disagree somewhatdisagree|slightlydisagree "
    "neutral|neither|neitheragreenordisagree|undecided somewhatagree|slightlyagree agree "
    "stronglyagree",
    "verydissatisfied|veryunsatisfied dissatisfied|unsatisfied somewhatdissatisfied "
    "neutral|neither somewhatsatisfied satisfied verysatisfied",
    "veryunlikely unlikely neutral likely verylikely",
    "never rarely|seldom occasionally sometimes often|frequently usually|veryoften always",
    "verypoor|verybad poor|bad fair|average|ok good verygood excellent",
    "negative neutral positive",
    "spring summer autumn|fall winter",
    "morning noon|midday afternoon evening night",
    "first second third fourth fifth",
    "i ii iii iv v vi vii viii ix x",
]
_RANKS = [
    {word: rank for rank, step in enumerate(scale.split()) for word in step.split("|")}
    for scale in _SCALES
]
_BOUND = re.compile(r"(?:(<|≤|under|below|less than|up to)|>|≥|over|above|more than)=? ?(?=\D?\d)")


def in_order(levels: Iterable[str]) -> list[str]:
    """Along a known scale, with one stray such as "don't know" last; or else by their numbers."""
    levels = sorted(levels)
    if len(levels) < 3:  # which of two counts as 1 must not hang on a list of words
        return levels
    words = {level: re.sub(r"[\W_]", "", level.casefold()) for level in levels}
    ranks = max(_RANKS, key=lambda scale: sum(word in scale for word in words.values()))
    if sum(word in ranks for word in words.values()) >= max(3, len(levels) - 1):
        return sorted(levels, key=lambda level: ranks.get(words[level], len(ranks)))
    return sorted(levels, key=_by_numbers)


def _by_numbers(level: str) -> tuple[list[str | float], int]:
    side = 0
    if bound := _BOUND.match(level.lower()):
        level, side = level[bound.end() :], -1 if bound[1] else 1
    parts = re.split(r"((?:^-)?[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?)", level)
    keys = [float(part.replace(",", "")) if k % 2 else part for k, part in enumerate(parts)]
    return (keys[:2] if side < 0 else keys), side
