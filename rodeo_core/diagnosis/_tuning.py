"""The walk at one point, repeated along one tuning parameter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Data, Floats, Ints, Mask
from rodeo_core._rodeo.estimator import Rodeo


class _TuningPath(NamedTuple):
    values: Floats
    estimate: Floats
    ratios: Floats


class TuningPath(_TuningPath):
    """`ratios` (m, d) are the final bandwidths over the automatic h0, which moves with a.

    `endings` (m, d) are positions in `trace.ENDINGS`.
    """

    endings: Ints  # not one of the tuple's items, since programs unpack those

    def stretches(self, relevant: Mask) -> list[tuple[int, int]]:
        """The first and last position of each run in which just these predictors are narrowed."""
        right = ((self.ratios[:, : len(relevant)] < 1) == relevant).all(axis=1)
        changes = np.flatnonzero(np.diff(right, prepend=False, append=False))
        return [(first, after - 1) for first, after in changes.reshape(-1, 2).tolist()]


def tuning_path(
    est: Rodeo,
    x: Data,
    y: Data,
    parameter: str,
    values: Sequence[float],
    *,
    leave_out: int | None = None,
) -> TuningPath:
    """One walk at (x, y) for each of the `values` of "a", "beta" or "h0"."""
    sample = est._model.sample
    w, left_out = sample.encode_one(x, y)[None], np.array([est._left_out(leave_out)])

    def walk(value: float) -> tuple[float, Floats, Ints]:
        fitted = est.retuned(**{parameter: value})._model
        ending = fitted.walk(w, left_out)
        ratios = fitted.ratios(fitted.rules.bandwidths(ending.levels[0]))
        return ending.estimate[0], ratios, fitted.endings(ending)[0]

    walks = parallel_map(walk, [(v,) for v in values], est._model.n_jobs)
    estimate, ratios, endings = map(np.array, zip(*walks, strict=True))
    path = TuningPath(np.array(values, float), estimate * sample.density_factor(w), ratios)
    path.endings = endings
    return path
