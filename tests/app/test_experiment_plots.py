import pytest

from dashboards.experiments import plots
from dashboards.experiments.catalogue import EXPERIMENTS

TINY = {
    "a": {"d1": [1, 2], "n": [500], "n_samples": 2},
    "beta": {"n": 500, "n_samples": 2},
    "h0": {"n": 500, "n_samples": 2},
    "irrelevant": {"d1": [1, 2], "n": 500, "n_samples": 1},
    "curse": {"d1": [1, 2], "n": 500, "n_samples": 2},
    "n": {"n": [500, 1000], "n_samples": 2},
    "reconstructions": {"example": ["a"], "n": 500, "n_grid": 5},
}


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_first_rows_and_the_whole_run_can_both_be_drawn(name):
    parts = []
    whole = EXPERIMENTS[name].run(**TINY[name], on_rows=parts.append)
    for rows in (parts[0], whole):
        figures = plots.render(plots.FIGURES[name], rows)
        assert figures and all(plot.renderers for plot in figures.values())
