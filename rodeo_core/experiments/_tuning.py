"""The error along each tuning parameter."""

import time
from collections.abc import Sequence
from itertools import product

import pandas as pd

from rodeo_core.experiments._models import Model, models
from rodeo_core.experiments._replicates import OnRows, Replicate, Rows, run

_POINT_SEED = 2**31  # apart from the seeds of the samples


def error_vs_a(
    example: Model = "a",
    d1: Sequence[int] | None = None,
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
    example : str or Example, default="a"
        One of `examples.NAMES`, or a model.
    d1 : sequence of int, optional
        The numbers of predictors to try. By default 1 to 6, or a model's own.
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
    grid = product(models(example, d1, range(1, 7)), n)
    return run("error_vs_a", _over_a, (a, n_points), grid, n_samples, on_rows, n_jobs)


def _over_a(replicate: Replicate, values: Sequence[float], n_points: int) -> Rows:
    x, y = replicate.model.sample(n_points, _POINT_SEED)
    rule = replicate.walker.a_
    return [
        {"a": a, "is_rule": a == rule, "point": i} | replicate.scored(f, (x[[i]], y[[i]]))
        for a in sorted({*values, rule})
        for i, f in enumerate(replicate.walker.retuned(a=a, beta=0.9).pdf(x, y))
    ]


def error_vs_beta(
    beta: Sequence[float] = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95),
    example: Model = "a",
    d1: int | None = None,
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
    example : str or Example, default="a"
        One of `examples.NAMES`, or a model.
    d1 : int, optional
        The number of predictors. By default the example's own.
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
    grid = product(models(example, d1), [n])
    return run("error_vs_beta", _over, ("beta", beta), grid, n_samples, on_rows, n_jobs)


def error_vs_h0(
    h0: Sequence[float] = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0),
    example: Model = "a",
    d1: int | None = None,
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
    example : str or Example, default="a"
        One of `examples.NAMES`, or a model.
    d1 : int, optional
        The number of predictors. By default the example's own.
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
    grid = product(models(example, d1), [n])
    return run("error_vs_h0", _over, ("h0", h0), grid, n_samples, on_rows, n_jobs)


def _over(replicate: Replicate, name: str, values: Sequence[float]) -> Rows:
    default = {"beta": replicate.walker.beta, "h0": replicate.walker.h0_}[name]
    rows = []
    for value in values:
        estimator = replicate.walker.retuned(**{name: value})
        steps = len(estimator.trace(*replicate.w).steps) - 2
        start = time.thread_time()  # unlike the clock, it ignores the other replicates
        estimate = estimator.pdf(*replicate.w)[0]
        cost = {"steps": steps, "seconds": time.thread_time() - start}
        rows.append({name: value, "default": default} | replicate.scored(estimate) | cost)
    return rows
