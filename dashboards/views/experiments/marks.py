"""The marks and axes that the experiments' figures share, in HoloViews."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
import pandas as pd
from sklearn.isotonic import isotonic_regression

from dashboards.ui.palette import INK
from dashboards.ui.plotting import log_ticks
from dashboards.ui.text import shorten
from dashboards.views.experiments.rows import plain

Panels = dict[str, Any]  # title -> HoloViews object

# None is the colour of x1 or y, whose bandwidths are drawn beside them.
ESTIMATOR_COLOURS = {"paper": "#8a5cd6", "studentized": "#14988a", "rule of thumb": "#b07d10"}
DASHED = {"color": INK, "line_dash": "dashed", "line_width": 1.5}
AXIS_LABELS = {"a": "a", "beta": "β", "h0": "h₀", "n": "rows n", "d1": "predictors d₁"}

_LINE_HEIGHT = 0.075  # of a label, as a share of the shortest frame
_DIGIT = 0.038  # its width, as a share of the narrowest frame
_LETTER_WIDTH = 7  # pixels
_LONGEST_LABEL = 18


class End(NamedTuple):
    """The label at a line's right end."""

    y: float
    text: str
    colour: str


def styled(element: Any, **options: Any) -> Any:
    return element.opts(backend="bokeh", **options)


def boxes(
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
    box = hv.Rectangles((left, first, right, third), label=label)
    return (
        styled(hv.Segments((x, low, x, high)), color=colour)
        * styled(box, color=colour, line_color=colour, fill_alpha=0.3, show_legend=bool(label))
        * styled(hv.Segments((left, median, right, median)), color=colour, line_width=2.5)
    )


def banded(summary: pd.DataFrame, colour: str, dash: str = "solid") -> Any:
    """The line `middle` against the index, in a band from `low` to `high`."""
    x = summary.index.to_numpy(float)
    low, middle, high = summary[["low", "middle", "high"]].to_numpy().T
    band = hv.Area((x, low, high), vdims=["y", "high"])
    return (
        styled(band, color=colour, fill_alpha=0.14, line_alpha=0)
        * styled(hv.Curve((x, middle)), color=colour, line_width=2.5, line_dash=dash)
        * styled(hv.Scatter((x, middle)), color=colour, size=6)
    )


def guide(values: pd.Series, colour: str = INK, dash: str = "dashed") -> Any:
    line = hv.Curve((values.index.to_numpy(float), values.to_numpy()))
    return styled(line, color=colour, line_width=1.8, line_dash=dash)


def quantiles(rows: pd.DataFrame, by: str, value: str) -> pd.DataFrame:
    """The median and the middle half, for `banded`."""
    found = rows.groupby(by)[value].quantile([0.25, 0.5, 0.75]).unstack()
    return found.set_axis(["low", "middle", "high"], axis=1)


def along(setting: str, values: Iterable[float]) -> dict[str, Any]:
    """The options of an x axis that ends where its lines do."""
    x = sorted(set(map(float, values)))
    options: dict[str, Any] = {"xlabel": AXIS_LABELS[setting]}
    if setting in ("n", "h0"):
        low, high = x[0] / 1.15, x[-1] * 1.08
        ticks = x[-1:]
        for value in reversed(x[:-1]):  # those whose digits have room on a phone
            if np.log(ticks[0] / value) >= _DIGIT * len(plain(ticks[0])) * np.log(high / low):
                ticks.insert(0, value)
        return options | {"logx": True, "xlim": (low, high), "xticks": _labelled(ticks)}
    span = x[-1] - x[0] or 1
    return options | {"xlim": (x[0] - 0.03 * span, x[-1] + 0.02 * span), "xticks": _labelled(x)}


def log_y(label: str, *values: Any) -> dict[str, Any]:
    """The options of a y axis that holds all positive `values`."""
    every = np.concatenate([np.ravel(part) for part in values])
    every = every[every > 0] if (every > 0).any() else np.ones(1)
    low, high = every.min() / 1.3, every.max() * 1.3
    ticks = log_ticks(low, high)
    ticks = ticks if len(ticks) > 1 else [float(f"{v:.2g}") for v in (low * 1.1, high / 1.1)]
    return {"ylabel": label, "logy": True, "ylim": (low, high), "yticks": _labelled(ticks)}


def _labelled(ticks: Iterable[float]) -> list[tuple[float, str]]:
    return [(tick, plain(tick)) for tick in ticks]


def with_ends(layers: Sequence[Any], ends: Sequence[End], **axes: Any) -> Any:
    """The layers on these axes, with their labels to the right of the frame."""
    scale, back = (np.log, np.exp) if axes.get("logy") else (np.asarray, np.asarray)
    low, high = scale(axes["ylim"])
    ends = sorted(ends, key=lambda end: end.y)
    wanted = (scale(np.clip([end.y for end in ends], *axes["ylim"])) - low) / (high - low)
    labels = {
        "x": np.full(len(ends), axes["xlim"][1]),
        "y": back(low + apart(wanted) * (high - low)),
        "text": [shorten(end.text, _LONGEST_LABEL) for end in ends],
        "colour": [end.colour for end in ends],
    }
    words = styled(
        hv.Labels(labels, ["x", "y"], ["text", "colour"]),
        text_color="colour",
        text_align="left",
        text_font_size="13px",
        hooks=[partial(_in_the_margin, 10 + _LETTER_WIDTH * max(map(len, labels["text"])))],
    )
    return styled(hv.Overlay([*layers, words]), show_legend=False, **axes)


def apart(wanted: np.ndarray) -> np.ndarray:
    """The heights nearest to the ascending `wanted` that lie a line apart, between 0 and 1."""
    steps = min(_LINE_HEIGHT, 1 / len(wanted)) * np.arange(len(wanted))
    return np.asarray(isotonic_regression(wanted - steps, y_min=0, y_max=1 - steps[-1]) + steps)


def _in_the_margin(width: int, plot: Any, _element: Any) -> None:
    labels = plot.handles["glyph_renderer"]
    labels.level, labels.glyph.x_offset = "annotation", 4  # a level that the frame does not clip
    labels.glyph.text_font = {"value": "Roboto, system-ui, sans-serif"}  # or it names a column
    plot.state.min_border_right = width
