"""Aliased columns: a total beside its parts, or shares that add up to one.

Such a column cannot move while the others are held. As in least squares, one of each set is
taken as the redundant one. It moves along with any other of the set, and they all move with it.
"""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._tables.evidence.partialling import standardized
from rodeo_core.columns import GAP

_EXACT = 1e-3  # the variance that rounding may leave in a combination of standardized columns
_PART = 0.02  # the least standardized weight of a column that takes part
ROWS_PER_COLUMN = 3  # with fewer, any columns nearly make up one another


class Aliases(NamedTuple):
    along: dict[int, tuple[int, ...]]  # by column, the others that must move with it
    redundant: list[int]


def aliases_of(sample: Sample) -> Aliases:
    """Mere pairs are left to the twins."""
    x = sample.rows[:, : sample.d1]
    kept = [j for j in sample.column_order if sample.columns[j].kind != "category"]
    kept = [j for j in kept if np.mean(x[:, j] == GAP) < 0.1 and np.ptp(x[:, j]) > 0]
    complete = x[(x[:, kept] != GAP).all(axis=1)]
    if len(kept) < 3 or len(complete) < ROWS_PER_COLUMN * len(kept):
        return Aliases({}, [])
    z = standardized(complete)
    correlations, redundant = z.T @ z / len(z), []
    while True:
        variances, combinations = np.linalg.eigh(correlations[np.ix_(kept, kept)])
        if variances[0] > _EXACT or len(kept) == 1:
            break
        # In a sum of standardized columns, the total has the largest weight.
        redundant.append(kept.pop(int(np.abs(combinations[:, 0]).round(6).argmax())))
    along: dict[int, tuple[int, ...]] = {}
    for j in redundant:
        weights = np.linalg.solve(correlations[np.ix_(kept, kept)], correlations[kept, j])
        if len(parts := sorted(np.compress(np.abs(weights) > _PART, kept).tolist())) > 1:
            along[j] = tuple(parts)
            along |= {k: (*along.get(k, ()), j) for k in parts}
    return Aliases(along, [j for j in redundant if j in along])
