"""The exact blur and noise of an estimate at fixed bandwidths, where the model is known.

No sample is drawn: the estimate's mean and variance are integrals of the model over the kernel.
Everything is on the walk's scale. With f the true density and K the product kernel:

- The paper's estimate has the mean ∫K f, and the second moment ∫K² f/f_X.
- The studentized one is a ratio. To first order in 1/n its mean is m = ∫K f f_X / ∫Kx f_X, and
  its variance is E[Kx² (Ky − m)²] / (n (∫Kx f_X)²).

A column that neither matters nor depends on the others is *idle*. It only multiplies those
integrals by factors of its own, so the cost grows with the columns that act, and not with d.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from rodeo_core._base.types import Floats, Mask
from rodeo_core._rodeo.kernels import GAUSSIAN, Kernel
from rodeo_core.columns import Column
from rodeo_core.examples import Example
from rodeo_core.progress import current_watch

NODES = 4096
LINE, STEP = np.linspace(-7, 7, 1401, retstep=True)  # in bandwidths: where a kernel is tabulated
_MOST_CELLS = 1_000_000  # points times columns, in one call of the model
_PILOT_ROWS = 4000
TINY, HUGE = 1e-50, 1e100


class Error(NamedTuple):
    bias: Floats
    deviation: Floats


class ScaledModel:
    """An example, as seen on the scale of an estimator's columns."""

    def __init__(self, truth: Example, columns: tuple[Column, ...]) -> None:
        self._truth, self._columns, self.d1 = truth, columns, truth.d1
        X, _ = truth.sample(_PILOT_ROWS, seed=0)
        scaled = [c.scaled(v) for c, v in zip(columns, X.T, strict=False)]
        self.pilot = np.reshape(scaled, X.T.shape).T

    def f(self, points: Floats) -> Floats:
        values, units = self._unscaled(points)
        return self._truth.pdf(*np.hsplit(values, [self.d1])) * np.prod(units[self.d1 :], axis=0)

    def f_x(self, points: Floats) -> Floats:
        values, units = self._unscaled(points[:, : self.d1])
        return self._truth.marginal_pdf(values) * np.prod(units, axis=0)

    def idle(self) -> Mask:
        """Per column. One is independent of the rest if two rows can swap it at no cost in f_X."""
        first, second = self.pilot[:16], self.pilot[16:32]
        both, idle = self.f_x(first) * self.f_x(second), np.zeros(len(self._columns), bool)
        for j, name in enumerate(self._truth.columns[: self.d1]):
            own = np.arange(self.d1) == j
            swapped = self.f_x(np.where(own, second, first)) * self.f_x(
                np.where(own, first, second)
            )
            idle[j] = name not in self._truth.relevant and np.allclose(swapped, both, atol=0)
        return idle

    def _unscaled(self, points: Floats) -> tuple[Floats, list[Floats]]:
        pairs = list(zip(self._columns, points.T, strict=False))
        values = np.reshape([c.numbers(v) for c, v in pairs], points.T.shape).T
        return values, [c.unit(v) for c, v in pairs]


