import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from judging import N, ranked, relevant
from scipy.signal import lfilter

from rodeo_core import CDRodeo, PooledRodeo, StudentizedRodeo, held_out, select, tune
from rodeo_core._base.sample import Sample
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.blocks.find import find_blocks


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
    X = X + 0.3 * normal(*X.shape)  # so that nothing but `groups` gives the sites away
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


def test_most_short_series_are_found_and_no_short_table_of_independent_rows_is(normal):
    def found(memory):
        tables = (lfilter([1], [1, -memory], normal(80, 7), axis=0) for _ in range(40))
        return np.mean([blocks(z[:, :6], z[:, 6] + z[:, 0] / 2).in_order for z in tables])

    assert found(0.87) > 0.75 and found(0) == 0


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


@pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo])
def test_the_held_out_check_never_trains_on_a_scored_rows_group(normal, Estimator, monkeypatch):
    X, y, site = visits(normal, 20, 8)
    est, trained = Estimator().fit(X[["dose"]], y, groups=site), []
    on_rows = Estimator._on_rows
    monkeypatch.setattr(
        Estimator, "_on_rows", lambda e, r, **k: trained.append(r) or on_rows(e, r, **k)
    )
    assert "20 stated groups" in held_out(est).notes[0]
    tune(est, [{"a": 1.0}])
    assert len(trained) >= 5
    assert all(sorted(set(np.bincount(site[rows], minlength=20))) == [0, 8] for rows in trained)


def test_the_pooled_models_folds_keep_each_group_whole(normal):
    X, y, site = visits(normal, 20, 8)
    est = PooledRodeo().fit(X[["dose"]], y, groups=site)
    assert "20 stated groups" in held_out(est).notes[0]
    assert pd.Series(est._model.centred.folds).groupby(site).nunique().max() == 1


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


def blocks(X, y, groups=None):
    return find_blocks(Sample.of(X, y, standardize=True).in_groups(groups))


def in_any_order(X, y, groups=None):
    """The blocks, which a shuffle must leave as they are, down to their numbers."""
    order, y = np.random.default_rng(1).permutation(len(y)), np.asarray(y)
    found = blocks(X, y, groups)
    shuffled = blocks(X.iloc[order], y[order], None if groups is None else groups[order])
    np.testing.assert_array_equal(found.of_row[order], shuffled.of_row)
    assert (found.owner, found.notes) == (shuffled.owner, shuffled.notes)
    return found


def test_amounts_that_are_mostly_zero_are_no_groups(normal):
    rng = np.random.default_rng(0)
    kind, step = rng.choice(3, 2000, p=[0.8, 0.1, 0.1]), rng.integers(0, 20, 2000)
    X = pd.DataFrame({k: (kind == k) * rng.integers(200, 9000, 20)[step] for k in (1, 2)})
    found = in_any_order(X, 1.5 * (kind > 0) * normal(3, 20)[kind, step] + normal(2000))
    assert found.number == 2000 and not found.questions


@pytest.mark.parametrize("case", ["replicates", "sorted replicates", "slopes"])
def test_an_experiment_listed_cell_by_cell_is_no_series(normal, case):
    a, b, replicate = np.indices((2, 3, 15)).reshape(3, -1)
    X, noise = pd.DataFrame({"a": np.array([*"pq"])[a], "b": b}), normal(6, 15)
    y = 3 * (a == b) + (np.sort(noise) if case == "sorted replicates" else noise).ravel()
    if case == "slopes":
        X, y = X.assign(x=replicate + 0.1 * normal(90)), y + (b - 1) * replicate
    assert in_any_order(X, y).number == 90


def test_a_series_is_still_found_beside_its_months_and_a_change_of_law(normal):
    month, law = np.arange(240) % 12, np.arange(240) > 150
    X = pd.DataFrame({"m": np.array([*"abcdefghijkl"])[month], "law": law})
    assert blocks(X, 2 * normal(12)[month] + law + lfilter([1], [1, -0.8], normal(240))).in_order


