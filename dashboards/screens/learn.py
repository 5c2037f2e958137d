"""The Learn tab."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param
from markdown_it import MarkdownIt
from panel.custom import JSComponent

from dashboards.session.fits import Fit
from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import Knob, box, button, follow, html
from dashboards.ui.controls import buttons
from dashboards.ui.resources import asset_text, styles
from dashboards.views.fit_screen import FitScreen
from dashboards.views.knobs import rows_knob, tuning_knob
from dashboards.views.lessons import fixed_bandwidth
from dashboards.views.lessons.catalogue import LESSONS, Lesson
from dashboards.views.relevance import ranking
from dashboards.views.relevance.results import Found, find_relevance
from dashboards.views.walk.requests import explore_view
from dashboards.views.walk.walk_view import WalkView

_MARKDOWN = MarkdownIt()
_BANDWIDTH_STOPS = [
    0.02,
    0.03,
    0.04,
    0.05,
    0.07,
    0.1,
    0.13,
    0.16,
    0.2,
    0.25,
    0.3,
    0.34,
    0.4,
    0.5,
    0.6,
    0.8,
    1,
]


class Formula(JSComponent):
    tex = param.String()

    _esm = asset_text("js/formula.js")
    _stylesheets = styles("controls")


def work_for(lesson: Lesson, fit: Fit, state: State) -> Callable[[], Any]:
    """What the lesson's figure needs computed."""
    if lesson.figure == "walk":
        return explore_view(fit, state)
    computations = {
        "bandwidth": fixed_bandwidth.smooth,
        "slopes": fixed_bandwidth.measure_slopes,
        "verdicts": find_relevance,
    }
    return partial(computations[lesson.figure], fit)


def _verdict_cards(found: Found) -> list[pn.Column]:
    truth = markup.title("Against the truth", "and the share of rows narrowed")
    twins = markup.title("The twin test", "beside the studentized walks")
    return [
        box(html(content), role="card half fitted")
        for content in (
            truth + ranking.against_truth(found),
            twins + ranking.ranking(found.shown, found.fit.dataset, decoys=False),
        )
    ]


_CARDS: dict[str, Callable[[Any], list[pn.Column]]] = {
    "bandwidth": fixed_bandwidth.smoothing_cards,
    "slopes": fixed_bandwidth.slope_cards,
    "verdicts": _verdict_cards,
}


class LessonFigure(FitScreen):
    tab = "learn"
    label = "Drawing the lesson"
    inputs = ("w", "lesson")

    def __init__(self, workspace: Workspace, formula: Formula) -> None:
        super().__init__(workspace)
        self._formula = formula
        self._walk = WalkView(self.state.move_w)
        self._walk.cards.css_classes = ["cards", "lesson"]
        self._walk.player.follow_step(self.state)
        self._footer = box(self._walk.player, role="footer")
        self._cards = box(role="cards")
        self.start(self._cards, self._walk.cards, self._footer)

    def prepare(self, fit: Fit) -> Callable[[], Any]:
        return work_for(LESSONS[self.state.lesson], fit, self.state)

    def show(self, result: Any) -> None:
        lesson = LESSONS[self.state.lesson]
        walks = lesson.figure == "walk"
        self._walk.cards.visible = self._footer.visible = walks
        self._cards.param.update(
            visible=not walks, objects=[] if walks else _CARDS[lesson.figure](result)
        )
        if walks:
            self._walk.update(*result)
        self._formula.tex = lesson.formula(result)


class LearnScreen(pn.viewable.Viewer):
    """Lessons have a state of their own, so that they leave the visitor's data and tuning alone."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._outer = workspace.state
        self._built: dict[str, Any] = {}
        self._workspace = Workspace(State(), workspace.lanes)
        self._state = self._workspace.state
        self._text, self._controls = html(css_classes=["lesson"]), box(role="lesson-controls")
        self._formula = Formula(sizing_mode="stretch_width", margin=0)
        follow(self._outer, ["lesson"], self._open)
        follow(self._outer, ["tab"], lambda: self._state.param.update(tab=self._outer.tab))
        self._workspace.refit()
        self._view = box(
            box(
                box(self._text, role="prose"),
                box(self._formula, role="formula"),
                role="cards short",
            ),
            self._controls,
            LessonFigure(self._workspace, self._formula),
            role="stack",
        )

    def _open(self) -> None:
        lesson = LESSONS[self._outer.lesson]
        *body, exercise = map(_MARKDOWN.renderInline, lesson.paragraphs)
        place = list(LESSONS).index(lesson.name)
        self._text.object = (
            f"<h1>{place + 1}. {lesson.title}</h1>"
            + "".join(f"<p>{paragraph}</p>" for paragraph in body)
            + f"<p class='notice info'><b>Try it.</b> {exercise}</p>"
        )
        self._apply(lesson, next(iter(lesson.cases.values()), {}))
        following = list(LESSONS)[(place + 1) % len(LESSONS)]
        onward = "Next lesson" if place + 1 < len(LESSONS) else "Start again"
        self._controls.objects = [
            *self._lesson_controls(lesson),
            button("Open in Explore", self._open_in_explore),
            button(onward, lambda: self._outer.param.update(lesson=following), variant="contained"),
        ]

    def _apply(self, lesson: Lesson, case: dict[str, Any]) -> None:
        self._state.param.update(**State.preset(**lesson.settings | case), lesson=lesson.name)

    def _lesson_controls(self, lesson: Lesson) -> list[Any]:
        controls = [self._control(name) for name in lesson.controls]
        if lesson.cases:
            cases = buttons({name: name for name in lesson.cases}, width=420)
            cases.param.watch(lambda event: self._apply(lesson, lesson.cases[event.new]), "value")
            controls.append(cases)
        return [*controls, html(css_classes=["spacer"])]

    def _control(self, name: str) -> Any:
        if name not in self._built:
            self._built[name] = self._build_control(name)
        return self._built[name]

    def _build_control(self, name: str) -> Any:
        if name == "seed":
            return button("New sample", self._state.next_sample)
        if name == "bandwidth":
            about = {
                "label": "h",
                "caption": "bandwidth",
                "tooltip": "How far away a row still counts.",
            }
            knob = Knob.of(self._state, "h0", stops=_BANDWIDTH_STOPS, **about)
            knob.limits = [_BANDWIDTH_STOPS[0], _BANDWIDTH_STOPS[-1]]
        else:
            knob = rows_knob(self._state) if name == "n" else tuning_knob(self._workspace, name)
        knob.param.update(sizing_mode=None, width=245, margin=(0, 10, 0, 0))
        return knob

    def _open_in_explore(self) -> None:
        chosen = {name: getattr(self._state, name) for name in State.preset()}
        self._outer.show_example(**chosen, tab="explore")

    def __panel__(self) -> pn.Column:
        return self._view
