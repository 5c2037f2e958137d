"""The experiments' figures, in HoloViews. Each is a function of the rows so far."""

from collections.abc import Callable
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from dashboards.ui.palette import ACCENT, INK, column_colours
from dashboards.ui.plotting import log_ticks

Panels = dict[str, Any]  # title -> HoloViews object

_ORANGE, _GREEN = "#d55e00", "#009e73"
_ESTIMATORS = {"paper": ACCENT, "studentized": _ORANGE, "rule of thumb": _GREEN}
_DASHED = {"color": INK, "line_dash": "dashed", "line_width": 1.5}


def _boxes(
    rows: pd.DataFrame,
    by: str,
    value: str,
    colour: str,
    shift: float = 0,
    label: str = "",
    width: float = 0.7,
) -> Any:
    """Box plots on a numeric axis. Whiskers run from the 5% to the 95% quantile."""
    q = rows.groupby(by)[value].quantile([0.05, 0.25, 0.5, 0.75, 0.95]).unstack()
    x, (low, first, median, third, high) = q.index.to_numpy(float) + shift, q.to_numpy().T
    left, right = x - width / 2, x + width / 2
    return (
        hv.Segments((x, low, x, high)).opts(backend="bokeh", color=colour)
        * hv.Rectangles((left, first, right, third), label=label).opts(
            backend="bokeh",
            color=colour,
            line_color=colour,
            fill_alpha=0.3,
            show_legend=bool(label),
        )
        * hv.Segments((left, median, right, median)).opts(
            backend="bokeh", color=colour, line_width=2.5
        )
    )


def _ranked(rows: pd.DataFrame, by: str) -> tuple[pd.DataFrame, list[tuple[int, str]]]:
    """The rows with a column `place`, 0, 1, …, for each value of `by`; and ticks naming them."""
    places, values = pd.factorize(rows[by], sort=pd.api.types.is_numeric_dtype(rows[by]))
    ticks = [
        (i, value if isinstance(value, str) else f"{value:g}") for i, value in enumerate(values)
    ]
    return rows.assign(place=places), ticks


def against_a(rows: pd.DataFrame) -> Panels:
    panels = {}
    for (example, d1), part in rows.groupby(["example", "d1"]):
        singles = [line[["a", "error"]] for _, line in part.groupby(["sample", "point"])]
        means = [
            line.groupby("a", as_index=False)["error"].mean() for _, line in part.groupby("sample")
        ]
        panels[f"Example ({example}), d₁ = {d1}"] = (
            hv.Path(singles, ["a", "error"]).opts(backend="bokeh", color=ACCENT, alpha=0.18)
            * hv.Path(means, ["a", "error"]).opts(backend="bokeh", color=ACCENT, line_width=2.5)
            * hv.VLine(part.loc[part["is_rule"], "a"].iloc[0]).opts(
                backend="bokeh", color=_ORANGE, line_width=2
            )
        ).opts(backend="bokeh", ylabel="absolute error", ylim=(0, 1.3 * part["truth"].max()))
    return panels


def against(name: str, symbol: str, rows: pd.DataFrame) -> Panels:
    rows, ticks = _ranked(rows, name)
    place = np.interp(rows["default"].iloc[0], sorted(rows[name].unique()), range(len(ticks)))
    default = hv.VLine(place).opts(backend="bokeh", color=_ORANGE, line_width=2)
    times = (1000 * rows.groupby("place")["seconds"].mean()).reset_index()
    axis = {
        "xticks": ticks,
        "xlabel": symbol,
        "xlim": (-0.6, len(ticks) - 0.4),
        "ylim": (0, None),
        "padding": 0.05,
    }
    cost = hv.Curve(times).opts(backend="bokeh", color=ACCENT) * hv.Scatter(times).opts(
        backend="bokeh", color=ACCENT, size=7
    )
    return {
        "Error at w": (default * _boxes(rows, "place", "error", ACCENT)).opts(
            backend="bokeh", ylabel="absolute error", **axis
        ),
        "Running time of one walk": (default * cost).opts(
            backend="bokeh", ylabel="milliseconds", **axis
        ),
    }


def _both_estimators(rows: pd.DataFrame, by: str, value: str) -> Any:
    parts = zip(rows.groupby("estimator"), (-0.2, 0.2), strict=False)
    return hv.Overlay(
        [
            _boxes(part, by, value, _ESTIMATORS[name], shift, name, 0.34)
            for (name, part), shift in parts
        ]
    ).opts(backend="bokeh", legend_position="top", padding=0.04)


