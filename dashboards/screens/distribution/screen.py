"""The screen of the Distribution tab."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any, NamedTuple

import pandas as pd
import panel as pn

from dashboards.screens.distribution.joint import JointView
from dashboards.screens.distribution.profiler import Profiler
from dashboards.session.fits import Fit
from dashboards.session.state import State
from dashboards.session.values import parse_bound
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, button, follow, html, show_only, switcher
from dashboards.ui.controls import FocusPicker, buttons, picker, tied
from dashboards.ui.markup import notices
from dashboards.ui.material import pmui
from dashboards.ui.plotting import plot_pane
from dashboards.ui.text import cell
from dashboards.views.captions import as_markup, caption_of, law_caption
from dashboards.views.fit_screen import FitScreen
from dashboards.views.glossary import symbol
from dashboards.views.law import curves, plots, summaries
from dashboards.views.law.curves import LawCurves
from dashboards.views.law.outcome import Outcome
from dashboards.views.law.results import Law, Sweep, law_at, sweep
from dashboards.views.law.verdict import check_in_words
from dashboards.views.profiler.drawing import heading, offer
from dashboards.views.profiler.results import Profiles, profile
from rodeo_core import tune
from rodeo_core.heldout import HeldOut
from rodeo_core.progress import portion

_BOUNDS = ("y_low", "y_high")
_ABOUT = {
    "pooled": "A fitted trend, and one set of bandwidths for the whole table. It needs no tuning, "
    "so the sidebar's estimator, a, β and h₀ do not change it.",
    "walks": "Bandwidths chosen point by point, with the sidebar's estimator and tuning.",
}
_POOLS = (
    "<p class='muted'>Explore's slice takes one walk per point. This curve pools several and "
    "integrates to 1, so the two can differ.</p>"
)
_HEAT_KEY = (
    "<p class='muted'>Colour: density. Lines: median, interval. Grey: far from the data.</p>"
)


class Shown(NamedTuple):
    law: Law
    level: float
    profiles: Profiles | None  # of the pooled model
    swept: Sweep | None  # of the walks' own law


class LawView(FitScreen):
    tab = "distribution"
    label = "Estimating the distribution"
    inputs = ("w", "focus", "law", "level", "along", *_BOUNDS)

    def __init__(self, workspace: Workspace, on_outcome: Callable[[Outcome], None]) -> None:
        super().__init__(workspace)
        state, self._on_outcome = self.state, on_outcome
        self._curves: LawCurves | None = None
        self._headline, self._key, self._title = html(), html(), html()
        self._table, self._notes, self._doubts = html(), html(), html()
        self._profiler = Profiler(state)
        self._together = tied(
            pmui.Checkbox(label="Let correlated columns move along", size="small", margin=0),
            state,
            "along",
        )
        self._plots, self._heat = box(role="plot-slot"), box(role="plot-slot")
        self._along = FocusPicker(state, "Along")
        levels = {f"{level:.0%}": level for level in state.param.level.objects}
        self._level = tied(picker("Interval", levels, width=95), state, "level")
        heat_title = markup.title(
            "Along one column", "the others stay fixed, even where no row is like that"
        )
        self._heat_card = box(
            box(html(heat_title), self._along.widget, role="toolbar"),
            html(_HEAT_KEY),
            self._heat,
            role="card half",
        )
        self._law_card = box(self._title, self._plots, self._table, role="card half")
        self._cards = box(role="cards")
        self.start(
            box(self._headline, self._together, self._level, role="toolbar"),
            box(self._key, self._profiler, self._doubts, role="card part"),
            self._cards,
            self._notes,
        )

    def suits(self, fit: Fit) -> bool:
        return not fit.dataset.has_several_responses

    def prepare(self, fit: Fit) -> Callable[[], Shown]:
        state, names = self.state, list(fit.dataset.X.columns)
        moved, bounds, pooled, level = state.w, state.bounds, state.pooled, state.level
        focus, together = state.focus, state.along
        along = focus if focus in names else next(iter(names), None)
        share = 0.5 if pooled else 0.1

        def work() -> Shown:
            with portion(0, share):
                law = law_at(fit, moved, bounds, pooled)
            with portion(share, 1):
                if pooled:
                    return Shown(law, level, profile(law, level, bounds, together, focus), None)
                return Shown(law, level, None, None if along is None else sweep(law, along, bounds))

        return work

    def show(self, result: Shown) -> None:
        law, level, found, swept = result
        dataset = law.fit.dataset
        walks_on_table = not dataset.is_example and not law.pooled
        self._headline.object = (
            f"<p class='headline'>At the point {symbol('w')}, {summaries.answer(law, level)}.</p>"
            + law_caption(law.fit, law.point, law.pooled)
            + _POOLS * (not law.pooled)
            + notices([law.fit.method.words.law_on_tables] * walks_on_table)
        )
        self._level.visible = not law.outcome.is_labelled
        self._on_outcome(law.outcome)
        self._together.visible = bool(found and any(found.companions.values()))
        self._key.object = heading(found, "Drag a line.") if found else ""
        self._profiler.show(law, found)
        # Below the plots, or its coming and going would move them under the hand.
        self._doubts.object = summaries.far_warning(law) + (offer(found) if found else "")
        self._notes.object = notices(law.notes, "info")
        self._show_law(law, level)
        if swept:
            self._along.offer(list(dataset.X.columns), str(swept.column.name))
            self._heat.objects = [plot_pane(plots.heat_map(law, swept, level))]
        show_only(self._cards, {self._law_card: True, self._heat_card: swept})

    def _show_law(self, law: Law, level: float) -> None:
        self._title.object = curves.heading(law, level)
        self._table.object = summaries.law_table(law, level)
        if self._curves is not None and self._curves.layout == LawCurves.layout_of(law):
            self._curves.update(law, level)
            return
        self._curves = drawn = LawCurves(law)
        drawn.update(law, level)
        figures = [drawn.density] if law.outcome.is_labelled else [drawn.density, drawn.cumulative]
        role = "plot-slot plot-row" if law.pooled else "plot-slot"
        self._plots.objects = [box(*map(plot_pane, figures), role=role)]


class CheckView(FitScreen):
    tab = "distribution"
    label = "Checking on held-out rows"
    inputs = ("law", "level", *_BOUNDS)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._tuner = workspace.lanes.new()
        self._tables, self._tuned, self._pit = html(), html(), box(role="part")
        self._tune = button("Tune for me", self._start_tuning, variant="contained")
        title = markup.title(
            "Check on held-out rows", "the table's scores are for y over its spread"
        )
        pit_title = markup.title(
            "PIT histogram", "flat is right; a hump, too wide; a U, too narrow"
        )
        self.start(
            box(
                box(
                    box(html(title), self._tune, role="toolbar"),
                    self._tables,
                    self._tuned,
                    role="card half",
                ),
                box(html(pit_title), self._pit, role="card half"),
                role="cards short",
            )
        )
        follow(self._tuner, ["status", "error"], self._show_tuner)
        follow(self.state, ["law", "source"], self._show_tuner)
        self.state.param.watch(self._forget_tuning, ["law", *State.DATA, *State.TUNING])

    def suits(self, fit: Fit) -> bool:
        return not fit.dataset.has_several_responses

    def prepare(self, fit: Fit) -> Callable[[], tuple[HeldOut, Law]]:
        bounds, pooled = self.state.bounds, self.state.pooled

        def work() -> tuple[HeldOut, Law]:
            return fit.held_out(bounds, pooled), law_at(fit, {}, bounds, pooled)

        return work

    def show(self, result: tuple[HeldOut, Law]) -> None:
        check, law = result
        words = check_in_words(check, law.outcome, self.state.level)
        self._tables.object = (
            f"<p class='lead'>{escape(words)}</p>"
            + as_markup(caption_of(law.fit, pooled=law.pooled))
            + summaries.check_tables(check, law.outcome)
            + notices([note for note in check.notes if note not in law.notes], "info")
        )
        self._pit.objects = [plot_pane(plots.pit_histogram(check))]

    def _start_tuning(self) -> None:
        if (fit := self.workspace.fit) is not None:
            work = partial(tune, fit.estimator, bounds=self.state.bounds)
            self._tuner.submit("Trying other tunings", work, self._adopt)

    def _adopt(self, trials: pd.DataFrame) -> None:
        best = trials.iloc[0]
        self.state.param.update(a=float(best["a"]), detrend=bool(best.get("detrend", False)))
        trend = ", with the trend removed first" * self.state.detrend
        chosen = f"Chose a = {best['a']:g}{trend}, by the CDE loss on other held-out rows."
        self._tuned.object = notices([chosen], "info")

    def _forget_tuning(self, *_: Any) -> None:
        self._tuner.drop()
        self._tuned.object = ""

    def _show_tuner(self) -> None:
        self._tune.visible = not self.state.pooled
        self._tune.disabled = self._tuner.status == "busy"
        if self._tuner.error:
            self._tuned.object = notices([self._tuner.error], "error")


class DistributionScreen(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._view = box(role="stack")
        parts = {
            "single": partial(_of_one_response, workspace),
            "joint": partial(JointView, workspace),
        }
        show = switcher(self._view, parts)

        def follow_fit() -> None:
            if (fit := workspace.fit) is not None:
                show("joint" if fit.dataset.has_several_responses else "single")

        follow(workspace, ["fit"], follow_fit)

    def __panel__(self) -> pn.Column:
        return self._view


def _of_one_response(workspace: Workspace) -> pn.Column:
    # The model and the bounds stay outside the views, so that a refused one can be changed.
    fields = [
        _bound_field(workspace.state, name, label)
        for name, label in zip(_BOUNDS, ("y is at least", "y is at most"), strict=True)
    ]
    about = html(
        "<p class='muted'>If y cannot pass a bound, such as 0 for a price, state it here: "
        "no mass will lie beyond it.</p>"
    )
    bounds = box(about, *fields, role="toolbar")

    def offer_bounds(outcome: Outcome) -> None:
        bounds.visible = not outcome.is_labelled or workspace.state.bounds != (None, None)

    # A bound from a link may be refused, and then no law comes to bring the fields back.
    follow(workspace.state, _BOUNDS, lambda: bounds.param.update(visible=True))
    return box(
        LawView(workspace, offer_bounds),
        _model_switch(workspace.state),
        bounds,
        CheckView(workspace),
        role="stack",
    )


def _model_switch(state: State) -> pn.Column:
    about, names = html(), {"Pooled model": "pooled", "The walks' own law": "walks"}
    bar = box(about, tied(buttons(names, width=290), state, "law"), role="toolbar")

    def show() -> None:
        about.object = f"<p class='muted'>{_ABOUT[state.law]}</p>"
        bar.visible = state.source != "example"

    follow(state, ["law", "source"], show)
    return bar


def _bound_field(state: State, name: str, label: str) -> pmui.TextInput:
    field = pmui.TextInput(label=label, size="small", width=150, margin=0)

    def show() -> None:
        bound = getattr(state, name)
        field.param.update(
            value="" if bound is None else cell(bound), error_state=False, helper_text=""
        )

    def edited(event: Any) -> None:
        try:
            setattr(state, name, parse_bound(event.new) if event.new.strip() else None)
            show()
        except ValueError as error:
            field.param.update(error_state=True, helper_text=str(error))

    follow(state, [name], show)
    field.param.watch(edited, "value")
    return field
