"""The own level of each group that a predictor names: a random intercept.

The trend also learns how groups differ from one another, so its slopes need not be those within a
group. The difference is fitted here too, as in Mundlak (1978).
"""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._tables.additive import intraclass_correlation
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.law.shape import Rows
from rodeo_core._tables.law.sums import NO_BLOCK
from rodeo_core.columns import GAP, filled

_LEAST_ICC = 0.02
_CLEAR = 2.0  # the t from which a slope within the groups differs from the trend's


class Subjects(NamedTuple):
    column: int
    values: Floats  # scaled, in order
    members: Ints  # a row of each, whose fold's trend its level was measured from
    levels: Floats
    slopes: Floats | None = None  # by predictor. Pickles before version 3 have none.

    def claims(self, x: Floats) -> Mask:
        values = x[:, self.column]
        return np.isin(values, self.values) & (values != GAP)

    def rows(self, centred: Centred, x: Floats, y: Floats) -> Rows:
        subject = np.searchsorted(self.values, x[:, self.column])
        rows = centred.rows(x, y, self.members[subject])
        rows = rows._replace(blocks=np.full(len(x), NO_BLOCK))
        within = 0 if self.slopes is None else filled(x) @ self.slopes
        return centred.around(rows, rows.mean + self.levels[subject] + within)

    def note(self, centred: Centred) -> str:
        return (
            f"A row whose {centred.sample.names[self.column]!r} was seen is predicted with that "
            "group's own level. Any other gets the wider law of a new group."
        )


def fit_subjects(centred: Centred) -> tuple[Subjects, Floats] | None:
    """Also each row's mean given the other rows of its group."""
    if (column := centred.blocks.owner) is None:
        return None
    table, trend = centred.sample.rows, centred.trend.out_of_fold
    values, members, subject, counts = np.unique(table[:, column], True, True, True)
    left = table[:, -1] - trend
    if (icc := intraclass_correlation(subject, left)) < _LEAST_ICC:
        return None
    slopes = _within_slopes(centred, subject, left)
    shifts = filled(table[:, :-1]) @ slopes
    usual = np.bincount(subject, shifts) / counts
    left = left - shifts + usual[subject]
    totals, prior = np.bincount(subject, left), 1 / min(icc, 0.999) - 1
    from_others = (totals[subject] - left) / (counts[subject] - 1 + prior)
    found = Subjects(column, values, members, totals / (counts + prior) - usual, slopes)
    return found, trend + from_others + shifts - usual[subject]


def _within_slopes(centred: Centred, subject: Ints, residuals: Floats) -> Floats:
    """Of the trend's residuals on the numbers, each less its group's mean. Faint ones are zero."""
    sample, counts = centred.sample, np.bincount(subject)
    numbers = [j for j in range(sample.d1) if sample.columns[j].kind == "number"]
    columns = np.column_stack([filled(sample.rows[:, numbers]), residuals])
    columns -= np.transpose([np.bincount(subject, v) / counts for v in columns.T])[subject]
    x, y, slopes = columns[:, :-1], columns[:, -1], np.zeros(sample.d1)
    if (freedom := sample.n - len(counts) - len(numbers)) > len(numbers):
        inverse = np.linalg.inv(x.T @ x + np.eye(len(numbers)))
        fitted = inverse @ x.T @ y
        variances = inverse.diagonal() * ((y - x @ fitted) ** 2).sum() / freedom
        slopes[numbers] = fitted * (fitted**2 > _CLEAR**2 * variances)
    return slopes
