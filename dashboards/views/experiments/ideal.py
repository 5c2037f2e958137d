"""The walks' errors and bandwidths beside the ideal ones, along n and along d₁."""

from typing import Any

import pandas as pd

from dashboards.ui.palette import INK, column_colours
from dashboards.views.experiments.marks import (
    ESTIMATOR_COLOURS,
    End,
    Panels,
    along,
    banded,
    guide,
    log_y,
    quantiles,
    with_ends,
)
from dashboards.views.experiments.rows import (
    ESTIMATOR_WORDS,
    along_n_and_d1,
    at,
    one_per_walk,
    root_mean_square,
)

_IDEALS = {"paper": "paper's ideal", "studentized": "variant's ideal"}
_SHARED_LABEL = 1.5  # the factor within which a bandwidth's label serves its ideal too
_HELD = {"n": "d1", "d1": "n"}  # what stays as it is while the other grows


def against_the_ideal(model: str, rows: pd.DataFrame) -> Panels:
    """The errors, then each estimator's bandwidths. Panels side by side share their y axis."""
    panels, arms = {}, along_n_and_d1(rows)
    held = {by: at(_HELD[by], arm[_HELD[by]].iloc[0]) for by, arm in arms.items()}
    if "error" in rows:
        spans = [
            root_mean_square(own, by)
            for by, arm in arms.items()
            for _, own in one_per_walk(arm).groupby("estimator")
        ]
        y = log_y("root mean squared error", *spans, rows.get("ideal_error", []))
        for by, arm in arms.items():
            panels[f"error, {model}, {held[by]}"] = _errors(one_per_walk(arm), by, y)
    widths = rows.groupby(["estimator", "n", "d1", "column"])["bandwidth"].quantile([0.25, 0.75])
    y = log_y("bandwidth", widths, rows.get("ideal", []))
    for name in rows["estimator"].unique():
        for by, arm in arms.items():
            title = f"bandwidths of {ESTIMATOR_WORDS[name]}, {model}, {held[by]}"
            panels[title] = _bandwidths(arm[arm["estimator"] == name], by, y)
    return panels


def _errors(walks: pd.DataFrame, by: str, y: dict[str, Any]) -> Any:
    layers, ends = [], []
    for name, own in walks.groupby("estimator"):
        errors, colour = root_mean_square(own, by), ESTIMATOR_COLOURS[name]
        layers.append(banded(errors, colour))
        ends.append(End(errors["middle"].iloc[-1], name, colour))
        if "ideal_error" in own:
            least = own.groupby(by)["ideal_error"].first()
            layers.append(guide(least, colour))
            ends.append(End(least.iloc[-1], _IDEALS[name], colour))
    return with_ends(layers, ends, **along(by, walks[by]), **y)


def _bandwidths(rows: pd.DataFrame, by: str, y: dict[str, Any]) -> Any:
    names = list(rows.loc[rows["d1"] == rows["d1"].min(), "column"].unique())
    colours = column_colours(names, names[rows["d1"].min() :])
    relevant = rows[rows["relevant"]].groupby("column", sort=False)
    lines = [(str(column), colours[column], own) for column, own in relevant]
    if not rows["relevant"].all():
        lines.append(("irrelevant", INK, rows[~rows["relevant"]]))
    layers, ends = [], []
    for label, colour, own in lines:
        widths = quantiles(own, by, "bandwidth")
        layers.append(banded(widths, colour))
        ends.append(End(widths["middle"].iloc[-1], label, colour))
        if "ideal" in own:
            best = own.groupby(by)["ideal"].median()
            layers.append(guide(best, colour))
            if not 1 / _SHARED_LABEL < best.iloc[-1] / ends[-1].y < _SHARED_LABEL:
                ends.append(End(best.iloc[-1], f"ideal {label}", colour))
    return with_ends(layers, ends, **along(by, rows[by]), **y)
