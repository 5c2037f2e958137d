"""The figures of the first two lessons, in which the reader rather than the walk picks h."""

from dataclasses import dataclass

import numpy as np
import panel as pn
from bokeh.plotting import figure

from dashboards.session.fits import Fit
from dashboards.ui import markup
from dashboards.ui.arrays import Floats
from dashboards.ui.components import box, html
from dashboards.ui.palette import INK
from dashboards.ui.plotting import label_numbers, log_ticks, new_figure, plot_pane, set_range
from rodeo_core.trace import Step

_BANDWIDTHS = np.geomspace(0.02, 2, 45)
_Y = np.linspace(-2.5, 2.5, 161)


@dataclass(frozen=True)
class Smoothing:
    """Estimates along y at x = 0, with one bandwidth for both columns."""

    n: int
    h: float
    colour: str
    estimate: Floats
    truth: Floats
    error: float  # the area between the two
    errors: Floats  # the same, for each of _BANDWIDTHS


def smooth(fit: Fit) -> Smoothing:
    h, dataset = fit.estimator.h0_, fit.dataset
    truth = np.asarray(dataset.true_density({"x1": 0.0, "y": _Y}))
    curves = np.array([fit.estimator.probe([0], _Y, [g, g]).estimate for g in (h, *_BANDWIDTHS)])
    errors = np.trapezoid(np.abs(curves - truth), _Y)
    return Smoothing(
        len(dataset.Y), h, dataset.colours["y"], curves[0], truth, errors[0], errors[1:]
    )


def smoothing_cards(result: Smoothing) -> list[pn.Column]:
    density = new_figure("y", "density of y at x = 0")
    set_range(density.x_range, _Y[0], _Y[-1])
    set_range(density.y_range, 0, 1.5)
    density.line(_Y, result.truth, color=INK, width=2, line_dash=[5, 3])
    density.line(_Y, result.estimate, color=result.colour, width=3)
    error = new_figure("bandwidth h", "area between estimate and truth", x_axis_type="log")
    set_range(error.x_range, _BANDWIDTHS[0], _BANDWIDTHS[-1])
    set_range(error.y_range, 0, 1.3)
    label_numbers(error.xaxis[0], log_ticks(_BANDWIDTHS[0], _BANDWIDTHS[-1]))
    error.line(_BANDWIDTHS, result.errors, color=INK, width=2)
    error.scatter([result.h], [result.error], size=14, color=result.colour)
    error.text([0.035, 0.9], 1.2, ["variance", "bias"], text_align="center", text_color=INK)
    return [
        _card(markup.title("Estimate", "solid; the truth is dashed"), density),
        _card(markup.title("Error", "the dot is your bandwidth"), error),
    ]


@dataclass(frozen=True)
class Slopes:
    """The estimate at w as one x bandwidth varies, the others staying at h."""

    start: Step
    colours: list[str]
    bandwidths: Floats
    curves: list[Floats]


def measure_slopes(fit: Fit) -> Slopes:
    x, y = fit.dataset.split(fit.dataset.default_point)
    start, grid = fit.estimator.trace(x, y).steps[0], np.linspace(0.02, 1, 50)
    curves = [
        fit.estimator.probe(
            x, y, np.where(np.arange(3) == j, grid[:, None], start.bandwidth)
        ).estimate
        for j in range(2)
    ]
    return Slopes(start, list(fit.dataset.colours.values()), grid, curves)


def slope_cards(result: Slopes) -> list[pn.Column]:
    start, cards = result.start, []
    for j, (curve, colour) in enumerate(zip(result.curves, result.colours, strict=False)):
        plot = new_figure(f"bandwidth of x{j + 1}", "estimate at w")
        set_range(plot.x_range, 0, 1)
        set_range(plot.y_range, 0, 1.1)
        reach = np.array([-0.2, 0, 0.2])
        h, wedge = start.bandwidth[j] + reach, start.threshold[j] * reach
        plot.varea(h, start.estimate - wedge, start.estimate + wedge, color=INK, alpha=0.3)
        plot.line(result.bandwidths, curve, color=colour, width=3)
        plot.line(
            h, start.estimate + start.z[j] * reach, color="#d55e00", width=2, line_dash=[6, 3]
        )
        plot.scatter([h[1]], [start.estimate], size=11, color=colour)
        verdict = "fires" if start.evidence[j] > 1 else "is quiet"
        cards.append(
            _card(
                markup.title(f"x{j + 1} {verdict}", "dashed: the slope Z; grey: slopes within ±λ"),
                plot,
            )
        )
    return cards


def _card(title: str, plot: figure) -> pn.Column:
    return box(html(title), plot_pane(plot), role="card pair")
