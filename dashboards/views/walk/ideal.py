"""The ideal bandwidths at a point of an example, found once for every view and visitor."""

from typing import Any

from dashboards.session.fits import Fit
from dashboards.views.walk.readings import reads_columns
from rodeo_core.diagnosis import Ideal, ideal


def has_ideal(fit: Fit) -> bool:
    """A table has no truth, and a mystery withholds its own."""
    return fit.dataset.truth is not None and reads_columns(fit)


def ideal_at(fit: Fit, point: dict[str, Any]) -> Ideal | None:
    """None unless `has_ideal`. `point` holds every column. Moving a, β or h₀ finds it cached."""
    dataset = fit.dataset
    if dataset.truth is None or not reads_columns(fit):
        return None
    truth, (x, y) = dataset.truth, dataset.split(point)
    key = fit.tuning.estimator, fit.tuning.kernel, tuple(point[name] for name in dataset.names)
    return dataset.results.once("ideal", key, lambda: ideal(fit.estimator, x, y, truth))
