"""A lesson: its text, its dials, and a frame for every position of them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, product
from operator import or_
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from markdown_it import MarkdownIt

from dashboards.session import fits, links
from dashboards.session.cache import Results
from dashboards.session.datasets import load
from dashboards.session.fits import Fit
from dashboards.session.state import State
from dashboards.ui.charts import Spec
from dashboards.ui.packing import pack
from dashboards.ui.resources import asset_text
from dashboards.views.captions import caption_of
from dashboards.views.lessons import formulas
from rodeo_core.progress import in_portions

_MARKDOWN = MarkdownIt()


def _inline(text: str) -> str:
    """A line never breaks inside "y = 1" or "1 / f_X"."""
    return str(_MARKDOWN.renderInline(re.sub(" ([=/]) ", "\u2060\xa0\\1\xa0", text)))


class Dial(NamedTuple):
    name: str
    label: str
    stops: Sequence[Any]
    start: Any
    words: Sequence[str] = ()  # with these, it is a row of buttons rather than a slider


@dataclass(frozen=True)
class Lesson:
    name: str
    figure: Callable[..., Spec]  # takes the dials' values by name
    dials: tuple[Dial, ...] = ()
    reveal: dict[str, Any] = field(default_factory=dict)  # where an answer sends the dials
    tour: tuple[dict[str, Any], ...] = ()  # how a clicker then turns them, press by press

    @property
    def title(self) -> str:
        return self.text()["title"]

    def text(self) -> dict[str, Any]:
        """From its file: a title, paragraphs, a question, options, the answer, an exercise."""
        title, *parts = asset_text(f"lessons/{self.name}.md").strip().split("\n\n")
        *body, question, listed, answer, exercise = parts
        options = listed.splitlines()
        return {
            "title": title.removeprefix("# "),
            "body": [_inline(paragraph) for paragraph in body],
            "question": _inline(question.removeprefix("## ")),
            "options": [option[len("- [ ] ") :] for option in options],
            "right": [option.startswith("- [x]") for option in options].index(True),
            "answer": _inline(answer),
            "exercise": _inline(exercise),
        }

    def frame(self, **values: Any) -> Spec:
        return self.figure(**{dial.name: dial.start for dial in self.dials} | values)

    def packed(self) -> str:
        """All that the browser needs to play it."""
        return Results().once("lesson", self.name, lambda: pack(self._content()))

    def positions(self) -> list[dict[str, Any]]:
        """Every position of the dials, in the frames' order."""
        names, stops = [dial.name for dial in self.dials], [dial.stops for dial in self.dials]
        return [dict(zip(names, values, strict=True)) for values in product(*stops)]

    def _content(self) -> Spec:
        start = {dial.name: dial.start for dial in self.dials}
        tour = [
            [dial.stops.index(values[dial.name]) for dial in self.dials]
            for values in accumulate(self.tour, or_, initial=start | self.reveal)
        ]
        dials = [
            dial._asdict()
            | {
                "start": dial.stops.index(dial.start),
                "reveal": dial.stops.index(self.reveal.get(dial.name, dial.start)),
            }
            for dial in self.dials
        ]
        frames = in_portions(lambda values: _captioned(self.figure(**values)), self.positions())
        keys = [{"key": formulas.key(frame.get("formula", ""))} for frame in frames]
        frames = [frame | key for frame, key in zip(frames, keys, strict=True)]
        return self.text() | {"name": self.name, "dials": dials, "tour": tour, "frames": frames}


class Course(NamedTuple):
    title: str
    about: str  # one line for the contents page
    lessons: tuple[Lesson, ...]

    @property
    def titles(self) -> dict[str, str]:
        return {lesson.name: lesson.title for lesson in self.lessons}


def _captioned(frame: Spec) -> Spec:
    """Without a caption, a frame shows the fit that its link opens, and any `other_rows`."""
    if "caption" in frame or "walk" in frame or not frame.get("link"):
        return frame
    links.restore(state := State(), dict(parse_qsl(frame["link"].removeprefix("?"))))
    caption = f"{caption_of(_fitted(state))['caption']} {frame.get('other_rows', '')}"
    return frame | {"caption": caption.strip()}


def example(**settings: Any) -> tuple[Fit, str]:
    """The fit that these settings of `State` give, and their link."""
    state = State(**State.preset(**settings))
    return _fitted(state), links.to_query(state)


def _fitted(state: State) -> Fit:
    request = state.data_request()
    assert request is not None
    fit = fits.fit(load(request), state.tuning())
    assert fit is not None
    return fit
