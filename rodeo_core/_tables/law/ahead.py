"""On a first run, a second process compiles the loops that are needed last."""

import atexit
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from joblib import cpu_count

from rodeo_core._base.compile import awaits_caching
from rodeo_core._rodeo import sums
from rodeo_core._rodeo.probes import StudentizedProber
from rodeo_core._tables.law import sums as pooled_sums
from rodeo_core._tables.law.walk import Smoother, neighbours


def compile_ahead() -> None:
    """Numba compiles one loop at a time in a process, so threads would not help."""
    last: list[Callable[..., Any]] = [pooled_sums.densities, sums.normalised_means]
    if cpu_count() > 1 and all(map(awaits_caching, last)):
        # -P keeps the user's folder off the path, where a `numbers.py` would pass for Python's own.
        home = str(Path(__file__).parents[__name__.count(".")])
        code = f"import sys; sys.path.insert(0, {home!r}); import {__name__} as m; m._use_loops()"
        quiet = subprocess.DEVNULL
        other = subprocess.Popen(
            [sys.executable, "-P", "-c", code], stdin=quiet, stdout=quiet, stderr=quiet
        )
        atexit.register(other.terminate)


def _use_loops() -> None:
    rows, blocks = np.random.default_rng(0).normal(size=(8, 2)), np.arange(8)
    prober = StudentizedProber(sums.make_tiles(rows), 8, 1.0, 1, np.full(2, np.inf, np.float32))
    prober(rows, np.ones((8, 2)), blocks, np.ones((8, 2), bool))
    near = neighbours(rows, np.full(2, np.inf), rows[:, 0], blocks)
    Smoother(near, np.ones(3)).density(rows, rows[:, 0], blocks)
