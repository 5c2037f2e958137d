"""The own level of each group that a predictor names: a random intercept."""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._tables.additive import intraclass_correlation
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.law.shape import Rows
from rodeo_core._tables.law.sums import NO_BLOCK
from rodeo_core.columns import GAP

_LEAST_ICC = 0.02


class Subjects(NamedTuple):
    column: int
    values: Floats  # scaled, in order
    members: Ints  # a row of each, whose fold's trend its level was measured from
    levels: Floats

    def claims(self, x: Floats) -> Mask:
        values = x[:, self.column]
        return np.isin(values, self.values) & (values != GAP)

    def rows(self, centred: Centred, x: Floats, y: Floats) -> Rows:
        subject = np.searchsorted(self.values, x[:, self.column])
        rows = centred.rows(x, y, self.members[subject])
        rows = rows._replace(blocks=np.full(len(x), NO_BLOCK))
        return centred.around(rows, rows.mean + self.levels[subject])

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
    totals, prior = np.bincount(subject, left), 1 / min(icc, 0.999) - 1
    from_others = (totals[subject] - left) / (counts[subject] - 1 + prior)
    return Subjects(column, values, members, totals / (counts + prior)), trend + from_others
