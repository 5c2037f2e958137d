"""The paper's experiments. Each returns a tidy DataFrame and defaults to the paper's sizes.

`on_rows` receives each replicate's rows as they arrive. Replicates go through joblib. Unless a
function says otherwise, f_X is known and the emergency stop is 1/n, which is the stop that
matches the paper's account of its runs.
"""

import time
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core import examples
from rodeo_core._base import checks
from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats
from rodeo_core._rodeo.paper_rules import default_a
from rodeo_core.paper import CDRodeo
from rodeo_core.progress import in_portions
from rodeo_core.studentized import StudentizedRodeo

__all__ = [
    "curse_of_dimensionality",
    "error_vs_a",
    "error_vs_beta",
    "error_vs_h0",
    "error_vs_n",
    "irrelevant_columns",
    "reconstructions",
]

OnRows = Callable[[pd.DataFrame], None] | None
Rows = list[dict[str, Any]]

_POINT_SEED = 2**31  # apart from the seeds of the samples


class _Replicate:
    """One sample of one example, with the paper's estimator fitted to it."""

    def __init__(self, example: str, d1: int, n: int, seed: int, n_jobs: int | None = 1) -> None:
        self.model = examples.get(example, d1)
        self.X, self.Y = self.model.sample(n, seed)
        self.labels = {"example": example, "d": d1 + self.model.d2, "n": n, "sample": seed}
        self.paper = CDRodeo(min_volume=1 / n, standardize=False, n_jobs=n_jobs)
        self.paper.fit(self.X, self.Y, f_x=self.model.marginal_pdf(self.X))
        self.w = self.model.point[None, :d1], self.model.point[None, d1:]

    def estimators(self) -> dict[str, CDRodeo | StudentizedRodeo]:
        return {"paper": self.paper, "studentized": StudentizedRodeo(n_jobs=1).fit(self.X, self.Y)}

    def scored(self, estimate: float, at: tuple[Floats, Floats] | None = None) -> dict[str, float]:
        truth = float(self.model.pdf(*(at or self.w))[0])
        return {"estimate": float(estimate), "truth": truth, "error": abs(estimate - truth)}


def _measure(measure: Callable[..., Rows], design: tuple[Any, ...], *more: Any) -> pd.DataFrame:
    replicate = _Replicate(*design)
    return pd.DataFrame([replicate.labels | row for row in measure(replicate, *more)])


def _run(
    measure: Callable[..., Rows],
    more: tuple[Any, ...],
    grid: tuple[Sequence[str], Sequence[int], Sequence[int]],
    n_samples: int,
    on_rows: OnRows,
    n_jobs: int | None,
) -> pd.DataFrame:
    """Measure every (example, d1, n) of `grid`, one sample of each at a time."""
    seeds = range(checks.count("n_samples", n_samples))
    jobs = [(measure, (*setting, seed), *more) for seed in seeds for setting in product(*grid)]
    if not jobs:
        raise ValueError("The experiment's grid is empty: give at least one value of each setting.")
    parts = []
    for rows in parallel_map(_measure, jobs, n_jobs):
        parts.append(rows)
        if on_rows is not None:
            on_rows(rows)
    return pd.concat(parts, ignore_index=True)


