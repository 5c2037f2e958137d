"""Partialling out: what the other columns leave of y, regressed on what they leave of one column.

After Robinson (1988) and Chernozhukov et al. (2018). Dependent rows are whitened first, so that a
column which varies within a subject is compared within subjects, and a series on its changes.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse, special
from scipy.spatial import KDTree

from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import intraclass_correlation
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.evidence.scores import normal_score, without_skew

_TINY = 1e-7
_MOST_ICC = 0.95
_MOSTLY_SINGLE = 0.8  # blocks per row
_NEIGHBOURS = 6
# How many observations the belief in equal variances is worth, beside the sandwich estimate.
_PRIOR_ROWS, _PRIOR_BLOCKS = 10, 3


class Partialling:
    """The controls of every column, each with its `owner`. A column is fitted without its own."""

    def __init__(
        self,
        controls: Floats,
        owners: Ints,
        blocks: Blocks,
        residuals: Floats,
        places: Floats | None = None,
    ) -> None:
        """`places` (n, 2) are the rows' coordinates, if they lie on a map."""
        n, count = controls.shape
        self.blocks, self.is_independent = blocks, blocks.number == n
        self.is_clustered = blocks.number < _MOSTLY_SINGLE * n
        self._raw = np.column_stack([np.ones(n), standardized(controls)])
        self._owners = np.append(-1, owners)
        self.whiten = (
            _whitener(blocks, residuals) if places is None else _on_a_map(places, residuals)
        )
        self._design = self.whiten(self._raw)
        # Too many controls for the rows are shrunk, or nothing would be left to test with.
        ridge = np.full(count + 1, max(_TINY * n, count * (3 * count / n - 1)))
        ridge *= np.einsum("ij,ij->j", self._design, self._design) / n
        ridge[0] = 0
        self._gram = self._design.T @ self._design + np.diag(ridge + 1e-12)
        root = linalg.solve_triangular(
            np.linalg.cholesky(self._gram), np.eye(count + 1), lower=True
        )
        self._costs = 1 - ridge * (root**2).sum(axis=0)
        self._orthonormal = self._design @ root.T
        self._leverage = np.einsum("ij,ij->i", self._orthonormal, self._orthonormal)

    def without(self, owners: Collection[int]) -> "Others":
        kept = ~np.isin(self._owners, list(owners))
        factor = linalg.cho_factor(self._gram[np.ix_(kept, kept)], check_finite=False)

        def weights(whitened: Floats) -> Floats:
            full = np.zeros((len(kept), *whitened.shape[1:]))
            full[kept] = linalg.cho_solve(factor, (self._design.T @ whitened)[kept])
            return full

        return Others(
            self,
            lambda values: self._raw @ weights(self.whiten(values)),
            lambda whitened: whitened - self._design @ weights(whitened),
            float(self._costs[kept].sum()),
        )

    def sandwich(self, a: Floats, residuals: Floats) -> tuple[float, float]:
        """The variance of a·y from each block's own errors, and its degrees of freedom.

        Corrected for leverage, with Satterthwaite's freedom, after Bell and McCaffrey (2002).
        """
        totals, sizes, leverage = a * residuals, a**2, self._leverage
        if not self.is_independent:
            by_block = sparse.csr_array((a, (self.blocks.of_row, np.arange(len(a)))))
            totals, sizes = by_block @ residuals, by_block @ a
            leverage = ((by_block @ self._orthonormal) ** 2).sum(axis=1) / (sizes + 1e-300)
        free = 1 - np.minimum(leverage, 0.9)
        freedom = sizes.sum() * (sizes @ free) / (sizes @ sizes + 1e-300)
        return float(totals**2 @ (1 / free)), max(float(freedom), 1.0)


class Others(NamedTuple):
    """The controls for one column."""

    table: Partialling
    forecast: Callable[[Floats], Floats]
    project: Callable[[Floats], Floats]  # whitened values, less what the controls explain
    cost: float  # in degrees of freedom

    def left_of(self, values: Floats) -> Floats:
        return self.project(self.table.whiten(values))

    def and_also(self, controls: Floats) -> "Others":
        extra = _orthonormal(self.left_of(controls), self.table.whiten(controls))[0]

        def project(whitened: Floats) -> Floats:
            left = self.project(whitened)
            return left - extra @ (extra.T @ left)

        return self._replace(project=project, cost=self.cost + float((extra**2).sum()))


class Interval(NamedTuple):
    value: float
    low: float
    high: float


