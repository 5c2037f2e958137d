"""Measurements: free to take any value, or piled up at some."""

from typing import Self

import numpy as np

from rodeo_core._base.results import brief, some
from rodeo_core._base.sample import Sample
from rodeo_core._tables.families.family import Family
from rodeo_core._tables.families.support import LUMP_ROWS, LUMP_SHARE, SHARE, Support, with_lumps


class Continuous(Family):
    """Effects add up on y's own scale, or on that of its logarithm.

    Rounding does not change the family. It only tells the law which values can occur.
    """

    name = "continuous"

    @classmethod
    def suits(cls, sample: Sample, support: Support) -> bool:
        return True

    @classmethod
    def imposed(cls, sample: Sample, support: Support) -> Self:
        cls._require_numbers(sample)
        return cls(sample.columns[-1], Support(np.empty(0), False, False, (None, None)))

    @property
    def reason(self) -> str:
        name, support = repr(self.response.name), self.support
        if support.only_atoms or support.whole:
            values = "the few values seen" if support.only_atoms else "whole numbers"
            return f"{name} is taken for a rounded measurement, so its law keeps to {values}."
        if support.limits == SHARE:
            return (
                f"{name} is taken for a share, as no value is below 0 or above 1. Nor is its law."
            )
        return ""


class Lumped(Family):
    """Many rows share a value: zero, a cap, or the end of a scale of ratings."""

    name = "lumped"

    @classmethod
    def suits(cls, sample: Sample, support: Support) -> bool:
        if not support.only_atoms:
            return bool(len(support.atoms))
        # A coarsely rounded measurement has few values too, but thins out at both ends.
        y = sample.rows[:, -1]
        return bool(max(np.mean(y == y.min()), np.mean(y == y.max())) >= LUMP_SHARE)

    @classmethod
    def imposed(cls, sample: Sample, support: Support) -> Self:
        cls._require_numbers(sample)
        if not len(support.atoms):
            values, counts = np.unique(sample.response_values(), return_counts=True)
            if counts.max() < LUMP_ROWS:
                raise cls._refusal(sample, f"a value that {LUMP_ROWS} rows or more share")
            support = with_lumps(sample.columns[-1], values, [int(counts.argmax())], support.whole)
        return cls(sample.columns[-1], support)

    @property
    def effects_add_up(self) -> bool:
        """On a short scale, effects shrink towards its ends."""
        return self.has_density

    @property
    def reason(self) -> str:
        name, atoms = repr(self.response.name), self.support.atoms
        if self.support.only_atoms:
            return f"{name} is taken for a scale of {len(atoms)} steps, since few values occur."
        return (
            f"{name} is taken to have lumps at {some([brief(float(v)) for v in atoms])}, since "
            "many rows share just that value. A lump gets a probability of its own."
        )
