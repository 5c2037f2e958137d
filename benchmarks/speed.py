"""The compiled path on every core, against one-point-at-a-time NumPy on one thread."""

import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from rodeo_core import CDRodeo, StudentizedRodeo, examples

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
        f"Slices, d = 4, {len(points)} points",
        seconds(lambda: est.slices([0, 0, 0], 0), 15),
        plain_seconds(lambda w: plain_numpy.paper(rows, w, f_x), points, len(points)),
    )


def scattered(d: int, count: int = 400, timed: int = 24) -> None:
    model = examples.get("b", d - 1)
    (X, Y), (X0, Y0) = model.sample(N, seed=0), model.sample(count, seed=1)
    rows, points, f_x = np.hstack([X, Y]), np.hstack([X0, Y0])[:timed], model.marginal_pdf(X)
    paper = CDRodeo(standardize=False).fit(X, Y, f_x=f_x)
    report(
        f"{count} scattered points, the paper's estimator, d = {d}",
        seconds(lambda: paper.pdf(X0, Y0)),
        plain_seconds(lambda w: plain_numpy.paper(rows, w, f_x), list(points) * 3, count),
    )
    ours, spread = StudentizedRodeo().fit(X, Y), rows.std(axis=0)
    scaled = rows / spread
    report(
        f"{count} scattered points, studentized, d = {d}",
        seconds(lambda: ours.pdf(X0, Y0), 3),
        plain_seconds(lambda w: plain_numpy.studentized(scaled, w / spread), list(points), count),
    )


def chain(also_exact: bool, timed: int = 100) -> None:
    model = examples.get("b", 3)
    X, Y = model.sample(N, seed=0)
    plain = 0.0
    for d in (1, 2, 3):
        rows = np.ascontiguousarray(X[:, :d])
        before = examples.get("b", d - 1).marginal_pdf(X[:, : d - 1]) if d > 1 else np.ones(N)
        plain += plain_seconds(partial(plain_numpy.paper, rows, f_x=before), list(rows[:timed]), N)
    binned, exact = CDRodeo(standardize=False), CDRodeo(standardize=False, exact_chain=True)
    report("The f_X chain, d1 = 3", seconds(lambda: binned.fit(X, Y), 1), plain)
    if also_exact:
        report("The same, exact", seconds(lambda: exact.fit(X, Y), 1), plain)
        gaps = np.quantile(np.abs(binned.f_x_ / exact.f_x_ - 1), [0.5, 0.95])
        print(f"Binned against exact: median {gaps[0]:.2%}, 95th percentile {gaps[1]:.2%}")


if __name__ == "__main__":
    print(f"| Example (b), n = {N:,} | CDRodeo | Plain NumPy | Ratio |\n|---|---|---|---|")
    slices()
    scattered(4)
    scattered(13)
    chain(also_exact="--exact" in sys.argv)
