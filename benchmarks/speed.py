"""The compiled path on every core, against one-point-at-a-time NumPy on one thread."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from rodeo_core import CDRodeo, examples

from . import plain_numpy

N = 100_000


def seconds(work: Callable[[], Any], repeats: int = 5) -> float:
    """The median of `repeats` runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def plain_seconds(walk: Callable[[Any], float], points: Sequence[Any], total: int) -> float:
    """The time for `total` points, scaled up from those given."""
    with threadpool_limits(1):
        return seconds(lambda: [walk(point) for point in points], 1) * total / len(points)


def report(work: str, ours: float, plain: float) -> None:
    print(f"| {work} | {ours:.3g} s | {plain:.4g} s | {plain / ours:.0f}× |", flush=True)


def slices() -> None:
    model = examples.get("b", 3)
    X, Y = model.sample(N, seed=0)
    rows, f_x = np.hstack([X, Y]), model.marginal_pdf(X)
    est = CDRodeo(standardize=False).fit(X, Y, f_x=f_x)
    cuts = est.slices([0, 0, 0], 0)
    points = [value * np.eye(4)[j] for j, cut in enumerate(cuts) for value in cut.grid]
    report(
        f"Slices, example (b), d = 4, {len(points)} points",
        seconds(lambda: est.slices([0, 0, 0], 0), 15),
        plain_seconds(lambda w: plain_numpy.paper(rows, w, f_x), points, len(points)),
    )


if __name__ == "__main__":
    print(f"| Work, n = {N:,} | CDRodeo | Plain NumPy | Ratio |\n|---|---|---|---|")
    slices()
