"""Two responses at one x: the regions where they are likeliest to fall, and the words for it."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, PlainText
from bokeh.plotting import figure
from bokeh.plotting.contour import contour_data

from dashboards.session.fits import Fit
from dashboards.session.values import brief_text
from dashboards.ui import markup
from dashboards.ui.arrays import Floats
from dashboards.ui.markup import notices
from dashboards.ui.palette import BOTH_RESPONSES, INK
from dashboards.ui.plotting import plain_digits, source
from dashboards.ui.text import listing, number, shorten
from dashboards.views.captions import law_caption
from dashboards.views.column_axes import column_figure, span_column
from dashboards.views.law.summaries import number_writer
from dashboards.views.profiler.results import predictors
from rodeo_core.columns import Column
from rodeo_core.distribution import Distribution
from rodeo_core.joint import JointDensity

_OPACITY = {0.95: 0.16, 0.8: 0.36, 0.5: 0.62}  # of the likeliest region with this much mass
_WIDEST = max(_OPACITY)
_FEW_ROWS = 30
_FAR = (
    "This x is far from the data: a value lies beyond the rows, or no row combines values like "
    "these. The picture is a guess."
)
_TRUTH_IS_OFF = "Much of the true density lies beyond these axes, so not all its regions are drawn."


@dataclass(frozen=True)
class Joint:
    fit: Fit
    point: dict[str, Any]
    density: JointDensity
    truth: Floats | None = None  # on the density's grids

    @property
    def responses(self) -> tuple[Column, ...]:
        return self.fit.estimator.columns_[-2:]

    @property
    def labels(self) -> list[str]:
        """The responses' names, with what they stand for in an example."""
        names, truth = [shorten(name, 28) for name in self.fit.dataset.Y], self.fit.dataset.truth
        meanings = truth.parameters if truth else ()
        return [", ".join(filter(None, pair)) for pair in zip_longest(names, meanings)]

    def masses(self, pdf: Floats) -> Floats:
        """In each cell of the grids."""
        return np.asarray(pdf * np.outer(*map(np.gradient, self.density.grids)))

    def heights(self, pdf: Floats) -> dict[float, float]:
        """For each share of the mass that the grids hold, the density at its region's edge."""
        order = np.argsort(-pdf, axis=None)
        held, falling = np.cumsum(self.masses(pdf).ravel()[order]), pdf.ravel()[order]
        return {p: float(falling[np.searchsorted(held, p)]) for p in _OPACITY if p < held[-1]}


def why_not_drawn(fit: Fit) -> str:
    """Of several responses. A simulator may have more than two."""
    if (count := fit.dataset.Y.shape[1]) == 2:
        return ""
    return (
        f"The distribution is drawn for one response or two, and here there are {count}. Explore "
        "shows a slice along each."
    )


def joint_at(fit: Fit, moved: dict[str, Any]) -> Joint:
    if reason := why_not_drawn(fit):
        raise ValueError(reason)
    dataset = fit.dataset
    point = dataset.point(moved)
    density = fit.estimator.joint_density(dataset.split(point)[0])
    cells = density.to_frame()
    truth = dataset.true_density(point | dict(zip(dataset.Y, (cells.y1, cells.y2), strict=True)))
    return Joint(fit, point, density, None if truth is None else truth.reshape(density.pdf.shape))


class JointPlot:
    """Built for one dataset, and redrawn in place as x moves."""

    def __init__(self, joint: Joint, of_truth: bool = False) -> None:
        self._of_truth = of_truth
        across, up = joint.responses
        scale = "log" if up.log else "linear"
        plot = column_figure(across, y_axis_type=scale, min_height=300)
        plot.yaxis.formatter = plain_digits()
        plot.xaxis.axis_label, plot.yaxis.axis_label = map(PlainText, joint.labels)
        self._regions = source("xs", "ys", "alpha", name="true joint" if of_truth else "joint")
        self._outline, self._rows = source("xs", "ys"), source("x", "y")
        colour = INK if of_truth else BOTH_RESPONSES
        plot.multi_polygons(source=self._regions, color=colour, fill_alpha="alpha", line_alpha=0)
        plot.scatter(source=self._rows, size=3, color=INK, fill_alpha=0.7, line_alpha=0)
        plot.multi_line(source=self._outline, color=INK, line_dash=[5, 3], line_width=2)
        self.figure: figure = plot
        self.update(joint)

    def update(self, joint: Joint) -> None:
        density, truth = joint.density, joint.truth
        pdf = truth if self._of_truth and truth is not None else density.pdf
        _fill(self._regions, joint, pdf)
        if truth is not None:
            _outline(self._outline, joint, truth)
        if not self._of_truth:
            self._rows.data = dict(zip("xy", density.nearby.T, strict=True))
        for side, column, (low, high) in zip("xy", joint.responses, _spans(joint), strict=True):
            span_column(self.figure, column, low, high, side)


def _contours(joint: Joint, pdf: Floats, heights: list[float]) -> Any:
    return contour_data(*joint.density.grids, pdf.T, heights)


