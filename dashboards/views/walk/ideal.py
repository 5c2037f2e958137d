"""The ideal bandwidths at a point of an example, found once for every view and visitor."""

from typing import Any

from dashboards.session.fits import Fit
from dashboards.session.models import example_behind
from dashboards.views.walk.readings import reads_columns
from rodeo_core.diagnosis import Ideal, ideal, why_no_ideal


def has_ideal(fit: Fit) -> bool:
    """A table has no truth, and a mystery withholds its own."""
    return fit.dataset.truth is not None and not lacking(fit) and reads_columns(fit)


def lacking(fit: Fit) -> str:
    """What the ideal needs and a simulator did not come with, in words. Often empty."""
    truth = fit.dataset.truth
    return "" if truth is None else why_no_ideal(fit.estimator, example_behind(truth))


def ideal_at(fit: Fit, point: dict[str, Any]) -> Ideal | None:
    """None unless `has_ideal`. `point` holds every column. Moving a, β or h₀ finds it cached."""
    dataset = fit.dataset
    if dataset.truth is None or not has_ideal(fit):
        return None
    truth, (x, y) = example_behind(dataset.truth), fit.split(point)
    return dataset.results.once(
        "ideal", _key(fit, point), lambda: ideal(fit.estimator, x, y, truth)
    )


def cached_ideal(fit: Fit, point: dict[str, Any]) -> Ideal | None:
    """As `ideal_at` if that has been asked already, or else None."""
    return fit.dataset.results.peek("ideal", _key(fit, point)) if has_ideal(fit) else None


def _key(fit: Fit, point: dict[str, Any]) -> tuple[Any, ...]:
    return fit.tuning.estimator, fit.tuning.kernel, *(point[name] for name in fit.names)