class ExactError(ABC):
    """At one point w, for n rows."""

    def __init__(self, model: ScaledModel, w: Floats, n: int, kernel: Kernel) -> None:
        self._model, self._n, self._kernel = model, n, kernel
        self.w, self.idle = w, model.idle()
        self.truth = float(model.f(w[None])[0])
        self._active = np.flatnonzero(~self.idle)
        # While the active columns vary, the idle ones rest where there are rows.
        self._anchor = np.append(model.pilot[0], w[model.d1 :])
        self._known: dict[Hashable, Floats] = {}

    def __call__(self, h: Floats, nodes: int = NODES) -> Error:
        """At each row of h (m, d)."""
        active = self._once(
            ("active", nodes), h[:, self._active], partial(self._moments, nodes=nodes)
        )
        idle = [
            self._once(("idle", j), h[:, [j]], partial(self._of_idle, j))
            for j in np.flatnonzero(self.idle).tolist()
        ]
        mean, variance = self._combined(active, idle)
        return Error(mean - self.truth, np.sqrt(variance / self._n))

    @abstractmethod
    def _moments(self, h: Floats, nodes: int) -> Floats:
        """Over the active columns. For a density (m, 2): the mean and the second moment."""

    @abstractmethod
    def _of_idle(self, j: int, h: Floats) -> Floats:
        """Of an idle column at bandwidths (m, 1). For a density, its factors of those two."""

    def _combined(self, active: Floats, idle: list[Floats]) -> tuple[Floats, Floats]:
        """The estimate's mean, and n times its variance."""
        for factors in idle:
            active = np.minimum(active * factors, HUGE)
        return active[:, 0], active[:, 1]

    def _once(self, kind: Hashable, h: Floats, compute: Callable[[Floats], Floats]) -> Floats:
        """`compute` at each row of h. Searches and pictures ask for the same rows many times."""
        keys = [(kind, row.tobytes()) for row in np.ascontiguousarray(h)]
        new = list({key: i for i, key in enumerate(keys) if key not in self._known}.values())
        size = max(1, _MOST_CELLS // (NODES * len(self.w)))
        for start in range(0, len(new), size):
            current_watch().check()
            some = new[start : start + size]
            self._known.update(zip([keys[i] for i in some], compute(h[some]), strict=True))
        return np.array([self._known[key] for key in keys])

    def _points(self, active: Floats) -> Floats:
        """Whole points (m × nodes, d), from their active columns (m, nodes, k)."""
        m, nodes, k = active.shape
        points = np.empty((m * nodes, len(self.w)), order="F")
        points[:], points[:, self._active] = self._anchor, active.reshape(m * nodes, k)
        return points

    def _under_the_kernel(self, h: Floats, normal: Floats) -> tuple[Floats, Floats]:
        """Places (m, nodes, k) and weights (m, nodes) whose means are integrals over K f_X.

        Most of a wide kernel lies where there are no rows. So the places come from its product
        with a normal law like f_X, and the weights correct for that (importance sampling).
        """
        own = self._active[: h.shape[1]]
        pilot, w = self._model.pilot[:, own], self.w[own]
        centre = pilot.mean(axis=0)
        precision = np.linalg.inv((pilot - centre).T @ (pilot - centre) / len(pilot))
        covariance = np.linalg.inv(precision + h[:, None] ** -2.0 * np.eye(len(own)))
        middle = covariance @ (precision @ centre + w / h**2)[..., None]
        root = np.linalg.cholesky(covariance)
        x = (middle + root @ normal.T).swapaxes(1, 2)
        squares = (normal**2).sum(axis=1) - (((x - w) / h[:, None]) ** 2).sum(axis=2)
        volume = (np.diagonal(root, axis1=1, axis2=2) / h).prod(axis=1)
        y = np.zeros((*x.shape[:2], len(self._active) - len(own)))
        f_x = self._model.f_x(self._points(np.concatenate([x, y], axis=2))).reshape(len(h), -1)
        return x, f_x * np.exp(squares / 2) * volume[:, None]

    def _along(self, j: int, h: Floats) -> Floats:
        """f_X under the kernel of an idle column, over its value at the anchor."""
        values = self.w[j] - h * LINE
        points = np.tile(self._anchor, (values.size, 1))
        points[:, j] = values.ravel()
        ratios = self._model.f_x(points) / self._model.f_x(self._anchor[None])
        return ratios.reshape(values.shape)


class PaperError(ExactError):
    def _moments(self, h: Floats, nodes: int) -> Floats:
        w, k = self.w[self._active], len(self._active)
        offsets, signs = kernel_nodes(self._kernel, 1, k, nodes)
        f = self._model.f(self._points(w - h[:, None] * offsets)).reshape(len(h), -1)
        # A kernel of order four has signs. Measuring from f's own height quiets their noise.
        height = f.mean(axis=1)
        mean = height + (f - height[:, None]) @ signs / nodes
        points = self._points(w - h[:, None] * kernel_nodes(self._kernel, 2, k, nodes)[0])
        ratios = _over(self._model.f(points), self._model.f_x(points)).reshape(len(h), -1)
        return np.column_stack([mean, ratios.mean(axis=1) * (self._kernel.norm**2 / h).prod(1)])

    def _of_idle(self, j: int, h: Floats) -> Floats:
        kernel, f_x = self._kernel.peak * self._kernel.profile(LINE), self._along(j, h)
        second = _over(np.ones(f_x.shape), f_x) @ kernel**2 * STEP / h[:, 0]
        return np.column_stack([(f_x > 0) @ kernel / kernel.sum(), second])

    def _combined(self, active: Floats, idle: list[Floats]) -> tuple[Floats, Floats]:
        mean, second = super()._combined(active, idle)
        return mean, np.maximum(second - mean**2, 0)


class StudentizedError(ExactError):
    def _moments(self, h: Floats, nodes: int) -> Floats:
        k = int((self._active < self._model.d1).sum())
        hx, hy, y = h[:, :k], h[:, None, k:], self.w[self._model.d1 :]
        normal = kernel_nodes(GAUSSIAN, 1, h.shape[1], nodes)[0]

        def f(x: Floats, width: Floats) -> Floats:
            active = np.concatenate([x, y - width * normal[:, k:]], axis=2)
            return self._model.f(self._points(active)).reshape(len(h), -1)

        x, weights = self._under_the_kernel(hx, normal[:, :k])
        mass = np.maximum(weights.mean(axis=1), TINY)
        mean = (weights * f(x, hy)).mean(axis=1) / mass
        # The square of a normal kernel is a normal kernel that is √2 times narrower.
        x, weights = self._under_the_kernel(hx / 2**0.5, normal[:, :k])
        of_y, m = (GAUSSIAN.norm**2 / hy).prod(axis=2), mean[:, None]
        squares = (weights * (of_y * f(x, hy / 2**0.5) - 2 * m * f(x, hy) + m**2)).mean(axis=1)
        second = (GAUSSIAN.norm**2 / hx).prod(axis=1) * np.maximum(squares, 0) / mass**2
        return np.column_stack([mean, second])

    def _of_idle(self, j: int, h: Floats) -> Floats:
        kernel, f_x = GAUSSIAN.peak * GAUSSIAN.profile(LINE), self._along(j, h)
        mass, squares = (np.maximum(f_x @ kernel**p * STEP, TINY) for p in (1, 2))
        return np.column_stack([np.ones(len(h)), squares / h[:, 0] / mass**2])


def _over(f: Floats, f_x: Floats) -> Floats:
    """Zero where no row can fall."""
    return np.divide(f, f_x, out=np.zeros(f.shape), where=f_x > TINY)


@cache
def kernel_nodes(kernel: Kernel, power: int, d: int, count: int) -> tuple[Floats, Floats]:
    """Sobol points (count, d) spread as |K|^power, and the weights that restore K's own sign.

    They are mirrored, so that a straight f has no bias at all.
    """
    half = qmc.Sobol(d, seed=0).random(count // 2)
    if kernel == GAUSSIAN:
        offsets = ndtri(half) / power**0.5
        return np.vstack([offsets, -offsets]), np.ones(count)
    heights = kernel.profile(LINE) ** power
    below = np.cumsum(np.abs(heights)) - np.abs(heights) / 2
    offsets = np.interp(half, below / np.abs(heights).sum(), LINE)
    offsets = np.vstack([offsets, -offsets])
    signs = np.sign(kernel.profile(offsets) ** power) * np.abs(heights).sum() / heights.sum()
    return offsets, signs.prod(axis=1)
