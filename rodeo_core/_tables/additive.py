"""A sum of one smooth function per feature, each shrunk as far as the evidence asks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._tables.features import Feature
from rodeo_core._tables.links import Link
from rodeo_core.columns import LEVEL_SPACING, Column

_MOST_DENSE_LEVELS = 32  # a category with more gets no column per level
_CHUNK = 20_000
_UPDATES = 12
_NEWTON_STEPS, _UPDATES_PER_STEP = 12, 3
_LEAST_PENALTY = (
    0.02  # on a link's scale, where classes that separate would drive slopes to infinity
)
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

    def __init__(
        self,
        features: Sequence[Feature],
        expanded: Floats,
        most: int = 12,
        logs: Sequence[Column] = (),
    ) -> None:
        """`most` is the highest degree of a curve. Given the columns as `logs`, each positive one
        also offers its logarithm.
        """
        self.features, self.expanded = features, expanded
        degree = int(np.clip(min(len(expanded) ** 0.35, 500 / max(len(features), 1)), 3, most))
        ordered = np.sort(expanded, axis=0)  # so that the rows' order leaves no trace in a sum
        self._terms = [
            _Term(k, curved, shapes)
            for k, feature in enumerate(features)
            for curved, shapes in _shapes(feature, ordered[:, k], degree)
        ]
        for k, feature in enumerate(features if logs else ()):
            if (shape := _logarithm(feature, logs[feature.owner], ordered[:, k])) is not None:
                self._terms.append(_Term(k, True, shape[:, None]))
        sizes = [term.shapes.shape[1] for term in self._terms]
        self._term_of = np.repeat(np.arange(len(sizes)), sizes)
        self._matrix = np.ones((len(expanded), sum(sizes) + 1), np.float32, order="F")
        shapes = ((term.feature, shape) for term in self._terms for shape in term.shapes.T)
        for i, (k, shape) in enumerate(shapes):
            self._matrix[:, i] = features[k].at(expanded[:, k], shape)

    def on(self, rows: Ints, blocks: Ints | None = None, icc: float = 0.0) -> "Regression":
        """`icc` is the intraclass correlation of the errors within one of the `blocks`."""
        return Regression(self, rows, blocks if icc else None, icc)


class Regression:
    """A basis on some of its rows, by generalised least squares if they come in blocks."""

    def __init__(self, basis: Basis, rows: Ints, blocks: Ints | None, icc: float) -> None:
        self._basis, self._rows = basis, rows
        self._matrix, self._expanded = basis._matrix[rows], basis.expanded[rows]
        self._blocks = None if blocks is None else np.unique(blocks[rows], return_inverse=True)[1]
        self._gram = sum(chunk.T @ chunk for _, chunk in self._chunks())
        if self._blocks is not None:
            self._pull = icc / (1 - icc + icc * np.bincount(self._blocks))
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
        weights, _ = _shrunken(
            np.block([[own[:k, :k], cross[:k]], [cross[:k].T, self._gram]]),
            np.append(own[k, :k], cross[k]),
            own[k, k],
            len(y),
            np.append(term_of, k + basis._term_of),
            np.append(np.isin(np.arange(k), term_of), chosen),
        )
        return Additive(float(centre + weights[-1]), self._tables(weights[k:-1])), weights[:k]

    def _tables(self, weights: Floats) -> list[Floats]:
        basis = self._basis
        tables = [np.zeros(len(feature.nodes)) for feature in basis.features]
        for t in np.unique(basis._term_of[weights != 0]):
            term = basis._terms[t]
            tables[term.feature] += term.shapes @ weights[basis._term_of == t]
        return tables

    def fit_scores(
        self,
        link: Link,
        events: Floats,
        scores: Floats,
        curved: bool = True,
        beside: tuple[Floats, Ints] | None = None,
    ) -> tuple[Additive, Floats]:
        """As `fit_beside` on the link's scale, by reweighted least squares from these `scores`."""
        basis, features, n = self._basis, self._basis.features, len(events)
        extra, term_of = beside or (np.empty((n, 0)), np.empty(0, np.int64))
        k = extra.shape[1]
        chosen = np.isin(np.arange(k), term_of)
        chosen = np.append(chosen, np.array([curved or not t.curved for t in basis._terms], bool))
        term_of = np.append(term_of, k + basis._term_of)
        design = np.hstack([extra.astype(np.float32), self._matrix]) if k else self._matrix
        many = [j for j, feature in enumerate(features) if has_many_levels(feature)]
        effects = {j: np.zeros(len(features[j].nodes)) for j in many}
        penalties, levels = np.where(chosen, 1.0, np.inf), np.zeros(n)
        for _ in range(_NEWTON_STEPS):
            rate = link.rate(scores)
            variance = np.maximum(link.variance(rate), np.abs(events - rate) / 200)
            precision = variance / link.dispersion(events, rate)
            working = scores + (events - rate) / variance
            chosen = np.isfinite(penalties)
            at = np.flatnonzero(np.append(chosen[term_of], True))
            gram = self._weighted_gram(design, at, working - levels, precision)
            weights = np.zeros(design.shape[1])
            weights[at], penalties = _shrunken(
                gram[:-1, :-1], gram[-1, :-1], None, n, term_of[at[:-1]], chosen, penalties
            )
            dense = (design @ weights.astype(np.float32)).astype(float)
            for j in many:
                values = self._expanded[:, j]
                levels -= features[j].at(values, effects[j])
                effects[j] = _level_scores(features[j], values, working - dense - levels, precision)
                levels += features[j].at(values, effects[j])
            step = dense + levels - scores
            scores = scores + step.clip(-2, 2)
            if precision @ step**2 < 0.1 + 1e-4 * n * precision.mean():
                break
        tables = [effects.get(j, table) for j, table in enumerate(self._tables(weights[k:-1]))]
        return Additive(float(weights[-1]), tables), weights[:k]

    def _weighted_gram(self, design: Floats, at: Ints, y: Floats, precision: Floats) -> Floats:
        """Of the design's columns `at`, and then y."""
        root, gram = np.sqrt(precision), np.zeros((len(at) + 1, len(at) + 1))
        for start in range(0, len(y), _CHUNK):
            part = slice(start, start + _CHUNK)
            chunk = np.column_stack([design[part][:, at], y[part]]) * root[part, None]
            gram += chunk.T @ chunk
        if self._blocks is not None:
            columns = [*(design[:, i] for i in at), y]
            totals = np.array([np.bincount(self._blocks, root * values) for values in columns])
            gram -= totals * self._pull @ totals.T
        return gram


