"""The scripts and styles behind the walk and the lessons, in the app or on their own."""

import json
from functools import cache
from html import escape
from string import Template

from bokeh.util.paths import static_path

from dashboards.ui.resources import asset_text, scripts, styles
from dashboards.views.glossary import GLOSSARY

WALK = ("dom", "terms", "chart", "player", "walk-column", "walk-path", "walk")
LESSON = (*WALK, "game", "formula", "lesson-figure", "lesson")
STYLES = styles("text", "controls", "figures", "error", "lessons")


def figure_script(*names: str) -> str:
    """As `scripts`, after the glossary that terms.js needs."""
    return f"const GLOSSARY = {json.dumps(GLOSSARY)}\n{scripts(*names)}"


def page_script(*names: str) -> str:
    """For a page of its own. It also offers what, in the app, the top bar does."""
    offer = 'addEventListener("DOMContentLoaded", () => { offerMeanings(); offerPictures() })'
    return f"{figure_script(*names, 'meanings', 'picture')}\n{offer}\n"


@cache
def bokeh_script(name: str = "bokeh.min.js") -> str:
    # Not `Resources`: that would also link the scripts of Panel's components.
    return (static_path() / "js" / name).read_text(encoding="utf-8")


def page(title: str, body: str, script_files: tuple[str, ...] = ()) -> str:
    """`body` is markup."""
    return Template(asset_text("page.html")).substitute(
        title=escape(title),
        styles="".join([*STYLES, *styles("page")]),
        scripts="".join(f'<script src="{name}"></script>' for name in script_files),
        body=body,
    )


def walk_page(
    packed: str, step: int | None, about: str = "", notes: str = "", why: str = ""
) -> str:
    """One file that plays this walk offline, under a line that says what it is of.

    `notes` and `why` are its diagnosis. The browser adds a pinned walk, which it alone holds.
    """
    said = (notes or "{}").replace("<", "\\u003c")
    found = f"{{notes: {said}, why: {f'unpack({why})' if why else 'null'}}}"
    start = f"showSaved(WalkReport, unpack({packed}), {json.dumps(step)}, {found})"
    own = f'<script type="module">{page_script(*WALK, "saved-page")}{start}</script>'
    main = f'<main><p class="muted">{escape(about)}</p></main>'
    return page("A Rodeo walk", f"{main}<script>{bokeh_script()}</script>{own}")
