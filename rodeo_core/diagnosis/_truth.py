"""What a walk is held against."""

import numpy as np

from rodeo_core._base.types import Mask
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._walker import Walker
from rodeo_core.examples import Example

NEAR_ZERO = 0.05


def check_question(est: Walker, truth: Example | None) -> None:
    """Refuse an estimator that reads no columns, or a truth that is not its own."""
    if not isinstance(est, Walker):
        raise ValueError(f"{type(est).__name__} has no walk per point to diagnose.")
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


def of_the_mean(fitted: Fitted) -> bool:
    """Whether a fit estimates the mean of y, and so has no bandwidth for y."""
    return fitted.sample.d == fitted.sample.d1


def relevant_columns(fitted: Fitted, truth: Example) -> Mask:
    """Per predictor, whether it acts on what is estimated."""
    names = truth.relevant_to_mean if of_the_mean(fitted) else truth.relevant
    return np.array([name in names for name in truth.columns[: truth.d1]], bool)


def unknown_part(fitted: Fitted, truth: Example) -> str:
    """What the ideal needs and this model does not tell, in words. Empty if there is nothing."""
    if of_the_mean(fitted):
        own = ["the true mean"] * (not truth.has_mean)
    else:
        own = ["the true density (pdf)"] * (not truth.has_pdf)
    missing = [*own, *["the true f_X (marginal_pdf)"] * (not truth.has_marginal_pdf)]
    return f"The ideal needs {' and '.join(missing)}, which this model lacks." * bool(missing)


def why_no_ideal(est: Walker, truth: Example) -> str:
    """Say what `ideal` would need of a model, such as a simulator's, and does not get.

    Parameters
    ----------
    est : CDRodeo, StudentizedRodeo or RegressionRodeo
        A fitted estimator.
    truth : Example
        The model.

    Returns
    -------
    str
        A sentence, or nothing if the model tells all that is needed.
    """
    return unknown_part(est._model, truth)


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
