"""On a map, a place among known ones is predicted by a trend that may learn from its patch."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rodeo_core._base.types import Floats, Mask
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.features import expand
from rodeo_core._tables.law.centred import Centred, fit_trend
from rodeo_core._tables.law.shape import Rows
from rodeo_core._tables.trend.stack import Learner, Stack

_SLACK = 1.5  # times the distance within which nearly every place has another


class Places(NamedTuple):
    columns: tuple[int, ...]
    known: Floats  # (k, 2) scaled
    reach: float
    learners: list[dict[str, Any]]  # as they are stored

    def claims(self, x: Floats) -> Mask:
        return np.asarray(KDTree(self.known).query(x[:, self.columns])[0] <= self.reach)

    def rows(self, centred: Centred, x: Floats, y: Floats) -> Rows:
        features = list(centred.trend.features)
        trend = Stack(features, [Learner.restored(one) for one in self.learners], np.empty(0))
        return centred.around(
            centred.rows(x, y), trend(expand(features, centred.sample.columns, x))
        )

    def note(self, centred: Centred) -> str:
        return (
            "A row close to known places is predicted with their help. The check is for places "
            "farther off, whose law is wider."
        )


def one_by_one(centred: Centred) -> Blocks:
    """Only copies stay together."""
    return Blocks(np.unique(centred.sample.rows, axis=0, return_inverse=True)[1].ravel())


def fit_places(centred: Centred, n_jobs: int | None) -> tuple[Places, Floats] | None:
    """Also each row's mean given the other rows, those of its patch included."""
    if not (columns := centred.blocks.coordinates):
        return None
    sample = centred.sample
    trend = fit_trend(sample, one_by_one(centred), centred.family, n_jobs)
    known = np.unique(sample.rows[:, columns], axis=0)
    reach = _SLACK * float(np.quantile(KDTree(known).query(known, 2)[0][:, 1], 0.99))
    return Places(
        columns, known, reach, [one.stored() for one in trend.learners]
    ), trend.out_of_fold
