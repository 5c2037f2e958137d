"""Colours that suit colour-blind readers and both themes. None is ever the only cue."""

from collections.abc import Sequence

import numpy as np

from rodeo_core._types import Floats

INK = "#858585"  # reference lines and their labels
ACCENT = "#2b83c6"

_PREDICTORS = (
    "#2b83c6", "#009e73", "#9a6fd0", "#c08a00", "#2aa9b8", "#8d9c2b",
    "#b5739d", "#6f7fe0", "#a9795a", "#4f9d5b", "#7b92a8", "#c765c9",
)  # fmt: skip
_RESPONSES = ("#d55e00", "#d6457e", "#c44d4d")


def column_colours(every_column: Sequence[str], responses: Sequence[str]) -> dict[str, str]:
    """A predictor's colour follows its place in the table, whichever columns are chosen."""
    colours = {name: _PREDICTORS[i % len(_PREDICTORS)] for i, name in enumerate(every_column)}
    return colours | {name: _RESPONSES[i % len(_RESPONSES)] for i, name in enumerate(responses)}


def ratio_colour(ratios: Floats) -> list[str]:
    """For bandwidths relative to h₀: orange when narrowed, blue when widened, faint near 1."""
    strength = np.clip(np.where(ratios < 1, -np.log(ratios) / np.log(10), np.log(ratios) / 5), 0, 1)
    opacity = (255 * np.where(ratios < 1, 0.25 + 0.75 * strength, 0.06 + strength)).clip(0, 255)
    hues = np.where(ratios < 1, _RESPONSES[0], ACCENT)
    return [f"{hue}{int(alpha):02x}" for hue, alpha in zip(hues, opacity, strict=True)]
