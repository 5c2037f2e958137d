"""How a bandwidth's ratio to its start is coloured."""

import numpy as np

from dashboards.ui.arrays import Floats
from dashboards.ui.palette import ACCENT, RESPONSES


def ratio_colour(ratios: Floats) -> list[str]:
    """For h over the automatic h₀: orange when narrow, blue when wide, faint near 1."""
    strength = np.clip(np.where(ratios < 1, -np.log(ratios) / np.log(10), np.log(ratios) / 5), 0, 1)
    opacity = (255 * np.where(ratios < 1, 0.25 + 0.75 * strength, 0.06 + strength)).clip(0, 255)
    hues = np.where(ratios < 1, RESPONSES[0], ACCENT)
    return [f"{hue}{int(alpha):02x}" for hue, alpha in zip(hues, opacity, strict=True)]
