"""A sum of one smooth function per feature, each shrunk as far as the evidence asks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from rodeo_core._engine.types import Floats, Ints, Mask
from rodeo_core._table.features import Feature
from rodeo_core.columns import LEVEL_SPACING

_MOST_DENSE_LEVELS = 32  # a category with more gets no column per level
_CHUNK = 20_000
_UPDATES = 12
_SETTLED = 0.02  # the largest change in a log penalty, times its term's freedom
_NEGLIGIBLE = 0.02  # degrees of freedom: a term with fewer is dropped


class Additive(NamedTuple):
    intercept: float
    tables: list[Floats]  # per feature, at its nodes

    def __call__(self, features: Sequence[Feature], expanded: Floats) -> Floats:
        total = np.full(len(expanded), self.intercept)
        for feature, values, table in zip(features, expanded.T, self.tables, strict=True):
            if table.any():
                total += feature.at(values, table)
        return total


class _Term(NamedTuple):
    feature: int
    curved: bool
    shapes: Floats  # (nodes, k) functions that share one prior variance


class Basis:
    """The functions on offer, at every row. Many targets can be fitted to one basis."""

    def __init__(self, features: Sequence[Feature], expanded: Floats, most: int = 12) -> None:
        """`most` is the highest degree of a curve."""
        self.features, self.expanded = features, expanded
        degree = int(np.clip(min(len(expanded) ** 0.35, 500 / max(len(features), 1)), 3, most))
        self._terms = [
            _Term(k, curved, shapes)
            for k, feature in enumerate(features)
            for curved, shapes in _shapes(feature, expanded[:, k], degree)
        ]
        sizes = [term.shapes.shape[1] for term in self._terms]
        self._term_of = np.repeat(np.arange(len(sizes)), sizes)
        self._matrix = np.ones((len(expanded), sum(sizes) + 1), np.float32, order="F")
        shapes = ((term.feature, shape) for term in self._terms for shape in term.shapes.T)
        for i, (k, shape) in enumerate(shapes):
            self._matrix[:, i] = features[k].at(expanded[:, k], shape)

    def on(self, rows: Ints, blocks: Ints | None = None, kinship: float = 0.0) -> "Regression":
        """`kinship` is the correlation between the errors of two rows in one of the `blocks`."""
        return Regression(self, rows, blocks if kinship else None, kinship)


class Regression:
    """A basis on some of its rows, by generalised least squares if they come in blocks."""

    def __init__(self, basis: Basis, rows: Ints, blocks: Ints | None, kinship: float) -> None:
        self._basis, self._rows = basis, rows
        self._matrix, self._expanded = basis._matrix[rows], basis.expanded[rows]
        self._blocks = None if blocks is None else np.unique(blocks[rows], return_inverse=True)[1]
        self._gram = sum(chunk.T @ chunk for _, chunk in self._chunks())
        if self._blocks is not None:
            self._pull = kinship / (1 - kinship + kinship * np.bincount(self._blocks))
            totals = np.array([np.bincount(self._blocks, values) for values in self._matrix.T])
            self._gram -= totals * self._pull @ totals.T

    def _chunks(self) -> Iterator[tuple[slice, Floats]]:
        for start in range(0, len(self._rows), _CHUNK):
            part = slice(start, start + _CHUNK)
            yield part, self._matrix[part].astype(float)

    def block_effects(self, residuals: Floats) -> Floats:
        """What each row's residual owes to its block."""
        if self._blocks is None:
            return np.zeros(len(residuals))
        return (self._pull * np.bincount(self._blocks, residuals))[self._blocks]

    def fit(self, y: Floats, curved: bool = True) -> Additive:
        """`y` holds the chosen rows only."""
        return self.fit_beside(np.empty((len(y), 0)), np.empty(0, np.int64), y, curved)[0]

    def fit_beside(
        self, extra: Floats, term_of: Ints, y: Floats, curved: bool = True
    ) -> tuple[Additive, Floats]:
        """As `fit`, with a straight effect of each column of `extra` too. Returns their slopes.

        Columns with the same number in `term_of` are shrunk together.
        """
        basis, features = self._basis, self._basis.features
        chosen = [curved or not term.curved for term in basis._terms]
        many = [k for k, feature in enumerate(features) if has_many_levels(feature)]
        effects = {k: np.zeros(len(features[k].nodes)) for k in many}
        for _ in range(3 if many else 1):
            levels = sum(features[k].at(self._expanded[:, k], effects[k]) for k in many)
            model, slopes = self._dense(extra, term_of, y - levels, np.array(chosen, bool))
            left = y - levels - model(features, self._expanded) - extra @ slopes if many else y
            for k in many:
                left += features[k].at(self._expanded[:, k], effects[k])
                effects[k] = level_effects(features[k], self._expanded[:, k], left)
                left -= features[k].at(self._expanded[:, k], effects[k])
        tables = [effects.get(k, table) for k, table in enumerate(model.tables)]
        return Additive(model.intercept, tables), slopes

    def _dense(
        self, extra: Floats, term_of: Ints, y: Floats, chosen: Mask
    ) -> tuple[Additive, Floats]:
        basis, centre, k = self._basis, y.mean(), extra.shape[1]
        given = np.column_stack([extra, y - centre])
        weighted = np.array([values - self.block_effects(values) for values in given.T])
        own = weighted @ given
        cross = np.sum([weighted[:, at] @ chunk for at, chunk in self._chunks()], axis=0)
        weights = _shrunken(
            np.block([[own[:k, :k], cross[:k]], [cross[:k].T, self._gram]]),
            np.append(own[k, :k], cross[k]),
            own[k, k],
            len(y),
            np.append(term_of, k + basis._term_of),
            np.append(np.isin(np.arange(k), term_of), chosen),
        )
        tables = [np.zeros(len(feature.nodes)) for feature in basis.features]
        for t in np.flatnonzero(chosen):
            term = basis._terms[t]
            tables[term.feature] += term.shapes @ weights[k:-1][basis._term_of == t]
        return Additive(float(centre + weights[-1]), tables), weights[:k]


