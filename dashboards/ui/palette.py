"""Colours that suit colour-blind readers and both themes. None is ever the only cue."""

from collections.abc import Sequence

INK = "#858585"  # reference lines and their labels
ACCENT = "#2b83c6"

_PREDICTORS = (
    "#2b83c6", "#009e73", "#9a6fd0", "#c08a00", "#2aa9b8", "#8d9c2b",
    "#b5739d", "#6f7fe0", "#a9795a", "#4f9d5b", "#7b92a8", "#c765c9",
)  # fmt: skip
RESPONSES = ("#d55e00", "#d6457e", "#c44d4d")
BOTH_RESPONSES = RESPONSES[2]  # for what belongs to two of them at once
# For lessons, on screens that draw too few predictors to need these two.
STUDENT, WALK = _PREDICTORS[2:4]


def column_colours(every_column: Sequence[str], responses: Sequence[str]) -> dict[str, str]:
    """A predictor's colour follows its place in the table, whichever columns are chosen."""
    colours = {name: _PREDICTORS[i % len(_PREDICTORS)] for i, name in enumerate(every_column)}
    return colours | {name: RESPONSES[i % len(RESPONSES)] for i, name in enumerate(responses)}
