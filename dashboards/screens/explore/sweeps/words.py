"""The sentences and keys of Tuning and Map, as markup."""

from collections import Counter
from html import escape

import numpy as np
import pandas as pd
from bokeh.palettes import Viridis256

from dashboards.screens.explore.sweeps.plane import Map
from dashboards.screens.explore.sweeps.question import relevant_predictors
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.tuning import Sweep
from dashboards.session.fits import Fit
from dashboards.ui.arrays import Floats
from dashboards.ui.markup import explained
from dashboards.ui.text import listing, number, shorten
from dashboards.views.endings import IN_ORDER, Ending
from dashboards.views.walk.means import estimate_text
from dashboards.views.walk.readings import reads_columns
from rodeo_core.diagnosis import Diagnosis, TuningPath

COLOURS = Viridis256
CHECK_MARKS = {True: "✓", False: "✕"}  # by whether the ideal agrees with the walk

_DETRENDED = "With the trend removed, a walk does not read which columns matter."
_NEAR_ZERO = "The true density is under 5% of its usual height, so no ending is counted here."


def _key(*entries: str) -> str:
    return "".join(f"<span>{entry}</span>" for entry in entries)


def _swatch(background: str, kind: str = "shade") -> str:
    return f"<i class='swatch {kind}' style='background:{background}'></i>"


def _shades() -> list[str]:
    return [_swatch(e.background) + explained(e.word, _meaning(e)) for e in IN_ORDER]


def _meaning(ending: Ending) -> str:
    return f"{ending.word.capitalize()}: {ending.meaning}."


def _lead(fit: Fit, finding: str, hint: str) -> str:
    return f"{_DETRENDED if fit.tuning.detrends else finding} <small>{hint}</small>"


def _named(names: list[str]) -> str:
    return escape(listing([shorten(name, 20) for name in names], 3))


def _verb(ending: Ending, count: int = 1) -> str:
    if ending.word == "resisted":
        return "resists" if count == 1 else "resist"
    return f"{'is' if count == 1 else 'are'} {ending.word}"


def value_label(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}".replace("-", "−")


def _span(sweep: Sweep, first: int, last: int) -> str:
    low, high = (value_label(sweep.values[end]) for end in (first, last))
    return (
        f"at {sweep.symbol} = {low}" if low == high else f"for {sweep.symbol} from {low} to {high}"
    )


def sweep_lead(sweep: Sweep) -> str:
    hint = f"Click a plot to set {sweep.symbol}." * sweep.is_settable
    hint = "A straight effect matters, but needs no narrowing. " * sweep.fit.method.of_mean + hint
    if sweep.path is None and sweep.fit.dataset.truth is None:
        finding = "How the walk at w would end <b>with fewer rows</b>. Resamples cannot add any."
    elif sweep.path is None:
        finding = "How the walk at w would end <b>with fewer rows, or more</b>."
    elif runs := sorted(sweep.stretches, key=lambda run: run[0] - run[1]):
        others = len(runs) - 1
        more = f", and in {others} other stretch{'es' * (others > 1)}" * bool(others)
        where = f"<b>{_span(sweep, *runs[0])}</b>{more}"
        finding = f"On this sample, just the predictors that matter are narrowed {where}."
    else:
        finding = _as_now(sweep, sweep.path)
    return _lead(sweep.fit, finding, hint)


def _as_now(sweep: Sweep, path: TuningPath) -> str:
    """The endings at the position nearest to the value in use, and how far they hold."""
    dataset, here = sweep.fit.dataset, round(sweep.place(sweep.current))
    columns = [j for j in sweep.shown if j < dataset.X.shape[1]] or sweep.shown
    endings = path.endings[:, columns]
    run = np.cumsum(np.diff(endings, axis=0, prepend=endings[:1]).any(axis=1))
    first, last = np.flatnonzero(run == run[here])[[0, -1]]
    clauses = [
        f"{_named(names)} {_verb(ending, len(names))}"
        for k, ending in enumerate(IN_ORDER)
        if (names := [dataset.names[j] for j in columns if path.endings[here, j] == k])
    ]
    return f"On this sample, <b>{_span(sweep, first, last)}</b>, {'; '.join(clauses)}."


def bandwidths_key(sweep: Sweep) -> str:
    entries = [explained(ending.label, _meaning(ending)) for ending in IN_ORDER]
    thick = "<i class='line'></i>thick: it matters"
    return _key(*entries, *[thick] * (relevant_predictors(sweep.fit) is not None))


