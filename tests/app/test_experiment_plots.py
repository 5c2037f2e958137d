import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.model import Model

from dashboards.screens.experiments.catalogue import EXPERIMENTS
from dashboards.screens.experiments.grid import FigureGrid
from dashboards.session.state import EXPERIMENT_TITLES
from dashboards.views.experiments.findings import finding
from dashboards.views.experiments.rendering import figures

TINY = {
    "a": {"d1": [1, 2], "n": [500], "n_samples": 2},
    "beta": {"n": 500, "n_samples": 2},
    "h0": {"n": 500, "n_samples": 2},
    "irrelevant": {"d1": [1, 2], "n": 500, "n_samples": 1},
    "curse": {"d1": [1, 2], "n": 500, "n_samples": 2},
    "n": {"n": [500, 1000], "n_samples": 2},
    "reconstructions": {"example": ["a"], "n": 500, "n_grid": 5},
}


def appearance(value):
    """Every property that is set in a tree of Bokeh models, less the bookkeeping."""
    if isinstance(value, Model):
        unseen = {"tags", "reset_start", "reset_end"}
        own = value.properties_with_values(include_defaults=False)
        return {name: appearance(v) for name, v in own.items() if name not in unseen}
    if isinstance(value, dict):
        return {key: appearance(v) for key, v in value.items()}
    return [appearance(v) for v in value] if isinstance(value, list) else value


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_figures_neither_heed_nor_change_a_notebooks_back_end(name, request):
    rows = EXPERIMENTS[name].run(**TINY[name])
    usual = list(figures(rows)[1])
    request.getfixturevalue("other_back_end")
    np.testing.assert_equal(appearance(list(figures(rows)[1])), appearance(usual))
    assert hv.Store.current_backend == "other"


def test_links_know_every_experiment():
    assert list(EXPERIMENTS) == list(EXPERIMENT_TITLES)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_figures_drawn_as_rows_arrive_end_like_figures_drawn_at_once(name):
    parts, grid = [], FigureGrid()
    whole = EXPERIMENTS[name].run(**TINY[name], on_rows=parts.append)
    for rows in (parts[0], whole):
        fresh = dict(zip(*figures(rows), strict=True))
        for title, plot in fresh.items():
            grid.place(title, plot, list(fresh), across=2)
    shown = [card[-1].object for card in grid.view]
    assert shown and all(plot.renderers for plot in shown)
    np.testing.assert_equal(appearance(shown), appearance(list(fresh.values())))


def test_drawing_leaves_another_visitors_page_alone():
    rows, page = EXPERIMENTS["curse"].run(**TINY["curse"]), Document()
    page.theme = "dark_minimal"
    theme = page.theme
    with patch_curdoc(page):
        assert list(figures(rows)[1])
    assert page.theme is theme and not page.session_destroyed_callbacks


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_experiment_says_what_it_found(name):
    found = finding(EXPERIMENTS[name].run(**TINY[name]))
    assert "nan" not in found and any(letter.isdigit() for letter in found)


def test_findings_come_from_the_rows():
    rows = pd.DataFrame({"d": [3, 4, 5, 6], "truth": 2.0, "estimate": [2.1, 1.6, 1.4, 1.9]})
    rows = rows.assign(d1=[1, 2, 3, 4], experiment="curse_of_dimensionality")
    assert finding(rows).endswith("off the truth at d₁ = 3.")
    assert finding(rows[:2]).endswith("up to d₁ = 2.")
    rates = {"paper": 0.5, "studentized": 0.3, "rule of thumb": 0.1}
    rows = pd.DataFrame(
        {"estimator": name, "n": n, "error": n**-rate, "r": 2, "d": 4}
        for name, rate in rates.items()
        for n in (100, 1000)
    )
    assert all(
        f"−{rate:.2f}" in finding(rows.assign(experiment="error_vs_n"))
        for rate in [*rates.values(), 1 / 3, 1 / 4]
    )
