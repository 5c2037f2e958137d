"""How often each column is found, along one setting."""

from collections.abc import Sequence

import pandas as pd
from scipy.stats import binomtest
from sklearn.base import clone

from rodeo_core._base import checks
from rodeo_core._base.sample import MIN_ROWS
from rodeo_core._walker import Walker
from rodeo_core.diagnosis import Diagnosis, ending_rates
from rodeo_core.examples import Example
from rodeo_core.experiments._models import EMPTY_GRID, Model, model_of
from rodeo_core.experiments._replicates import OnRows, signed
from rodeo_core.paper import CDRodeo
from rodeo_core.progress import in_portions
from rodeo_core.regression import RegressionRodeo
from rodeo_core.studentized import StudentizedRodeo
from rodeo_core.trace import ENDINGS

_USUAL_VALUES: dict[str, Sequence[float]] = {
    "a": (-1, -0.5, 0, 0.5, 1, 1.5, 2, 3),
    "beta": (0.5, 0.6, 0.7, 0.8, 0.9, 0.95),
    "h0": (0.05, 0.1, 0.2, 0.5, 1, 2, 3),
    "n": (200, 500, 1_000, 2_000, 5_000),
}
_USUAL_ROWS = 2_000


def detection_rates(
    model: Model,
    over: str = "a",
    values: Sequence[float] | None = None,
    n: int | None = None,
    estimator: Walker | None = None,
    *,
    on_rows: OnRows = None,
    n_jobs: int | None = -1,
) -> pd.DataFrame:
    """Measure how often each predictor is narrowed at the model's point, along one setting.

    Each rate is of 20 new samples, which serve all values of a, β or h0. It needs no true density.

    Parameters
    ----------
    model : Example or str
        A model, or one of `examples.NAMES`.
    over : {"a", "beta", "h0", "n"}, default="a"
        The setting that varies.
    values : sequence of float, optional
        Its values. By default five to eight usual ones.
    n : int, optional
        The number of rows in a sample, unless that varies. By default 2,000.
    estimator : CDRodeo, StudentizedRodeo or RegressionRodeo, optional
        A copy of it walks, with its other settings. By default `StudentizedRodeo()`. Along "n",
        a stated `min_volume` is that of the fewest rows, and keeps its proportion to 1/n.
        `CDRodeo` is given the true f_X, or else estimates it on every sample, which is slow.
    on_rows : callable, optional
        Receives each value's rows, as a DataFrame, as soon as they are ready.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core.

    Returns
    -------
    DataFrame
        For each value and `column`: whether it is `relevant` to what is estimated, and the shares
        of the samples in which it is `narrowed`, `resisted`, `ignored` and `cut short`. `low` and
        `high` bound the first share, at 95%. Where the column is not relevant, that share is the
        rate of false alarms. `over` and `estimator` keep the rows of several calls apart.

    Raises
    ------
    ValueError
        If the estimator has no walk per point, or the model has no predictor.

    Examples
    --------
    >>> from rodeo_core import experiments
    >>> rows = experiments.detection_rates("b", over="a", values=[1])
    >>> rows.loc[rows["narrowed"] > 0.5, "column"].tolist()
    ['x1']
    """
    truth, over = model_of(model), checks.choice("over", over, _USUAL_VALUES)
    values = list(_USUAL_VALUES[over] if values is None else values)
    if not values:
        raise ValueError(EMPTY_GRID)
    if over == "n" and n is not None:
        raise ValueError('With over="n", give the numbers of rows as values, and no n.')
    sizes = values if over == "n" else [_USUAL_ROWS if n is None else n]
    fewest = min(checks.count("n", size, MIN_ROWS) for size in sizes)
    fitted = _fitted(StudentizedRodeo() if estimator is None else estimator, truth, fewest, n_jobs)
    of_mean, d1 = isinstance(fitted, RegressionRodeo), truth.d1
    x, y = truth.point[:d1], None if of_mean else truth.point[d1:]
    relevant = truth.relevant_to_mean if of_mean else truth.relevant
    walker = "regression" if of_mean else "paper" if isinstance(fitted, CDRodeo) else "studentized"

    def measure(value: float) -> pd.DataFrame:
        shares = ending_rates(fitted, x, y, over, [value], truth)[0]
        labels = {"example": truth.name, "d": d1 + truth.d2, "n": fewest, over: value}
        rows = pd.DataFrame(
            labels
            | {"column": name, "relevant": name in relevant}
            | dict(zip(ENDINGS, own, strict=True))
            | _range_of(own[0])
            for name, own in zip(truth.columns[:d1], shares, strict=False)
        )
        rows = signed(rows.assign(over=over, estimator=walker), "detection_rates", truth)
        if on_rows is not None:
            on_rows(rows)
        return rows

    return pd.concat(in_portions(measure, values), ignore_index=True)


def _fitted(estimator: Walker, truth: Example, n: int, n_jobs: int | None) -> Walker:
    if not isinstance(estimator, Walker):
        raise ValueError(
            "estimator must walk per point, as CDRodeo(), StudentizedRodeo() and "
            f"RegressionRodeo() do; got {estimator!r:.60}."
        )
    if not truth.d1:
        raise ValueError("This model has no predictor to detect.")
    copy = clone(estimator).set_params(n_jobs=n_jobs)
    X, Y = truth.sample_frames(n, 0)
    if isinstance(copy, CDRodeo) and truth.has_marginal_pdf:
        return copy.fit(X, Y, f_x=truth.marginal_pdf(X))
    return copy.fit(X, Y)


def _range_of(share: float) -> dict[str, float]:
    count = Diagnosis.n_samples
    low, high = binomtest(round(share * count), count).proportion_ci(method="wilson")
    return {"low": low, "high": high}
