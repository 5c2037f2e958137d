"""How often each column ends each way on other samples, along the setting of a sweep."""

from collections.abc import Iterator
from threading import Lock

import numpy as np

from dashboards.screens.explore.sweeps.tuning import Sweep
from dashboards.session.runner import fair_cores, giving_way
from dashboards.ui.arrays import Floats
from dashboards.views.walk.readings import reads_columns
from dashboards.views.walk.samples import keeper
from rodeo_core.diagnosis import ending_rates
from rodeo_core.progress import portion

_TURN = Lock()  # taken for one value at a time, so that visitors alternate
_MOST_CELLS = 12_000_000  # rows × columns, summed over the values that a sweep tries
_MOST_VALUES, _FEWEST_VALUES = 15, 3


class Rates:
    """Found one value at a time. What is found stays in the cache if the rest is cancelled."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep, results = sweep, sweep.fit.dataset.results
        self.grid = _affordable(sweep) if reads_columns(sweep.fit) else []
        self._found: dict[float, Floats] = results.once("ending rates", sweep.key, dict)

    def at(self, value: float) -> Floats | None:
        """The shares (columns, endings), if they have been found."""
        return self._found.get(value)

    @property
    def missing(self) -> list[float]:
        """The value in use comes first."""
        sweep = self._sweep
        too_many_rows = sweep.swept == "n" and sweep.current > max(self.grid, default=0)
        wanted = self.grid if too_many_rows or not self.grid else [sweep.current, *self.grid]
        return [value for value in dict.fromkeys(wanted) if value not in self._found]

    def find(self) -> Iterator[None]:
        """Yields after each value."""
        missing = self.missing
        for i, value in enumerate(missing):
            with portion(i / len(missing), (i + 1) / len(missing)), giving_way(_TURN):
                if value not in self._found:  # another visitor may have had the turn before
                    self._found[value] = self._shares(value)
            yield

    def _shares(self, value: float) -> Floats:
        sweep, fit = self._sweep, self._sweep.fit
        (shares,) = ending_rates(
            fit.estimator.retuned(n_jobs=fair_cores()),
            *fit.split(sweep.point),
            sweep.swept,
            [value],
            fit.dataset.truth,
            leave_out=sweep.left_out,
            keep=keeper(fit),
        )
        return np.asarray(shares)


def _affordable(sweep: Sweep) -> list[float]:
    """The larger the data, the fewer the values. None, if too few to show a trend."""
    values, dataset = sweep.values, sweep.fit.dataset
    most_rows = _MOST_CELLS // len(dataset.names)
    if sweep.swept == "n":
        if dataset.is_simulated:  # which may be slow
            values = [n for n in values if n <= 2 * len(dataset.Y)]
        return list(values[: int((np.cumsum(values) <= most_rows).sum())])
    count = min(_MOST_VALUES, most_rows // len(dataset.Y))
    places = np.linspace(0, len(values) - 1, count).round().astype(int)
    return [values[i] for i in places] if count >= _FEWEST_VALUES else []
