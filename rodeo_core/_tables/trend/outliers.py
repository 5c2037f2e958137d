"""A few values of y that no tail of the others could have given, such as a slipped decimal."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import Basis
from rodeo_core._tables.families.family import Family

_MOST, _FEWEST_ROWS, _MOST_FITTED = 3, 25, 10_000
_APART = 0.25  # of the other values' range
_LEAST_LEAP = 3.0  # from the largest ordinary residual to the least outlying one
_CHANCE = 1e-3


class Outliers(NamedTuple):
    rows: Ints
    expected: Floats  # at each of them, in the data's units

    @classmethod
    def none(cls) -> "Outliers":
        return cls(np.empty(0, np.int64), np.empty(0))

    def mended(self, sample: Sample) -> Sample:
        if not len(self.rows):
            return sample
        rows = sample.rows.copy(order="F")
        rows[self.rows, -1] = sample.columns[-1].scaled(self.expected)
        return replace(sample, rows=rows)

    def notes(self, sample: Sample, index: Sequence[Hashable]) -> list[str]:
        y = sample.response_values()
        return [
            f"{sample.names[-1]!r} is {y[row]:,.10g} in row {_named(index[row])}, where about "
            f"{float(f'{expected:.3g}'):,.10g} was expected. No other row suggests such a value, "
            "so the model does not learn from it. Check it for a typing error."
            for row, expected in zip(self.rows, self.expected, strict=True)
        ]


def _named(label: Hashable) -> str:
    if isinstance(label, Integral):
        return f"{int(label) + 1:,} (the first row of data is 1)"
    return repr(str(label))


def outliers_of(sample: Sample, basis: Basis, family: Family) -> Outliers:
    """Each lies apart both from the other values and from smooth curves fitted without it."""
    y, rows = sample.rows[:, -1], sample.in_random_order()
    rows = rows[family.off_atoms(sample.response_values()[rows])]
    if len(rows) < _FEWEST_ROWS:
        return Outliers.none()
    low, high = np.sort(y)[[_MOST, -1 - _MOST]]
    suspect = np.abs(y - y.clip(low, high)) > _APART * (high - low)
    for feature, values in zip(basis.features, basis.expanded.T, strict=True):
        if not feature.is_category:  # an extreme x may well have an extreme y
            suspect &= (values >= feature.nodes[0]) & (values <= feature.nodes[-1])
    if not suspect[rows].any():
        return Outliers.none()
    others = rows[~suspect[rows]][:_MOST_FITTED]
    fitted = basis.on(others).fit(y[others])(basis.features, basis.expanded)
    sizes = np.abs(y - fitted)
    rows = rows[np.argsort(-sizes[rows], kind="stable")]
    for count in range(_MOST, 0, -1):
        if suspect[rows[:count]].all() and _leaps(sizes[rows], count):
            found = np.sort(rows[:count])
            return Outliers(found, sample.columns[-1].numbers(fitted[found].clip(low, high)))
    return Outliers.none()


def _leaps(descending: Floats, count: int) -> bool:
    """Whether the step below the `count` largest is too long even for a Pareto tail.

    In such a tail, rank × step of the logarithms is exponential with one mean (Hill, 1975).
    """
    size = int(np.clip(len(descending) // 4, 10, 25))
    steps = -np.diff(np.log(descending[: count + size + 1] + 1e-12))
    spacings = steps * np.arange(1, len(steps) + 1)
    chance = (1 + spacings[count - 1] / (spacings[count:].sum() + 1e-12)) ** -size
    return bool(steps[count - 1] > np.log(_LEAST_LEAP) and chance < _CHANCE)
