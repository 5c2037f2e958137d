"""f_X at every row, by the chain f(x1)·f(x2 | x1)·f(x3 | x1, x2)···"""

import time

import numpy as np

from ._batches import walk_points
from ._paper_rules import default_a, default_h0, default_min_volume, paper_rules
from ._probes import PaperProber
from ._sums import make_tiles
from ._types import Floats, Ints
from .progress import portion

_BETA = 0.8


def chain_density(x: Floats, n_jobs: int | None) -> Floats:
    """The density of the scaled rows `x` (n, d1) at each of them, that row left out."""
    n, d1 = x.shape
    density = np.ones(n)
    shares = np.cumsum([0, *range(3, d1 + 3)]) / max(1, sum(range(3, d1 + 3)))
    for stage in range(1, d1 + 1):
        with portion(shares[stage - 1], shares[stage]):
            factor = _factor(x[:, :stage], density, np.arange(n), n_jobs)
        # Flooring each factor, not the product, keeps the tails from being overstated.
        density = density * np.maximum(factor, n**-0.5)
    return density


def _factor(x: Floats, before: Floats, at: Ints, n_jobs: int | None) -> Floats:
    """f(last column | the others) at the rows `at`, given the others' density `before`."""
    n, d = x.shape
    a = default_a(d)
    rules = paper_rules(d, default_h0(n, d, a), _BETA, default_min_volume(n, a))
    prober = PaperProber(make_tiles(x, 1 / before), n, a)
    return walk_points(prober, rules, x[at], n_jobs, left_out=at).estimate


def chain_seconds(x: Floats, n_jobs: int | None) -> float:
    """A forecast of `chain_density`'s running time, from a few rows of each stage."""
    n, d1 = x.shape
    at = np.linspace(0, n - 1, min(n, max(32, 4_000_000 // n))).astype(np.int64)
    start = time.perf_counter()
    for stage in range(1, d1 + 1):
        _factor(x[:, :stage], np.ones(n), at, n_jobs)
    return (time.perf_counter() - start) * n / len(at)
