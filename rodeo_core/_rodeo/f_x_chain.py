"""f_X at every row, by the chain f(x1)·f(x2 | x1)·f(x3 | x1, x2)···"""

import time

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core._rodeo.binned import BinnedProber
from rodeo_core._rodeo.paper_rules import default_a, default_h0, default_min_volume, paper_rules
from rodeo_core._rodeo.points import Prober, walk_points
from rodeo_core._rodeo.probes import PaperProber
from rodeo_core._rodeo.sums import make_tiles
from rodeo_core._rodeo.walk import Rules
from rodeo_core.progress import portion

_BETA = 0.8
# With fewer rows or more columns, most cells would hold a single row and save nothing.
_BIN_FROM_ROWS, _BIN_UP_TO_COLUMNS = 20_000, 4


def chain_density(x: Floats, exact: bool, n_jobs: int | None) -> Floats:
    """The density of the scaled rows `x` (n, d1) at each of them, that row left out."""
    n, d1 = x.shape
    density = np.ones(n)
    # Roughly each stage's share of the time, for progress reports.
    ends = np.cumsum(
        [0] + [3.0 ** min(d, 5) if _bins(n, d, exact) else 100 * (d + 2) for d in range(1, d1 + 1)]
    )
    for d in range(1, d1 + 1):
        with portion(ends[d - 1] / ends[-1], ends[d] / ends[-1]):
            factor = walk_points(
                *_stage(x[:, :d], density, exact), x[:, :d], n_jobs, np.arange(n)
            ).estimate
        # Flooring each factor, not the product, keeps the tails from being overstated.
        density = density * np.maximum(factor, n**-0.5)
    return density


def _bins(n: int, d: int, exact: bool) -> bool:
    return not exact and n >= _BIN_FROM_ROWS and d <= _BIN_UP_TO_COLUMNS


def _stage(x: Floats, before: Floats, exact: bool) -> tuple[Prober, Rules]:
    """For f(last column | the others), given the others' density `before` at each row."""
    n, d = x.shape
    a = default_a(d)
    rules = paper_rules(d, default_h0(n, d, a), _BETA, default_min_volume(n, a))
    prober = PaperProber(make_tiles(x, 1 / before), n, a)
    return BinnedProber(prober, x, 1 / before) if _bins(n, d, exact) else prober, rules


def chain_seconds(x: Floats, exact: bool, n_jobs: int | None) -> float:
    """A forecast of `chain_density`'s running time, from a few rows of each stage."""
    n, d1 = x.shape
    total = 0.0
    for d in range(1, d1 + 1):
        binned = _bins(n, d, exact)
        at = np.linspace(0, n - 1, min(n, 1500 if binned else max(32, 4_000_000 // n))).astype(
            np.int64
        )
        # A normal density of the earlier columns weights the rows about as the real one would.
        earlier = x[:, : d - 1] / np.maximum(x[:, : d - 1].std(axis=0), 1e-300)
        before = np.maximum(np.exp(-0.5 * earlier**2) / 2.5, n**-0.5).prod(axis=1)
        stage = _stage(x[:, :d], before, exact)
        for _ in range(2 if binned else 1):  # cells are made once, in the first run
            start = time.perf_counter()
            walk_points(*stage, x[at, :d], n_jobs, at)
        total += (time.perf_counter() - start) * n / len(at)
    return total