def _fill(regions: ColumnDataSource, joint: Joint, pdf: Floats) -> None:
    # Where one cell holds most of the mass, several shares have one edge. The darkest is kept.
    opacity = {height: _OPACITY[share] for share, height in joint.heights(pdf).items()}
    bands = _contours(joint, pdf, [*opacity, 2 * pdf.max()]).fill_data if opacity else None
    xs, ys = (bands.xs, bands.ys) if bands else ([], [])
    regions.data = {"xs": xs, "ys": ys, "alpha": list(opacity.values())}


def _outline(line: ColumnDataSource, joint: Joint, pdf: Floats) -> None:
    height = joint.heights(pdf).get(_WIDEST)
    edge = None if height is None else _contours(joint, pdf, [height]).line_data
    line.data = {"xs": edge.xs if edge else [], "ys": edge.ys if edge else []}


def _spans(joint: Joint) -> list[Floats]:
    """Of each axis: the regions of the estimate and of the truth, with some room around them."""
    inside = np.zeros(joint.density.pdf.shape, bool)
    for pdf in (joint.density.pdf, joint.truth):
        if pdf is not None and (heights := joint.heights(pdf)):
            inside |= pdf >= min(heights.values())
    spans = []
    for grid, places in zip(joint.density.grids, np.nonzero(inside), strict=True):
        room = 1 + np.ptp(places) // 6
        spans.append(grid[np.clip([places.min() - room, places.max() + room], 0, len(grid) - 1)])
    return spans


def heading(joint: Joint, of_truth: bool = False) -> str:
    """The title and the key."""
    names = " and ".join(shorten(str(column.name), 28) for column in joint.responses)
    colour = INK if of_truth else BOTH_RESPONSES
    key = ["<span>The likeliest</span>"] + [
        f"<span><i class='swatch' style='background:{colour};opacity:{alpha}'></i>{p:.0%}</span>"
        for p, alpha in reversed(_OPACITY.items())
    ]
    if not of_truth:
        key.append("<span><i class='dot'></i>rows near x</span>")
        if joint.truth is not None:
            dashes = f"<i class='line dashed' style='color:{INK}'></i>"
            key.append(f"<span>{dashes}the true {_WIDEST:.0%}</span>")
    title = "The true joint density" if of_truth else f"The joint density of {names}"
    return f"{markup.title(title)}<p class='key'>{''.join(key)}</p>"


def answer(joint: Joint) -> str:
    """As markup."""
    first, second = (
        f"{escape(str(column.name))} has a median of <b>{median}</b>"
        for column, (median, _) in zip(
            joint.responses, _margins(joint, joint.density.pdf), strict=True
        )
    )
    return f"{first}, and {second}"


def sheet(joint: Joint, embed: Callable[[figure, int], str]) -> str:
    """All of it, for a page with no server. `embed` gives the markup of a plot of some height."""
    values = [f"{n} = {brief_text(c, joint.point[n])}" for n, c in predictors(joint.fit).items()]
    place = f"<p class='muted'>At {escape(listing(values, 12))}.</p>" * bool(values)
    parts = heading(joint), place, doubts(joint), embed(JointPlot(joint).figure, 420), table(joint)
    caption = law_caption(joint.fit, joint.point)
    return f"<div style='max-width:640px'>{caption}{''.join(parts)}</div>"


def table(joint: Joint, of_truth: bool = False) -> str:
    pdf = joint.truth if of_truth else joint.density.pdf
    if pdf is None or _WIDEST not in joint.heights(pdf):
        return ""
    rows = [[name, *cells] for name, cells in zip(joint.labels, _margins(joint, pdf), strict=True)]
    rows[0].append(f"{round(_correlation(joint, pdf), 2) + 0.0:.2f}".replace("-", "−"))
    rows[1].append("")
    return markup.table(["", "Median", f"Central {_WIDEST:.0%}", "Correlation"], rows, "wrapping")


def doubts(joint: Joint) -> str:
    density, truth = joint.density, joint.truth
    few = (
        f"Only about {number(density.effective_rows, 1)} row(s) lie near this x, so the shape of "
        "these regions is uncertain."
    )
    first = _FAR if density.outside else few * (density.effective_rows < _FEW_ROWS)
    return notices(
        [first, _TRUTH_IS_OFF * (truth is not None and _WIDEST not in joint.heights(truth))]
    )


def _margins(joint: Joint, pdf: Floats) -> list[tuple[str, str]]:
    """Each response's median and central interval, in its own words."""
    masses, cells = joint.masses(pdf), []
    for column, grid, other in zip(joint.responses, joint.density.grids, (1, 0), strict=True):
        margin = masses.sum(axis=other) / np.gradient(grid)
        law = Distribution(grid, margin[None] / np.trapezoid(margin, grid))
        write = number_writer(column, law)
        low, median, high = map(write, law.quantile([(1 - _WIDEST) / 2, 0.5, (1 + _WIDEST) / 2])[0])
        cells.append((median, f"{low} to {high}"))
    return cells


def _correlation(joint: Joint, pdf: Floats) -> float:
    cells = joint.density.to_frame()
    covariance = np.cov(cells.y1, cells.y2, aweights=joint.masses(pdf).ravel(), ddof=0)
    return float(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]))
