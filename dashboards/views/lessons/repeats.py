"""One of the lessons' examples, fitted again to other samples."""

from collections.abc import Iterator
from typing import Any

from sklearn.base import clone

from dashboards.session.fits import Fit


def on_samples(fit: Fit, count: int, seed: int) -> Iterator[Any]:
    """The estimator of `fit`, whose rows have this `seed`, and its like on the next seeds' rows.

    Those stay out of the visitors' cache, which they would fill.
    """
    yield fit.estimator
    model = fit.dataset.truth
    assert model is not None
    for other in range(seed + 1, seed + count):
        X, Y = model.sample(len(fit.dataset.Y), other)
        known = {"f_x": model.marginal_pdf(X)} if fit.uses_known_f_x else {}
        yield clone(fit.estimator).fit(X, Y, **known)
