"""What the estimate around a point rests on, and looks like, at each step of its walk."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.results import Result, Summary
from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.cuts import Cuts
from rodeo_core._rodeo.kernels import GAUSSIAN
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.slices import Slice


class Replay(Result):
    """The walk at one point, with the slices and the rows' weights at each of its steps.

    An estimator's `replay` returns it, and `dashboards.plot` plays it. A step's slices are
    computed when first asked for, and kept.

    Attributes
    ----------
    trace : Trace
        The walk itself.
    """

    def __init__(self, fitted: Fitted, cuts: Cuts, left_out: int) -> None:
        self._fitted, self._cuts, self._left_out = fitted, cuts, left_out
        self.trace = fitted.trace(cuts.w, left_out)
        scaled = np.array([step.bandwidth / self.trace.unit for step in self.trace.steps])
        # Many steps only test, and share their bandwidths with the one before.
        self._bandwidths, of_step = np.unique(scaled, axis=0, return_inverse=True)
        self._of_step = of_step.ravel()  # NumPy 2.0.0 gives a column
        self._slices: dict[int, list[Slice]] = {}

    def _summary(self) -> Summary:
        walk = self.trace._summary()
        return walk._replace(notes=[*walk.notes, "dashboards.plot(replay) plays it."])

    def slices(self, step: int = -1) -> list[Slice]:
        """Cut the estimate as it stood after one step.

        Parameters
        ----------
        step : int, default=-1
            A position in `trace.steps`. The default is the last.

        Returns
        -------
        list of Slice
            One per column, with that step's bandwidths at every grid point.
        """
        cuts = self.slices_of([step])[0]
        for cut in cuts:
            vars(cut)["_origin"] = self._origin
        return cuts

    def slices_of(self, steps: Sequence[int]) -> list[list[Slice]]:
        """Compute the `slices` of several steps in parallel.

        Parameters
        ----------
        steps : sequence of int
            Positions in `trace.steps`.

        Returns
        -------
        list of list of Slice
            The slices of each step, in the order asked.
        """
        wanted = self._of_step[list(steps)].tolist()
        new = sorted(set(wanted) - self._slices.keys())
        jobs = [(self._fitted, self._cuts, self._bandwidths[k], self._left_out) for k in new]
        self._slices |= zip(
            new, parallel_map(_fixed_slices, jobs, self._fitted.n_jobs), strict=True
        )
        return [self._slices[k] for k in wanted]

    @cached_property
    def effective_rows(self) -> Floats:
        """Per step, how many equally weighted rows the estimate at the point is worth."""
        points = np.tile(self._cuts.w, (len(self._bandwidths), 1))
        return self._fitted.estimate(points, self._bandwidths, self._left_out).rows[self._of_step]

    def weights(self, rows: Ints) -> Floats:
        """Tell how much some rows count in the estimate at the point, step by step.

        Parameters
        ----------
        rows : array-like of int, shape (k,)
            Positions among the fitted rows.

        Returns
        -------
        ndarray of shape (steps, k)
            The weights, up to a factor per step. Compare them only within a step.
        """
        fitted, rows = self._fitted, np.asarray(rows)
        sample, w = fitted.of_residuals.sample, fitted.less_trend(self._cuts.w[None])[0]
        squares = np.minimum((sample.rows[rows] - w) ** 2, sample.distance_caps)
        if fitted.kernel.code == GAUSSIAN.code:
            logs = -0.5 * self._bandwidths**-2.0 @ squares.T
            logs[:, rows == self._left_out] = -1e300
            weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        else:
            profiles = (fitted.kernel.profile(np.sqrt(squares) / h) for h in self._bandwidths)
            weights = np.array([profile.prod(axis=1) for profile in profiles])
        if fitted.row_weights is not None:
            weights *= fitted.row_weights[rows]
        return np.where(rows == self._left_out, 0.0, weights)[self._of_step]


def _fixed_slices(fitted: Fitted, cuts: Cuts, h: Floats, left_out: int) -> list[Slice]:
    everywhere = np.tile(h, (len(cuts.points), 1))
    probe = fitted.estimate(cuts.points, everywhere, left_out)
    return cuts.slices(fitted.sample, probe.estimate, probe.error, everywhere)
