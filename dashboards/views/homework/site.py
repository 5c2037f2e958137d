"""The exercises as files that need no server."""

import json
from collections.abc import Iterator

from dashboards.ui.resources import asset_text
from dashboards.views import bundles
from dashboards.views.homework.catalogue import EXERCISES, TITLES
from rodeo_core.progress import in_portions

FIRST_EXERCISE = f"exercise-{next(iter(EXERCISES))}.html"
_SCRIPTS = ("bokeh.min.js", "exercises.js")


def exercise_files() -> Iterator[tuple[str, str]]:
    """Each file's name and text. They share Bokeh's script with the lessons."""
    go = "(name) => location.assign(name ? `exercise-${name}.html` : 'index.html')"
    options = f"{{titles: {json.dumps(list(TITLES.items()))}, go: {go}}}"
    start = f"new Exercise(document.querySelector('main'), unpack(packed), {options})"
    script = bundles.page_script(*bundles.WALK, "exercise")
    yield "exercises.js", f"{script}function showExercise(packed) {{\n{start}\n}}"
    style = f"<style>{asset_text('css/homework.css')}</style>"
    contents = in_portions(lambda exercise: exercise.packed(), list(EXERCISES.values()))
    for (name, title), packed in zip(TITLES.items(), contents, strict=True):
        body = f"{style}<main></main><script>showExercise({packed})</script>"
        yield f"exercise-{name}.html", bundles.page(f"{title} · CDRodeo", body, _SCRIPTS)
