"""How much two columns tell of each other, whatever their kinds and the shape of the link."""

import numpy as np

from rodeo_core._engine.types import Floats, Ints
from rodeo_core._model.sample import Sample

_MOST_ROWS = 5000


def likeness(sample: Sample, among: list[int]) -> Floats:
    """(d1, len(among)), from 0 to 1 like a squared correlation. Chance alone gives about 0."""
    rng = np.random.default_rng(0)
    rows = sample.rows[rng.permutation(sample.n)[:_MOST_ROWS]]
    bins = int(np.clip(len(rows) ** 0.5 / 3, 2, 16))
    codes = [
        _codes(values, None if column.kind == "category" else bins)
        for column, values in zip(sample.columns[: sample.d1], rows.T, strict=False)
    ]
    shuffled = {k: rng.permutation(codes[k]) for k in among}
    table = [[_shared(own, codes[k], shuffled[k]) for k in among] for own in codes]
    return np.reshape(table, (sample.d1, len(among)))


def _codes(values: Floats, bins: int | None) -> Ints:
    distinct, codes = np.unique(values, return_inverse=True)
    if bins is None or len(distinct) <= bins:
        return codes
    return np.searchsorted(np.quantile(codes, np.arange(1, bins) / bins), codes)


def _shared(first: Ints, second: Ints, shuffled: Ints) -> float:
    together, by_chance = (_entropy(first * (b.max() + 1) + b) for b in (second, shuffled))
    information = max(by_chance - together, 0)
    most = by_chance - max(_entropy(first), _entropy(second))
    return float(max(-np.expm1(-2 * information), information / most if most > 0.02 else 0))


def _entropy(codes: Ints) -> float:
    shares = np.unique(codes, return_counts=True)[1] / len(codes)
    return float(-shares @ np.log(shares))
