"""The yardstick for the page's speed: Panel with six small plots, a slider and no statistics."""

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

GRID = np.linspace(0, 6, 61)


def wave(frequency: float, shift: int) -> dict[str, np.ndarray]:
    return {"x": GRID, "y": np.sin(frequency * GRID + shift)}


def plot_of(source: ColumnDataSource) -> figure:
    plot = figure(width=330, height=280, toolbar_location=None)
    plot.line("x", "y", source=source)
    plot.varea("x", 0, "y", source=source, alpha=0.2)
    return plot


def redraw(frequency: float) -> None:
    with pn.io.hold():
        for shift, source in enumerate(sources):
            source.data = wave(frequency, shift)


sources = [ColumnDataSource(wave(1, shift)) for shift in range(6)]
slider = pn.widgets.FloatSlider(start=1, end=5, value=1)
pn.bind(redraw, slider, watch=True)
pn.Row(slider, pn.GridBox(*map(plot_of, sources), ncols=3)).servable()
