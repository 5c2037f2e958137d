"""The figures of the paper's experiments. Each is a function of one model's rows so far.

Where the model has no true density, estimates take the place of errors.
"""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from dashboards.ui.palette import INK, column_colours
from dashboards.ui.text import shorten
from dashboards.views.experiments.marks import (
    AXIS_LABELS,
    DASHED,
    ESTIMATOR_COLOURS,
    End,
    Panels,
    along,
    banded,
    boxes,
    guide,
    log_y,
    quantiles,
    styled,
    with_ends,
)
from dashboards.views.experiments.rows import TOLERANCE, one_per_walk, root_mean_square

_ORANGE = "#d55e00"


def _measured(rows: pd.DataFrame) -> tuple[str, str]:
    """The column to draw, and its axis label."""
    return ("error", "absolute error") if "error" in rows else ("estimate", "estimate")


def _colour(rows: pd.DataFrame) -> str:
    return ESTIMATOR_COLOURS[rows["estimator"].iloc[0]]


def _ranked(rows: pd.DataFrame, by: str) -> tuple[pd.DataFrame, list[tuple[int, str]]]:
    """The rows with a column `place`, 0, 1, …, for each value of `by`; and ticks naming them."""
    places, values = pd.factorize(rows[by], sort=pd.api.types.is_numeric_dtype(rows[by]))
    ticks = [(i, shorten(v, 12) if isinstance(v, str) else f"{v:g}") for i, v in enumerate(values)]
    return rows.assign(place=places), ticks


def against_a(model: str, rows: pd.DataFrame) -> Panels:
    panels, (value, label), colour = {}, _measured(rows), _colour(rows)
    for (d1, n), part in rows.groupby(["d1", "n"]):
        singles = [line[["a", value]] for _, line in part.groupby(["sample", "point"])]
        means = [
            line.groupby("a", as_index=False)[value].mean() for _, line in part.groupby("sample")
        ]
        rule = hv.VLine(part.loc[part["is_rule"], "a"].iloc[0])
        size = f", n = {n:,}" if rows["n"].nunique() > 1 else ""
        panels[f"{model}, d₁ = {d1}{size}"] = styled(
            styled(hv.Path(singles, ["a", value]), color=colour, alpha=0.18)
            * styled(hv.Path(means, ["a", value]), color=colour, line_width=2.5)
            * styled(rule, color=_ORANGE, line_width=2),
            ylabel=label,
            ylim=(0, 1.3 * part.get("truth", part["estimate"]).max()),
        )
    return panels


def against(setting: str, model: str, rows: pd.DataFrame) -> Panels:
    (rows, ticks), (value, label), colour = _ranked(rows, setting), _measured(rows), _colour(rows)
    place = np.interp(rows["default"].iloc[0], sorted(rows[setting].unique()), range(len(ticks)))
    default = styled(hv.VLine(place), color=_ORANGE, line_width=2)
    times = (1000 * rows.groupby("place")["seconds"].mean()).reset_index()
    axis = {
        "xticks": ticks,
        "xlabel": AXIS_LABELS[setting],
        "xlim": (-0.6, len(ticks) - 0.4),
        "ylim": (0, None),
        "padding": 0.05,
    }
    spread = boxes(rows, "place", value, colour)
    cost = styled(hv.Curve(times), color=colour) * styled(hv.Scatter(times), color=colour, size=7)
    return {
        f"{value} at w, {model}": styled(default * spread, ylabel=label, **axis),
        f"time of one walk, {model}": styled(default * cost, ylabel="milliseconds", **axis),
    }


def _side_by_side(rows: pd.DataFrame, by: str, value: str) -> Any:
    parts = rows.groupby("estimator")
    if len(parts) == 1:
        return boxes(rows, by, value, _colour(rows))
    pairs = zip(parts, (-0.2, 0.2), strict=True)
    return hv.Overlay(
        [boxes(part, by, value, _colour(part), shift, name, 0.34) for (name, part), shift in pairs]
    )


