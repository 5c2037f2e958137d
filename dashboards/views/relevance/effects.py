"""Every column's effect on a common scale. It is markup alone, styled by effects.css."""

from collections.abc import Callable
from html import escape

import numpy as np
import pandas as pd

from dashboards.views.relevance import sentences
from dashboards.views.relevance.added_variable import added_variable_plot, ticks_within
from dashboards.views.relevance.sentences import Answer, Response
from rodeo_core.relevance import NEGLIGIBLE_SIZE, RelevanceMap

_MOST_DOTS = 12_000  # in all the plots together
_ONE_SCREEN = 12  # columns; of more, the interactions follow the relevant ones
_WIDEST = 1.0  # an interval may stretch the scale this far, and is then cut off

Place = Callable[[float], str]


def effects_plot(found: RelevanceMap, response: Response, pairs: pd.DataFrame | None = None) -> str:
    """A line per column, which unfolds into its added-variable plot. `pairs`: `interactions`."""
    if not (answers := sentences.answers(found, response)):
        return ""
    sizes = np.array([answer.size for answer in answers])
    shown = np.append(sizes[:, 0], sizes.clip(-_WIDEST, _WIDEST))
    low, high = min(shown.min(), -2 * NEGLIGIBLE_SIZE), max(shown.max(), 2 * NEGLIGIBLE_SIZE)
    low, high = low - 0.04 * (high - low), high + 0.04 * (high - low)

    def place(size: float) -> str:
        return f"{np.clip((size - low) / (high - low), 0, 1):.1%}"

    lines, dots = [], _MOST_DOTS // len(answers)
    for answer in answers:
        plot = added_variable_plot(
            found.leftovers[answer.column].head(dots),
            answer,
            whitened=found.leftovers[answer.column].attrs["whitened"],
        )
        z = f"{found.table.loc[answer.column, 'z']:z.1f}".replace("-", "−")
        evidence = f"The evidence is z = {z}, and “relevant” takes {found.cut:.1f}."
        lines.append(
            f"<details class='{_tone(answer)}'><summary>"
            f"<b class='effect-name'>{escape(str(answer.column))}</b>"
            f"{_track(answer, place, low, high)}{_words(answer)}</summary>"
            f"<div class='effect-behind'>{plot}<p class='effect-z'>{evidence}</p></div></details>"
        )
    ticks = "".join(
        f"<span style='left:{place(tick)}'>{label}</span>"
        for tick, label in ticks_within(low, high)
    )
    scale = (
        "<div class='effect-scale' aria-hidden='true'>"
        f"<span class='effect-ticks'>{ticks}</span>"
        f"<span class='effect-unit'>standard deviations of {escape(response.name)}, "
        "for a typical change in the column</span></div>"
    )
    band = f"--from:{place(-NEGLIGIBLE_SIZE)};--zero:{place(0)};--to:{place(NEGLIGIBLE_SIZE)}"
    together = "".join(
        f"<p class='effect-pair'><b>{escape(name)}.</b> {escape(text)}</p>"
        for name, text in sentences.interactions(pairs)
    )
    title = f"Each column's effect on {response.name}"
    relevant = len(sentences.relevant_columns(found))
    lines.insert(len(lines) if len(lines) <= _ONE_SCREEN else relevant, together)
    return (
        f"<div class='effects' style='{band}' data-figure='{escape(title)}'>"
        f"{_key(answers)}{scale}{''.join(lines)}"
        f"<p class='effect-note'>{sentences.CAVEAT}</p></div>"
    )


def _tone(answer: Answer) -> str:
    known = answer.finding in ("relevant", "negligible")
    return f"is-{answer.finding if known else 'undecided'}"


def _key(answers: list[Answer]) -> str:
    entries = {
        "<i class='effect-mark'></i>effect, with its 95% interval": any(a.signed for a in answers),
        "<i class='effect-mark unsigned'></i>a curve or levels: their overall size": any(
            not a.signed for a in answers
        ),
        "<i class='effect-mark hollow'></i>hollow: undecided": any(
            _tone(a) == "is-undecided" for a in answers
        ),
        "<i class='effect-band'></i>negligible": True,
    }
    shown = "".join(f"<span>{entry}</span>" for entry, wanted in entries.items() if wanted)
    return f"<p class='effect-key'>{shown}</p>"


def _track(answer: Answer, place: Place, low: float, high: float) -> str:
    size, least, most = answer.size
    cut = " cut-left" * bool(least < low) + " cut-right" * bool(most > high)
    tag = ""
    if answer.acts_on:  # or a mark inside the band would seem to deny the verdict
        side = "right" if high > -low else "left"
        tag = f"<span class='effect-tag' style='{side}:0'>acts {answer.acts_on}</span>"
    ends = f"left:{place(least)};right:calc(100% - {place(most)})"
    figures = f"{size:z.2f} ({least:z.2f} to {most:z.2f}) standard deviations"
    return (
        f"<span class='effect-track' role='img' title='{figures}' aria-label='{figures}'>"
        f"<i class='effect-range{cut}' style='{ends}'>"
        f"</i><i class='effect-mark{' unsigned' * (not answer.signed)}' style='left:{place(size)}'>"
        f"</i>{tag}</span>"
    )


def _words(answer: Answer) -> str:
    return (
        f"<span class='effect-words'><span><b>{escape(answer.label)}</b>: {escape(answer.reason)}"
        f"</span> <span class='effect-change'>{escape(answer.effect)}</span></span>"
    )
