"""The true densities that come with a simulator, and the checks that they are its own."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core.examples._base import normal_pdf
from rodeo_core.examples._simulations import Layout, UserFunction

Pdf = Callable[[Floats, Floats], Floats]

_WIDTHS = 3.0 ** np.arange(-7, 2)  # of the normals that explore a law of y, in y's deviations
_DRAWS = 1000  # from each
_TOLERANCE = 1.25  # the factor by which a total may miss 1


class Density:
    """A user's function of X, or of X and Y, on plain arrays and with every answer checked."""

    def __init__(self, function: UserFunction, layouts: tuple[Layout, ...], *own: Floats) -> None:
        """`own` is X, or X and Y, for some rows that the simulator drew."""
        self._function, self._layouts = function, layouts
        self._low, self._high = np.quantile(np.hstack(own), [0, 1], axis=0)
        if (impossible := self(*own) == 0).any():
            raise ValueError(f"{self._at(own, impossible, 0)} Yet simulate drew that very row.")

    def __call__(self, *parts: Floats) -> Floats:
        if len(parts) == 2 and len(parts[0]) != len(parts[1]):  # one row stands for all
            m = max(map(len, parts))
            parts = tuple(np.broadcast_to(part, (m, part.shape[1])) for part in parts)
        given = (layout.dressed(p) for layout, p in zip(self._layouts, parts, strict=False))
        with np.errstate(all="ignore"):
            values = self._one_per_row(self._function(*given), len(parts[0]))
        # Kernels reach past the rows, to a negative deviation, say, where SciPy's laws give NaN.
        rows = np.hstack(parts)
        beyond = ((rows < self._low) | (rows > self._high)).any(axis=1)
        values = np.where(beyond & np.isnan(values), 0.0, values)
        if (wrong := ~(np.isfinite(values) & (values >= 0))).any():
            value = values[wrong][0]
            advice = "Give the density, not its log." if value < 0 else "Give 0 where no row falls."
            raise ValueError(f"{self._at(parts, wrong, value)} {advice}")
        return values

    def _one_per_row(self, answer: Any, m: int) -> Floats:
        try:
            values = np.asarray(answer, dtype=float)
        except (TypeError, ValueError):
            values = np.empty(())
        if values.shape not in ((m,), (m, 1)) and (m, values.shape) != (1, ()):
            got = f"the shape {values.shape}" if values.ndim else type(answer).__name__
            raise ValueError(
                f"{self._function.call} must give one number for each of {m:,} rows; got {got}."
            )
        return values.reshape(m)

    def _at(self, parts: tuple[Floats, ...], wrong: Any, value: float) -> str:
        names = [name for layout in self._layouts for name in layout.names]
        row = zip(names, np.hstack(parts)[wrong][0], strict=False)
        place = ", ".join(f"{name} = {v:.4g}" for name, v in row)
        return f"{self._function.call} is {value:.4g} at {place}."


def check_idle_columns(pdf: Pdf, x: Floats, y: Floats, idle: dict[str, int]) -> None:
    """A column that is not called relevant may decide where rows fall, and nothing else."""
    before = pdf(x, y)
    for name, j in idle.items():
        moved = x.copy()
        moved[:, j] = np.roll(x[:, j], 1)
        after = pdf(moved, y)
        if not np.allclose(after[after > 0], before[after > 0], rtol=1e-4, atol=0):
            raise ValueError(f"pdf(X, Y) changes with {name!r}, which is not named in relevant.")


def check_total(pdf: Pdf, x: Floats, y: Floats) -> None:
    """That f(y | x) integrates to 1 over y, by importance sampling around a few rows' own y."""
    if y.shape[1] > 2 or not (sd := y.std(axis=0)).all():
        return
    widths = _WIDTHS[:, None, None] * sd
    steps = np.random.default_rng(0).standard_normal((len(widths), _DRAWS, len(sd))) * widths
    steps = steps.reshape(-1, len(sd))
    proposal = normal_pdf(steps, 0, widths).prod(axis=2).mean(axis=0)
    weights = np.array([pdf(x[[i]], y[i] + steps) / proposal for i in range(5)])
    total, margin = weights.mean(), 5 * weights.mean(axis=0).std() / np.sqrt(len(steps))
    fault = f"pdf(X, Y) integrates to about {total:.2g} over y, not to 1. Is a constant missing?"
    if total - margin > _TOLERANCE:
        raise ValueError(fault)
    if total + margin < 1 / _TOLERANCE:  # no proof: the draws may have missed a narrow peak
        warnings.warn(fault, stacklevel=4)
