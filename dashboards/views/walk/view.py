"""A view of the walk as Explore, a saved page and the report show it."""

from collections.abc import Sequence
from html import escape
from typing import Any, Literal, NamedTuple

from dashboards.session.fits import Fit
from dashboards.session.state import State
from dashboards.session.values import value_text
from dashboards.ui.bidi import isolated_markup
from dashboards.ui.charts import Spec
from dashboards.ui.markup import notices
from dashboards.ui.packing import pack
from dashboards.ui.text import listing
from dashboards.views.error.scene import ErrorChoice, error_scene, why_not_offered
from dashboards.views.walk.ideal import has_ideal
from dashboards.views.walk.landscape import landscape_scene
from dashboards.views.walk.means import Mean, estimate_text
from dashboards.views.walk.narration import deciding_test, warnings
from dashboards.views.walk.notes import against_the_ideal
from dashboards.views.walk.readings import density_unit, reads_columns
from dashboards.views.walk.results import Exploration, columns_of, explore, pages
from dashboards.views.walk.scene import scene, walk_id
from dashboards.views.walk.settings import settings


class Wish(NamedTuple):
    """What a visitor wants to see of a fit."""

    fit: Fit
    moved: dict[str, Any]
    row: int | None
    page: int = 0
    view: str = "slices"
    focus: str | None = None
    reconstructed: bool = False
    with_rows: bool = True
    path_leads: bool = False
    error: ErrorChoice | None = None  # if that view was asked for, even where it is not offered
    with_notes: bool = True  # Explore shows the walk first, and an `Inquiry` brings them later

    @classmethod
    def of(cls, fit: Fit, state: State, page: int = 0) -> "Wish":
        asked = state.view == "error"
        error = ErrorChoice(state.across, state.up, tuple(state.over or ())) if asked else None
        view = "slices" if asked and not (has_ideal(fit) and len(fit.names) > 1) else state.view
        own = view == "slices" and (state.own_walks or fit.dataset.truth is not None)
        focus = state.focus if view == "landscape" else None
        rows = view == "slices" and (state.show_rows or fit.method.of_mean)
        return cls(
            fit,
            state.w,
            state.leave_out,
            page,
            view,
            focus,
            own,
            with_rows=rows,
            path_leads=True,
            error=error,
            with_notes=False,
        )

    def first_answer(self, step: int | None) -> tuple[str, bool]:
        """Packed, and whether it is whole. If not, its slices are those of `step` alone."""
        if ready := self.fit.dataset.results.peek("scene", (self._key(), "whole")):
            return ready, True
        if self.view != "slices":
            return self.whole(), True
        return self._packed(-1 if step is None else step), False

    def is_ready(self) -> bool:
        """Whether the whole of it is in the cache."""
        return self.fit.dataset.results.peek("scene", (self._key(), "whole")) is not None

    def whole(self) -> str:
        return self._packed("whole")

    def walk_key(self) -> tuple[Any, ...]:
        """With the data, all that the walk and its cards depend on."""
        point = {name: value_text(v) for name, v in self.fit.dataset.point(self.moved).items()}
        shown = tuple(columns_of(self.fit, self.page))
        return *self.fit.identity, repr(point), shown, self.row

    def _key(self) -> tuple[Any, ...]:
        return *self.walk_key(), bool(self.moved), *self[3:]

    def _packed(self, part: int | Literal["whole"]) -> str:
        def compute() -> str:
            result = explore(self.fit, self.moved, columns_of(self.fit, self.page), self.row)
            count = len(result.trace.steps)
            steps = None if part == "whole" else [min(part, count - 1) % count]
            return pack(self.view_of(result, steps if self.view == "slices" else [count - 1]))

        return self.fit.dataset.results.once("scene", (self._key(), part), compute)

    def view_of(self, result: Exploration, steps: Sequence[int] | None) -> Spec:
        dataset = result.fit.dataset
        with_rows = self.with_rows and self.view == "slices"
        drawn = scene(result, steps, self.reconstructed and steps is None, with_rows)
        drawn["complete"] |= self.view != "slices"
        if self.view == "landscape":
            drawn["landscape"] = landscape_scene(result, self.focus)
        if self.error and self.view == "error":
            drawn |= {"error": error_scene(result, self.error), "sliceless": True}
        if self.with_notes:
            notes = against_the_ideal(result.fit, result.point, result.trace)
            for column in drawn["columns"]:
                column["note"] = notes.get(column["name"])
        for column, j in zip(drawn["columns"], result.shown, strict=True):
            column["tests"][-1] = deciding_test(result.trace, j) or column["tests"][-1]
        declined = [why_not_offered(result.fit)] if self.error and self.view != "error" else []
        d1 = dataset.X.shape[1]
        d2 = len(result.fit.names) - d1
        return drawn | {
            "id": walk_id(drawn),
            "view": self.view,
            "pathLeads": self.path_leads,
            "cardsOnly": self.view in ("tuning", "map"),
            "diagnosable": reads_columns(result.fit),
            "hasIdeal": has_ideal(result.fit),
            "settings": settings(result),
            "headline": isolated_markup(headline(result)),
            "warnings": notices(declined, "info")
            + notices(warnings(result, steps[0] if steps else -1)),
            "names": result.fit.names,
            "pages": [f"{p[0] + 1} to {p[0] + len(p) - d2} of {d1}" for p in pages(d1, d2)],
            "page": self.page,
            "ranked": not dataset.is_example,
            "moved": bool(self.moved),
            "example": dataset.truth is not None,
            "reconstructed": self.reconstructed,
        }


def headline(result: Exploration) -> str:
    """The player fills in the estimate."""
    fit, dataset, truth = result.fit, result.fit.dataset, ""
    if (true_value := result.true_value) is not None:
        text = estimate_text(fit, true_value, result.trace.standard_error)
        truth = f"; the truth is <b>{escape(text)}</b>"
    predictors = [name for name in dict.fromkeys([*result.names, *dataset.X]) if name in dataset.X]
    given = f" given {escape(listing(predictors))}" if predictors else ""
    own_row = " <small>w is a row of the data, left out of its own walk.</small>"
    subject, verb = f"density of {listing(list(dataset.Y.columns))}", "estimated at"
    unit = " per day" * bool(density_unit(fit))
    if fit.method.of_mean:
        subject, verb = Mean.of(fit).subject, "about"
    elif (response := fit.estimator.columns_[-1]).has_classes:
        subject = f"probability of {response.name} = {result.point[str(response.name)]}"
    return (
        f"At the point w, the {escape(subject)}{given} is "
        f"{verb} <b class='estimate'></b>{unit}{truth}.{own_row * (result.left_out is not None)}"
    )