def has_many_levels(feature: Feature) -> bool:
    return feature.is_category and len(feature.nodes) > _MOST_DENSE_LEVELS + 1


def level_effects(feature: Feature, values: Floats, y: Floats, least: int = 1) -> Floats:
    """Each level's mean of y less the overall mean, shrunk. Zero with fewer than `least` rows."""
    codes = np.rint(values / LEVEL_SPACING).astype(np.int64) + 1
    counts = np.bincount(codes, minlength=len(feature.nodes))
    totals = np.bincount(codes, y - y.mean(), len(feature.nodes))
    prior = 1 / np.clip(intraclass_correlation(codes, y), 1e-3, 0.99) - 1
    return np.where(counts >= least, totals / (counts + prior), 0.0)


def _level_scores(feature: Feature, values: Floats, y: Floats, precision: Floats) -> Floats:
    """As `level_effects`, for rows of known precision."""
    codes = np.rint(values / LEVEL_SPACING).astype(np.int64) + 1
    sizes = np.bincount(codes, precision, len(feature.nodes))
    totals = np.bincount(codes, precision * (y - np.average(y, weights=precision)), len(sizes))
    between = (totals @ totals - sizes.sum()) / (sizes @ sizes)
    return np.asarray(totals / (sizes + 1 / np.clip(between, 1e-4, 4)))


def intraclass_correlation(groups: Ints, y: Floats) -> float:
    """The share of y's variance that lies between the groups, by the analysis of variance."""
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


def _logarithm(feature: Feature, column: Column, values: Floats) -> Floats | None:
    """Standardized, at the nodes. Only where it differs from a line."""
    if feature.is_category or column.kind != "number" or column.log or len(feature.nodes) < 5:
        return None
    nodes = column.numbers(feature.nodes)
    if not 1e-9 * nodes[-2] < nodes[1] < nodes[-2] / 3:
        return None
    logs = np.log(nodes[1:])
    logs = np.append(logs[0] - min(1 - nodes[0] / nodes[1], 10), logs)  # along its tangent
    own = feature.at(values, logs)
    return np.asarray((logs - own.mean()) / own.std())


def _shrunken(
    gram: Floats,
    moments: Floats,
    squares: float | None,
    n: int,
    term_of: Ints,
    chosen: Mask,
    start: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Ridge weights, with one penalty per term set by MacKay's updates. The intercept is last.

    Without `squares` the noise is 1. The penalties, infinite for a term that was dropped, are
    returned too: as `start`, they take a few more updates.
    """
    weights, penalties, chosen = np.zeros(len(moments)), np.ones(len(chosen)), chosen.copy()
    penalties *= max(1.0, chosen[term_of].sum() ** 2 / (10 * n))  # wide tables start out cautious
    if start is not None:
        penalties = np.where(chosen, start, 1.0)
    for _ in range(_UPDATES if start is None else _UPDATES_PER_STEP):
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
        noise, least = 1.0, _LEAST_PENALTY
        if squares is not None:
            left = max(squares - solved @ (moments[at] + ridge * solved), 1e-10 * squares)
            noise, least = left / max(n - shares.sum(), 1), 1e-9 * n
        sizes = np.bincount(terms, solved[:-1] ** 2, len(chosen))
        before, penalties = (
            penalties,
            np.clip(noise * freedom / (sizes + 1e-200), least, 1e9 * n),
        )
        chosen &= freedom > _NEGLIGIBLE
        if (freedom * np.abs(np.log(penalties / before)))[chosen].max(initial=0) < _SETTLED:
            break
    return weights, np.where(chosen, penalties, np.inf)
