"""Telling a response that wraps round, as a direction does at north."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

_CIRCLES = ((0, 360), (-180, 180), (0, 2 * np.pi), (-np.pi, np.pi))
_SECTORS = 8
_ANGLE = re.compile(
    r"\b(angle|(wind)?dir(ection)?|wd|wdir|bearing|heading|azimuth|aspect|orientation|phase|hue"
    r"|deg|degrees|rad|radians)\b"
)


def angle_warning(values: ArrayLike, name: Hashable) -> str:
    """What to say if the values lie on both sides of where a circle closes, or else "".

    Values that pile up against both ends and leave a stretch between them bare need no name.
    Those that go all round could be anything, and count only if named as an angle.
    """
    series = pd.Series(values).dropna()
    if series.dtype.kind not in "iuf" or series.nunique() < _SECTORS:
        return ""
    numbers, named = series.to_numpy(float), _ANGLE.search(words_of(name))
    for low, high in _CIRCLES:
        turns = (numbers - low) / (high - low)
        if not (-1e-3 <= turns.min() < 0.07 and 0.93 < turns.max() <= 1 + 1e-3):
            continue
        counts = np.histogram(turns.clip(0, 1), _SECTORS, (0, 1))[0]
        ends = counts[[0, -1]]
        piled = ends.min() >= 5 + 4 * counts.min() and counts[3:5].sum() < 0.1 * ends.sum()
        if named or (piled and series.nunique() > 2 * _SECTORS):
            return (
                f"{name!r} seems to be an angle that wraps round, so that {high:.3g} is the same "
                f"as {low:.3g}. Here those lie far apart, so predictions and effects may point the "
                "wrong way. Predict its sine and cosine, or turn it so that no rows lie near "
                f"{low:.3g}."
            )
    return ""


def words_of(name: Hashable) -> str:
    """A column's name as "wind dir", whether it is spelled windDir, WIND_DIR or wind.dir2."""
    return " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(name))).lower()
