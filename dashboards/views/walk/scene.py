"""Every step of a walk as plain data, for assets/js/walk.js to play."""

from collections.abc import Sequence
from hashlib import sha256
from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.values import bandwidth_text
from dashboards.ui.arrays import Floats
from dashboards.ui.bidi import isolated
from dashboards.ui.charts import Spec
from dashboards.ui.packing import pack
from dashboards.ui.plotting import log_ticks, tick_label
from dashboards.ui.text import number, shorten
from dashboards.views.axis import MOST_OPTIONS, Axis
from dashboards.views.captions import caption_of
from dashboards.views.endings import BY_WORD
from dashboards.views.walk.means import estimate_text, slopes, straight_effects
from dashboards.views.walk.narration import last_tests, role, sentences
from dashboards.views.walk.plain_density import with_walk_per_point
from dashboards.views.walk.readings import movements, standings, starts_automatically
from dashboards.views.walk.results import Exploration, is_plain_density
from dashboards.views.walk.rows import Rows, beneath_the_mean, sample_rows, scattered, y_axis
from rodeo_core.slices import Slice
from rodeo_core.trace import Trace


def scene(
    result: Exploration,
    steps: Sequence[int] | None = None,
    reconstructed: bool = False,
    with_rows: bool = True,
) -> Spec:
    """Slices are cut at `steps` (default: all). `reconstructed` adds the paper's own curves."""
    trace, replay = result.trace, result.replay
    steps = range(len(trace.steps)) if steps is None else steps
    film = dict(zip(steps, replay.slices_of(steps), strict=True))
    plain = is_plain_density(result.fit)
    extra = result.reconstructions() if reconstructed and not plain else []
    fit, of_mean = result.fit, result.fit.method.of_mean
    rows = sample_rows(result) if with_rows else None
    columns = [
        _column(result, i, {step: cuts[i] for step, cuts in film.items()}, rows)
        | dict(zip(("own", "overlay"), (cuts[i].estimate for cuts in extra), strict=False))
        for i in range(len(result.shown))
    ]
    if plain:
        columns = [with_walk_per_point(columns[0], result, film[steps[0]][0].grid)]
    found = slopes(fit, trace)
    for column, j in zip(columns, result.shown, strict=True):
        if slope := found[j]:
            column["slope"] = slope._asdict()
    said = sentences(trace, fit.method.words.emergency, fit.columns, straight_effects(fit, trace))
    told = zip(trace.steps, said, replay.effective_rows, strict=True)
    return {
        "steps": [
            {
                "phase": step.phase,
                "sentence": isolated(sentence),
                "estimate": step.estimate,
                "text": estimate_text(fit, step.estimate, trace.standard_error),
                "rows": f"{float(f'{count:.3g}'):,.0f}",
            }
            for step, sentence, count in told
        ],
        "n": f"{len(result.fit.dataset.Y):,}",
        "complete": len(film) == len(trace.steps),
        "columns": columns,
        "height": "" if of_mean else "probability" if fit.columns[-1].has_classes else "density",
        "ofMean": of_mean,
        "rows": _rows(result, rows) if rows and not of_mean else None,
        "beneath": beneath_the_mean(result, rows) if rows and of_mean else None,
        "path": _path(result),
        "caption": caption_of(fit, result.point),
    }


def walk_id(drawn: Spec) -> str:
    """Equal for two scenes only if they tell the same steps, so the player may keep its place."""
    point = [(column["name"], column["text"]) for column in drawn["columns"]]
    return sha256(pack([drawn["steps"], drawn["path"], point]).encode()).hexdigest()


