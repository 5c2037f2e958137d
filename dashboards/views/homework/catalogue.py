"""The exercises in their order: two on known models, then mysteries of rising difficulty."""

from typing import Any

from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.views.homework.exercise import Exercise

_BOTH = {"Paper's": {"estimator": "paper"}, "Studentized": {"estimator": "studentized"}}


def _mystery(number: int, d1: int, model: str | Formula, n: int = 50_000) -> dict[str, Any]:
    own = isinstance(model, Formula)
    named = {"example": OWN_MODEL, "formula": model} if own else {"example": model}
    return {"mystery": number, "d1": d1, "n": n, **named}


def _at(y: float, *x: float, **more: Any) -> dict[str, Any]:
    return {"w": {f"x{j + 1}": float(v) for j, v in enumerate(x)} | {"y": float(y)}, **more}


def _with_both(points: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {f"{p}, {e.lower()}": points[p] | _BOTH[e] for p in points for e in _BOTH}


_ALL = (
    Exercise(
        "blind",
        {"d1": 2, "n": 20_000},
        {"A": _at(0, 0, 0), "B": _at(0, 0.6, 0), "C": _at(0.65, 0.6, 0)},
        right=("B",),
    ),
    Exercise(
        "alarms",
        {"d1": 3, "n": 20_000},
        {"a = −1": {"a": -1}, "a = 1": {"a": 1}, "a = 5": {"a": 5}},
        right=("a = 1",),
    ),
    Exercise("one", _mystery(3, 3, Formula("2*x1", "0.5")), _BOTH),
    Exercise(
        "two",
        _mystery(5, 3, Formula("2*x1 + x2^3", "0.5")),
        _with_both({"Centre": {}, "Off centre": _at(3, 1, 1, 1)}),
    ),
    Exercise(
        "spread",
        _mystery(2, 3, Formula("x1", "0.5*exp(x2)")),
        _with_both({"y = 0": {}, "y = 1": _at(1)}),
    ),
    Exercise(
        "edges",
        _mystery(11, 3, "c"),
        _with_both({"Centre": {}, "x1 = 0.95": _at(0, 0.95)}),
    ),
    Exercise(
        "switch",
        _mystery(4, 4, Formula("2*x1 * (x2 > 0)", "0.5"), 100_000),
        _with_both(
            {"Low": _at(0, -1, -1, -1, -1), "Centre": {}, "High": _at(1, 0.5, 0.5, 0.5, 0.5)}
        ),
    ),
    Exercise(
        "company",
        _mystery(9, 3, Formula("x1", "1", correlation=0.9)),
        _with_both({"Centre": {}, "Off centre": _at(0, 1, 1, 1)}),
    ),
)
EXERCISES = {exercise.name: exercise for exercise in _ALL}
TITLES = {name: exercise.text()["title"] for name, exercise in EXERCISES.items()}
