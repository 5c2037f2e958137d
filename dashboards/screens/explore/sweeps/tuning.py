"""What Tuning shows of this sample: the walk at w, at every position of one slider."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from dashboards.screens.explore.sweeps.question import point_key, relevant_predictors
from dashboards.session.fits import DEFAULT_BETA, Fit
from dashboards.session.openings import SIZES, sizes_of
from dashboards.views.knobs import TUNING_KNOBS, knob_stops
from dashboards.views.walk.results import columns_of
from rodeo_core.diagnosis import TuningPath, tuning_path

SYMBOLS = {name: symbol for name, (symbol, _) in TUNING_KNOBS.items()} | {"n": "n"}
_FEWER_ROWS = (50, 100, 200, *SIZES, 500_000, 1_000_000)


@dataclass(frozen=True)
class Sweep:
    """One setting at one point. Along n there is no `path`, as each n is another sample."""

    fit: Fit
    point: dict[str, Any]
    left_out: int | None
    swept: str
    shown: list[int]  # the columns that get a name and rates
    path: TuningPath | None = None

    @classmethod
    def of(cls, fit: Fit, moved: dict[str, Any], row: int | None, swept: str) -> "Sweep":
        dataset, point = fit.dataset, fit.dataset.point(moved)
        left_out = row if row is not None and dataset.is_row(point, row) else None
        sweep = cls(fit, point, left_out, swept, columns_of(fit))
        if swept == "n":
            return sweep
        x, y = fit.split(point)
        compute = partial(tuning_path, fit.estimator, x, y, swept, sweep.values, leave_out=left_out)
        return replace(sweep, path=dataset.results.once("tuning path", sweep.key, compute))

    @property
    def key(self) -> Hashable:
        """With the data, all that the sweep depends on. Its own slider is no part of that."""
        unset: dict[str, Any] = {} if self.swept == "n" else {self.swept: None}
        tuning = replace(self.fit.tuning, **unset)
        return self.swept, tuning, self.fit.uses_known_f_x, point_key(self.point), self.left_out

    @property
    def symbol(self) -> str:
        return SYMBOLS[self.swept]

    @property
    def values(self) -> Sequence[float]:
        """The positions along the axis. Resamples cannot have more rows than there are."""
        if self.swept != "n":
            return knob_stops(self.swept, self.fit.method)
        dataset, n = self.fit.dataset, len(self.fit.dataset.Y)
        if dataset.truth is not None:
            return sizes_of(dataset)
        sizes = sizes_of(dataset) if dataset.is_example else _FEWER_ROWS
        return [*(size for size in sizes if size < 0.8 * n), n][-len(SIZES) :]

    @property
    def current(self) -> float:
        if self.swept == "n":
            return len(self.fit.dataset.Y)
        if self.swept == "beta":
            return self.fit.tuning.beta or DEFAULT_BETA
        return float(getattr(self.fit.estimator, f"{self.swept}_"))

    @property
    def truth(self) -> float | None:
        at_w = self.fit.truth_at(self.point)
        return None if at_w is None else float(at_w[0])

    @property
    def stretches(self) -> list[tuple[int, int]]:
        """The runs of positions in which just the predictors that matter are narrowed."""
        relevant = relevant_predictors(self.fit)
        return [] if relevant is None or self.path is None else self.path.stretches(relevant)

    @property
    def is_settable(self) -> bool:
        """A table's rows are what they are."""
        return self.swept != "n" or self.fit.dataset.is_example

    def place(self, value: float) -> float:
        """Where a value lies among the positions."""
        return float(np.interp(value, self.values, range(len(self.values))))

    def clicked(self, x: float, _: float, moved: dict[str, Any]) -> dict[str, Any]:
        """The change of state that a click on a plot asks for."""
        on_axis = -0.5 < x < len(self.values) - 0.5
        return {self.swept: self.values[round(x)]} if on_axis and self.is_settable else {}
