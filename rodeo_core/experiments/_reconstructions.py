"""Slices of the estimate, beside the truth."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from rodeo_core import examples
from rodeo_core.experiments._models import (
    Labelled,
    Model,
    model_of,
    models,
    say_what_is_left_out,
    several,
)
from rodeo_core.experiments._replicates import OnRows, Replicate, signed
from rodeo_core.progress import in_portions


def reconstructions(
    example: Model | Sequence[Model] = ("a", "b", "c"),
    n: int = 100_000,
    n_grid: int = 41,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Cut slices through each example's point at d = 4, with f_X known and with f_X estimated.

    Parameters
    ----------
    example : str, Example or a sequence of them, default=("a", "b", "c")
        Names, or models. A model keeps its own d.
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

    def reconstruct(labelled: Labelled) -> pd.DataFrame:
        rows = pd.concat(_cuts(Replicate(labelled, n, 0, n_jobs), n_grid))
        rows = signed(rows, "reconstructions", labelled.model)
        if on_rows is not None:
            on_rows(rows)
        return rows

    chosen = models(
        [
            examples.get(e, 4 - model_of(e).d2) if isinstance(e, str) else e
            for e in several(example)
        ],
        None,
    )
    say_what_is_left_out(chosen, "f_X is only estimated", stacklevel=2)
    return pd.concat(in_portions(reconstruct, chosen), ignore_index=True)


def _cuts(replicate: Replicate, n_grid: int) -> Iterator[pd.DataFrame]:
    model = replicate.model
    fits = {"known": replicate.walker} if model.has_marginal_pdf else {}
    fits["estimated"] = replicate.unfitted_paper().fit(replicate.X, replicate.Y)
    first = next(iter(fits.values()))
    for j, cut in enumerate(first.slices(*replicate.w, n_grid=n_grid)):
        points = np.where(np.arange(len(model.columns)) == j, cut.grid[:, None], model.point)
        x, y = points[:, : model.d1], points[:, model.d1 :]
        common = replicate.labels | {"column": cut.column, "value": cut.grid}
        truth = {"truth": model.pdf(x, y)} if model.has_pdf else {}
        for f_x, fit in fits.items():
            estimate = cut.estimate if fit is first else fit.pdf(x, y)
            yield pd.DataFrame(common | {"f_x": f_x, "estimate": estimate} | truth)