def has_many_levels(feature: Feature) -> bool:
    return feature.is_category and len(feature.nodes) > _MOST_DENSE_LEVELS + 1


def level_effects(feature: Feature, values: Floats, y: Floats, least: int = 1) -> Floats:
    """Each level's mean of y less the overall mean, shrunk. Zero with fewer than `least` rows."""
    codes = np.rint(values / LEVEL_SPACING).astype(np.int64) + 1
    counts = np.bincount(codes, minlength=len(feature.nodes))
    totals = np.bincount(codes, y - y.mean(), len(feature.nodes))
    prior = 1 / np.clip(kinship_of(codes, y), 1e-3, 0.99) - 1
    return np.where(counts >= least, totals / (counts + prior), 0.0)


def kinship_of(groups: Ints, y: Floats) -> float:
    """The share of y's variance that lies between the groups, beyond what chance puts there."""
    counts, y = np.bincount(groups), y - y.mean()
    n, used = len(y), np.count_nonzero(counts)
    if used in (1, n) or not y.any():
        return 0.0
    between = (np.bincount(groups, y) ** 2 / np.maximum(counts, 1)).sum()
    within = max(y @ y - between, 0) / (n - used)
    variance = (between - (used - 1) * within) / (n - counts @ counts / n)
    return float(max(variance, 0) / (max(variance, 0) + within + 1e-300))


def _shapes(feature: Feature, values: Floats, degree: int) -> list[tuple[bool, Floats]]:
    if has_many_levels(feature) or np.ptp(values) == 0:
        return []
    if feature.is_category:
        levels = np.eye(len(feature.nodes))[:, 1:]
        return [(False, levels - feature.at(values, levels).mean(axis=0))]
    inside = values.clip(*feature.nodes[[0, -1]])
    line = (feature.nodes - inside.mean()) / inside.std()
    if (degree := min(degree, len(feature.nodes) - 3)) < 2:
        return [(False, line[:, None])]
    u = 2 * (feature.places - feature.places[0]) / np.ptp(feature.places) - 1
    curves = np.polynomial.legendre.legvander(u, degree)[:, 1:] / np.arange(1, degree + 1)
    return [(False, line[:, None]), (True, curves)]


def _shrunken(
    gram: Floats, moments: Floats, squares: float, n: int, term_of: Ints, chosen: Mask
) -> Floats:
    """Ridge weights, with one penalty per term set by MacKay's updates. The intercept is last."""
    weights, penalties, chosen = np.zeros(len(moments)), np.ones(len(chosen)), chosen.copy()
    penalties *= max(1.0, chosen[term_of].sum() ** 2 / (10 * n))  # wide tables start out cautious
    for _ in range(_UPDATES):
        at = np.flatnonzero(np.append(chosen[term_of], True))
        terms = term_of[at[:-1]]
        ridge = np.append(penalties[terms], 1e-9)
        factor, failed = lapack.dpotrf(gram[np.ix_(at, at)] + np.diag(ridge), lower=True)
        if failed:  # exactly collinear columns: the last weights stand
            break
        inverse = lapack.dtrtri(factor, lower=True)[0]
        solved = inverse.T @ (inverse @ moments[at])
        weights[:], weights[at] = 0, solved
        shares = 1 - ridge * np.einsum("ij,ij->j", inverse, inverse)
        freedom = np.bincount(terms, shares[:-1], len(chosen))
        left = max(squares - solved @ (moments[at] + ridge * solved), 1e-10 * squares)
        noise = left / max(n - shares.sum(), 1)
        sizes = np.bincount(terms, solved[:-1] ** 2, len(chosen))
        before, penalties = (
            penalties,
            np.clip(noise * freedom / (sizes + 1e-200), 1e-9 * n, 1e9 * n),
        )
        chosen &= freedom > _NEGLIGIBLE
        if (freedom * np.abs(np.log(penalties / before)))[chosen].max(initial=0) < _SETTLED:
            break
    return weights
