"""An experiment's figures as Bokeh plots. Importing this imports HoloViews."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, zip_longest
from typing import Any

import pandas as pd
from bokeh.plotting import figure

from dashboards.ui.plotting import as_text
from dashboards.ui.rendering import composing, render
from dashboards.views.experiments import detection, ideal, plots
from dashboards.views.experiments.marks import Panels
from dashboards.views.experiments.rows import by_model, capitalised, experiment_of

_FIGURES: dict[str, Callable[[str, pd.DataFrame], Panels]] = {
    "a": plots.against_a,
    "beta": partial(plots.against, "beta"),
    "h0": partial(plots.against, "h0"),
    "irrelevant": plots.with_irrelevant,
    "curse": plots.estimates_against_d1,
    "n": plots.against_n,
    "reconstructions": plots.reconstructed,
    "ideal": ideal.against_the_ideal,
    "detection": detection.rates,
}


def figures(rows: pd.DataFrame) -> tuple[list[str], Iterator[figure]]:
    """The titles of an experiment's figures, and the figures, each made when asked for."""
    experiment = experiment_of(rows)
    with composing():
        each = [_FIGURES[experiment](model, own).items() for model, own in by_model(rows)]
    # There, a model has a column of figures, and elsewhere a row.
    ordered = zip_longest(*each) if experiment == "irrelevant" else each
    panels = dict(filter(None, chain(*ordered)))
    return list(map(capitalised, panels)), map(_plot, panels.values())


def _plot(panel: Any) -> figure:
    plot = render(panel)
    for axis in plot.xaxis:  # a column's name is no formula
        axis.axis_label = as_text(axis.axis_label)
        axis.major_label_overrides = {t: as_text(v) for t, v in axis.major_label_overrides.items()}
    return plot
