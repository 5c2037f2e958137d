from functools import cache
from io import StringIO

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.model import Model
from bokeh.models import PlainText
from simulators import marginal_pdf, own, pdf

from dashboards.screens.experiments.catalogue import EXPERIMENTS
from dashboards.screens.experiments.grid import FigureGrid
from dashboards.session.state import EXPERIMENT_TITLES
from dashboards.views.experiments.findings import finding
from dashboards.views.experiments.keys import key
from dashboards.views.experiments.marks import apart
from dashboards.views.experiments.rendering import figures
from dashboards.views.experiments.rows import experiment_of, without_studentized
from rodeo_core import experiments

TINY = {
    "a": {"d1": [1, 2], "n": [500], "n_samples": 2},
    "beta": {"n": 500, "n_samples": 2},
    "h0": {"n": 500, "n_samples": 2},
    "irrelevant": {"d1": [1, 2], "n": 500, "n_samples": 1},
    "curse": {"d1": [1, 2], "n": 500, "n_samples": 2},
    "n": {"n": [500, 1000], "n_samples": 2},
    "reconstructions": {"example": ["a"], "n": 500, "n_grid": 5},
    "ideal": {"n": [300, 600], "d1": [1], "n_samples": 2},
    "detection": {"n": [50, 100]},
}


@cache
def tiny(name):
    """A small run's rows, and the first of them to arrive."""
    parts = []
    return EXPERIMENTS[name].run(**TINY[name], on_rows=parts.append), parts[0]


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
    rows = tiny(name)[0]
    usual = list(figures(rows)[1])
    request.getfixturevalue("other_back_end")
    np.testing.assert_equal(appearance(list(figures(rows)[1])), appearance(usual))
    assert hv.Store.current_backend == "other"


def test_links_know_every_experiment():
    assert list(EXPERIMENTS) == list(EXPERIMENT_TITLES)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_figures_drawn_as_rows_arrive_end_like_figures_drawn_at_once(name):
    grid = FigureGrid()
    for rows in reversed(tiny(name)):
        fresh = dict(zip(*figures(rows), strict=True))
        for title, plot in fresh.items():
            grid.place(title, plot, list(fresh), across=2)
    shown = [card[-1].object for card in grid.view]
    assert shown and all(plot.renderers for plot in shown)
    np.testing.assert_equal(appearance(shown), appearance(list(fresh.values())))


def test_drawing_leaves_another_visitors_page_alone():
    rows, page = tiny("curse")[0], Document()
    page.theme = "dark_minimal"
    theme = page.theme
    with patch_curdoc(page):
        assert list(figures(rows)[1])
    assert page.theme is theme and not page.session_destroyed_callbacks


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_rows_tell_their_experiment_and_finding_even_from_a_file(name):
    rows = tiny(name)[0]
    again = pd.read_csv(StringIO(rows.to_csv(index=False)))
    assert experiment_of(again) == name and finding(again) == finding(rows)
    assert "nan" not in finding(rows) and any(letter.isdigit() for letter in finding(rows))


def test_other_rows_are_refused():
    with pytest.raises(ValueError, match="not the rows of an experiment"):
        figures(pd.DataFrame({"a": [1]}))
    with pytest.raises(ValueError, match="mix error_vs_beta and error_vs_h0"):
        figures(pd.concat([tiny("beta")[0], tiny("h0")[0]]))


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_variant_can_be_hidden_wherever_it_runs(name):
    rows = tiny(name)[0]
    alone = without_studentized(rows)
    assert EXPERIMENTS[name].compares == (len(alone) < len(rows))
    assert EXPERIMENTS[name].compares == ("studentized" in finding(rows))
    assert "studentized" not in finding(alone)


OWN = {
    "error_vs_a": {"n": [400], "a": [1], "n_points": 2, "n_samples": 1},
    "error_vs_beta": {"beta": [0.5, 0.8], "n": 400, "n_samples": 2},
    "irrelevant_columns": {"d1": [2], "n": 400, "n_samples": 2},
    "curse_of_dimensionality": {"n": 400, "n_samples": 2},
    "error_vs_n": {"n": [400, 800], "n_samples": 2},
    "reconstructions": {"n": 400, "n_grid": 5},
    "walks_vs_ideal": {"n": [400], "d1": [2], "n_samples": 2},
}


@pytest.mark.filterwarnings("ignore:The (model|ideal)")
@pytest.mark.parametrize("densities", [(), (pdf, marginal_pdf)])
@pytest.mark.parametrize("function", OWN)
def test_a_simulators_rows_are_drawn_with_or_without_a_truth(function, densities):
    rows = getattr(experiments, function)(example=own(*densities), **OWN[function])
    titles, plots = figures(rows)
    labels = [plot.yaxis[0].axis_label for plot in plots]
    assert titles and all("simulator" in title for title in titles)
    assert "nan" not in finding(rows) and bool(densities) != ("true density" in finding(rows))
    if not densities:
        assert "error" not in str(labels) and "truth" not in key(rows)


def test_a_columns_name_is_no_formula():
    rows = tiny("reconstructions")[0].replace({"x1": "$$x{1}$$"})
    label = next(figures(rows)[1]).xaxis[0].axis_label
    assert isinstance(label, PlainText) and label.text == "$$x{1}$$"


def test_lines_are_labelled_where_they_end_and_labels_keep_apart():
    rows = tiny("n")[0]
    (plot,) = figures(rows)[1]
    labels = plot.renderers[-1].data_source.data
    last = rows.query("n == 1000 and estimator == 'rule of thumb'")["error"]
    height = dict(zip(labels["text"], labels["y"], strict=True))
    assert set(height) == {*rows["estimator"], "rate for r", "rate for d"}
    assert height["rule of thumb"] == pytest.approx(np.sqrt(np.mean(last**2)))
    assert apart(np.array([0, 0, 0.5, 0.5, 1])) == pytest.approx([0, 0.075, 0.4625, 0.5375, 1])
