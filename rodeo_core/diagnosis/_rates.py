"""How often each column ends each way, on other samples, along one setting."""

from collections.abc import Sequence

import numpy as np

from rodeo_core._base import checks
from rodeo_core._base.sample import MIN_ROWS
from rodeo_core._base.types import Data, Floats
from rodeo_core._walker import Walker
from rodeo_core.diagnosis._samples import (
    COUNT,
    Keep,
    Kept,
    Recipe,
    Repeats,
    Resampled,
    other_samples,
    with_rows,
)
from rodeo_core.diagnosis._truth import check_question
from rodeo_core.examples import Example
from rodeo_core.progress import in_portions
from rodeo_core.trace import ENDINGS


def ending_rates(
    est: Walker,
    x: Data,
    y: Data,
    over: str,
    values: Sequence[float],
    truth: Example | None = None,
    *,
    leave_out: int | None = None,
    keep: Keep | None = None,
) -> Floats:
    """Repeat the walk at one point on 20 other samples, for each value of one setting.

    Parameters
    ----------
    est : CDRodeo, StudentizedRodeo or RegressionRodeo
        A fitted estimator. Its other settings stay as they are.
    x : array-like of shape (d1,)
        The predictors' values at the point.
    y : float or array-like of shape (d2,)
        The response's value at the point, or None for `RegressionRodeo`.
    over : {"a", "beta", "h0", "n"}
        The setting. Along "n", automatic tuning follows the number of rows, and a stated
        `min_volume` keeps its proportion to 1/n.
    values : sequence of float
        Its values. Without a `truth`, n can be no more than the estimator's own rows.
    truth : Example, optional
        The model to draw fresh samples from. Without it, the rows are resampled.
    leave_out : int, optional
        The position of a row to ignore.
    keep : callable, optional
        A cache for the samples, as in `diagnose`.

    Returns
    -------
    ndarray of shape (len(values), d, 4)
        The share of the samples in which each column is narrowed, resists, is ignored or is cut
        short.
    """
    check_question(est, truth)
    over, sample, fitted = (
        checks.choice("over", over, ("a", "beta", "h0", "n")),
        est._rows,
        est._model,
    )
    w, left_out = fitted.sample.encode_one(x, y), est._left_out(leave_out)
    own, tuning = keep or sample.derived(Kept, Kept), est._tuning()

    def repeats(value: float) -> Repeats:
        if over != "n":
            samples = other_samples(est, truth, left_out, own)
            return Repeats(samples, tuning | {over: value}, fitted, w)
        n = checks.count("n", value, MIN_ROWS)
        if n == sample.n:
            samples = other_samples(est, truth, left_out, own)
        elif truth is not None:
            samples = Recipe.of(est, truth)._replace(n=n).once(fitted.n_jobs)
        elif n < sample.n:
            samples = Resampled(est, left_out, fitted.n_jobs, n)
        else:
            raise ValueError(f"Resamples cannot tell what more than {sample.n:,} rows would show.")
        return Repeats(samples, with_rows(tuning, sample.n, n), fitted, w)

    endings = np.array(in_portions(lambda v: repeats(v).ended(range(COUNT)).endings, values))
    return (endings.reshape(-1, COUNT, len(w), 1) == np.arange(len(ENDINGS))).mean(axis=1)
