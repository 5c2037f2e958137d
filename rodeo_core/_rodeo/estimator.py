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
from rodeo_core._base.types import Data, Floats
from rodeo_core._rodeo.cuts import Cuts, slice_grids, walked_slices
from rodeo_core._rodeo.landscape import evidence_landscape
from rodeo_core._rodeo.mixtures import conditional_law, conditional_means
from rodeo_core._rodeo.paper_rules import NARROWEST
from rodeo_core._rodeo.replay import Replay
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._rodeo.shares import map_relevance
from rodeo_core._rodeo.walk import Probe
from rodeo_core.distribution import Bounds, Distribution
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

    @abstractmethod
    def _fit_with_decoys(self, sample: Sample) -> Fitted:
        """Fit to `sample`: the stored rows behind `_DECOYS` shuffled columns."""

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
        """A fitted copy with other tuning (a, beta, h0, …). It shares the rows, and f_X."""
        if fixed := set(tuning) - {*self._TUNING, "n_jobs"}:
            raise ValueError(
                f"retuned() changes only {self._TUNING}; fit again for {sorted(fixed)}."
            )
        return self._as_fitted().set_params(**tuning)._tuned_on(self._rows)

    def _scaled_density(self, X: Data, Y: Data) -> tuple[Floats, Floats]:
        model = self._model
        points = model.sample.encode(X, Y)
        return model.walk(points).estimate, model.sample.density_factor(points)

    def _means(self, x: Floats) -> Floats:
        return conditional_means(self._model, x)

    def _law(self, x: Floats, bounds: Bounds) -> Distribution:
        return conditional_law(self._model, x, bounds)

    @checks.y_in_either_case
    def bandwidths(self, X: Data, Y: Data) -> Floats:
        """The chosen bandwidths (m, d), x columns first, in the data's units."""
        model = self._model
        points = model.sample.encode(X, Y)
        return model.rules.bandwidths(model.walk(points).levels) * model.sample.units(points)

    @checks.y_in_either_case
    def trace(self, x: Data, y: Data, *, leave_out: int | None = None) -> Trace:
        """Every step of the walk at one point. `leave_out` is the position of a row to ignore."""
        model = self._model
        w = model.sample.encode_one(x, y)
        return model.trace(w, self._left_out(leave_out))._from(self, w, leave_out=leave_out)

    def _left_out(self, row: int | None) -> int:
        if row is not None and checks.count("leave_out", row, 0) >= self._sample.n:
            raise ValueError(f"leave_out must be below {self._sample.n}, the number of rows.")
        return -1 if row is None else row

    @checks.y_in_either_case
    def probe(self, X: Data, Y: Data, bandwidth: Data) -> Probe:
        """`estimate`, `z` and `threshold` at given bandwidths, (d,) or (m, d), with no walk."""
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
    def landscape(self, x: Data, y: Data, column: Hashable) -> pd.DataFrame:
        """`evidence` (|Z|/λ) against one column's `bandwidth`; `step` marks the walk's own tests.

        The other bandwidths are those of the walk's first round, held where it did not go.
        """
        model = self._model
        w, (j,) = model.sample.encode_one(x, y), model.sample.positions([column], model.sample.d)
        return evidence_landscape(model, w, model.trace(w), j)[0]

    @checks.y_in_either_case
    def slices(
        self, x: Data, y: Data, *, n_grid: int = 61, columns: Sequence[Hashable] | None = None
    ) -> list[Slice]:
        """f̂ along each of `columns` (default: all), the others staying at the point (x, y).

        Each grid point has its own walk.
        """
        return walked_slices(self._model, self._cuts(x, y, n_grid, columns))

    @checks.y_in_either_case
    def replay(
        self,
        x: Data,
        y: Data,
        *,
        n_grid: int = 61,
        columns: Sequence[Hashable] | None = None,
        leave_out: int | None = None,
    ) -> Replay:
        """The walk at (x, y), with the slices and the rows' weights at each of its steps."""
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
        return map_relevance(plain._model, plain._fit_with_decoys, decoys, n_points, seed)
