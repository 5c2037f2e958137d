"""Smooth interactions, which trees follow only in coarse steps.

Pairs of features whose product follows the residuals get that product. The features of the best
pairs also get a surface of round bumps.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from rodeo_core._base.types import Floats, Ints

_MOST_PAIRS, _MOST_AXES = 12, 4
_MOST_ROWS = 10_000


class Interactions(NamedTuple):
    standard: Floats  # (4, p): each feature's lowest and highest value, its mean and its deviation
    pairs: Ints  # (k, 2)
    axes: Ints  # the features that the surface spans
    centres: Floats  # (bumps, axes)
    width: float
    weights: Floats  # (k + bumps,), or empty for no interaction at all

    @property
    def term_of(self) -> Ints:
        """Each product is shrunk by itself, and the bumps together."""
        return np.minimum(np.arange(len(self.pairs) + len(self.centres)), len(self.pairs))

    def terms(self, coded: Floats) -> Floats:
        """(m, k + bumps)"""
        first, second, at = (self._scores(coded, j) for j in (*self.pairs.T, self.axes))
        squares = cdist(np.arcsinh(at), self.centres, "sqeuclidean")
        return np.hstack([first * second, np.exp(-0.5 * squares / self.width**2)])

    def __call__(self, coded: Floats) -> Floats:
        return self.terms(coded) @ self.weights if len(self.weights) else np.zeros(len(coded))

    def times(self, factor: float) -> "Interactions":
        return self._replace(weights=factor * self.weights if factor else np.empty(0))

    def _scores(self, coded: Floats, features: Ints) -> Floats:
        low, high, mean, deviation = self.standard[:, features]
        return np.asarray((coded[:, features].clip(low, high) - mean) / deviation)


def propose(coded: Floats, limits: Floats, residuals: Floats, bumps: int) -> Interactions:
    """The pairs that follow the residuals more closely than chance lets any. It has no weights."""
    inside, nothing = coded.clip(*limits), np.empty(0, np.int64)
    standard = np.vstack([limits, inside.mean(axis=0), inside.std(axis=0) + 1e-9])
    blank = Interactions(standard, nothing.reshape(0, 2), nothing, np.empty((0, 0)), 1, np.empty(0))
    every, used = 1 + len(coded) // _MOST_ROWS, np.arange(coded.shape[1])
    z, left = np.arcsinh(blank._scores(coded[::every], used)), residuals[::every, None]
    z = z - z.mean(axis=0)
    strength = np.triu(np.abs(z.T @ (z * left)) / np.sqrt((z**2).T @ (z * left) ** 2 + 1e-12), 1)
    best = np.argsort(-strength, axis=None)[:_MOST_PAIRS]
    best = best[strength.flat[best] > np.sqrt(2 * np.log(len(used) ** 2 + 4))]
    if not len(best):
        return blank
    pairs = np.transpose(np.unravel_index(best, strength.shape))
    axes = np.array([*dict.fromkeys(pairs.ravel())][:_MOST_AXES])
    points = np.arcsinh(blank._scores(coded[::every], axes))
    centres, gap = _far_apart(points, int(np.clip(len(coded) // 10, 2, bumps)))
    return blank._replace(pairs=pairs, axes=axes, centres=centres, width=max(1.5 * gap, 0.3))


def _far_apart(points: Floats, count: int) -> tuple[Floats, float]:
    """Each is the point farthest from those before it. Also the farthest that any is left."""
    chosen: list[int] = []
    squares = np.full(len(points), np.inf)
    while len(chosen) < count and squares.max() > 0:
        chosen.append(int(squares.argmax()))
        squares = np.minimum(squares, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
    return points[chosen], float(np.sqrt(squares.max()))
