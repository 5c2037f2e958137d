"""What a walk is held against."""

import numpy as np

from rodeo_core._walker import Walker
from rodeo_core.examples import Example

NEAR_ZERO = 0.05


def check_question(est: Walker, truth: Example | None) -> None:
    """Refuse an estimator that reads no columns, or a truth that is not its own."""
    if not isinstance(est, Walker):
        raise ValueError(f"{type(est).__name__} has no walk per point to diagnose.")
    if not est._rows.d1:
        raise ValueError("A diagnosis needs at least one predictor column.")
    if est._model.trend is not None:
        raise ValueError("With the trend removed, a walk does not read which columns matter.")
    if truth is None:
        return
    sample = est._rows
    if not isinstance(truth, Example):
        raise ValueError("truth must be an example, such as examples.get('b').")
    if (truth.d1, truth.d2) != (sample.d1, sample.d - sample.d1):
        raise ValueError(
            f"truth has {truth.d1} predictor(s) and {truth.d2} response(s), but the estimator was "
            f"fitted to {sample.d1} and {sample.d - sample.d1}."
        )
    if odd := [c.name for c in sample.columns if c.kind != "number" or c.levels or c.gaps]:
        raise ValueError(f"An example's columns are complete numbers, and {odd[0]!r} is not.")


def near_zero_density(truth: Example) -> float:
    """Give the density below which a model's point is too unlikely for a walk to be judged there.

    Parameters
    ----------
    truth : Example
        The model.

    Returns
    -------
    float
        5% of the median of f(y | x) over the model's own rows.
    """
    return NEAR_ZERO * typical_density(truth)


def typical_density(truth: Example) -> float:
    """The median of f(y | x) over the model's own rows."""
    return float(np.median(truth.pdf(*truth.sample(1000, seed=0))))
