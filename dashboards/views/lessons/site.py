"""The lessons as files that need no server."""

import json
from collections.abc import Iterator
from html import escape

from dashboards.session.state import MOVED_CASES
from dashboards.views import bundles
from dashboards.views.homework.site import FIRST_EXERCISE, exercise_files
from dashboards.views.lessons.catalogue import LESSONS, MENU, SUCCESSORS
from dashboards.views.lessons.contents import TITLE, contents
from rodeo_core.progress import portion

_SCRIPTS = ("bokeh.min.js", "lessons.js")


def site_files() -> Iterator[tuple[str, str]]:
    """Each file's name and text."""
    for name in ("bokeh.min.js", "bokeh-mathjax.min.js"):
        yield name, bundles.bokeh_script(name)
    yield "lessons.js", _shared_script()
    for i, (name, lesson) in enumerate(LESSONS.items()):
        with portion(0.9 * i / len(LESSONS), 0.9 * (i + 1) / len(LESSONS)):
            body = f"<main></main><script>{_forwarding(name)}showLesson({lesson.packed()})</script>"
        yield f"{name}.html", bundles.page(f"{lesson.title} · CDRodeo", body, _SCRIPTS)
    with portion(0.9, 1):
        exercises = list(exercise_files())
    yield from exercises
    for old, new in SUCCESSORS.items():
        title = LESSONS[new].title
        link = f'<a href="{new}.html">{escape(title)}</a>'
        body = f'<meta http-equiv="refresh" content="0; url={new}.html"><main>See {link}.</main>'
        yield f"{old}.html", bundles.page(f"{title} · CDRodeo", body)
    yield "index.html", bundles.page(TITLE, f"<main>{contents(_file_name)}</main>")


def _forwarding(name: str) -> str:
    """Script that sends a link to a case on to the lesson that now has it. It ends in `else`."""
    case = "new URLSearchParams(location.hash.slice(1)).get('case')"
    return "".join(
        f"if ({case} === '{old}') location.replace('{new}.html' + location.hash); else "
        for old, new in MOVED_CASES.get(name, {}).items()
    )


def _file_name(kind: str, name: str) -> str:
    return f"{name}.html" if kind == "lesson" else f"{kind}-{name}.html"


def _shared_script() -> str:
    """A classic script, since a browser loads no modules from a folder."""
    go = "(name) => location.assign((name || 'index') + '.html')"
    options = f"{{courses: {json.dumps(MENU)}, go: {go}}}"
    practise = f"practise: () => location.assign('{FIRST_EXERCISE}')"
    options = f"{{...{options}, {practise}, ...dialsInFragment()}}"
    start = f"new Lesson(document.querySelector('main'), unpack(packed), {options})"
    return f"{bundles.page_script(*bundles.LESSON)}function showLesson(packed) {{\n{start}\n}}"