@pytest.mark.parametrize("name", ["Subject", "PatientID", "x"])
@pytest.mark.parametrize("kind", [int, "text"])
@pytest.mark.parametrize("stated", [False, True])
def test_the_column_that_names_the_subjects_is_found_in_any_order(normal, name, kind, stated):
    who, day = np.indices((30, 8)).reshape(2, -1)
    X = pd.DataFrame({"day": day, name: who + 300 if kind is int else [f"s{k}" for k in who]})
    found = in_any_order(
        X, 0.3 * day + 1.5 * normal(30)[who] + normal(240), who if stated else None
    )
    assert (found.owner, found.number) == (1, 30) and found.icc > 0.4


@pytest.mark.parametrize("case", ["few levels", "well filled", "a curve", "idle id"])
def test_an_ordinary_column_is_no_grouping(normal, case):
    level = np.arange(600) // 50
    name, values, effect = {
        "few levels": ("x", [f"k{k // 3}" for k in level], normal(4)[level // 3]),
        "well filled": ("x", [f"k{k}" for k in level], normal(12)[level]),
        "a curve": ("x", level, 4 * np.exp(-level / 2)),
        "idle id": ("id", level, 0),
    }[case]
    found = in_any_order(pd.DataFrame({name: values, "z": normal(600)}), effect + normal(600))
    assert found.number == 600 and found.owner is None


def test_a_name_settles_how_to_judge_what_is_constant_within_large_groups(normal):
    site = np.arange(600) // 50
    X = pd.DataFrame({"site": [f"k{k}" for k in site], "z": normal(600)})
    y = normal(12)[site] + normal(600)
    assert in_any_order(X, y).number == 600
    assert in_any_order(X.assign(treated=site % 2), y).owner == 0


def test_copies_that_link_every_group_leave_the_groups_as_they_are(normal):
    rows, site = np.arange(200) % 100, np.arange(200) // 19
    assert blocks(normal(100)[rows], normal(100)[rows], site).number == 11


def test_a_measurement_of_stated_groups_does_not_name_them(normal):
    X, y, site = visits(normal)
    assert blocks(X.assign(height=(500 * X["noise0"]).round()), y, site).owner is None


@pytest.mark.parametrize("names", [("Latitude", "lon"), ("u", "v")])
def test_rows_on_a_map_are_held_out_in_patches(normal, names):
    rng = np.random.default_rng(1)
    places = rng.random((N, 2))

    def field(reach):
        return np.cos(places @ normal(2, 200) / reach + rng.uniform(0, 6.28, 200)).sum(axis=1) / 10

    X = pd.DataFrame(places, columns=names).assign(rain=field(0.15), other=field(0.15))
    found = in_any_order(X, X["rain"] + field(0.08) + 0.3 * normal())
    assert found.coordinates == (0, 1) and "on the map" in found.notes[0]
    assert pd.DataFrame(places).groupby(found.of_row).std().to_numpy().max() < 0.12
    assert blocks(X, X["rain"] + normal()).number == N


def test_an_interaction_is_no_map(normal):
    a, b = np.random.default_rng(1).random((2, N))
    X = pd.DataFrame({"a": a, "b": b, "product": a * b + 0.05 * normal(), "idle": normal()})
    for mean in (10 * np.sin(np.pi * a * b), 3 * np.sign(a - 0.5) * np.sign(b - 0.5)):
        assert blocks(X, mean + normal()).number == N


def test_a_grouping_can_be_overruled_and_stays_so_in_a_pickle(normal):
    X, y, _ = visits(normal, 20, 6)
    chosen = select(X.assign(y=y), "y", group=False)
    assert blocks(chosen.X, chosen.Y).number == 20
    est = StudentizedRodeo().fit(chosen.X, chosen.Y, groups=chosen.groups)
    for sample in (pickle.loads(pickle.dumps(est))._rows, pickle.loads(pickle.dumps(est._rows))):
        assert find_blocks(sample).number == 120 and not find_blocks(sample).notes


def test_what_older_releases_stored_has_no_map_and_overrules_nothing(normal):
    stored = Sample.of(normal(9), normal(9), standardize=True).stored()
    del stored["independent"]
    assert not Sample.restored(stored).independent and not Blocks(np.arange(9)).coordinates
