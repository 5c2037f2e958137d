"""The lessons, in order. Their text is in assets/lessons."""

import numpy as np

from dashboards.views.glossary import WALK_NAMES
from dashboards.views.lessons import evidence_figures as evidence
from dashboards.views.lessons import kernel_figures as kernels
from dashboards.views.lessons import table_figures as tables
from dashboards.views.lessons import walk_figures as walks
from dashboards.views.lessons.lesson import Dial, Lesson


def _evenly(reach: float, count: int) -> list[float]:
    return (np.linspace(-reach, reach, count).round(2) + 0.0).tolist()


def _samples(label: str = "Sample") -> Dial:
    return Dial("seed", label, [0, 1, 2], 0, ["1", "2", "3"])


def _choice(name: str, label: str, words: dict) -> Dial:
    return Dial(name, label, list(words), next(iter(words)), list(words.values()))


_H = [0.02, 0.03, 0.04, 0.05, 0.07, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1]

LESSONS = {
    lesson.name: lesson
    for lesson in (
        Lesson("window", kernels.window, (Dial("x", "x", _evenly(2, 41), -1.5),), {"x": 1.5}),
        Lesson(
            "bumps",
            kernels.bumps,
            (
                Dial("x", "x", _evenly(1.6, 17), 0.2),
                Dial("width", "Bandwidth of y", [0.01, 0.05, 0.1, 0.2, 0.5, 1], 0.2),
            ),
            {"width": 0.01},
        ),
        Lesson(
            "crowding",
            kernels.crowding,
            (
                Dial("x", "x", _evenly(1.8, 19), 0),
                _choice("divide", "Divide by f_X", {False: "No", True: "Yes"}),
            ),
            {"x": 1.8},
        ),
        Lesson("bandwidth", kernels.bandwidth, (Dial("h", "h", _H, 0.5),), {"h": 0.1}),
        Lesson(
            "slices",
            kernels.slices,
            (Dial("x1", "x1", _evenly(0.8, 9), 0), Dial("y", "y", _evenly(1.5, 7), 0)),
        ),
        Lesson("z", evidence.slopes, (Dial("h", "h", _H[5:-1], 0.3),)),
        Lesson("threshold", evidence.threshold, (Dial("h", "h", _H[6:-2], 0.4),), {"h": 0.13}),
        Lesson("reverse", walks.reverse, (_samples(),)),
        Lesson("direct", walks.direct, (Dial("n", "n", [2_000, 20_000, 100_000], 100_000),)),
        Lesson("yourself", evidence.game),
        Lesson(
            "both",
            walks.both,
            (_choice("walk", "Walk", {w: WALK_NAMES[w] for w in ("direct", "revdir", "reverse")}),),
        ),
        Lesson(
            "tuning",
            walks.tuning,
            (
                Dial("a", "a", [-1, 0.7, 4], 0.7),
                Dial("beta", "β", [0.5, 0.8, 0.9], 0.8),
                Dial("h0", "h₀", [0.05, walks.START, 1], walks.START),
            ),
            {"a": 4},
        ),
        Lesson("failures", walks.failure, (_choice("case", "Case", {c: c for c in walks.CASES}),)),
        Lesson("studentized", tables.shares, (Dial("n", "n", [500, 2_000], 2_000), _samples())),
        Lesson(
            "twin",
            tables.twin,
            (
                _choice("column", "Test", {"island": "island", "species": "species"}),
                _samples("Shuffle"),
            ),
        ),
    )
}
TITLES = {name: lesson.title for name, lesson in LESSONS.items()}
