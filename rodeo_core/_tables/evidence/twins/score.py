"""The log score that rows lose when twins replace some of their columns."""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.evidence.scores import normal_score
from rodeo_core._tables.evidence.twins.sampler import Twins
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.law.response import fit_response
from rodeo_core._tables.trend.stack import Variations
from rodeo_core.columns import spread_of
from rodeo_core.progress import current_watch

_PARTS, _MOST_NEIGHBOURS = 3, 2000
_TAIL = 0.1  # far heavier than the law's own, which steadies the score where rows are few
# Of the total loss. Where the model hardly uses a column, a slight flaw in its twin could
# otherwise pass for steady evidence.
_LEAST_ERROR = 0.75
_FREEDOM = 8
_MAP_LEAK = 1.3  # any smooth map tells the trend where a row is, and its twin does not
_LARGEST_LOSS = 2.0  # per row, in the test. A few huge losses would only inflate its error.


class Evidence(NamedTuple):
    gain: float  # the log score per row that would be lost without the columns
    z: float
    shifts: bool = True  # whether a good part of the gain comes from the mean


class Scorer:
    """Each row is scored by a trend, bandwidths and neighbours that owe nothing to its block.

    Three parts score one another in a ring. If two rows scored each other, one accident would
    count twice, and the standard error would miss that.
    """

    def __init__(self, centred: Centred, rows: Ints, n_jobs: int | None) -> None:
        """`rows` are in random order."""
        self._centred = centred
        self._trend = Variations(centred.trend, centred.sample.subset(rows), centred.folds[rows])
        self._blocks = centred.blocks.subset(rows)
        self._part, own = self._blocks.deal(_PARTS, seed=1), centred.own_rows(rows)
        neighbours = [
            np.flatnonzero(self._part == k)[:_MOST_NEIGHBOURS] for k in np.roll(range(_PARTS), 1)
        ]
        jobs = [
            (own.take(some), centred.top, centred.sample.columns[-1], centred.family, 1)
            for some in neighbours
        ]
        self._laws = list(parallel_map(fit_response, jobs, n_jobs, travels=False))
        self._own, self._spread = own, max(spread_of(np.sort(own.y - own.mean)), 1e-5)
        self._real = self._score({})

    def _score(self, twins: Twins) -> tuple[Floats, float]:
        """Each row's log score (2, m), and the mean absolute error of the trend.

        The first score is the whole law's. The second is that of a Student law around the trend,
        which is steadier, and so tells a weak shift sooner.
        """
        current_watch().check()
        centred, mean = self._centred, self._trend({**twins})
        points, density = self._own.points.copy(), np.empty(len(mean))
        for k, f in enumerate(centred.trend.features):
            if f.owner in twins:
                points[:, k] = f.at(f.of(twins[f.owner], centred.sample.columns[f.owner]), f.places)
        points[:, -1] = mean / centred._mean_unit
        rows = self._own._replace(points=points, mean=mean)
        for part, law in enumerate(self._laws):
            at = np.flatnonzero(self._part == part)
            density[at] = law.density(rows.take(at), _TAIL)
        errors = rows.y - rows.mean
        student = -(_FREEDOM + 1) / 2 * np.log1p((errors / self._spread) ** 2 / _FREEDOM)
        return np.array([np.log(density + 1e-300), student]), float(np.abs(errors).mean())

    def evidence(self, twins: list[Twins]) -> Evidence:
        scores, errors = zip(*map(self._score, twins), strict=True)
        losses = self._real[0] - np.array(scores)
        # A real value and its twin are interchangeable if the column is idle, so a clipped
        # loss has mean zero too.
        clipped = losses.clip(-_LARGEST_LOSS, _LARGEST_LOSS).mean(axis=(0, 1))
        z = _z_score(clipped, self._blocks.of_row) / self._blocks.leak
        z /= _MAP_LEAK if self._blocks.coordinates else 1
        loss = max(losses[:, 0].mean(), -0.5)
        # What that loss would be with normal errors, if only the mean had changed.
        of_mean = ((np.mean(errors) / (self._real[1] + 1e-12)) ** 2 - 1) / 2
        if loss > 0.25:  # the heavy tail caps a large loss
            loss = max(loss, of_mean)
        # A wrong value misleads more than none. With normal errors, this converts one to the other.
        return Evidence(float(np.log1p(loss) / 2), z, bool(of_mean > 0.25 * loss))


def _z_score(losses: Floats, blocks: Ints) -> float:
    """Student's t over the blocks, as the normal score with the same tail."""
    totals = np.bincount(blocks, losses - losses.mean())
    freedom = len(totals) - 1
    t = losses.sum() / np.sqrt(totals @ totals * len(totals) / freedom + _LEAST_ERROR**2)
    return normal_score(t, freedom)
