"""The lessons: their text, the settings they open with, and their formulas."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dashboards.ui.resources import asset_text
from dashboards.views.lessons import formulas

TOO_EARLY = {
    "example": "b", "d1": 1, "n": 100_000, "w": {"y": 0.75}, "walk": "direct",
    "view": "landscape", "focus": "y",
}  # fmt: skip
_SPARSE = {"example": "b", "d1": 2, "n": 100_000}


@dataclass(frozen=True)
class Lesson:
    name: str
    figure: str  # "bandwidth", "slopes", "walk" or "verdicts"
    formula: Callable[[Any], str]  # of the figure's result
    settings: dict[str, Any]
    controls: tuple[str, ...] = ()
    cases: dict[str, dict[str, Any]] = field(default_factory=dict)  # changes to the settings

    @property
    def title(self) -> str:
        return self._parts()[0].removeprefix("# ")

    @property
    def paragraphs(self) -> list[str]:
        """Markdown. The last is the thing to try."""
        return self._parts()[1:]

    def _parts(self) -> list[str]:
        return asset_text(f"lessons/{self.name}.md").strip().split("\n\n")


LESSONS = {
    lesson.name: lesson
    for lesson in (
        Lesson(
            "bandwidth",
            "bandwidth",
            formulas.fixed_estimate,
            {"example": "bimodal", "d1": 1, "n": 2_000, "h0": 0.5, "step": 0},
            ("bandwidth", "seed"),
        ),
        Lesson("z", "slopes", formulas.slopes, _SPARSE | {"h0": 0.34, "step": 0}, ("bandwidth",)),
        Lesson("reverse", "walk", formulas.reverse_step, _SPARSE | {"step": 0}, ("seed",)),
        Lesson("direct", "walk", formulas.direct_step, _SPARSE, ("n",)),
        Lesson(
            "both",
            "walk",
            formulas.last_test,
            TOO_EARLY,
            cases={"Direct": {}, "RevDir": {"walk": "revdir"}, "Reverse": {"walk": "reverse"}},
        ),
        Lesson("tuning", "walk", formulas.tuning, _SPARSE, ("a", "beta", "h0")),
        Lesson(
            "failures",
            "walk",
            formulas.room,
            _SPARSE,
            cases={
                "An edge": {"example": "c", "w": {"x2": 0.95}},
                "Too many columns": {"d1": 12},
                "A straight stretch": {"n": 20_000, "w": {"x1": 0.6}},
            },
        ),
        Lesson(
            "studentized",
            "verdicts",
            formulas.studentized,
            {"example": "correlated", "d1": 6, "n": 2_000, "estimator": "studentized"},
            ("n", "seed"),
        ),
    )
}
