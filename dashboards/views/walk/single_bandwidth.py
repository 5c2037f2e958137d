"""A plain density's walks against the best single bandwidth, by integrated squared error."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import trapezoid
from scipy.optimize import minimize_scalar

from dashboards.ui.arrays import Floats

_NODES = 250  # evenly spaced, and as many again where the rows are
_MARGIN = 3  # standard deviations of y, on either side of the rows
_TRIALS = np.geomspace(1e-3, 2, 12)  # bandwidths, in standard deviations of y


class Single(NamedTuple):
    bandwidth: float
    error: float


class SquaredError:
    """∫ (estimate − truth)² dy, for estimators that were fitted to the rows `y` and no x."""

    def __init__(self, y: Floats, pdf: Callable[[Floats], Any]) -> None:
        self._spread = float(y.std())
        margin = _MARGIN * self._spread
        even = np.linspace(y.min() - margin, y.max() + margin, _NODES)
        self._grid = np.union1d(even, np.quantile(y, np.linspace(0, 1, _NODES)))
        self._truth = pdf(self._grid)

    def _of(self, estimate: Floats) -> float:
        return float(trapezoid((estimate - self._truth) ** 2, self._grid))

    def of_walks(self, estimator: Any) -> float:
        """With a walk at each point."""
        return self._of(estimator.pdf(None, self._grid))

    def best_single(self, estimator: Any) -> Single:
        """The one bandwidth for all points that has the least error on these rows."""

        def error(log_h: float) -> float:
            return self._of(estimator.probe(None, self._grid, [np.exp(log_h)]).estimate)

        # The error may have several dips, so a scan chooses the one to descend.
        trials = np.log(self._spread * _TRIALS)
        k = int(np.argmin([error(log_h) for log_h in trials]))
        around = trials[max(k - 1, 0)], trials[min(k + 1, len(trials) - 1)]
        best = minimize_scalar(error, bounds=around, method="bounded", options={"xatol": 0.005})
        return Single(float(np.exp(best.x)), float(best.fun))
