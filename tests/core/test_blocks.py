import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from rodeo_core import CDRodeo, PooledRodeo, StudentizedRodeo, held_out, tune

N = 800


@pytest.fixture
def normal():
    rng = np.random.default_rng(0)
    return lambda *shape: rng.normal(size=shape or N)


def ranked(columns, y, **options):
    return StudentizedRodeo().fit(pd.DataFrame(columns), y, **options).relevance()


def relevant(table):
    return set(table.index[table["verdict"] == "relevant"])


def test_a_file_that_lists_its_zeros_first_is_no_time_series(normal):
    x = normal(N, 3)
    y = np.maximum(x[:, 0] + 2 * normal() - 1, 0)
    order = np.argsort(y > 0, kind="stable")
    found = StudentizedRodeo().fit(x[order], y[order]).relevance_map()
    assert relevant(found.table) == {"x1"} and not found.notes


def visits(normal, sites=60, each=12):
    site = np.repeat(np.arange(sites), each)
    X = pd.DataFrame(normal(sites, 4)[site]).add_prefix("noise").assign(dose=normal(len(site)))
    return X, 0.5 * X["dose"] + normal(sites)[site] + 0.4 * normal(len(site)), site


def test_stated_groups_in_any_order(normal):
    X, y, site = visits(normal)
    order = np.argsort(normal(len(y)))
    X = X + 0.01 * normal(*X.shape)  # so that nothing but `groups` gives the sites away
    table = ranked(X.iloc[order], y[order], groups=[f"s{i}" for i in site[order]])
    assert relevant(table) == {"dose"} and "60 stated groups" in table.attrs["notes"][0]
    assert len(relevant(ranked(X.iloc[order], y[order]))) > 1


def test_a_grouping_that_shows_in_the_predictors_is_asked_for(normal):
    X, y, _ = visits(normal)
    order = np.argsort(normal(len(y)))
    with pytest.warns(UserWarning, match="give it as the group"):
        assert relevant(ranked(X.iloc[order], y[order])) == {"dose"}
    with pytest.warns(UserWarning, match="share a value of 'noise0'"):
        ranked(X[["noise0", "dose"]].iloc[order], y[order])


def test_time_series_are_found_in_file_order(normal):
    z = lfilter([1], [1, -0.95], normal(1500, 6), axis=0)
    table = ranked(z[:, :5], 2 * z[:, 0] + z[:, 5])
    assert relevant(table) == {0} and "neighbours in the file" in table.attrs["notes"][0]


def test_a_drift_too_faint_to_show_between_neighbours_is_found(normal):
    drift = np.sin(np.arange(3000) / 100)
    assert "neighbours" in PooledRodeo().fit(normal(3000), 0.35 * drift + normal(3000)).notes_[0]


def test_copies_of_rows_are_no_evidence(normal):
    x, y, rows = normal(200, 4), normal(200), np.argsort(normal()) % 200
    table = ranked(x[rows], y[rows])
    assert not relevant(table) and "600 of the rows repeat" in table.attrs["notes"][0]


@pytest.mark.parametrize("case", ["by y", "by x", "by a category, then y", "coarse", "a grid"])
def test_independent_rows_are_not_taken_for_dependent_ones(normal, case):
    X = pd.DataFrame({"a": normal(), "b": normal(), "c": np.where(normal() > 0, "p", "q")})
    X["y"] = 3 * np.sign(X["a"]) + np.sin(3 * X["a"]) + (X["c"] == "p") + 0.5 * normal()
    grid = pd.DataFrame(np.indices((10, 9, 8)).reshape(3, -1).T, columns=[*"abc"])
    table = {
        "by y": X.sort_values("y"),
        "by x": X.sort_values("a"),
        "by a category, then y": X.sort_values(["c", "y"]),
        "coarse": X.round(),
        "a grid": grid.assign(y=np.sin(grid["a"] / 2) + (grid["b"] - 4) ** 2 / 9 + normal(720) / 2),
    }[case]
    with warnings.catch_warnings(action="error"):
        assert PooledRodeo().fit(table[[*"abc"]], table["y"]).notes_ == []


@pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo, PooledRodeo])
def test_the_held_out_check_never_trains_on_a_scored_rows_group(normal, Estimator, monkeypatch):
    X, y, site = visits(normal, 20, 8)
    est, trained = Estimator().fit(X[["dose"]], y, groups=site), []
    on_rows = Estimator._on_rows
    monkeypatch.setattr(
        Estimator, "_on_rows", lambda e, r, **k: trained.append(r) or on_rows(e, r, **k)
    )
    assert "20 stated groups" in held_out(est).notes[0]
    if Estimator is not PooledRodeo:
        tune(est, [{"a": 1.0}])
    assert len(trained) >= 5
    assert all(sorted(set(np.bincount(site[rows], minlength=20))) == [0, 8] for rows in trained)


def test_the_held_out_check_foretells_the_coverage_at_new_sites(normal):
    X, y, _ = visits(normal, 100, 12)
    new_X, new_y, _ = visits(normal, 400, 1)
    for est in (PooledRodeo().fit(X, y), StudentizedRodeo().fit(X, y)):
        covered = np.mean(abs(est.distribution(new_X).cdf_at(new_y) - 0.5) < 0.45)
        assert held_out(est).coverage[0.9] == pytest.approx(covered, abs=0.12)


@pytest.mark.parametrize(
    ("groups", "message"),
    [([1, 2] * 15, "2 group"), ([1, 2, 3], "each of the 30 rows"), ([None, *range(29)], "missing")],
)
def test_unusable_groups_are_refused(normal, groups, message):
    with pytest.raises(ValueError, match=message):
        StudentizedRodeo().fit(normal(30), normal(30), groups=groups)
