"""A model given as a function that draws its rows."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any
from uuid import uuid4

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.frames import to_pandas
from rodeo_core._base.types import Data, Floats
from rodeo_core.examples._base import Example
from rodeo_core.examples._densities import Density, check_idle_columns, check_total
from rodeo_core.examples._simulations import Simulate, Simulations, UserFunction

_FIRST_ROWS = 200
_NEIGHBOURS = 15


def from_simulator(
    simulate: Simulate,
    relevant: str | Iterable[str],
    pdf: Callable[[Any, Any], Any] | None = None,
    marginal_pdf: Callable[[Any], Any] | None = None,
    *,
    point: Mapping[str, float] | None = None,
) -> Example:
    """Make a model from a function that draws rows, such as summaries and their parameters.

    The function is called once here, for 200 rows. The model keeps its latest samples, up to
    200 MB, so that none is simulated twice. Threads take turns at the function; joblib's process
    back ends run it side by side.

    Parameters
    ----------
    simulate : callable
        ``simulate(n, rng)`` returns X and Y for n independent rows, drawn with the NumPy generator
        `rng`. Each is an array, a DataFrame or a dict of columns, and holds finite numbers.
    relevant : str or iterable of str
        The columns of X on which the law of y depends. Those of an array are x1, x2, …
    pdf : callable, optional
        ``pdf(X, Y)`` gives the true f(y | x) of each row, and 0 for one that cannot occur. X and Y
        come in the form in which `simulate` returns them. Errors need it.
    marginal_pdf : callable, optional
        ``marginal_pdf(X)`` gives the true f_X of each row. Ideal bandwidths need both densities.
    point : dict, optional
        Where to look, by column: the observed summaries, say. A column that is left out takes
        its median if it is a predictor, and a likely value there if it is a response.

    Returns
    -------
    Example
        The model, with the simulator's names for its columns.

    Raises
    ------
    ValueError
        If a name is no column, or if a function raises or gives a faulty answer, now or later.

    Examples
    --------
    >>> from rodeo_core import examples
    >>> def simulate(n, rng):
    ...     theta = rng.normal(size=n)
    ...     data = rng.normal(theta, 1, size=(10, n))
    ...     return {"mean": data.mean(axis=0), "sd": data.std(axis=0)}, {"theta": theta}
    >>> examples.from_simulator(simulate, relevant=["mean"]).columns
    ['mean', 'sd', 'theta']
    """
    stated = {} if point is None else point
    return _Simulator(simulate, checks.names(relevant), pdf, marginal_pdf, stated)


class _Simulator(Example):
    name = "simulator"
    title = "A simulator of one's own"
    summary = "The rows come from a Python function."
    is_simulator = True

    def __init__(
        self, simulate: Any, relevant: list[Any], pdf: Any, marginal_pdf: Any, point: Any
    ) -> None:
        self._simulations = Simulations(UserFunction("simulate(n, rng)", simulate))
        x, y = self.sample(_FIRST_ROWS, seed=0)
        layouts = self._simulations.layouts
        self.min_d1, self.d2 = x.shape[1], y.shape[1]  # type: ignore[misc]
        super().__init__(self.min_d1)
        predictors = layouts[0].names
        _check_names("relevant", relevant, predictors, "X")
        self._relevant = [name for name in predictors if name in relevant]
        self._function_name = getattr(simulate, "__name__", type(simulate).__name__)
        # Caches tell models apart by their repr, and two functions may share a name or an address.
        self._token = uuid4().hex[:12]

        self.has_pdf, self.has_marginal_pdf = pdf is not None, marginal_pdf is not None
        if self.has_pdf:
            self._of_y = Density(UserFunction("pdf(X, Y)", pdf), layouts, x, y)
            idle = {name: j for j, name in enumerate(predictors) if name not in relevant}
            check_idle_columns(self._of_y, x, y, idle)
            check_total(self._of_y, x, y)
        if self.has_marginal_pdf:
            self._of_x = Density(UserFunction("marginal_pdf(X)", marginal_pdf), layouts, x)
        self._point = self._completed(point, x, y)

    def __repr__(self) -> str:
        return f"<simulator {self._function_name} {self._token}>"

    @property
    def columns(self) -> list[str]:
        return [name for layout in self._simulations.layouts for name in layout.names]

    @property
    def relevant(self) -> list[str]:
        return list(self._relevant)

    @property
    def point(self) -> Floats:
        return self._point.copy()

    @property
    def _centre(self) -> Floats:
        return self.point[: self.d1]

    def _completed(self, given: Any, x: Floats, y: Floats) -> Floats:
        if not isinstance(given, Mapping):
            raise ValueError(f"point must be a dict by column; got {type(given).__name__}.")
        _check_names("point", given, self.columns, "X or Y")
        stated = {name: checks.number(f"point[{name!r}]", v) for name, v in given.items()}
        w = np.array([stated.get(name, np.nan) for name in self.columns])
        at_x, at_y = w[: self.d1], w[self.d1 :]
        at_x = np.where(np.isnan(at_x), _rounded(np.sort(x, axis=0)[len(x) // 2], x), at_x)
        at_y = np.where(np.isnan(at_y), _rounded(self._likely_y(at_x, x, y), y), at_y)
        return np.append(at_x, at_y)

    def _likely_y(self, at: Floats, x: Floats, y: Floats) -> Floats:
        """The likeliest y of the first rows. A median could fall between two peaks."""
        if self.has_pdf:
            return np.asarray(y[self._of_y(at[None], y).argmax()])
        acting = np.isin(self.columns[: self.d1], self._relevant)
        # A straight fit to all the columns guards against a `relevant` that leaves one out.
        offsets = x - at
        slopes = np.linalg.lstsq(x - x.mean(axis=0), y - y.mean(axis=0))[0]
        near = y[_distances(np.hstack([offsets[:, acting], offsets @ slopes])).argsort()]
        near = near[:_NEIGHBOURS]
        crowding = [np.sort(_distances(near - one))[_NEIGHBOURS // 3] for one in near]
        return np.asarray(near[np.argmin(crowding)])

    def _rows(self, data: Data, argument: str) -> Floats:
        """By name, if `data` has the simulator's names."""
        names = self._simulations.layouts[argument == "Y"].names
        if isinstance(data, dict | pd.DataFrame) and set(names) <= set(data):
            data = to_pandas(data, argument)[names]
        return super()._rows(data, argument)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return self._simulations.draw(n, rng)

    def _pdf(self, x: Floats, y: Floats) -> Floats:
        if not self.has_pdf:
            raise ValueError("This simulator's true density is not known: it was given no pdf.")
        return self._of_y(x, y)

    def _marginal_pdf(self, x: Floats) -> Floats:
        if not self.has_marginal_pdf:
            raise ValueError("This simulator's f_X is not known: it was given no marginal_pdf.")
        return self._of_x(x)


def _check_names(argument: str, names: Iterable[Any], columns: list[str], of: str) -> None:
    for name in names:
        if name not in columns:
            raise ValueError(f"{argument} names {name!r}, but the columns of {of} are {columns}.")


def _distances(offsets: Floats) -> Floats:
    sd = offsets.std(axis=0)
    return np.asarray(np.square(offsets / np.where(sd > 0, sd, 1)).sum(axis=1))


def _rounded(values: Floats, rows: Floats) -> Floats:
    """To a hundredth of each column's quartile range or finer, so that a point reads well."""
    spread = np.ptp(np.quantile(rows, [0.25, 0.75], axis=0), axis=0)
    digits = np.maximum(2 - np.floor(np.log10(np.where(spread > 0, spread, 1e-9))), 0)
    return np.array([round(v, int(k)) for v, k in zip(values, digits, strict=True)])