class Slopes:
    """Least squares of `values` on `shapes` (n, k), both less what the `others` explain.

    `left` and `shapes_left` are those two residuals: the axes of the added-variable plot.
    Each shape adds one direction to those before it, and has a test of its own.
    """

    def __init__(self, others: Others, shapes: Floats, values: Floats) -> None:
        self._table, whitened = others.table, others.table.whiten(shapes)
        self.shapes_left, self.left = others.project(whitened), others.left_of(values)
        self._directions, self._turn = _orthonormal(self.shapes_left, whitened)
        self.testable = (self._directions**2).sum(axis=0) > 0.5
        self._scores = self._directions.T @ self.left
        self.weights = self._turn @ self._scores
        self.residuals = self.left - self._directions @ self._scores
        self.freedom = max(len(values) - others.cost - int(self.testable.sum()), 1.0)
        # Where the others explain everything, what is left is rounding, and no evidence.
        self.variance = max(float(self.residuals @ self.residuals) / self.freedom, 1e-12)

    def z(self, variances: Floats | None = None) -> Floats:
        """Per direction. `variances` are the rows' own, up to a factor, if they are known."""
        standard = self.residuals / self.variance**0.5
        squares = standard * standard
        skew = (squares @ standard) / (squares.mean() + 1e-200) ** 1.5
        found = np.zeros(len(self._scores))
        for k in np.flatnonzero(self.testable):
            a = self._directions[:, k]
            a2 = a * a
            if self._table.is_clustered:
                inflation, freedom = self._inflation(a)
            elif variances is not None:
                inflation, freedom = a2 @ variances / (a2.sum() * variances.mean()), self.freedom
            else:  # unequal variances count as far as they are beyond doubt
                robust, freedom = self._table.sandwich(a, self.residuals)
                inflation = max(1, robust / self.variance * np.exp(-np.sqrt(4 / freedom)))
                freedom = self.freedom
            t = self._scores[k] / np.sqrt(self.variance * inflation)
            # A direction that rests on few rows inherits their skew.
            found[k] = without_skew(normal_score(t, freedom), skew / len(a) * (a2 @ a))
        return found

    def interval(self, contrast: Floats, more_variance: float = 0.0) -> Interval:
        """Of contrast · weights, at 95%."""
        turned = self._turn.T @ contrast
        direction = turned / (np.linalg.norm(turned) or 1)  # whatever the contrast's unit
        inflation, freedom = self._inflation(self._directions @ direction)
        variance = self.variance * inflation * (turned @ turned) + more_variance
        value, reach = contrast @ self.weights, special.stdtrit(freedom, 0.975) * variance**0.5
        return Interval(float(value), float(value - reach), float(value + reach))

    def covariance(self) -> Floats:
        """Of the weights, widened so that normal quantiles allow for few degrees of freedom."""
        inflation, freedom = np.transpose([self._inflation(a) for a in self._directions.T])
        factors = inflation * (special.stdtrit(freedom, 0.975) / special.ndtri(0.975)) ** 2
        return np.asarray(self._turn * (self.variance * factors) @ self._turn.T)

    def _inflation(self, a: Floats) -> tuple[float, float]:
        """The sandwich over the classical variance, at least 1. Moderated after Smyth (2004)."""
        if a @ a < 1e-12:
            return 1.0, self.freedom
        robust, freedom = self._table.sandwich(a, self.residuals)
        prior = _PRIOR_BLOCKS if self._table.is_clustered else _PRIOR_ROWS
        inflation = (freedom * robust / (self.variance * float(a @ a)) + prior) / (freedom + prior)
        leak = self._table.blocks.leak**2
        return max(inflation, 1) * leak, min(freedom + prior, self.freedom)


def standardized(values: Floats) -> Floats:
    centred = values - values.mean(axis=0)
    return np.asarray(centred / np.maximum(centred.std(axis=0), 1e-9))


def _orthonormal(left: Floats, whole: Floats) -> tuple[Floats, Floats]:
    """Gram–Schmidt, and its matrix. A column that was all but explained gives next to nothing."""
    floor = _TINY * np.einsum("ij,ij->j", whole, whole) + 1e-12
    root = np.linalg.cholesky(left.T @ left + np.diag(floor))
    turn = linalg.solve_triangular(root, np.eye(len(root)), lower=True).T
    return left @ turn, turn


def _on_a_map(places: Floats, residuals: Floats) -> Callable[[Floats], Floats]:
    """Each row less part of its neighbours' mean, as in a spatial autoregression."""
    n, centred = len(places), residuals - residuals.mean()
    near = KDTree(places).query(places, _NEIGHBOURS + 1)[1]
    own = np.argsort(near == np.arange(n)[:, None], axis=1, kind="stable")
    near = np.take_along_axis(near, own[:, :-1], axis=1)
    shares, rows = np.full(near.size, 1 / _NEIGHBOURS), np.arange(n).repeat(_NEIGHBOURS)
    means = sparse.csr_array((shares, (rows, near.ravel())), shape=(n, n))
    around = means @ centred
    autocorrelation = np.clip(around @ centred / (around @ around + 1e-300), 0, 0.95)
    return lambda values: values - autocorrelation * (means @ values)


def _whitener(blocks: Blocks, residuals: Floats) -> Callable[[Floats], Floats]:
    n, of_row = len(residuals), blocks.of_row
    if blocks.number == n:
        return lambda values: values
    if blocks.in_order:  # Prais and Winsten's
        order = np.arange(n) if blocks.order is None else blocks.order
        centred, back = residuals[order] - residuals.mean(), np.argsort(order)
        autocorrelation = np.clip(
            centred[1:] @ centred[:-1] / (centred @ centred + 1e-300), 0, 0.98
        )
        own = np.append(np.sqrt(1 - autocorrelation**2), np.ones(n - 1))
        matrix = sparse.diags_array(
            [own, np.full(n - 1, -autocorrelation)], offsets=[0, -1], format="csr"
        )
        matrix = matrix[back][:, back]
        return lambda values: matrix @ values
    icc, counts = min(intraclass_correlation(of_row, residuals), _MOST_ICC), np.bincount(of_row)
    pull = (1 - np.sqrt((1 - icc) / (1 - icc + icc * counts))) / counts
    means = sparse.csr_array((pull[of_row], (of_row, np.arange(n))))
    usual = np.sqrt(np.median((1 - 2 * pull + counts * pull**2)[of_row]))  # a row keeps its units
    return lambda values: (values - (means @ values)[of_row]) / usual
