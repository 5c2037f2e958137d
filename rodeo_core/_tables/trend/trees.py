"""Regression trees as plain arrays: boosted or random, on binned columns.

scikit-learn's trees hold the GIL between nodes, which makes small fits ten times slower, and
they cannot be stored apart from its private classes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rodeo_core._base.compile import compiled
from rodeo_core._base.types import Codes, Floats, Ints, Nodes

LEAF = -1
_NORMAL, _BERNOULLI, _POISSON = range(3)
_RIDGE, _LONGEST_STEP = 2.0, 2.0  # of a leaf in Newton boosting
_ABREAST, _ROWS_AT_ONCE = 16, 1024
_ROWS_FOR_EDGES = 20_000
_TRIED, _MOST_TRIED = 0.7, 16  # the share, and the number, of columns tried at a random node


class Forest(NamedTuple):
    """A sum of trees. A node sends x[column] <= value to `left`, and the rest to `left + 1`."""

    roots: Nodes
    column: Nodes  # LEAF at a leaf
    value: Floats  # a threshold, or a leaf's contribution
    left: Nodes

    def __call__(self, x: Floats) -> Floats:
        return _predict(np.ascontiguousarray(x if x.shape[1] else np.zeros((len(x), 1))), *self)

    def using(self, columns: Sequence[int]) -> "Forest":
        """Only the trees that split on one of these."""
        splits = np.zeros(len(self.column), bool)
        for j in columns:
            splits |= self.column == j
        return self._replace(roots=self.roots[np.logical_or.reduceat(splits, self.roots)])

    def first(self, count: int) -> "Forest":
        """Its first `count` trees."""
        end = self.roots[count] if count < len(self.roots) else None
        return Forest(self.roots[:count], self.column[:end], self.value[:end], self.left[:end])

    @classmethod
    def constant(cls, value: float) -> "Forest":
        zero = np.zeros(1, np.int32)
        return cls(zero, zero + LEAF, np.array([value], float), zero)

    @classmethod
    def sum(cls, forests: Sequence["Forest"], weight: float = 1.0) -> "Forest":
        starts = np.cumsum([0, *(len(forest.column) for forest in forests)]).astype(np.int32)
        moved = [
            forest._replace(roots=forest.roots + start, left=forest.left + start)
            for forest, start in zip(forests, starts, strict=False)
        ]
        roots, column, value, left = map(np.concatenate, zip(*moved, strict=True))
        return cls(roots, column, np.where(column == LEAF, weight * value, value), left)


@compiled
def _predict(x: Floats, roots: Nodes, column: Nodes, value: Floats, left: Nodes) -> Floats:
    """Several rows go down a tree abreast, so that none waits for another's branch."""
    total, nodes = np.zeros(len(x)), np.zeros(_ABREAST, np.int32)
    for start in range(0, len(x), _ROWS_AT_ONCE):
        for root in roots:
            for first in range(start, min(start + _ROWS_AT_ONCE, len(x)), _ABREAST):
                count, moving = min(_ABREAST, len(x) - first), True
                nodes[:] = root
                while moving:
                    moving = False
                    for i in range(count):
                        node = np.uint32(nodes[i])
                        j = column[node]
                        below = left[node] + (
                            x[np.uint32(first + i), np.uint32(max(j, 0))] > value[node]
                        )
                        nodes[i] = below if j != LEAF else node
                        moving |= j != LEAF
                for i in range(count):
                    total[first + i] += value[nodes[i]]
    return total


