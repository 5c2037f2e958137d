"""The contents page of the courses and the exercises, for the app and the static site alike."""

from collections.abc import Callable, Mapping
from html import escape

from dashboards.views.homework.catalogue import TITLES as EXERCISE_TITLES
from dashboards.views.lessons.catalogue import COURSES

TITLE = "Learn the Rodeo"
_INTRODUCTION = (
    "Which columns of a table matter? The Rodeo finds out by widening or narrowing a window on "
    "each."
)
_PRACTICE = "Read some walks, commit to an answer, and see it worked out."


def contents(address: Callable[[str, str], str]) -> str:
    """As markup. `address(kind, name)` is where a "lesson" or an "exercise" is to be found."""

    def section(kind: str, heading: str, about: str, titles: Mapping[str, str]) -> str:
        items = "".join(
            f'<li><a href="{escape(address(kind, name))}" data-{kind}="{name}">'
            f"{escape(title).replace('f_X', 'f<sub>X</sub>')}</a></li>"
            for name, title in titles.items()
        )
        lead = f"<h2>{escape(heading)}</h2><p>{escape(about)}</p>"
        return f'<section class="{kind}s">{lead}<ol>{items}</ol></section>'

    courses = "".join(section("lesson", one.title, one.about, one.titles) for one in COURSES)
    exercises = section("exercise", "Exercises", _PRACTICE, EXERCISE_TITLES)
    header = f"<header><h1>{TITLE}</h1><p>{_INTRODUCTION}</p></header>"
    return f'<article class="contents">{header}{courses}{exercises}</article>'