def with_irrelevant(rows: pd.DataFrame) -> Panels:
    panels = {}
    for example, part in rows[rows["column"] == "y"].groupby("example"):
        top = max(1.3, 1.1 * part.groupby(["d1", "estimator"])["estimate"].quantile(0.75).max())
        truth = hv.HLine(part["truth"].iloc[0]).opts(backend="bokeh", **_DASHED)
        panels[f"Estimates, example ({example})"] = (
            _both_estimators(part, "d1", "estimate") * truth
        ).opts(
            backend="bokeh",
            xlabel="predictors d₁",
            ylabel="estimate at w = 0",
            ylim=(0, top),
            xticks=sorted(map(int, part["d1"].unique())),
            legend_position="top",
        )
    for (d1, example), part in rows[rows["d1"].isin([1, 4, 8, 12])].groupby(["d1", "example"]):
        part, ticks = _ranked(part, "column")
        panels[f"Bandwidths, example ({example}), d₁ = {d1}"] = _both_estimators(
            part, "place", "bandwidth"
        ).opts(
            backend="bokeh",
            xticks=ticks,
            xlabel="column",
            ylabel="bandwidth",
            logy=True,
            ylim=(0.03, 6),
            yticks=_log_labels(0.03, 6),
        )
    return panels


def _log_labels(low: float, high: float) -> list[tuple[float, str]]:
    return [(tick, f"{tick:,g}") for tick in log_ticks(low, high)]


def without_sparsity(rows: pd.DataFrame) -> Panels:
    truth = rows.groupby("d1", as_index=False)["truth"].first()
    line = hv.Curve(truth).opts(backend="bokeh", **_DASHED) * hv.Scatter(truth).opts(
        backend="bokeh", color=INK, size=6
    )
    ticks = list(map(int, truth["d1"]))
    boxes = _boxes(rows, "d1", "estimate", ACCENT)
    return {
        "Estimates, example (a)": (boxes * line).opts(
            backend="bokeh",
            xlabel="predictors d₁",
            ylabel="estimate at w",
            xticks=ticks,
            ylim=(0, 1.2 * truth["truth"].max()),
            padding=0.04,
        )
    }


def against_n(rows: pd.DataFrame) -> Panels:
    errors = rows.groupby(["estimator", "n"])["error"].apply(lambda e: np.sqrt(np.mean(e**2)))
    n, layers = errors["paper"].index.to_numpy(float), []
    for name, colour in _ESTIMATORS.items():
        points = (errors[name].index, errors[name].to_numpy())
        layers.append(
            hv.Curve(points, label=name).opts(backend="bokeh", color=colour, line_width=2.5)
        )
        layers.append(hv.Scatter(points).opts(backend="bokeh", color=colour, size=7))
    for letter, dash in (("r", "dashed"), ("d", "dotted")):
        dimension = rows[letter].iloc[0]
        guide = errors["paper"].iloc[0] * (n / n[0]) ** (-2 / (4 + dimension))
        label = f"slope −s/(2s + {letter}) = −{2 / (4 + dimension):.2f}"
        layers.append(
            hv.Curve((n, guide), label=label).opts(backend="bokeh", color=INK, line_dash=dash)
        )
    low, high = errors.min() / 1.5, errors.max() * 1.5
    return {
        "Error at w, on log axes": hv.Overlay(layers).opts(
            backend="bokeh",
            logx=True,
            logy=True,
            xlabel="n",
            ylabel="root mean squared error",
            legend_position="right",
            ylim=(low, high),
            xlim=(n[0] / 1.2, n[-1] * 1.2),
            xticks=_log_labels(n[0], max(n[-1], 2 * n[0])),
            yticks=_log_labels(low, high),
        )
    }


def reconstructed(rows: pd.DataFrame) -> Panels:
    panels = {}
    for (example, column), part in rows.groupby(["example", "column"]):
        names = rows.loc[rows["example"] == example, "column"].unique()
        colour = column_colours(names, [name for name in names if name.startswith("y")])[column]
        known, estimated = (part[part["f_x"] == kind] for kind in ("known", "estimated"))
        panels[f"Example ({example}), along {column}"] = (
            hv.Curve(known, "value", "truth").opts(backend="bokeh", color=INK, line_width=2)
            * hv.Scatter(known, "value", "estimate").opts(backend="bokeh", color=colour, size=6)
            * hv.Scatter(estimated, "value", "estimate").opts(
                backend="bokeh", color=colour, size=8, marker="triangle", fill_alpha=0
            )
        ).opts(
            backend="bokeh", xlabel=column, ylabel="density", ylim=(0, 1.5 * part["truth"].max())
        )
    return panels


FIGURES: dict[str, Callable[[pd.DataFrame], Panels]] = {
    "a": against_a,
    "beta": lambda rows: against("beta", "β", rows),
    "h0": lambda rows: against("h0", "h₀", rows),
    "irrelevant": with_irrelevant,
    "curse": without_sparsity,
    "n": against_n,
    "reconstructions": reconstructed,
}
