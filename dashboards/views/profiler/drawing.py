"""Profiles as the plain data that profile-plot.js draws, and the words around them."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.session.values import brief_text
from dashboards.ui import markup
from dashboards.ui.text import listing
from dashboards.views.axis import MOST_OPTIONS, Axis
from dashboards.views.law.results import Law
from dashboards.views.profiler.results import MOST_PLOTS, Profiles, predictors
from rodeo_core.columns import MISSING_LEVEL, Column
from rodeo_core.profiler import Profile

_CHANCE_TOPS = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


def drawing(law: Law, found: Profiles | None) -> dict[str, Any]:
    """Every predictor that has no plot gets a field."""
    if found is None:
        return fields_alone(law.fit, law.point)
    fields = {name: _field(law.fit, law.point, c) for name, c in predictors(law.fit).items()}
    outcome, axis = law.outcome, _y_axis(found)
    plots = [fields.pop(str(c.column)) | _plot(law, c, axis) for c in found.curves]
    ticks, at = axis.ticks(5, whole=outcome.discrete and axis.high > 3), law.law.quantile(0.5)
    if outcome.pair:
        ticks = [(place, f"{float(label):.0%}") for place, label in axis.ticks(4)]
        at = outcome.chance(law.law.mean)
    elif outcome.column.has_classes:
        ticks = [(place, f"{float(label):.0%}") for place, label in axis.ticks(4)]
        at = law.law.probability_at(_chosen_class(law))
        fields[outcome.name] = _field(law.fit, law.point, outcome.column) | {"response": True}
    name = "probability" if outcome.is_labelled else outcome.name
    y = {"name": name, "colour": law.colour, "ticks": ticks, "at": float(axis.fractions(at)[0])}
    return {"plots": plots, "fields": list(fields.values()), "axis": y}


def fields_alone(fit: Fit, point: dict[str, Any]) -> dict[str, Any]:
    return {"plots": [], "fields": [_field(fit, point, c) for c in predictors(fit).values()]}


def heading(found: Profiles, hint: str = "", which: str = "") -> str:
    """The title and the key."""
    outcome, count = found.law.outcome, len(found.relevant)
    subject = f"The probability of {outcome.event}" if outcome.pair else outcome.name
    if outcome.column.has_classes:
        subject = f"The probability of {outcome.name} = {outcome.label(_chosen_class(found.law))}"
    best = "each column that matters" if count else "columns not shown to matter"
    best = f"the {MOST_PLOTS} columns that matter most" if count > MOST_PLOTS else best
    others = "correlated columns move along" if found.along else "the others stay fixed"
    key = {"line": "probability"}
    if not outcome.is_labelled:
        key = {"line": "median", "band": f"{found.level:.0%} interval"}
        key |= {"line dashed mean": "mean"} if outcome.values is not None else {}
    key |= {
        "dot": "nearby rows" + " (at the top if it happened)" * outcome.is_labelled,
        "line faint": "faded: outside the data, so a guess",
        "marker": "the chosen point",
    }
    entries = "".join(f"<span><i class='{look}'></i>{text}</span>" for look, text in key.items())
    title = markup.title(f"{subject} along {which or best}", others)
    return f"{title}<p class='key'>{entries}{hint and f'<b>{hint}</b>'}</p>"


def offer(found: Profiles) -> str:
    """Which columns would move along, or do."""
    name, others = next((pair for pair in found.companions.items() if pair[1]), ("", []))
    if not others:
        return ""
    text = f"{name} is correlated with {listing(others, 4)}"
    text += (
        ", so they move together." if found.along else ". Moved alone, it leaves the data sooner."
    )
    return f"<p class='muted'>{escape(text)}</p>"


def _chosen_class(law: Law) -> int:
    return law.response.levels.index(str(law.point[law.outcome.name]))


def _field(fit: Fit, point: dict[str, Any], column: Column) -> dict[str, Any]:
    value, name = point[str(column.name)], str(column.name)
    gap = MISSING_LEVEL if column.kind == "category" else ""
    return {
        "name": name,
        "colour": fit.dataset.colours[name],
        "options": list(column.labels) if len(column.levels) <= MOST_OPTIONS else [],
        "gaps": column.gaps and column.kind != "category",
        "text": gap if pd.isna(value) else column.write(value),
        "brief": brief_text(column, value),
    }


def _y_axis(found: Profiles) -> Axis:
    """It spans the table's y, so that it stands still while a line is dragged."""
    law, outcome = found.law, found.law.outcome
    if outcome.column.has_classes:
        return Axis(Column(""), 0, 1)
    if outcome.pair:
        highest = max(outcome.chance(curve.mean).max() for curve in found.curves)
        return Axis(Column(""), 0, next((top for top in _CHANCE_TOPS if top >= highest), 1))
    y = np.delete(law.fit.dataset.Y.iloc[:, 0].to_numpy(dtype=float), law.fit.pooled().outliers_)
    own = law.law.quantile([(1 - found.level) / 2, (1 + found.level) / 2])[0]
    return Axis.over(law.response, np.sort([*np.quantile(y, [0.002, 0.998]), *own]))


def _plot(law: Law, curve: Profile, y_axis: Axis) -> dict[str, Any]:
    name, outcome = str(curve.column), law.outcome
    column, value, values = predictors(law.fit)[name], law.point[name], law.fit.dataset.X[name]
    axis, near = Axis.over(column, curve.grid), curve.nearby
    if column.kind == "category" and pd.isna(value):
        value = MISSING_LEVEL
    lines = {"middle": curve.median, "low": curve.low, "high": curve.high}
    lines |= {"mean": curve.mean} if outcome.values is not None else {}
    # Jitter, or rows with the same level or count would hide one another.
    jitter = np.random.default_rng(0).uniform(-1, 1, (2, len(near)))
    near_x = axis.fractions(near["x"]) + (jitter[0] * 0.3 / len(axis.levels) if axis.levels else 0)
    near_y = y_axis.fractions(near["y"]) + 0.012 * jitter[1] * outcome.discrete
    if outcome.pair:
        lines = {"middle": outcome.chance(curve.mean)}
        near_y = 0.03 + 0.94 * outcome.chance(near["y"].to_numpy()) + 0.015 * jitter[1]
    elif outcome.column.has_classes and curve.probabilities is not None:
        chosen = _chosen_class(law)
        lines = {"middle": curve.probabilities.iloc[:, chosen].to_numpy()}
        near_y = 0.03 + 0.94 * (near["y"].to_numpy() == chosen) + 0.015 * jitter[1]
    whole = column.kind == "number" and bool((values.dropna() % 1 == 0).all())
    return {key: y_axis.fractions(line).tolist() for key, line in lines.items()} | {
        "x": axis.fractions(curve.grid).tolist(),
        "outside": curve.outside.tolist(),
        "levels": bool(axis.levels),
        "ticks": axis.ticks(whole=whole),
        "stops": axis.stops(curve.grid, values),
        "at": None if pd.isna(value) else float(axis.fractions([value])[0]),
        "nearby": np.column_stack([near_x, near_y, near["weight"]]).round(3).tolist(),
    }
