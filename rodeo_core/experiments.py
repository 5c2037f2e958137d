"""The paper's experiments. Each returns a tidy DataFrame and defaults to the paper's sizes.

Those sizes can take minutes, so start with a smaller `n` and `n_samples`. Every row names its
`example`, its number of columns `d`, its number of rows `n` and the seed of its `sample`. It holds
the density's `estimate`, its `truth` and, except in `reconstructions`, the absolute `error`. The
point w is the example's `point`.

Unless a function says otherwise, the estimator is `CDRodeo`, f_X is known and the emergency stop
is 1/n, which is the stop that matches the paper's account of its runs.

References
----------
Nguyen, Lacour and Rivoirard, "Adaptive greedy algorithm for moderately large dimensions in kernel
conditional density estimation", section 4 and the supplement.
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
    """Measure the error at random points for each threshold exponent a, with β = 0.9.

    Parameters
    ----------
    example : str, default="a"
        One of `examples.NAMES`.
    d1 : sequence of int, default=range(1, 7)
        The numbers of predictors to try.
    n : sequence of int, default=(200_000,)
        The numbers of rows to try.
    a : sequence of float, default=(-2, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5)
        The exponents to try. The paper's rule, log(d − 1), is always added.
    n_points : int, default=16
        The number of points, which are drawn from the example.
    n_samples : int, default=3
        The number of samples for each d1 and n.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The `estimate`, `truth` and absolute `error` for each `d`, `n`, `sample`, `a` and
        `point`. `is_rule` marks the paper's a.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> rows = experiments.error_vs_a(d1=[1], n=[2000], a=[-1, 1], n_samples=1)
    >>> rows["a"].unique().round(2).tolist()  # with three columns, the rule gives log 2
    [-1.0, 0.69, 1.0]
    """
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
    """Measure the error and the cost of the walk at the example's point, for each step β.

    Parameters
    ----------
    beta : sequence of float, default=(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
        The factors to try, each between 0 and 1.
    example : str, default="a"
        One of `examples.NAMES`.
    d1 : int, default=3
        The number of predictors.
    n : int, default=100_000
        The number of rows in a sample.
    n_samples : int, default=50
        The number of samples.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The `estimate`, `truth` and absolute `error` for each `sample` and `beta`, with the
        walk's `steps` and its processor time in `seconds`. `default` is the usual β.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> rows = experiments.error_vs_beta([0.5, 0.9], n=2000, n_samples=3)
    >>> float(rows.groupby("beta")["steps"].mean().idxmax())  # finer steps, and more of them
    0.9
    """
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
    """Measure the error and the cost of the walk at the example's point, for each start h0.

    Parameters
    ----------
    h0 : sequence of float, default=(0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0)
        The starting bandwidths to try, in the data's units.
    example : str, default="a"
        One of `examples.NAMES`.
    d1 : int, default=3
        The number of predictors.
    n : int, default=100_000
        The number of rows in a sample.
    n_samples : int, default=50
        The number of samples.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The `estimate`, `truth` and absolute `error` for each `sample` and `h0`, with the walk's
        `steps` and its processor time in `seconds`. `default` is the paper's h0.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> experiments.error_vs_h0([0.1, 0.5], n=2000, n_samples=2)["h0"].tolist()
    [0.1, 0.5, 0.1, 0.5]
    """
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
    """Measure both estimators' errors and bandwidths as irrelevant columns are added.

    Parameters
    ----------
    example : str or sequence of str, default=("b", "c")
        Some of `examples.NAMES`. Each is estimated at its own point, which is 0 for these two.
    d1 : sequence of int, default=range(1, 13)
        The numbers of predictors to try.
    n : int, default=100_000
        The number of rows in a sample.
    n_samples : int, default=50
        The number of samples for each example and d1.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The final `bandwidth` for each `example`, `d`, `sample`, `estimator` ("paper" or
        "studentized") and `column`, with that walk's `stop`, `estimate`, `truth` and `error`.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> rows = experiments.irrelevant_columns("b", d1=[2], n=5000, n_samples=3)
    >>> widths = rows.groupby("column")["bandwidth"].median()
    >>> bool(widths["x1"] < widths["x2"])  # only x1 matters
    True
    """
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
    """Measure the error as columns are added to example (a), in which every column matters.

    The point is x = 0 and y = (0, 0.5).

    Parameters
    ----------
    d1 : sequence of int, default=range(1, 12)
        The numbers of predictors to try.
    n : int, default=100_000
        The number of rows in a sample.
    n_samples : int, default=50
        The number of samples for each d1.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The `estimate`, `truth` and absolute `error` for each `d` and `sample`.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> rows = experiments.curse_of_dimensionality(d1=[1, 6], n=2000, n_samples=3)
    >>> int(rows.groupby("d")["error"].median().idxmax())  # six predictors and two responses
    8
    """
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
    """Measure how the error at the example's point falls with the number of rows.

    Both estimators are compared with the rule of thumb, whose fixed bandwidths are
    1.06·σ·n^(−1/(4+d)).

    Parameters
    ----------
    n : sequence of int, default=(1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000)
        The numbers of rows to try.
    example : str, default="b"
        One of `examples.NAMES`.
    d1 : int, default=3
        The number of predictors.
    n_samples : int, default=50
        The number of samples for each n.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The `estimate`, `truth` and absolute `error` for each `n`, `sample` and `estimator`.
        `r` counts the relevant columns, responses included.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> experiments.error_vs_n([1000], n_samples=1)["estimator"].tolist()
    ['paper', 'studentized', 'rule of thumb']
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
    """Cut slices through each example's point at d = 4, with f_X known and with f_X estimated.

    Parameters
    ----------
    example : str or sequence of str, default=("a", "b", "c")
        Some of `examples.NAMES`.
    n : int, default=100_000
        The number of rows in each example's one sample.
    n_grid : int, default=41
        The number of points along each column.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The `estimate` and the `truth` for each `example`, `column`, `value` along it and `f_x`,
        which is "known" or "estimated".

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> rows = experiments.reconstructions("b", n=1000, n_grid=5)
    >>> rows["column"].unique().tolist()
    ['x1', 'x2', 'x3', 'y']
    """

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
