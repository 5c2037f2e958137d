from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from dashboards.screens.explore.sweeps import words
from dashboards.screens.explore.sweeps.plots import figures
from dashboards.screens.explore.sweeps.results import Map, Sweep
from dashboards.session import fits
from dashboards.session.datasets import Dataset, ExampleRequest, load
from dashboards.ui.palette import column_colours

pytestmark = pytest.mark.usefixtures("other_back_end")

HOSTILE = "<b>$${x}$$"


@pytest.fixture(scope="module")
def table():
    rng, n = np.random.default_rng(0), 80
    X = pd.DataFrame(
        {
            HOSTILE: np.where(np.arange(n) % 9, rng.normal(size=n), np.nan),
            "kind": rng.choice(["p", "q", "r"], n),
            "day": pd.date_range("2024-01-01", periods=n, freq="3D"),
            "price": np.exp(rng.normal(5, 2, n)),
            "rooms": rng.integers(1, 5, n),
        }
    )
    Y = pd.DataFrame({"sold": np.where(X["rooms"] + rng.normal(size=n) > 2, "yes", "no")})
    dataset = Dataset(None, X, Y, {}, column_colours([*X, *Y], ["sold"]), log=("price",))
    return fits.fit(replace(dataset, default_point=dataset.row(0)), fits.Tuning("studentized"))


@pytest.mark.parametrize(("across", "up"), [(HOSTILE, "kind"), ("day", "price"), ("rooms", "sold")])
def test_a_click_leads_to_the_walk_that_its_cell_shows(table, across, up):
    found = Map.first(table, {}, HOSTILE, across, up).finer().finer()
    for x, y in permutations([0.01, 0.5, 0.99], 2):
        moved = found.clicked(x, y, {})["w"]
        trace = table.estimator.trace(*table.dataset.split(table.dataset.point(moved)))
        cell = found.across.values.index(moved[across]), found.up.values.index(moved[up])
        assert found.across.edges[cell[0]] <= x <= found.across.edges[cell[0] + 1]
        assert found.plane.estimate[cell] == pytest.approx(trace.estimate, rel=1e-5)
        assert found.narrowed[cell] == trace.narrowed[0]
    assert Map.first(table, moved, HOSTILE, across, up).plane is found.plane
    assert len(figures(found)) == 2
    assert HOSTILE not in words.map_lead(found) + "".join(words.map_headings(found))


def test_tuning_leaves_the_row_out_only_while_w_is_that_row(table):
    for row, left_out in [(0, 0), (1, None)]:
        sweep = Sweep.of(table, {}, row, "a")
        trace = table.estimator.trace(
            *table.dataset.split(table.dataset.row(0)), leave_out=left_out
        )
        assert sweep.path.estimate[round(sweep.place(1))] == pytest.approx(trace.estimate, rel=1e-5)
    assert len(figures(sweep)) == 2


def test_a_path_outlasts_its_own_slider_but_no_other():
    dataset = load(ExampleRequest("b", 2, 500, 0))
    first, moved, other = (
        Sweep.of(fits.fit(dataset, fits.Tuning(**tuning)), {}, None, "a")
        for tuning in ({}, {"a": 2}, {"beta": 0.5})
    )
    assert moved.path is first.path and other.path is not first.path
    assert moved.current == 2
