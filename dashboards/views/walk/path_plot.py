"""The bandwidth path and the evidence bars. The server lays them out; the player moves them."""

from itertools import groupby
from typing import Any

import numpy as np

from dashboards.ui.arrays import Floats
from dashboards.ui.palette import ACCENT, INK
from dashboards.ui.plotting import (
    label_numbers,
    label_ticks,
    log_ticks,
    new_figure,
    set_range,
    source,
)
from dashboards.ui.text import number, shorten
from dashboards.views.walk.results import Exploration
from rodeo_core.trace import Trace

_EVIDENCE_RANGE = (0.03, 100.0)
_SMALL = {"text_font_size": "12px", "text_color": INK}


class PathPlot:
    def __init__(self) -> None:
        self.figure = plot = new_figure("step", "bandwidth h", y_axis_type="log")
        plot.xaxis.ticker.min_interval = 1
        self._phases = source("left", "right", "colour", "label", "top")
        self._bounds = source("x", "y", "label", "dash")
        self._whole = source("xs", "ys", "colour")
        self._moving = {
            "lines": source("xs", "ys", "colour", name="path"),
            "heads": source("x", "y", "end", "label_y", "label", "colour", name="path-heads"),
            "refusals": source("x0", "y0", "x", "y", "colour", name="path-refusals"),
            "stops": source("x", "y", "colour", name="path-stops"),
        }
        lines, heads, refusals, stops = self._moving.values()
        plot.vstrip("left", "right", source=self._phases, color="colour", alpha=0.09, line_alpha=0)
        plot.text("left", "top", "label", source=self._phases, x_offset=4, y_offset=16, **_SMALL)
        plot.hspan("y", source=self._bounds, color=INK, line_dash="dash")
        plot.text("x", "y", "label", source=self._bounds, text_align="right", y_offset=-2, **_SMALL)
        plot.multi_line("xs", "ys", source=self._whole, color="colour", alpha=0.18, width=1.5)
        moving = {"color": "colour", "level": "overlay"}
        plot.multi_line("xs", "ys", source=lines, width=2.5, **moving)
        plot.segment("x0", "y0", "x", "y", source=refusals, line_dash="dotted", width=1.5, **moving)
        plot.scatter("x", "y", source=refusals, marker="x", size=9, line_width=2, **moving)
        plot.scatter("x", "y", source=stops, marker="square", size=8, **moving)
        plot.segment("x", "y", "end", "label_y", source=heads, alpha=0.35, **moving)
        plot.scatter("x", "y", source=heads, size=6, **moving)
        plot.text(
            "end", "label_y", "label", source=heads, x_offset=4, text_baseline="middle",
            text_font_size="12px", text_font_style="bold", **moving,
        )  # fmt: skip

    def update(self, result: Exploration) -> dict[str, Any]:
        """Lay out the whole path. Return what the player needs to replay it."""
        trace, shown, plot = result.trace, result.shown, self.figure
        scaled = np.array([step.bandwidth / trace.unit for step in trace.steps])[:, shown]
        trials = np.array([step.trial / trace.unit for step in trace.steps])[:, shown]
        caps = (trace.cap / trace.unit)[shown]
        low = min(scaled.min(), scaled[0].min() / 4) / 1.25
        high = max(trials.max(), caps.max()) * (max(trials.max(), caps.max()) / low) ** 0.16
        # Equal bandwidths would hide each other, so each line is drawn a hair apart.
        nudge = (high / low) ** (np.linspace(1, -1, len(shown)) * min(0.012, 0.002 * len(shown)))
        end = len(trace.steps) - 1 + max(0.6, len(trace.steps) / 20)
        set_range(plot.x_range, -0.6, end)
        set_range(plot.y_range, low, high)
        label_numbers(plot.yaxis[0], log_ticks(low, high))
        standardized = result.fit.estimator.standardize
        plot.yaxis[0].axis_label.text = "bandwidth h" + (" (in deviations)" if standardized else "")
        self._phases.data = _phases(trace, high)
        self._bounds.data = _bounds(scaled[0], caps, end)
        steps = np.arange(len(trace.steps))
        drawn = scaled * nudge
        self._whole.data = {
            "xs": [steps] * len(shown),
            "ys": list(drawn.T),
            "colour": result.colours,
        }
        names = [shorten(name, 14) for name in result.names]
        labels = [
            [f"{name} {number(step.bandwidth[j])}" for name, j in zip(names, shown, strict=True)]
            for step in trace.steps
        ]
        plot.min_border_right = 10 + 7 * (max(map(len, names)) + 6)
        refused, stopped = _events(trace, shown)
        return {
            "sources": {name: cds.id for name, cds in self._moving.items()},
            "figure": plot.id,
            "h": scaled.tolist(),
            "drawn": drawn.tolist(),
            "labels": labels,
            "refused": [[t, i, trials[t, i] * nudge[i]] for t, i in refused],
            "stopped": stopped,
            "range": [low, high],
            "end": end,
        }


