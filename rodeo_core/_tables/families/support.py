"""The values that a response can take: any, a few, whole numbers, or any but with lumps."""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core.columns import Column

_FEW_VALUES, _FEW_WHOLE_NUMBERS = 20, 200
LUMP_SHARE, LUMP_ROWS, _LUMP_EXCESS = 0.03, 5, 5
_INNER_ROWS, _INNER_EXCESS, _SURE_SHARE = 10, 3, 0.1
_FEWEST_OTHERS = 20
SHARE = (0.0, 1.0)


class Support(NamedTuple):
    """In the data's units."""

    atoms: Floats  # the values that have a probability of their own, in order
    only_atoms: bool
    whole: bool  # whether the other values are rounded to whole numbers
    limits: tuple[float | None, float | None]  # that the other values keep within

    @property
    def is_continuous(self) -> bool:
        return not (len(self.atoms) or self.whole)

    def allows(self, y: Floats) -> Mask:
        low, high = (np.nan if limit is None else limit for limit in self.limits)
        free = ~((y < low) | (y > high)) & (not self.only_atoms)
        free &= (np.abs(y - np.round(y)) < 1e-6) | (not self.whole)
        return free | (self.classes(y) < len(self.atoms))

    def classes(self, y: Floats) -> Ints:
        """Each value's place among the atoms. All other values come one place after the last."""
        if not len(self.atoms):
            return np.zeros(len(y), np.int64)
        nearest = np.searchsorted((self.atoms[1:] + self.atoms[:-1]) / 2, y)
        close = np.abs(self.atoms[nearest] - y) <= 1e-9 * max(np.abs(self.atoms).max(), 1e-3)
        return np.where(close, nearest, len(self.atoms))


def support_of(sample: Sample) -> Support:
    y, column = sample.response_values(), sample.columns[-1]
    values, counts = np.unique(y, return_counts=True)
    repeats = len(values) <= len(y) / 3 and column.kind == "number"
    whole = repeats and bool((values % 1 == 0).all()) and bool(np.ptp(values) <= _FEW_WHOLE_NUMBERS)
    lumps = _lumps(counts)
    others = len(y) - counts[lumps].sum()
    if (
        len(values) == 2
        or (repeats and len(values) <= _FEW_VALUES)
        or (lumps and others < _FEWEST_OTHERS)
    ):
        if whole and len(values) > 2 and np.median(np.diff(values)) == 1:
            # Counts: those not seen are possible too, and so are some beyond a rare largest one.
            beyond = np.ceil(np.ptp(values) / 4) if counts[-1] <= 2 else 0
            values = np.arange(values[0], values[-1] + beyond + 1)
        return Support(values, True, False, (None, None))
    return with_lumps(column, values, lumps, whole)


def with_lumps(column: Column, values: Floats, lumps: list[int], whole: bool) -> Support:
    """`lumps` are positions among the distinct `values`. One at an end is a limit too."""
    low = values[0] if 0 in lumps else 0.0 if whole and values[0] >= 0 else None
    high = values[-1] if len(values) - 1 in lumps else None
    # A duration is under 1 only because it counts days.
    if not column.unit_name and values[0] >= SHARE[0] and values[-1] <= SHARE[1]:
        low, high = SHARE[0] if low is None else low, SHARE[1] if high is None else high
    return Support(values[lumps], False, whole, (low, high))


def _lumps(counts: Ints) -> list[int]:
    """Prices and wages tie at many round values. Between the ends, a lump must dwarf such ties."""
    peaks = [int(k) for k in np.flatnonzero(counts >= LUMP_ROWS) if _is_peak(counts, int(k))]
    ties = np.delete(counts, peaks).max(initial=0)
    least = max(_INNER_ROWS, min(_INNER_EXCESS * ties, _SURE_SHARE * counts.sum()))
    return [k for k in peaks if k in (0, len(counts) - 1) or counts[k] >= least]


def _is_peak(counts: Ints, k: int) -> bool:
    if counts[k] < LUMP_SHARE * counts.sum() or len(counts) == 1:
        return False
    around = np.append(counts[max(0, k - 3) : k], counts[k + 1 : k + 4])
    return bool(counts[k] >= max(_LUMP_EXCESS * np.median(around), 2 * around.max()))
