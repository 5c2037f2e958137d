"""How much two columns tell of each other, whatever their kinds and the shape of the link."""

from collections.abc import Sequence

import numpy as np
from scipy import special
from scipy.stats import rankdata

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints

_MOST_ROWS = 5000


class _Binned:
    """The predictors in a few bins each, and the likeness of the pairs asked about so far."""

    def __init__(self, sample: Sample) -> None:
        self.codes = _binned(sample)
        self._known: dict[tuple[int, int], float] = {}

    @classmethod
    def of(cls, sample: Sample) -> "_Binned":
        return sample.derived(cls, lambda: cls(sample))

    def between(self, j: int, k: int) -> float:
        if (j, k) not in self._known:
            self._known[j, k] = _shared(self.codes[j], self.codes[k])
        return self._known[j, k]


def likeness(sample: Sample, among: Sequence[int], of: Sequence[int] | None = None) -> Floats:
    """(len(of), len(among)), from 0 to 1 like a squared correlation. Chance alone gives about 0."""
    between = _Binned.of(sample).between
    of = range(sample.d1) if of is None else of
    table = [[between(min(j, k), max(j, k)) for k in among] for j in of]
    return np.reshape(table, (len(of), len(among)))


def predicts_alone(sample: Sample, j: int) -> float:
    """The score of Kruskal and Wallis's test that y differs along column j, whatever the others."""
    codes = _Binned.of(sample).codes[j]
    ranks = rankdata(sample.rows[sample.in_random_order()[:_MOST_ROWS], -1])
    counts, totals = np.bincount(codes), np.bincount(codes, ranks - ranks.mean())
    statistic = (totals**2 / np.maximum(counts, 1)).sum() / ranks.var()
    return float(-special.ndtri(special.chdtrc(max(np.count_nonzero(counts) - 1, 1), statistic)))


def _binned(sample: Sample) -> list[Ints]:
    rows = sample.rows[sample.in_random_order()[:_MOST_ROWS]]
    bins = int(np.clip(len(rows) ** 0.5 / 3, 2, 16))
    return [
        _codes(values, None if column.kind == "category" else bins)
        for column, values in zip(sample.columns[: sample.d1], rows.T, strict=False)
    ]


def _codes(values: Floats, bins: int | None) -> Ints:
    distinct, codes = np.unique(values, return_inverse=True)
    if bins is None or len(distinct) <= bins:
        return codes
    return np.searchsorted(np.quantile(codes, np.arange(1, bins) / bins), codes)


def _shared(first: Ints, second: Ints) -> float:
    shuffled = np.roll(second, 1)  # the rows are in random order
    together, by_chance = (_entropy(first * (b.max() + 1) + b) for b in (second, shuffled))
    information = max(by_chance - together, 0)
    most = by_chance - max(_entropy(first), _entropy(second))
    return float(max(-np.expm1(-2 * information), information / most if most > 0.02 else 0))


def _entropy(codes: Ints) -> float:
    is_dense = codes.max() < 4 * len(codes)  # two columns of many levels have millions of pairs
    counts = np.bincount(codes) if is_dense else np.unique(codes, return_counts=True)[1]
    shares = counts[counts > 0] / len(codes)
    return float(-shares @ np.log(shares))
