"""An exercise: a task, a few walks that suffice to solve it, and a worked answer."""

from dataclasses import dataclass, replace
from typing import Any, cast

from dashboards.session import fits
from dashboards.session.cache import Results
from dashboards.session.datasets import ExampleRequest, load
from dashboards.session.state import State
from dashboards.ui.charts import Spec
from dashboards.ui.markup import notices
from dashboards.ui.packing import pack
from dashboards.ui.resources import asset_text
from dashboards.views.walk.narration import deciding_test, role, warnings
from dashboards.views.walk.notes import against_the_ideal
from dashboards.views.walk.results import Exploration, explore
from dashboards.views.walk.scene import scene
from dashboards.views.walk.view import headline
from rodeo_core.progress import in_portions


@dataclass(frozen=True)
class Exercise:
    name: str
    data: dict[str, Any]  # parameters of State
    walks: dict[str, dict[str, Any]]  # by label, what each changes of them
    right: tuple[str, ...] = ()  # the walks to tick. In a mystery, columns are ticked instead.

    def text(self) -> dict[str, Any]:
        """From its file: a title, the task, the question, and the answer's paragraphs."""
        title, task, question, *answer = (
            asset_text(f"exercises/{self.name}.md").strip().split("\n\n")
        )
        title, question = title.removeprefix("# "), question.removeprefix("## ")
        return {"title": title, "task": task, "question": question, "answer": answer}

    def settings(self) -> list[dict[str, Any]]:
        return [self.data | changes for changes in self.walks.values()]

    def explorations(self) -> list[Exploration]:
        return in_portions(_explore, self.settings())

    def packed(self) -> str:
        return Results().once("exercise", self.name, lambda: pack(self._content()))

    def _content(self) -> Spec:
        state = State(**self.data)
        model, mystery = state.model, state.in_mystery
        return self.text() | {
            "name": self.name,
            "options": model.columns[: model.d1] if mystery else list(self.walks),
            "right": model.relevant if mystery else list(self.right),
            "model": f"{model.summary} {state.n:,} rows, seed {state.seed}.",
            "mystery": mystery,
            "labels": list(self.walks),
            "walks": [_walk(result) for result in self.explorations()],
        }


def _explore(settings: dict[str, Any]) -> Exploration:
    state = State(**settings)
    dataset = load(cast(ExampleRequest, state.data_request()))
    return explore(cast(fits.Fit, fits.fit(dataset, state.tuning())), state.w)


def _walk(result: Exploration) -> Spec:
    """Drawn without the truth, which an answer lays over it."""
    model = cast(ExampleRequest, result.fit.dataset.request).model()
    blind, told = (
        replace(result, fit=replace(result.fit, dataset=replace(result.fit.dataset, truth=truth)))
        for truth in (None, model)
    )
    drawn = scene(blind, with_rows=False)
    notes = against_the_ideal(told.fit, told.point, told.trace)
    for column, j in zip(drawn["columns"], result.shown, strict=True):
        del column["stops"]  # w cannot be dragged
        column["tests"][-1] = deciding_test(result.trace, j) or column["tests"][-1]
    cuts = result.replay.slices_of([0])[0]
    return {
        "scene": drawn
        | {"headline": headline(blind), "warnings": notices(warnings(blind, -1))}
        | {"pathLeads": True, "diagnosable": True, "oneRowIfLow": True},
        "headline": headline(told),
        "truths": [
            {"truth": told.truth_along(cut), "role": role(told, x), "note": notes[x]}
            for x, cut in zip(result.names, cuts, strict=True)
        ],
    }
