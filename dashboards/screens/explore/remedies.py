"""A remedy as a change of the visitor's choices, checked on the sample that it leads to."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any, NamedTuple, cast

from dashboards.session import fits
from dashboards.session.datasets import ExampleRequest, load
from dashboards.session.fits import Fit
from dashboards.session.openings import sizes_of
from dashboards.session.state import State
from dashboards.views.walk.ideal import ideal_at
from rodeo_core.diagnosis import Diagnosis, Ideal, Remedy
from rodeo_core.progress import current_watch

_NEXT_SEEDS = 5
_MOST_ERROR_LEFT = 2 / 3


class _Outcome(NamedTuple):
    """Of the walk on one sample."""

    wrong: set[str]  # the columns that it reads wrongly
    spoilt: bool
    error: float


def first_remedy(
    diagnosis: Diagnosis, fit: Fit, point: dict[str, Any], column: str | None
) -> dict[str, Any] | None:
    """For a column's reading or, given none, the estimate. `changes` are parameters of State."""
    before = _outcome(fit, point)
    for remedy in diagnosis.remedies(column):
        for changes in _as_choices(remedy, fit):
            current_watch().check()
            after = _outcome_after(changes, fit, point)
            if after is not None and _mends(before, after, column):
                return {"label": remedy.label, "tried": _tried(remedy), "changes": changes}
    return None


def _mends(before: _Outcome, after: _Outcome, column: str | None) -> bool:
    """It must also sound no new alarm."""
    if not after.wrong <= before.wrong - {column}:
        return False
    if column is None:
        return after.error <= _MOST_ERROR_LEFT * before.error
    return before.spoilt or not after.spoilt


def _tried(remedy: Remedy) -> str:
    if remedy.error_left is None:
        return f"It mends this reading here, and in {remedy.mended} of {remedy.tried} samples."
    return f"On {remedy.tried} other samples it leaves {remedy.error_left:.0%} of the error."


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
        changes["w"] = dict(zip(fit.names, changes["w"], strict=True))
    if "estimator" in changes:
        after = State(**asdict(fit.tuning))
        after.choose_estimator(changes["estimator"])
        changes |= asdict(after.tuning())
    low, high = State.param.a.bounds
    if low <= (changes.get("a") or 0) <= high and changes.get("n", 0) <= sizes_of(fit.dataset)[-1]:
        yield changes


def _outcome_after(changes: dict[str, Any], fit: Fit, point: dict[str, Any]) -> _Outcome | None:
    tuning = replace(fit.tuning, **{k: v for k, v in changes.items() if k in State.TUNING})
    rows = {k: v for k, v in changes.items() if k in State.DATA}
    request = cast(ExampleRequest, fit.dataset.request)
    dataset = load(replace(request, **rows)) if rows else fit.dataset
    if tuning.f_x == "estimated" and fits.lacks_f_x(dataset, tuning):
        return None  # checking it would take a new estimate of f_X
    return _outcome(cast(Fit, fits.fit(dataset, tuning)), changes.get("w", point))


def _outcome(fit: Fit, point: dict[str, Any]) -> _Outcome:
    best, trace = cast(Ideal, ideal_at(fit, point)), fit.estimator.trace(*fit.split(point))
    table = best.judge(trace)
    wrong = set(table.index[table["reading"] == "wrong"])
    return _Outcome(wrong, bool(table["spoils"].any()), float(best.error_at(trace.bandwidth)))