def rates_heading(sweep: Sweep) -> tuple[str, str]:
    """The title, and the words beside it."""
    fit = sweep.fit
    fresh = fit.dataset.truth is not None
    title = f"Endings on {Diagnosis.n_samples} {'other samples' if fresh else 'resamples'}"
    differs = fit.method.needs_f_x and fit.dataset.knows_f_x and not fit.uses_known_f_x
    known = ", with the known f_X" * (fresh and differs)
    return title, f"counted at {sweep.symbol} = {value_label(sweep.current)}{known}"


def rates_key(sweep: Sweep, rates: Rates) -> str:
    if not reads_columns(sweep.fit):
        return _key("There are no rates: this walk does not read which predictors matter.")
    if not rates.grid:
        return _key("This table is too large to resample at every value. Try n, or fewer rows.")
    spares = sweep.swept == "n" and sweep.fit.dataset.is_simulated
    return _key(*_shades(), *["up to twice the present n, to spare the simulator"] * spares)


def tally(shares: Floats) -> str:
    """One column's endings as counts of samples, the commonest first. Plain text."""
    counts = np.rint(shares * Diagnosis.n_samples).astype(int)
    order = [k for k in np.argsort(-counts, kind="stable") if counts[k]]
    named = [f"{counts[k]} {IN_ORDER[k].word}" for k in order[:2]]
    return ", ".join(named + [f"{counts[order[2:]].sum()} other"] * (len(order) > 2))


def map_lead(found: Map) -> str:
    name, counts = escape(shorten(found.column, 28)), found.counts
    hint = "Click a plot to move w, the ring."
    if any(pd.isna(found.point[side.name]) for side in (found.across, found.up)):
        hint = "w has a gap, so it is not on this map. Click a plot to move it there."
    if not sum(counts):
        return _lead(found.fit, "The true density is near 0 all over this plane.", hint)
    to = " to the mean" * found.fit.method.of_mean
    matters = f"{name} matters{to}{', but needs narrowing only where it bends' * bool(to)}. "
    role = {None: "", True: matters, False: f"In the model, {name} does not matter{to}. "}
    clauses = [
        f"{_verb(IN_ORDER[k])} at <b>{counts[k]:,}</b>"
        for k in np.argsort(np.negative(counts), kind="stable")
        if counts[k]
    ]
    counted = " counted" * bool(found.near_zero.any()) + " so far" * (not found.is_finest)
    points = f"{sum(counts):,} points{counted}"
    subject = name if found.is_relevant is None else "it"
    finding = f"{role[found.is_relevant]}Of {points}, {subject} {listing(clauses, len(clauses))}."
    return _lead(found.fit, finding, hint)


def map_checks(found: Map) -> str:
    """What the ideal says at the few cells where it was computed, and nothing of the others."""
    if not found.checks:
        return ""
    reasons = [check.reason for check in found.checks if check.justified]
    count, wrong = len(found.checks), len(found.checks) - len(reasons)
    same, other = ("wide", "narrower") if found.is_relevant else ("narrow", "wider")
    verdict = "a miss" if found.is_relevant else "a false alarm"
    parts = [f"is {same} too at <b>{len(reasons)}</b> ({CHECK_MARKS[True]})"] * bool(reasons)
    parts += [f"is {other} at <b>{wrong}</b> ({CHECK_MARKS[False]}: {verdict})"] * bool(wrong)
    said = f"Of {count} {found.doubted} point{'s' * (count > 1)} checked, the ideal bandwidth "
    said += f"{' and '.join(parts)}."
    for reason, times in Counter(reasons).most_common(1):
        some = f"At {times}: " * (times < count)
        said += f" <small>{some}{escape(reason)}</small>"
    return said


def endings_key(found: Map) -> str:
    dots = _swatch("none", "dots") + explained("truth near 0: not counted", _NEAR_ZERO)
    return _key(*_shades(), *[dots] * (found.truth is not None and not found.fit.method.of_mean))


def colour_key(found: Map, clipped: bool = False) -> str:
    ramp = _swatch(f"linear-gradient(90deg,{','.join(COLOURS[::51])})", "ramp")
    low, high = found.colour_range
    if found.fit.method.of_mean:
        return _key(ramp.join(f"{escape(estimate_text(found.fit, v))} " for v in (low, high)))
    return _key(f"0 {ramp}{number(high)}{' or more' * clipped}")
