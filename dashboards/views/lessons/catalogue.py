"""The two courses and their lessons, in order. Their text is in assets/lessons."""

import numpy as np

from dashboards.views.glossary import WALK_NAMES
from dashboards.views.lessons import diagnosis_figures as diagnoses
from dashboards.views.lessons import evidence_figures as evidence
from dashboards.views.lessons import greedy_figure as greedy
from dashboards.views.lessons import kernel_figures as kernels
from dashboards.views.lessons import limit_figures as limits
from dashboards.views.lessons import mean_figures as means
from dashboards.views.lessons import theorem_figure as theorem
from dashboards.views.lessons import verdict_figures as verdicts
from dashboards.views.lessons import walk_figures as walks
from dashboards.views.lessons import window_figure as window
from dashboards.views.lessons.lesson import Course, Dial, Lesson
from dashboards.views.lessons.posterior_figure import posterior


def _evenly(reach: float, count: int) -> list[float]:
    return (np.linspace(-reach, reach, count).round(2) + 0.0).tolist()


def _samples() -> Dial:
    return Dial("seed", "Sample", [0, 1, 2], 0, ["1", "2", "3"])


def _choice(name: str, label: str, words: dict) -> Dial:
    return Dial(name, label, list(words), next(iter(words)), list(words.values()))


_H = [0.02, 0.03, 0.04, 0.05, 0.07, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1]

_NO_OR_YES = {False: "No", True: "Yes"}

_HOW = Course(
    "First course: how the walk goes",
    "It starts from nothing, and ends with the columns that matter in a table.",
    (
        Lesson(
            "window",
            window.histogram,
            (
                Dial("irrelevant", "Irrelevant x's", [*range(window.MOST_IRRELEVANT + 1)], 0),
                Dial("first", "Reach in x1", window.REACHES, 0.2),
                Dial("others", "In the others", window.REACHES, 0.2),
            ),
            {"irrelevant": window.MOST_IRRELEVANT},
            ({"first": 0.75, "others": 0.75}, {"first": 0.2, "others": 1}),
        ),
        Lesson(
            "bumps",
            kernels.bumps,
            (
                Dial("x", "x", _evenly(1.6, 17), 0.2),
                Dial("width", "Bandwidth of y", [0.01, 0.05, 0.1, 0.2, 0.5, 1], 0.2),
            ),
            {"width": 0.01},
            ({"width": 1}, {"width": 0.2, "x": 1.2}),
        ),
        Lesson(
            "crowding",
            kernels.crowding,
            (Dial("x", "x", _evenly(1.8, 19), 0), _choice("divide", "Divide by f_X", _NO_OR_YES)),
            {"x": 1.8},
            ({"divide": True}, {"x": 0}),
        ),
        Lesson(
            "bandwidth",
            kernels.bandwidth,
            (Dial("h", "h", _H, 0.5),),
            {"h": 0.1},
            ({"h": 0.03}, {"h": 1}),
        ),
        Lesson(
            "slices",
            kernels.slices,
            (
                Dial("x1", "x1", _evenly(0.8, 5), 0),
                Dial("y", "y", _evenly(1.5, 7), 0),
                _choice("x2", "x2", {"middle": "Middle", "far": "Far out", "edges": "Edges"}),
            ),
            tour=({"y": 1}, {"y": 0, "x2": "far"}, {"x2": "edges"}),
        ),
        Lesson(
            "z", evidence.slopes, (Dial("h", "h", _H[5:-1], 0.3),), tour=({"h": 0.6}, {"h": 0.13})
        ),
        Lesson(
            "threshold",
            evidence.threshold,
            (Dial("h", "h", _H[6:-2], 0.4),),
            {"h": 0.13},
            ({"h": 0.25},),
        ),
        Lesson("reverse", walks.reverse, (_samples(),)),
        Lesson(
            "direct",
            walks.direct,
            (Dial("n", "n", [2_000, 20_000, 100_000], 100_000),),
            tour=({"n": 2_000},),
        ),
        Lesson("yourself", evidence.game),
        Lesson(
            "both",
            walks.both,
            (
                _choice(
                    "walk", "Walk", {w: WALK_NAMES[w] for w in ("direct", "revdir", "reverse")}
                ),
                _choice("beta", "β", {0.8: "0.8", 0.7: "0.7"}),
            ),
            tour=({"walk": "revdir"}, {"walk": "direct", "beta": 0.7}),
        ),
        Lesson(
            "tuning",
            walks.tuning,
            (
                Dial("a", "a", [-1, 0, 0.7, 4], 0.7),
                Dial("beta", "β", [0.5, 0.8, 0.9], 0.8),
                Dial("h0", "h₀", [0.05, walks.START, 1], walks.START),
            ),
            {"a": 4},
            ({"a": 0.7, "beta": 0.9}, {"beta": 0.8, "h0": 0.05}, {"a": 0}, {"beta": 0.5}),
        ),
        Lesson(
            "failures",
            diagnoses.why,
            (
                _choice("case", "Case", {k: case.label for k, case in diagnoses.CASES.items()}),
                _choice("remedy", "Change it", _NO_OR_YES),
            ),
            tour=tuple({"case": c, "remedy": r} for c in diagnoses.CASES for r in _NO_OR_YES)[1:],
        ),
        Lesson(
            "studentized",
            diagnoses.many_walks,
            (
                Dial("walks", "Walks", [1, 5, 20, 200], 1),
                _samples(),
                _choice("estimator", "λ", {"studentized": "Studentized", "paper": "Paper's"}),
            ),
            {"walks": 200},
            ({"seed": 1}, {"estimator": "paper"}),
        ),
        Lesson(
            "leftovers",
            verdicts.leftovers,
            (_choice("column", "Column", {name: name for name in ("x2", "x1", "x3")}),),
            tour=({"column": "x1"}, {"column": "x3"}),
        ),
        Lesson(
            "effects",
            verdicts.effects,
            (Dial("n", "n", verdicts.ROWS, verdicts.ROWS[0]),),
            tour=tuple({"n": n} for n in verdicts.ROWS[1:]),
        ),
    ),
)

