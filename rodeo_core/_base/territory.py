"""Where the data is, so that an answer from anywhere else can be marked."""

import numpy as np
from scipy.spatial.distance import cdist

from rodeo_core._base.types import Floats, Mask
from rodeo_core.columns import GAP, filled

_MARGIN = 0.1  # of a column's range
_SLACK = 1.5  # times the distance that nearly every row keeps within
_LANDMARKS, _CHUNK = 2000, 1000


class Territory:
    """A point is outside if one of its values is, or if no row combines values as it does."""

    def __init__(self, x: Floats, is_category: Mask) -> None:
        self._has_gaps, x = (x == GAP).any(axis=0), filled(x)
        low, high = x.min(axis=0), x.max(axis=0)
        margin = np.where(is_category, 0, _MARGIN * (high - low) + 1e-9)
        self._low, self._high, self._is_number = low - margin, high + margin, ~is_category
        some = x[np.random.default_rng(0).permutation(len(x))[: 2 * _LANDMARKS]][:, ~is_category]
        self._ordered = np.sort(some, axis=0)
        places = self._places(some)
        # Directions in which the rows hardly vary count most: there lie the impossible mixtures.
        variances, directions = np.linalg.eigh(places.T @ places / len(places))
        self._whiten = directions / np.sqrt(np.maximum(variances, 0) + 1e-4)
        self._landmarks = np.unique(places[:_LANDMARKS] @ self._whiten, axis=0)
        self._reach = np.inf
        if places.shape[1] > 1 and len(self._landmarks) > 20:
            own = self._distances(self._landmarks[:: 1 + len(self._landmarks) // _CHUNK], 1)
            self._reach = _SLACK * float(np.quantile(own, 0.99))

    def excludes(self, x: Floats) -> Mask:
        new_gaps, x = (x == GAP) & ~self._has_gaps, filled(x)
        outside = ((x < self._low) | (x > self._high) | new_gaps).any(axis=1)
        if self._reach < np.inf:
            for start in range(0, len(x), _CHUNK):
                part = self._places(x[start : start + _CHUNK, self._is_number]) @ self._whiten
                outside[start : start + _CHUNK] |= self._distances(part, 0) > self._reach
        return np.asarray(outside)

    def _places(self, numbers: Floats) -> Floats:
        """Ranks from −½ to ½, in which a skewed column's tail is no farther than its bulk."""
        places = np.empty(numbers.shape)
        for j, ordered in enumerate(self._ordered.T):
            values, firsts, counts = np.unique(ordered, return_index=True, return_counts=True)
            places[:, j] = np.interp(numbers[:, j], values, (firsts + counts / 2) / len(ordered))
        return places - 0.5

    def _distances(self, points: Floats, skipped: int) -> Floats:
        return np.partition(cdist(points, self._landmarks), skipped, axis=1)[:, skipped]
