"""The lessons as files that need no server."""

import json
from collections.abc import Iterator
from html import escape

from dashboards.views import bundles
from dashboards.views.homework.site import FIRST_EXERCISE, exercise_files, exercise_list
from dashboards.views.lessons.catalogue import LESSONS, SUCCESSORS, TITLES
from rodeo_core.progress import portion

_SCRIPTS = ("bokeh.min.js", "lessons.js")
_INTRODUCTION = (
    "Which columns of a table matter? The Rodeo finds out by widening or narrowing a window on "
    "each. These short lessons start from nothing."
)


def site_files() -> Iterator[tuple[str, str]]:
    """Each file's name and text."""
    for name in ("bokeh.min.js", "bokeh-mathjax.min.js"):
        yield name, bundles.bokeh_script(name)
    yield "lessons.js", _shared_script()
    for i, (name, lesson) in enumerate(LESSONS.items()):
        with portion(0.9 * i / len(LESSONS), 0.9 * (i + 1) / len(LESSONS)):
            body = f"<main></main><script>showLesson({lesson.packed()})</script>"
        yield f"{name}.html", bundles.page(f"{lesson.title} · CDRodeo", body, _SCRIPTS)
    with portion(0.9, 1):
        exercises = list(exercise_files())
    yield from exercises
    for old, new in SUCCESSORS.items():
        link = f'<a href="{new}.html">{escape(TITLES[new])}</a>'
        body = f'<meta http-equiv="refresh" content="0; url={new}.html"><main>See {link}.</main>'
        yield f"{old}.html", bundles.page(f"{TITLES[new]} · CDRodeo", body)
    items = "".join(f'<li><a href="{n}.html">{escape(t)}</a></li>' for n, t in TITLES.items())
    items = items.replace("f_X", "f<sub>X</sub>")
    contents = f"<h1>Learn the Rodeo</h1><p>{_INTRODUCTION}</p><ol>{items}</ol>{exercise_list()}"
    yield "index.html", bundles.page("Learn the Rodeo", f'<main class="contents">{contents}</main>')


def _shared_script() -> str:
    """A classic script, since a browser loads no modules from a folder."""
    options = f"{{titles: {json.dumps(TITLES)}, go: (name) => location.assign(name + '.html')}}"
    practise = f"practise: () => location.assign('{FIRST_EXERCISE}')"
    options = f"{{...{options}, {practise}, ...dialsInFragment()}}"
    start = f"new Lesson(document.querySelector('main'), unpack(packed), {options})"
    return f"{bundles.page_script(*bundles.LESSON)}function showLesson(packed) {{\n{start}\n}}"