def estimates_against_d1(model: str, rows: pd.DataFrame) -> Panels:
    walks = one_per_walk(rows)
    layers = [_side_by_side(walks, "d1", "estimate")]
    top = 1.15 * walks.groupby(["d1", "estimator"])["estimate"].quantile(0.75).max()
    if "truth" in walks:
        truth = walks.groupby("d1")["truth"].first()
        # The zone within which the finding counts an estimate as holding, as wide as the boxes.
        x = np.add.outer(truth.index.to_numpy(float), [-0.5, 0.5]).ravel()
        y = np.repeat(truth.to_numpy(), 2)
        zone = hv.Area((x, (1 - TOLERANCE) * y, (1 + TOLERANCE) * y), vdims=["y", "high"])
        layers.insert(0, styled(zone, color=INK, fill_alpha=0.12, line_alpha=0))
        layers.append(styled(hv.Curve((x, y)), **DASHED))
        top = max(top, 1.5 * truth.max())
    d1 = sorted(map(int, walks["d1"].unique()))
    return {
        f"estimates, {model}": styled(
            hv.Overlay(layers),
            xlabel=AXIS_LABELS["d1"],
            ylabel="estimate at w",
            xlim=(d1[0] - 0.5, d1[-1] + 0.5),
            ylim=(0, top or 1),
            xticks=d1,
            legend_position="top",
        )
    }


def with_irrelevant(model: str, rows: pd.DataFrame) -> Panels:
    panels, d1 = estimates_against_d1(model, rows), rows["d1"]
    shown = rows[(d1 % 4 == 0) | d1.isin([d1.min(), d1.max()])]
    for count, part in shown.groupby("d1"):
        part, ticks = _ranked(part, "column")
        panels[f"bandwidths, {model}, d₁ = {count}"] = styled(
            _side_by_side(part, "place", "bandwidth"),
            xticks=ticks,
            xlabel="column",
            xlim=(-0.6, len(ticks) - 0.4),
            legend_position="top",
            **log_y("bandwidth", shown["bandwidth"]),
        )
    return panels


def against_n(model: str, rows: pd.DataFrame) -> Panels:
    known = "error" in rows
    lines = {
        name: root_mean_square(own, "n") if known else quantiles(own, "n", "estimate")
        for name, own in rows.groupby("estimator", sort=False)
    }
    layers = [banded(line, ESTIMATOR_COLOURS[name]) for name, line in lines.items()]
    ends = [End(v["middle"].iloc[-1], name, ESTIMATOR_COLOURS[name]) for name, v in lines.items()]
    x, drawn = along("n", rows["n"]), list(lines.values())
    if not known:
        top = 1.1 * max(line["high"].max() for line in drawn)
        y = {"ylabel": "estimate", "ylim": (0, top or 1)}
        return {f"estimate at w, {model}": with_ends(layers, ends, **x, **y)}
    first = drawn[0]["middle"]
    for letter, dash in (("r", "dashed"), ("d", "dotted")):
        power = -2 / (4 + rows[letter].iloc[0])
        rate = first.iloc[0] * (first.index.to_series() / first.index[0]) ** power
        layers.append(guide(rate, dash=dash))
        ends.append(End(rate.iloc[-1], f"rate for {letter}", INK))
        drawn.append(rate)
    y = log_y("root mean squared error", *drawn)
    return {f"error at w, {model}, on log axes": with_ends(layers, ends, **x, **y)}


def reconstructed(model: str, rows: pd.DataFrame) -> Panels:
    panels, names = {}, list(rows["column"].unique())
    colours = column_colours(names, names[rows["d1"].iloc[0] :])
    looks: dict[str, dict[str, Any]] = {
        "known": {"size": 6},
        "estimated": {"size": 8, "marker": "triangle", "fill_alpha": 0},
    }
    for column, part in rows.groupby("column", sort=False):
        layers = [
            styled(hv.Scatter(own, "value", "estimate"), color=colours[column], **looks[kind])
            for kind, own in part.groupby("f_x", sort=False)
        ]
        top = 1.1 * part["estimate"].max()
        if "truth" in part:
            truth = hv.Curve(part.drop_duplicates("value"), "value", "truth")
            layers.insert(0, styled(truth, color=INK, line_width=2))
            top = 1.5 * part["truth"].max()
        panels[f"{model}, along {column}"] = styled(
            hv.Overlay(layers), xlabel=str(column), ylabel="density", ylim=(0, top or 1)
        )
    return panels
