"""The walks beside the ideal bandwidths, as rows or columns are added."""

import warnings
from collections.abc import Sequence

import pandas as pd

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats
from rodeo_core.diagnosis import ideal
from rodeo_core.experiments._models import EMPTY_GRID, Labelled, Model, model_of, models
from rodeo_core.experiments._replicates import OnRows, Replicate, Rows, run

Ideals = dict[str, tuple[Floats, float]]  # estimator -> the ideal bandwidths, and their error


def walks_vs_ideal(
    example: Model = "b",
    n: Sequence[int] = (1_000, 3_000, 10_000, 30_000, 100_000),
    d1: Sequence[int] | None = None,
    n_samples: int = 50,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Hold both estimators' bandwidths and errors against the ideal ones, as n and d grow.

    Each `n` is tried with the fewest predictors, and each `d1` with the most rows. An estimator
    has an `ideal` of its own, for which the model needs both `pdf` and `marginal_pdf`.

    Parameters
    ----------
    example : str or Example, default="b"
        One of `examples.NAMES`, or a model.
    n : sequence of int, default=(1_000, 3_000, 10_000, 30_000, 100_000)
        The numbers of rows to try.
    d1 : sequence of int, optional
        The numbers of predictors to try. By default the example's own, and 2, 4, 6 and 9 more.
    n_samples : int, default=50
        The number of samples for each n and d1.
    on_rows : callable, optional
        Receives each sample's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        The walk's `bandwidth` and the `ideal` one for each `n`, `d1`, `sample`, `estimator` and
        `column`, and whether the column is `relevant`, as a response always is. With them come
        that walk's `estimate`, `truth` and absolute `error`, and the `ideal_error`, which is a
        root mean square over all samples.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> rows = experiments.walks_vs_ideal("b", n=[500, 5000], d1=[1], n_samples=1)
    >>> int(rows.groupby("n")["ideal_error"].mean().idxmin())
    5000
    """
    model, sizes = model_of(example), sorted(set(n))
    narrowest, *wider = sorted(models(example, d1, added=(0, 2, 4, 6, 9)), key=lambda m: m.model.d1)
    if not sizes:
        raise ValueError(EMPTY_GRID)
    settings = [(narrowest, size) for size in sizes] + [(one, sizes[-1]) for one in wider]
    ideals = {}
    if model.has_pdf and model.has_marginal_pdf:
        found = zip(settings, parallel_map(_ideals, settings, n_jobs), strict=True)
        ideals = {(one.model.d1, size): best for (one, size), best in found}
    else:
        message = (
            "The ideal needs both pdf and marginal_pdf, so ideal and ideal_error are left out."
        )
        warnings.warn(message, stacklevel=2)
    return run("walks_vs_ideal", _walks, (ideals,), settings, n_samples, on_rows, n_jobs)


def _ideals(example: Labelled, n: int) -> Ideals:
    """A sample only sets their scale, so those of the first serve all."""
    replicate = Replicate(example, n, 0)
    found = {
        name: ideal(estimator, *replicate.w, replicate.model)
        for name, estimator in replicate.estimators().items()
    }
    return {name: (best.bandwidth, best.error) for name, best in found.items()}


def _walks(replicate: Replicate, ideals: dict[tuple[int, int], Ideals]) -> Rows:
    model, rows = replicate.model, []
    for name, estimator in replicate.estimators().items():
        trace = estimator.trace(*replicate.w)
        common = {"estimator": name} | replicate.scored(trace.estimate)
        for j, column in enumerate(model.columns):
            relevant = j >= model.d1 or column in model.relevant
            row = common | {"column": column, "relevant": relevant, "bandwidth": trace.bandwidth[j]}
            if ideals:
                bandwidth, error = ideals[model.d1, len(replicate.Y)][name]
                row |= {"ideal": bandwidth[j], "ideal_error": error}
            rows.append(row)
    return rows