_WHY = Course(
    "Second course: why it works",
    "It stands alone, given calculus and a first course in statistics.",
    (
        Lesson(
            "mean",
            means.first_rodeo,
            (
                Dial("step", "Step", [*range(means.LAST_STEP + 1)], 0),
                _choice("x2", "x2 adds", {"nothing": "Nothing", "line": "A slope"}),
            ),
            {"step": means.LAST_STEP},
            ({"step": 0}, {"step": 2}, {"step": 4}, {"step": means.LAST_STEP, "x2": "line"}),
        ),
        Lesson(
            "beyond",
            means.beyond,
            (
                Dial("x1", "x1", _evenly(1, 5), -1),
                _choice("case", "x1 sets", {"spread": "The spread", "peaks": "Two peaks"}),
            ),
            tour=({"x1": 1}, {"case": "peaks"}, {"x1": -0.5}),
        ),
        Lesson(
            "greedy",
            greedy.search,
            (
                _choice("show", "Show", {"search": "Yours", "walk": "Walk", "error": "Error"}),
                Dial("d", "d", greedy.COLUMNS, 2),
            ),
            {"show": "walk"},
            ({"show": "error"}, {"d": 5}, {"d": 8}),
        ),
        Lesson(
            "theorem",
            theorem.rates,
            (Dial("n", "n", theorem.ROWS, theorem.ROWS[1]), Dial("s", "s", theorem.SMOOTHNESS, 2)),
            {"n": theorem.ROWS[-1]},
            ({"s": 1.5}, {"s": 1.1}),
        ),
        Lesson(
            "limits",
            limits.limit,
            (_choice("case", "Case", limits.CASES), _choice("remedy", "Remedy", _NO_OR_YES)),
            tour=tuple({"case": c, "remedy": r} for c in limits.CASES for r in _NO_OR_YES)[1:],
        ),
        Lesson(
            "posterior",
            posterior,
            (
                Dial("useless", "Useless x's", [0, 2, 5, 10], 0),
                _choice("window", "Window", {"alike": "Alike in all", "walk": "The walk's"}),
            ),
            {"useless": 10},
            ({"window": "walk"}, {"useless": 2}),
        ),
    ),
)

COURSES = (_HOW, _WHY)
LESSONS = {lesson.name: lesson for course in COURSES for lesson in course.lessons}
MENU = [[course.title, list(course.titles.items())] for course in COURSES]  # for lesson.js
SUCCESSORS = {"twin": "leftovers"}  # of lessons that earlier releases had