def error_vs_a(
    example: str = "a",
    d1: Sequence[int] = range(1, 7),
    n: Sequence[int] = (200_000,),
    a: Sequence[float] = (-2, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5),
    n_points: int = 16,
    n_samples: int = 3,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """The error at random points for each a, with β = 0.9. `is_rule` marks a = log(d − 1)."""
    return _run(_over_a, (a, n_points), ([example], d1, n), n_samples, on_rows, n_jobs)


def _over_a(replicate: _Replicate, values: Sequence[float], n_points: int) -> Rows:
    x, y = replicate.model.sample(n_points, _POINT_SEED)
    rule = default_a(x.shape[1] + y.shape[1])
    return [
        {"a": a, "is_rule": a == rule, "point": i} | replicate.scored(f, (x[[i]], y[[i]]))
        for a in sorted({*values, rule})
        for i, f in enumerate(replicate.paper.retuned(a=a, beta=0.9).pdf(x, y))
    ]


def error_vs_beta(
    beta: Sequence[float] = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95),
    example: str = "a",
    d1: int = 3,
    n: int = 100_000,
    n_samples: int = 50,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """The error, the number of steps and the processor time of the walk at w, for each β."""
    return _run(_over, ("beta", beta), ([example], [d1], [n]), n_samples, on_rows, n_jobs)


def error_vs_h0(
    h0: Sequence[float] = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0),
    example: str = "a",
    d1: int = 3,
    n: int = 100_000,
    n_samples: int = 50,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """As `error_vs_beta`, for each h0. `default` is the value of the paper's formula."""
    return _run(_over, ("h0", h0), ([example], [d1], [n]), n_samples, on_rows, n_jobs)


def _over(replicate: _Replicate, name: str, values: Sequence[float]) -> Rows:
    default = {"beta": replicate.paper.beta, "h0": replicate.paper.h0_}[name]
    rows = []
    for value in values:
        estimator = replicate.paper.retuned(**{name: value})
        steps = len(estimator.trace(*replicate.w).steps) - 2
        start = time.thread_time()  # unlike the clock, it ignores the other replicates
        estimate = estimator.pdf(*replicate.w)[0]
        cost = {"steps": steps, "seconds": time.thread_time() - start}
        rows.append({name: value, "default": default} | replicate.scored(estimate) | cost)
    return rows


def irrelevant_columns(
    example: Sequence[str] = ("b", "c"),
    d1: Sequence[int] = range(1, 13),
    n: int = 100_000,
    n_samples: int = 50,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Both estimators at w = 0 as columns are added: one row per sample, estimator and column."""
    names = [example] if isinstance(example, str) else example
    return _run(_bandwidths, (), (names, d1, [n]), n_samples, on_rows, n_jobs)


def _bandwidths(replicate: _Replicate) -> Rows:
    rows: Rows = []
    for name, estimator in replicate.estimators().items():
        trace = estimator.trace(*replicate.w)
        common = {"estimator": name, "stop": trace.stop_reason} | replicate.scored(trace.estimate)
        pairs = zip(trace.columns, trace.bandwidth, strict=True)
        rows += [common | {"column": column, "bandwidth": h} for column, h in pairs]
    return rows


def curse_of_dimensionality(
    d1: Sequence[int] = range(1, 12),
    n: int = 100_000,
    n_samples: int = 50,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Example (a), in which every column matters, at x = 0 and y = (0, 0.5)."""
    return _run(_without_sparsity, (), (["a"], d1, [n]), n_samples, on_rows, n_jobs)


def _without_sparsity(replicate: _Replicate) -> Rows:
    at = replicate.w[0], np.array([[0, 0.5]])
    return [replicate.scored(replicate.paper.pdf(*at)[0], at)]


def error_vs_n(
    n: Sequence[int] = (1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000),
    example: str = "b",
    d1: int = 3,
    n_samples: int = 50,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """The error at w of both estimators, and of the fixed bandwidths 1.06·σ·n^(−1/(4+d)).

    `r` counts the relevant columns, responses included.
    """
    return _run(_against_rule_of_thumb, (), ([example], [d1], n), n_samples, on_rows, n_jobs)


def _against_rule_of_thumb(replicate: _Replicate) -> Rows:
    estimates = {name: e.pdf(*replicate.w)[0] for name, e in replicate.estimators().items()}
    rows = np.hstack([replicate.X, replicate.Y])
    fixed = 1.06 * rows.std(axis=0) * len(rows) ** (-1 / (4 + rows.shape[1]))
    estimates["rule of thumb"] = replicate.paper.probe(*replicate.w, fixed).estimate[0]
    r = len(replicate.model.relevant) + replicate.model.d2
    return [{"r": r, "estimator": name} | replicate.scored(f) for name, f in estimates.items()]


def reconstructions(
    example: Sequence[str] = ("a", "b", "c"),
    n: int = 100_000,
    n_grid: int = 41,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Slices through w at d = 4, with f_X known and with f_X estimated."""

    def reconstruct(name: str) -> pd.DataFrame:
        replicate = _Replicate(name, 4 - examples.get(name).d2, n, 0, n_jobs)
        model, known = replicate.model, replicate.paper
        estimated = CDRodeo(**known.get_params()).fit(replicate.X, replicate.Y)
        parts = []
        for j, cut in enumerate(known.slices(*replicate.w, n_grid=n_grid)):
            points = np.where(np.arange(4) == j, cut.grid[:, None], model.point)
            x, y = points[:, : model.d1], points[:, model.d1 :]
            common = replicate.labels | {"column": cut.column, "value": cut.grid}
            for f_x, estimate in (("known", cut.estimate), ("estimated", estimated.pdf(x, y))):
                values = {"f_x": f_x, "estimate": estimate, "truth": model.pdf(x, y)}
                parts.append(pd.DataFrame(common | values))
        rows = pd.concat(parts)
        if on_rows is not None:
            on_rows(rows)
        return rows

    names = [example] if isinstance(example, str) else example
    return pd.concat(in_portions(reconstruct, names), ignore_index=True)
