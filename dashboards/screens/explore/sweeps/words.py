"""The sentences, titles and keys of Tuning and Map, as markup."""

from html import escape

import pandas as pd
from bokeh.palettes import Viridis256

from dashboards.screens.explore.sweeps.results import Map, Sweep, relevant_predictors
from dashboards.session.fits import Fit
from dashboards.ui.markup import title
from dashboards.ui.palette import INK
from dashboards.ui.text import number, shorten
from dashboards.views.knobs import TUNING_KNOBS

RIGHT, SIGN, DENSITY_COLOURS = "#009e73", "#222222", Viridis256
READING_COLOURS = ("#85858522", "#8cc2ec", "#f0a05a")  # not narrowed, narrowed, read wrongly

_DETRENDED = "With the trend removed, a walk does not read which columns matter."


def _key(*entries: str) -> str:
    return f"<div class='key'>{''.join(f'<span>{entry}</span>' for entry in entries)}</div>"


def _swatch(background: str, sign: str = "", width: int = 16) -> str:
    style = f"width:{width}px;color:{SIGN};font:11px/11px sans-serif;text-align:center"
    return f"<i class='swatch' style='background:{background};{style}'>{sign}</i>"


def _line(width: float, style: str = "solid") -> str:
    return f"<i style='border-top:{width}px {style} {INK}'></i>"


def _lead(fit: Fit, finding: str, hint: str) -> str:
    said = _DETRENDED if fit.tuning.detrends else finding
    return f"<p class='lead'>{said} <small>{hint}</small></p>"


def value_label(value: float) -> str:
    return f"{value:.3g}".replace("-", "−")


def sweep_lead(sweep: Sweep) -> str:
    symbol, values = TUNING_KNOBS[sweep.swept][0], sweep.path.values
    runs = sorted(sweep.stretches, key=lambda run: run[0] - run[1])
    if relevant_predictors(sweep.fit) is None:
        finding = f"A column that stays below the dashed line is narrowed whatever {symbol} is."
    elif not runs:
        finding = f"At this w, <b>no {symbol} on the slider</b> reads every predictor rightly."
    else:
        low, high = (value_label(values[end]) for end in runs[0])
        where = f"at {symbol} = {low}" if low == high else f"for {symbol} from {low} to {high}"
        more = {1: "", 2: ", and in one other stretch"}.get(
            len(runs), f", and in {len(runs) - 1} other stretches"
        )
        finding = f"At this w, every predictor is read rightly <b>{where}</b>{more}."
    return _lead(sweep.fit, finding, f"Click a plot to set {symbol}.")


def sweep_headings(sweep: Sweep) -> list[str]:
    entries = [f"{_line(1.5, 'dashed')}automatic h₀: below it, narrowed"]
    if relevant_predictors(sweep.fit) is not None:
        entries += [f"{_line(3)}relevant", f"{_line(1)}irrelevant"]
        entries += [f"{_swatch(RIGHT + '40')}all read rightly"] * bool(sweep.stretches)
    second = title("The estimate at w")
    if sweep.truth is not None:
        second = title("Error at w", f"the estimate less the truth, {number(sweep.truth, 3)}")
    return [title("Final bandwidths", "as multiples of the automatic h₀") + _key(*entries), second]


def map_lead(found: Map) -> str:
    name, walked = escape(shorten(found.column, 28)), found.plane.walked
    narrowed = int(found.narrowed[walked].sum())
    count, finding = narrowed, f"{name} is narrowed"
    if found.is_relevant:
        count, finding = int(walked.sum()) - narrowed, f"{name} is relevant, and is missed"
    elif found.is_relevant is not None:
        finding = f"{name} is irrelevant, and raises a false alarm"
    hint = "Click a plot to move w, the ring."
    if any(pd.isna(found.point[side.name]) for side in (found.across, found.up)):
        hint = "w has a gap, so it is not on this map. Click a plot to move it there."
    rest = "" if found.is_finest else " so far"
    if found.is_relevant and found.truth is not None:
        empty = walked & ~found.narrowed & (found.truth < 0.01 * found.top)
        rest += f", {empty.sum():,} of them where the truth is near 0" * bool(empty.any())
    return _lead(
        found.fit, f"{finding} at <b>{count:,} of {walked.sum():,}</b> points{rest}.", hint
    )


def map_headings(found: Map) -> list[str]:
    ramp = _swatch(f"linear-gradient(90deg,{','.join(DENSITY_COLOURS[::51])})", width=70)
    scale = f"0 {ramp}{number(found.top)}"
    blank, narrowed, wrong = map(_swatch, READING_COLOURS, ["", "•", "×"])
    entries = {
        None: (f"{narrowed}narrowed", f"{blank}not narrowed"),
        True: (f"{narrowed}narrowed: a hit", f"{wrong}a miss"),
        False: (f"{wrong}narrowed: a false alarm", f"{blank}ignored"),
    }[found.is_relevant]
    headings = [
        title(f"How {shorten(found.column, 20)} is read") + _key(*entries),
        title("The estimate") + _key(scale + " or more" * (found.truth is not None)),
    ]
    return headings + [title("The truth") + _key(scale)] * (found.truth is not None)