class Binned(NamedTuple):
    codes: Codes  # (n, p): how many of the column's edges lie below the value
    edges: Floats  # (p, bins − 1), padded with infinity

    @classmethod
    def of(cls, x: Floats, bins: int = 255) -> "Binned":
        codes, edges = np.empty(x.shape, np.uint8), np.full((x.shape[1], bins - 1), np.inf)
        for j, values in enumerate(x.T):
            ordered = np.sort(values[:: 1 + len(x) // _ROWS_FOR_EDGES])
            distinct = np.unique(ordered)
            gaps = np.arange(len(distinct) - 1)
            if len(distinct) > bins:
                marks = ordered[np.arange(1, bins) * len(ordered) // bins]
                gaps = np.unique(np.searchsorted(distinct, marks).clip(0, gaps[-1]))
            edges[j, : len(gaps)] = (distinct[gaps] + distinct[gaps + 1]) / 2
            codes[:, j] = np.searchsorted(edges[j], values)
        return cls(codes, edges)


def boost(binned: Binned, y: Floats, trees: int, leaves: int, least: int, rate: float) -> Forest:
    """Least-squares boosting, with at least `least` rows in each leaf."""
    codes, mean = np.ascontiguousarray(binned.codes), float(y.mean())
    fitted = np.full(len(y), mean)
    y = np.ascontiguousarray(y, float)
    grown = _boost(codes, binned.edges, y, fitted, _NORMAL, trees, leaves, float(least), rate)
    return Forest.sum([Forest.constant(mean), Forest(*grown)])


def boost_scores(
    binned: Binned,
    events: Floats,
    scores: Floats,
    likelihood: str,
    trees: int,
    leaves: int,
    least: float,
    rate: float,
) -> Forest:
    """Newton boosting from these log odds or log rates. A leaf's variances add up to `least`."""
    codes = np.ascontiguousarray(binned.codes)
    loss = {"bernoulli": _BERNOULLI, "poisson": _POISSON}[likelihood]
    return Forest(
        *_boost(codes, binned.edges, events, scores.copy(), loss, trees, leaves, least, rate)
    )


@compiled
def _derivatives(y: Floats, fitted: Floats, loss: int, residuals: Floats, weights: Floats) -> None:
    for i in range(len(y)):
        mean = fitted[i]
        if loss == _BERNOULLI:
            mean = 1 / (1 + np.exp(-min(max(mean, -30.0), 30.0)))
            weights[i] = mean * (1 - mean)
        elif loss == _POISSON:
            mean = weights[i] = np.exp(min(mean, 30.0))
        residuals[i] = y[i] - mean


@compiled
def _fill(histogram: Floats, codes: Codes, y: Floats, weights: Floats, rows: Ints) -> None:
    histogram[:] = 0.0
    for i in rows:
        value, weight = y[i], weights[i]
        for j in range(codes.shape[1]):
            code = codes[i, j]
            histogram[j, code, 0] += value
            histogram[j, code, 1] += weight


@compiled
def _best_split(histogram: Floats, least: float) -> tuple[float, int, int]:
    """The fall in squared error, the column, and the last bin that goes left."""
    total, count = histogram[0, :, 0].sum(), histogram[0, :, 1].sum()
    best, column, last = 0.0, 0, 0
    for j in range(len(histogram)):
        left, size = 0.0, 0.0
        for b in range(histogram.shape[1] - 1):
            left += histogram[j, b, 0]
            size += histogram[j, b, 1]
            if count - size < least:
                break
            excess, balance = left * count - total * size, size * (count - size) * count
            if size >= least and excess * excess > best * balance:
                best, column, last = excess * excess / balance, j, b
    return best, column, last


@compiled
def _partition(rows: Ints, codes: Codes, last: int) -> int:
    """Put the rows whose code is at most `last` first, and return their number."""
    count = 0
    for i in range(len(rows)):
        row = rows[i]
        rows[i], rows[count] = rows[count], row
        count += codes[row] <= last
    return count


@compiled
def _boost(
    codes: Codes,
    edges: Floats,
    y: Floats,
    fitted: Floats,
    loss: int,
    trees: int,
    leaves: int,
    least: float,
    rate: float,
) -> tuple[Nodes, Nodes, Floats, Nodes]:
    """Each tree splits its most promising leaf next. `fitted` is updated in place."""
    n, room = len(y), trees * (2 * leaves - 1)
    roots, column = np.zeros(trees, np.int32), np.full(room, LEAF, np.int32)
    value, left = np.zeros(room), np.zeros(room, np.int32)
    histograms = np.zeros((leaves, codes.shape[1], edges.shape[1] + 1, 2))
    gain, along, last = np.zeros(leaves), np.zeros(leaves, np.int64), np.zeros(leaves, np.int64)
    node, start, end = np.zeros_like(last), np.zeros_like(last), np.zeros_like(last)
    used, residuals, weights = 0, np.zeros(n), np.ones(n)
    for t in range(trees):
        _derivatives(y, fitted, loss, residuals, weights)
        rows = np.arange(n)
        roots[t], node[0], start[0], end[0] = used, used, 0, n
        used, grown = used + 1, 1
        _fill(histograms[0], codes, residuals, weights, rows)
        gain[0], along[0], last[0] = _best_split(histograms[0], least)
        while grown < leaves and gain[:grown].max() > 1e-12:
            big, small = gain[:grown].argmax(), grown
            j, first, stop = along[big], start[big], end[big]
            middle = first + _partition(rows[first:stop], codes[:, j], last[big])
            column[node[big]], value[node[big]], left[node[big]] = j, edges[j, last[big]], used
            low, high = (small, big) if middle - first < stop - middle else (big, small)
            node[low], start[low], end[low] = used, first, middle
            node[high], start[high], end[high] = used + 1, middle, stop
            used, grown = used + 2, grown + 1
            # Only the smaller side is counted; the larger is what remains of their parent.
            _fill(histograms[small], codes, residuals, weights, rows[start[small] : end[small]])
            parent, counted = histograms[big].ravel(), histograms[small].ravel()
            for b in range(len(parent)):
                parent[b] -= counted[b]
            for leaf in (big, small):
                gain[leaf], along[leaf], last[leaf] = _best_split(histograms[leaf], least)
        for leaf in range(grown):
            total, weight = histograms[leaf, 0, :, 0].sum(), histograms[leaf, 0, :, 1].sum()
            if loss == _NORMAL:
                step = rate * total / weight
            else:
                step = rate * min(max(total / (weight + _RIDGE), -_LONGEST_STEP), _LONGEST_STEP)
            value[node[leaf]] = step
            for i in rows[start[leaf] : end[leaf]]:
                fitted[i] += step
    return roots, column[:used], value[:used], left[:used]


def random_trees(binned: Binned, y: Floats, trees: int, least: int, seed: int = 0) -> Forest:
    """The average of deep trees that try one random cut in each of most columns."""
    grown = _random_trees(np.asfortranarray(binned.codes), binned.edges, y, trees, least, seed)
    return Forest.sum([Forest(*grown)], 1 / trees)


@compiled
def _random_cut(codes: Codes, y: Floats, rows: Ints, luck: float, least: int) -> tuple[float, int]:
    """The fall in squared error from one cut of a column, and the last bin that goes left."""
    low, high = 255, 0
    for i in rows:
        low, high = min(low, int(codes[i])), max(high, int(codes[i]))
    last = low + int(luck * (high - low))
    total, left, size = 0.0, 0.0, 0.0
    for i in rows:
        total += y[i]
        left += y[i] * (codes[i] <= last)
        size += codes[i] <= last
    count = len(rows)
    if min(size, count - size) < least:
        return 0.0, last
    return (left * count - total * size) ** 2 / (size * (count - size) * count), last


@compiled
def _next_luck(state: int) -> tuple[int, float]:
    """A generator of its own, so that a fit repeats whichever thread runs it."""
    state = state * 48271 % 2147483647
    return state, state / 2147483647


@compiled
def _random_trees(
    codes: Codes, edges: Floats, y: Floats, trees: int, least: int, seed: int
) -> tuple[Nodes, Nodes, Floats, Nodes]:
    n, p = codes.shape
    room = trees * (2 * n // least + 1)
    roots, column = np.zeros(trees, np.int32), np.full(room, LEAF, np.int32)
    value, left = np.zeros(room), np.zeros(room, np.int32)
    start, end = np.zeros(room, np.int32), np.zeros(room, np.int32)
    used, state = 0, 123_456_789 + n + 1_000_003 * seed
    for t in range(trees):
        rows, node = np.arange(n), used
        roots[t], end[node], used = node, n, used + 1
        while node < used:
            own, best, last = rows[start[node] : end[node]], 1e-12, 0
            for j in range(p if len(own) >= 2 * least else 0):
                state, luck = _next_luck(state)
                if luck < min(_TRIED, _MOST_TRIED / p) or p < 3:
                    state, luck = _next_luck(state)
                    gain, cut = _random_cut(codes[:, j], y, own, luck, least)
                    if gain > best:
                        best, column[node], last = gain, j, cut
            if column[node] == LEAF:
                for i in own:
                    value[node] += y[i] / len(own)
            else:
                middle = start[node] + _partition(own, codes[:, column[node]], last)
                value[node], left[node] = edges[column[node], last], used
                start[used], end[used] = start[node], middle
                start[used + 1], end[used + 1] = middle, end[node]
                used += 2
            node += 1
    return roots, column[:used].copy(), value[:used].copy(), left[:used].copy()
