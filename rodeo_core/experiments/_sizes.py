"""The error as columns or rows are added."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from rodeo_core.experiments._models import Model, models
from rodeo_core.experiments._replicates import OnRows, Replicate, Rows, run


def irrelevant_columns(
    example: Model | Sequence[Model] = ("b", "c"),
    d1: Sequence[int] | None = None,
    n: int = 100_000,
    n_samples: int = 50,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Measure both estimators' errors and bandwidths as irrelevant columns are added.

    Parameters
    ----------
    example : str, Example or a sequence of them, default=("b", "c")
        Names or models. Each is estimated at its own point, which is 0 for these two.
    d1 : sequence of int, optional
        The numbers of predictors to try. By default 1 to 12, or a model's own and up to 11 more.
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
    grid = product(models(example, d1, range(1, 13), added=range(12)), [n])
    return run("irrelevant_columns", _bandwidths, (), grid, n_samples, on_rows, n_jobs)


def _bandwidths(replicate: Replicate) -> Rows:
    rows: Rows = []
    for name, estimator in replicate.estimators().items():
        trace = estimator.trace(*replicate.w)
        common = {"estimator": name, "stop": trace.stop_reason} | replicate.scored(trace.estimate)
        pairs = zip(trace.columns, trace.bandwidth, strict=True)
        rows += [common | {"column": column, "bandwidth": h} for column, h in pairs]
    return rows


def curse_of_dimensionality(
    d1: Sequence[int] | None = None,
    n: int = 100_000,
    n_samples: int = 50,
    example: Model | Sequence[Model] = "a",
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Measure the error as columns are added to an example in which every column matters.

    Parameters
    ----------
    d1 : sequence of int, optional
        The numbers of predictors to try. By default 1 to 11, or a model's own.
    n : int, default=100_000
        The number of rows in a sample.
    n_samples : int, default=50
        The number of samples for each d1.
    example : str, Example or a sequence of them, default="a"
        For "a" the point is x = 0 and y = (0, 0.5). Give a simulator as a sequence of models,
        each with more relevant columns than the last.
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
    grid = product(models(example, d1, range(1, 12)), [n])
    return run("curse_of_dimensionality", _without_sparsity, (), grid, n_samples, on_rows, n_jobs)


def _without_sparsity(replicate: Replicate) -> Rows:
    x, y = replicate.w
    at = x, np.array([[0, 0.5]]) if replicate.model.name == "a" else y
    return [replicate.scored(replicate.walker.pdf(*at)[0], at)]


def error_vs_n(
    n: Sequence[int] = (1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000),
    example: Model = "b",
    d1: int | None = None,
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
    example : str or Example, default="b"
        One of `examples.NAMES`, or a model.
    d1 : int, optional
        The number of predictors. By default the example's own.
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
    grid = product(models(example, d1), n)
    return run("error_vs_n", _against_rule_of_thumb, (), grid, n_samples, on_rows, n_jobs)


def _against_rule_of_thumb(replicate: Replicate) -> Rows:
    estimates = {name: e.pdf(*replicate.w)[0] for name, e in replicate.estimators().items()}
    rows = np.hstack([replicate.X, replicate.Y])
    fixed = 1.06 * rows.std(axis=0) * len(rows) ** (-1 / (4 + rows.shape[1]))
    estimates["rule of thumb"] = replicate.walker.probe(*replicate.w, fixed).estimate[0]
    r = len(replicate.model.relevant) + replicate.model.d2
    return [{"r": r, "estimator": name} | replicate.scored(f) for name, f in estimates.items()]
