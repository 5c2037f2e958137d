"""The walk at many points, in batches that workers share."""

from typing import Protocol

import numpy as np

from rodeo_core._base.batches import parallel_map, worker_count
from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._rodeo.walk import Ending, Probe, Rules, Walk
from rodeo_core.progress import current_watch

# In (point, row, column) triples per probe. Below the first, threads cost more than they save;
# the second keeps a probe, and so the wait for a cancellation, to a fraction of a second.
_WORTH_SPLITTING = 2e6
_BATCH_WORK = 1e8
_BATCH_POINTS = (8, 2048)


class Prober(Protocol):
    """An estimator as the walk sees it. Points and bandwidths are in scaled units."""

    @property
    def size(self) -> int:
        """Rows times columns: what one probe of one point costs."""

    def __call__(self, points: Floats, h: Floats, left_out: Ints, wanted: Mask) -> Probe: ...


def start_walk(
    prober: Prober, rules: Rules, points: Floats, left_out: Ints, record: bool = False
) -> Walk:
    watch = current_watch()

    def ask(index: Ints, h: Floats, wanted: Mask) -> Probe:
        watch.check()
        return prober(points[index], h, left_out[index], wanted)

    return Walk(ask, len(points), rules, record)


def _walk_batch(prober: Prober, rules: Rules, points: Floats, left_out: Ints) -> Ending:
    return start_walk(prober, rules, points, left_out).run()


def walk_points(
    prober: Prober, rules: Rules, points: Floats, n_jobs: int | None, left_out: Ints | None = None
) -> Ending:
    """Walk at every point. `left_out` names, per point, a row to ignore."""
    m = len(points)
    left_out = np.full(m, -1) if left_out is None else left_out
    count = _batch_count(m, prober.size, worker_count(n_jobs))
    # Neighbouring points cost about the same, so dealing them out evens the batches.
    jobs = [(prober, rules, points[i::count], left_out[i::count]) for i in range(count)]
    endings = list(parallel_map(_walk_batch, jobs, n_jobs))
    order = np.argsort(np.concatenate([np.arange(i, m, count) for i in range(count)]))
    return Ending(*(np.concatenate(parts)[order] for parts in zip(*endings, strict=True)))


def _batch_count(points: int, size: int, workers: int) -> int:
    if points * size < _WORTH_SPLITTING and points <= _BATCH_POINTS[1]:
        return 1
    per_batch = int(np.clip(_BATCH_WORK / size, *_BATCH_POINTS))
    return min(points, workers * -(-points // (per_batch * workers)))
