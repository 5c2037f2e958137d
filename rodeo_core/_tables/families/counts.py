"""Counts of events."""

from typing import Self

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats
from rodeo_core._tables.additive import Basis
from rodeo_core._tables.families.family import Family
from rodeo_core._tables.families.support import Support
from rodeo_core._tables.features import expand, features_of
from rodeo_core._tables.links import Link, Log
from rodeo_core.columns import Column

_SOME_ZEROS = 0.01  # a share, since with enough rows any tail reaches zero
_LOW_MEDIAN = 0.45  # of the largest value. Ratings gather in the middle or at the top.
_LEAST_DISPERSION = 0.5  # counts hardly ever vary less than this share of Poisson's
_MUST_GAIN = 2.0  # in log likelihood
_MOST_ROWS = 10_000
_NO_LIMIT = 2**40


class Count(Family):
    """Effects multiply, and the variance grows with the mean."""

    name = "count"

    @classmethod
    def suits(cls, sample: Sample, support: Support) -> bool:
        y = sample.response_values()
        if not (support.whole or support.only_atoms) or not _are_counts(sample, y):
            return False
        if np.median(np.diff(np.unique(y))) > 1:
            return False
        if np.mean(y == 0) >= _SOME_ZEROS:
            return bool(np.median(y) < _LOW_MEDIAN * support.atoms.max(initial=y.max()))
        return _varies_like_poisson(sample, y)

    @classmethod
    def allows(cls, sample: Sample) -> bool:
        """Whether y could be counts, if the user says so."""
        y = sample.response_values()
        return _are_counts(sample, y) and bool(y.max() >= 2)

    @classmethod
    def imposed(cls, sample: Sample, support: Support) -> Self:
        if not cls.allows(sample):
            raise cls._refusal(sample, "whole numbers from 0 up, some of them above 1")
        if not support.only_atoms and support.limits[0] is None:
            support = support._replace(limits=(0.0, support.limits[1]))
        return cls(sample.columns[-1], support)

    def link(self, column: Column) -> Link | None:
        if column.log:  # at the user's word. Effects then multiply already.
            return None
        zero, one = column.scaled(np.array([0.0, 1.0]))
        most = self.support.atoms[-1] if self.support.only_atoms else _NO_LIMIT
        return Log(int(most), float(zero), float(one - zero))

    def log_offset(self, y: Floats) -> None:
        """The link does the work of a log scale, and needs no offset for the zeros."""

    @property
    def effects_add_up(self) -> bool:
        return False

    @property
    def reason(self) -> str:
        return (
            f"{self.response.name!r} is taken for a count, since its whole numbers trail off "
            "upwards or vary as counts do. Effects that multiply are then no interaction."
        )


def _are_counts(sample: Sample, y: Floats) -> bool:
    column = sample.columns[-1]
    is_plain = column.kind == "number" and not column.levels
    return bool(is_plain and y.min() >= 0 and (y % 1 == 0).all())


def _varies_like_poisson(sample: Sample, y: Floats) -> bool:
    """Whether a variance in proportion to the mean suits the residuals of smooth curves.

    Its rivals are those of a rounded measurement: constant, or in proportion to the mean's square.
    """
    rows, features = sample.in_random_order()[:_MOST_ROWS], features_of(sample)
    y, expanded = y[rows], expand(features, sample.columns, sample.rows[rows])
    curves = Basis(features, expanded).on(np.arange(len(y))).fit(y)
    means = np.maximum(curves(features, expanded), max(y.min(), 0.5))
    squares = (y - means) ** 2 + 1e-12
    constant, poisson, squared = (
        -len(y) / 2 * (np.log(np.mean(squares / means**power)) + power * np.log(means).mean())
        for power in range(3)
    )
    varies_enough = np.mean(squares / means) >= _LEAST_DISPERSION
    return bool(varies_enough and poisson > max(constant + _MUST_GAIN, squared - _MUST_GAIN))
