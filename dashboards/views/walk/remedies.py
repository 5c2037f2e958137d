"""A remedy as a change of the visitor's choices, checked on the sample that it leads to."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any, cast

from dashboards.session import fits
from dashboards.session.datasets import ExampleRequest, load
from dashboards.session.fits import Fit
from dashboards.session.state import State
from dashboards.views.walk.readings import misread
from rodeo_core.diagnosis import Diagnosis, Remedy
from rodeo_core.progress import current_watch

_NEXT_SEEDS = 5


def first_remedy(
    diagnosis: Diagnosis, fit: Fit, point: dict[str, Any], column: str
) -> dict[str, Any] | None:
    """Its `changes` are parameters of State."""
    may_stay_wrong = set(misread(fit, diagnosis.trace)) - {column}
    for remedy in diagnosis.remedies(column):
        for changes in _as_choices(remedy, fit):
            current_watch().check()
            if _mends(changes, fit, point, may_stay_wrong):
                tried = f"It mends this reading here, and in {remedy.mended} of {remedy.tried}"
                return {"label": remedy.label, "tried": f"{tried} samples.", "changes": changes}
    return None


def _as_choices(remedy: Remedy, fit: Fit) -> Iterator[dict[str, Any]]:
    changes = dict(remedy.changes)
    if not changes:
        seed = cast(ExampleRequest, fit.dataset.request).seed
        for ahead in range(1, _NEXT_SEEDS + 1):
            yield {"seed": (seed + ahead) % State.param.seed.bounds[1]}
        return
    if changes.pop("min_volume", None):
        changes["stop"] = "1/n"
    if "w" in changes:
        changes["w"] = dict(zip(fit.dataset.names, changes["w"], strict=True))
    if "estimator" in changes:
        after = State(**asdict(fit.tuning))
        after.choose_estimator(changes["estimator"])
        changes |= asdict(after.tuning())
    low, high = State.param.a.bounds
    if low <= (changes.get("a") or 0) <= high:
        yield changes


def _mends(
    changes: dict[str, Any], fit: Fit, point: dict[str, Any], may_stay_wrong: set[str]
) -> bool:
    tuning = replace(fit.tuning, **{k: v for k, v in changes.items() if k in State.TUNING})
    rows = {k: v for k, v in changes.items() if k in State.DATA}
    request = cast(ExampleRequest, fit.dataset.request)
    dataset = load(replace(request, **rows)) if rows else fit.dataset
    if tuning.f_x == "estimated" and fits.lacks_f_x(dataset, tuning):
        return False  # checking it would take a new estimate of f_X
    after = cast(Fit, fits.fit(dataset, tuning))
    trace = after.estimator.trace(*dataset.split(changes.get("w", point)))
    return set(misread(after, trace)) <= may_stay_wrong