def _column(result: Exploration, i: int, cuts: dict[int, Slice], rows: Rows | None) -> Spec:
    trace, dataset = result.trace, result.fit.dataset
    column, name, j = result.columns[i], result.names[i], result.shown[i]
    is_x, first = name in dataset.X, next(iter(cuts.values()))
    values = (dataset.X if is_x else dataset.Y)[name]
    axis, steps = Axis.over(column, first.grid), range(len(trace.steps))
    ending = BY_WORD[trace.endings[j]]
    return _marks(result, axis, first.grid, values, j) | {
        "colour": result.colours[i],
        "role": role(result, name),
        "response": not is_x,
        "text": column.write(result.point[name]),
        "options": list(column.labels) if len(column.levels) <= MOST_OPTIONS else [],
        "x": axis.fractions(first.grid),
        "truth": result.truth_along(first),
        "estimates": [cuts[t].estimate if t in cuts else None for t in steps],
        "errors": [cuts[t].standard_error if t in cuts else None for t in steps],
        "h": [bandwidth_text(column, step.bandwidth[j]) for step in trace.steps],
        "readings": movements(trace, j),
        "standings": None if starts_automatically(trace) else standings(trace, j),
        "ending": {"word": ending.word, "glyph": ending.glyph, "meaning": ending.meaning},
        "span": {"low": axis.low, "high": axis.high, "log": bool(column.log)},
        "tests": last_tests(trace, j, column),
        "rows": scattered(axis, values, rows.positions) if rows and is_x else None,
    }


def _marks(result: Exploration, axis: Axis, grid: Any, values: pd.Series, j: int) -> Spec:
    """An axis, with w and the window's half-width at each step as fractions of it."""
    name = str(axis.column.name)
    value, labelled = result.point[name], bool(axis.levels) or axis.column.has_classes
    return {
        "name": name,
        "levels": labelled,
        "ticks": [
            (at, shorten(text, 9) if axis.column.levels else text) for at, text in axis.ticks()
        ],
        "stops": axis.stops(grid, values.iloc[:: 1 + len(values) // 2000]),
        "at": None if pd.isna(value) else float(axis.fractions([value])[0]),
        "reach": _scaled_bandwidths(result.trace)[:, j] * axis.per_unit(),
    }


def _scaled_bandwidths(trace: Trace) -> Floats:
    return np.array([step.bandwidth / trace.unit for step in trace.steps])


def _rows(result: Exploration, rows: Rows) -> Spec:
    dataset, axis = result.fit.dataset, y_axis(result)
    values = dataset.Y[str(axis.column.name)]
    grid = np.linspace(axis.low, axis.high, 61)
    return _marks(result, axis, grid, values, dataset.X.shape[1]) | {
        "y": scattered(axis, values, rows.positions),
        "backdrop": rows.backdrop,
        "shades": list(rows.shades),
    }


def _path(result: Exploration) -> Spec:
    """Where columns have scales of their own, each is relative to its automatic h0."""
    trace, shown = result.trace, result.shown
    relative = not result.fit.dataset.is_example or bool(np.ptp(trace.reference) > 0)
    unit = trace.reference if relative else np.ones(len(trace.columns))
    h = np.array([step.bandwidth / unit for step in trace.steps])[:, shown]
    trials = np.array([step.trial / unit for step in trace.steps])[:, shown]
    cap, reference = float((trace.cap / unit)[0]), float((trace.reference / unit)[0])
    low, top = min(h.min(), reference / 1.5) / 1.3, max(trials.max(), cap, reference)
    high = top * (top / low) ** 0.16  # room for the names of the phases
    sign = "×" * relative
    refused = np.argwhere((trials > h * (1 + 1e-9)) & _in_phase(trace, "reverse"))
    return {
        "label": "h ÷ automatic h₀" if relative else "bandwidth h",
        "range": [low, high],
        "ticks": [(tick, sign + tick_label(tick)) for tick in log_ticks(low, high)],
        "cap": cap,
        "reference": reference,
        "unit": unit[shown].tolist(),
        "sign": sign,
        "h": list(h),
        "labels": [
            [
                f"{isolated(shorten(name, 12))} {sign}{number(v)}"
                for name, v in zip(result.names, row, strict=True)
            ]
            for row in h
        ],
        "refused": [(t, i, trials[t, i]) for t, i in refused.tolist()],
    }


def _in_phase(trace: Trace, phase: str) -> Any:
    return np.array([[step.phase == phase] for step in trace.steps])