def _events(trace: Trace, shown: list[int]) -> tuple[list[list[int]], list[list[int]]]:
    """The (step, column) pairs of the refused trials, and of each column's last test."""
    tested = np.array([step.tested[shown] for step in trace.steps])
    refused = [(s.phase == "reverse") & (s.trial != s.bandwidth)[shown] for s in trace.steps]
    moved = np.diff([step.bandwidth[shown] for step in trace.steps], axis=0, prepend=0) != 0
    # A later round retests a settled column; it stopped in the last round in which it moved.
    rounds = np.array([step.round for step in trace.steps])[:, None]
    in_last_round = tested & (rounds == (rounds * moved).max(axis=0))
    last = len(tested) - 1 - in_last_round[::-1].argmax(axis=0)
    return np.argwhere(refused).tolist(), [[int(t), i] for i, t in enumerate(last)]


def _phases(trace: Trace, top: float) -> dict[str, list[Any]]:
    spans = []
    for phase, group in groupby(enumerate(trace.steps), key=lambda pair: pair[1].phase):
        steps = [number for number, _ in group]
        if phase in ("reverse", "direct"):
            share = len(steps) / len(trace.steps)
            label = phase.title() if share > 0.3 else phase[0].upper() if share > 0.035 else ""
            spans.append(
                (steps[0] - 1, steps[-1], ACCENT if phase == "reverse" else "#d55e00", label)
            )
    columns = {
        key: [span[i] for span in spans]
        for i, key in enumerate(("left", "right", "colour", "label"))
    }
    return columns | {"top": [top] * len(spans)}


def _bounds(starts: Floats, caps: Floats, end: float) -> dict[str, list[Any]]:
    """Lines for h₀ and the cap. The response gets its own where they differ."""
    lines: dict[float, list[str]] = {}
    for word, values in (("h₀", starts), ("cap", caps)):
        first, last = round(values[0], 9), round(values[-1], 9)
        lines.setdefault(first, []).append(word)
        if last != first:
            lines.setdefault(last, []).append(f"y's {word}")
    labels = [", ".join(words) for words in lines.values()]
    dashes = ["dotted" if "h₀" in label else "dashed" for label in labels]
    return {"x": [end] * len(lines), "y": list(lines), "label": labels, "dash": dashes}


class EvidencePlot:
    def __init__(self) -> None:
        self.figure = plot = new_figure(x_axis_type="log", sizing_mode="stretch_width", height=120)
        set_range(plot.x_range, *_EVIDENCE_RANGE)
        label_ticks(plot.xaxis[0], [0.1, 1, 10], ["0.1", "quiet ← 1 → fires", "10"])
        plot.ygrid.grid_line_color = None
        self._bars = bars = source("y", "ratio", "colour", "alpha", "label", name="evidence")
        plot.vspan([1], color=INK, width=2)
        moving = {"source": bars, "level": "overlay"}
        plot.hbar(
            "y",
            0.7,
            "ratio",
            _EVIDENCE_RANGE[0],
            color="colour",
            alpha="alpha",
            line_alpha=0,
            **moving,
        )
        plot.text(
            _EVIDENCE_RANGE[1], "y", "label", text_align="right", text_baseline="middle",
            **_SMALL, **moving,
        )  # fmt: skip

    def update(self, result: Exploration) -> dict[str, Any]:
        count, steps = len(result.shown), result.trace.steps
        self.figure.height = 32 + count * (20 if count < 7 else 14)
        set_range(self.figure.y_range, count - 0.5, -0.5)
        label_ticks(self.figure.yaxis[0], range(count), [shorten(n, 18) for n in result.names])
        ratios = np.array([step.evidence[result.shown] for step in steps])
        return {
            "source": self._bars.id,
            "ratios": np.clip(ratios, 1.1 * _EVIDENCE_RANGE[0], _EVIDENCE_RANGE[1] / 2.5).tolist(),
            "labels": [[_ratio_label(ratio) for ratio in row] for row in ratios],
            "tested": [(s.tested | (s.phase == "end"))[result.shown].tolist() for s in steps],
        }


def _ratio_label(ratio: float) -> str:
    return (
        f"{ratio:.3f}"
        if abs(ratio - 1) < 0.005
        else f"{ratio:.2f}"
        if ratio < 10
        else number(ratio)
    )
