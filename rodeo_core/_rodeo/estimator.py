"""What the estimators with a walk per point share: everything but the probe and the rules."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from rodeo_core._base import checks
from rodeo_core._base.estimator import Estimator
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats, Ints
from rodeo_core._rodeo.cuts import Cuts, slice_grids, walked_slices
from rodeo_core._rodeo.landscape import evidence_landscape
from rodeo_core._rodeo.paper_rules import NARROWEST
from rodeo_core._rodeo.replay import Replay
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._rodeo.shares import map_relevance
from rodeo_core._rodeo.walk import Probe
from rodeo_core.relevance import RelevanceMap
from rodeo_core.slices import Slice
from rodeo_core.trace import Trace


class Rodeo(Estimator):
    standardize: bool

    _REBUILT = (*Estimator._REBUILT, "_fitted")
    _TUNING: ClassVar[tuple[str, ...]]  # the parameters that can change without a new fit
    _DECOYS: ClassVar[int]
    # A pure walk cannot end on both sides of h0.
    _FOR_RELEVANCE: ClassVar[dict[str, Any]] = {"walk": "revdir"}

    @abstractmethod
    def _tune(self) -> Fitted:
        """Resolve the tuning parameters against the stored rows."""

    def _fit_with_decoys(self, sample: Sample) -> Fitted:
        """Fit to `sample`: the stored rows behind `_DECOYS` shuffled columns."""
        return self._as_fitted()._tuned_on(sample)._model

    def _on_rows(self, rows: Ints) -> Self:
        return self._as_fitted()._tuned_on(self._sample.subset(rows))

    def _tuned_on(self, sample: Sample) -> Self:
        self._adopt(sample)
        self._fitted = self._tune()
        return self

    def _retune_as_saved(self, sample: Sample) -> None:
        """A saved fit keeps the a, h0 and stop it used, even if they are not automatic now."""
        used = {name: vars(self)[f"{name}_"] for name in self._TUNING if f"{name}_" in vars(self)}
        self._tuned_on(sample)
        for name, value in used.items():
            if not np.isclose(vars(self)[f"{name}_"], value, atol=0):
                self.set_params(**{name: value})._tuned_on(sample)

    @property
    def _model(self) -> Fitted:
        check_is_fitted(self, "columns_")
        return self._fitted

    def _tuning(self) -> dict[str, Any]:
        return {name: self._parameters[name] for name in self._TUNING}

    def retuned(self, **tuning: Any) -> Self:
        """Make a fitted copy with other tuning. It shares the rows and f_X, so it is quick.

        Parameters
        ----------
        **tuning : dict
            New values of `a`, `beta`, `h0`, `walk` or `n_jobs`. `CDRodeo` also takes
            `min_volume` and `kernel`, and `StudentizedRodeo` takes `detrend`.

        Returns
        -------
        estimator
            The copy. This estimator stays as it is.

        Raises
        ------
        ValueError
            If a parameter needs a new fit, as `log` and `standardize` do.
        """
        if fixed := set(tuning) - {*self._TUNING, "n_jobs"}:
            raise ValueError(
                f"retuned() changes only {self._TUNING}; fit again for {sorted(fixed)}."
            )
        return self._as_fitted().set_params(**tuning)._tuned_on(self._rows)

    @checks.y_in_either_case
    def bandwidths(self, X: Data, Y: Data = None) -> Floats:
        """Walk at each of several points, and give the bandwidths at which the walks end.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.
        Y : array-like of shape (m,) or (m, d2), optional
            The responses. `RegressionRodeo` takes none.

        Returns
        -------
        ndarray of shape (m, d)
            A bandwidth per row and column, x first, in the data's units.
        """
        model = self._model
        points = model.sample.encode(X, Y)
        return model.rules.bandwidths(model.walk(points).levels) * model.sample.units(points)

    @checks.y_in_either_case
    def trace(self, x: Data, y: Data = None, *, leave_out: int | None = None) -> Trace:
        """Record every step of the walk at one point.

        Parameters
        ----------
        x : array-like, dict or one row of a table
            The predictors' values at the point.
        y : float or array-like of shape (d2,), optional
            The response's value at the point. `RegressionRodeo` takes none.
        leave_out : int, optional
            The position of a row to ignore, such as the one that the point was taken from.

        Returns
        -------
        Trace
            The `steps`, the final `estimate` and `bandwidth`, and each column's reading.
        """
        model = self._model
        w = model.sample.encode_one(x, y)
        return model.trace(w, self._left_out(leave_out))._from(self, w, leave_out=leave_out)

    def _left_out(self, row: int | None) -> int:
        if row is not None and checks.count("leave_out", row, 0) >= self._sample.n:
            raise ValueError(f"leave_out must be below {self._sample.n}, the number of rows.")
        return -1 if row is None else row

    @checks.y_in_either_case
    def probe(self, X: Data, Y: Data = None, bandwidth: Data = None) -> Probe:
        """Compute the estimate and the tests at given bandwidths, with no walk.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.
        Y : array-like of shape (m,) or (m, d2), optional
            The responses. `RegressionRodeo` takes none.
        bandwidth : array-like of shape (d,) or (m, d), default=None
            Positive bandwidths in the data's units, x first, for all points or for each. It must
            be given, by name if Y is not.

        Returns
        -------
        Probe
            The `estimate` (m,), with `z` and `threshold` (m, d), in the data's units.
        """
        model = self._model
        points = model.sample.encode(X, Y)
        points, h = checks.bandwidths(points, bandwidth)
        units, factor = model.sample.units(points), model.sample.density_factor(points)
        probe = model.probe(points, np.maximum(h / units, NARROWEST))
        slope = factor[:, None] / units
        return Probe(
            probe.estimate * factor,
            probe.error * factor,
            probe.rows,
            probe.z * slope,
            probe.threshold * slope,
        )

    @checks.y_in_either_case
    def landscape(self, x: Data, y: Data = None, column: Hashable = None) -> pd.DataFrame:
        """Measure one column's evidence at a point, as its bandwidth varies.

        The other bandwidths are those of the walk's first round, held where it did not go.

        Parameters
        ----------
        x : array-like, dict or one row of a table
            The predictors' values at the point.
        y : float or array-like of shape (d2,), optional
            The response's value at the point. `RegressionRodeo` takes none.
        column : str, default=None
            The name of a predictor or a response. It must be given, by name if y is not.

        Returns
        -------
        DataFrame
            One row per `bandwidth`, in the data's units. `evidence` is |Z|/λ, which fires above
            1, and `step` marks the walk's own tests.
        """
        model = self._model
        w, (j,) = model.sample.encode_one(x, y), model.sample.positions([column], model.sample.d)
        return evidence_landscape(model, w, model.trace(w), j)[0]

    @checks.y_in_either_case
    def slices(
        self,
        x: Data,
        y: Data = None,
        *,
        n_grid: int = 61,
        columns: Sequence[Hashable] | None = None,
    ) -> list[Slice]:
        """Estimate along each column, while the others stay at one point.

        Parameters
        ----------
        x : array-like, dict or one row of a table
            The predictors' values at the point.
        y : float or array-like of shape (d2,), optional
            The response's value at the point. `RegressionRodeo` takes none.
        n_grid : int, default=61
            The number of points along each numeric column.
        columns : sequence of str, optional
            The columns to cut along. By default all, responses included.

        Returns
        -------
        list of Slice
            One per column. Each grid point has a walk of its own.
        """
        cuts = self._cuts(x, y, n_grid, columns)
        return [one._from(self, cuts.w) for one in walked_slices(self._model, cuts)]

    @checks.y_in_either_case
    def replay(
        self,
        x: Data,
        y: Data = None,
        *,
        n_grid: int = 61,
        columns: Sequence[Hashable] | None = None,
        leave_out: int | None = None,
    ) -> Replay:
        """Record the walk at one point, with what the estimate looks like at each step.

        Parameters
        ----------
        x : array-like, dict or one row of a table
            The predictors' values at the point.
        y : float or array-like of shape (d2,), optional
            The response's value at the point. `RegressionRodeo` takes none.
        n_grid : int, default=61
            The number of points along each numeric column.
        columns : sequence of str, optional
            The columns to cut along. By default all, responses included.
        leave_out : int, optional
            The position of a row to ignore, such as the one that the point was taken from.

        Returns
        -------
        Replay
            The `trace`, with each step's slices and rows' weights. `dashboards.plot` plays it.
        """
        cuts = self._cuts(x, y, n_grid, columns)
        replay = Replay(self._model, cuts, self._left_out(leave_out))
        replay.trace._from(self, cuts.w, leave_out=leave_out)
        return replay._from(self, cuts.w, leave_out=leave_out, shown=cuts.indices)

    def _cuts(self, x: Data, y: Data, n_grid: int, columns: Sequence[Hashable] | None) -> Cuts:
        sample = self._model.sample
        w, size = sample.encode_one(x, y), checks.count("n_grid", n_grid, 2)
        indices = list(range(sample.d)) if columns is None else sample.positions(columns, sample.d)

        def cut() -> Cuts:
            # The grids come from the default tuning, so they stay put while a, β and h0 move.
            defaults = type(self)().get_params()
            pilot = self.retuned(**{name: defaults[name] for name in self._TUNING})._model
            return Cuts(w, indices, slice_grids(pilot, w, indices, size))

        return sample.derived(Cuts, cut, key=(w.tobytes(), indices, size))

    def _shares(self, n_points: int, seed: int | None, with_decoys: bool) -> RelevanceMap:
        """How often each column is narrowed, with the walks' own verdicts."""
        n_points, plain = checks.count("n_points", n_points), self.retuned(**self._FOR_RELEVANCE)
        decoys = self._DECOYS * with_decoys
        return map_relevance(
            plain._model, plain._rows, plain._fit_with_decoys, decoys, n_points, seed
        )
