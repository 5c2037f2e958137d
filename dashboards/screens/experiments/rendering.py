"""An experiment's figures as Bokeh plots. Importing this imports HoloViews."""

from collections.abc import Iterator

import pandas as pd
from bokeh.plotting import figure

from dashboards.screens.experiments.plots import FIGURES
from dashboards.ui.rendering import composing, render


def figures(experiment: str, rows: pd.DataFrame) -> tuple[list[str], Iterator[figure]]:
    """The titles of an experiment's figures, and the figures, each made when asked for."""
    with composing():
        panels = FIGURES[experiment](rows)
    return list(panels), map(render, panels.values())
