"""An experiment's figures as Bokeh plots. Importing this imports HoloViews."""

from collections.abc import Iterator

import pandas as pd
from bokeh.plotting import figure

from dashboards.ui.rendering import composing, render
from dashboards.views.experiments.plots import FIGURES
from dashboards.views.experiments.rows import experiment_of


def figures(rows: pd.DataFrame) -> tuple[list[str], Iterator[figure]]:
    """The titles of an experiment's figures, and the figures, each made when asked for."""
    with composing():
        panels = FIGURES[experiment_of(rows)](rows)
    return list(panels), map(render, panels.values())
