"""The same facts give the same answer, however the file is sorted, laid out, scaled or spelt."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from rodeo_core import PooledRodeo
from rodeo_core._base.sample import Sample
from rodeo_core._tables.blocks.find import find_blocks


def staff(rng, n=150):
    rank, field = rng.choice(["junior", "middle", "senior"], n), rng.choice(["arts", "law"], n)
    years = rng.integers(0, 30, n)
    pay = 60 + 15 * (rank == "senior") + 8 * (field == "law") + 0.5 * years + rng.normal(0, 6, n)
    return pd.DataFrame({"rank": rank, "field": field, "years": years, "y": pay.round(1)})


def passengers(rng, n=400):
    sex, deck = rng.choice(["f", "m"], n), rng.choice(["a", "b", "c"], n)
    lives = rng.random(n) < 0.75 - 0.4 * (sex == "m") - 0.2 * (deck == "c")
    return pd.DataFrame({"sex": sex, "deck": deck, "child": rng.random(n) < 0.2, "y": 1.0 * lives})


def weather(rng, n=160):
    heat, wind, noise = lfilter([0.5], [1, -0.85], rng.normal(size=(3, n)))
    day = pd.date_range("2020-01-01", periods=n)
    return pd.DataFrame({"day": day, "heat": heat, "wind": wind, "y": 2 * heat + noise})


def trial(rng, n=144):
    kind, dose = np.arange(n) % 12, rng.normal(size=n)
    y = 2 * rng.normal(size=12)[kind] + dose + rng.normal(size=n)
    return pd.DataFrame({"variety": [f"v{k}" for k in kind], "dose": dose, "y": y})


def large_trial(rng):
    return trial(rng, 480)


TABLES = [staff, passengers, weather, trial]


def answer(frame):
    found = PooledRodeo().fit(frame.drop(columns="y"), frame["y"]).relevance_map(1)
    changes = found.effects[["change", "change_low", "change_high"]]
    return found.table[["verdict", "z"]].join(changes).sort_index()


@cache
def original(table):
    frame = table(np.random.default_rng(0))
    found = answer(frame)
    assert (found["verdict"] == "relevant").any()
    return frame, found


def assert_same(found, expected):
    assert found["z"].tolist() == pytest.approx(expected["z"].tolist(), abs=0.05)
    found, expected = (one.drop(columns="z") for one in (found, expected))
    pd.testing.assert_frame_equal(found, expected, rtol=0.01, atol=0.005)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("table", TABLES)
def test_sorting_by_any_columns(table, seed):
    (frame, expected), rng = original(table), np.random.default_rng(seed)
    keys = [*rng.permutation(frame.columns[:-1])[: 3 - seed], "y"]
    ascending = list(rng.random(len(keys)) < 0.5)
    assert_same(answer(frame.sort_values(keys, ascending=ascending)), expected)


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_the_rows_leaves_no_trace_in_the_trend(seed):
    """The last digit of a sum can tip a tie between two splits, and so a verdict near the cut."""
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.normal(size=(100, 3)).cumsum(axis=0)).assign(on=np.arange(100) > 38)
    y = np.sign(X[0] - X[0].median()) * X[1] + X["on"] + rng.normal(size=100)
    first, second = (
        PooledRodeo().fit(X.loc[rows], y[rows], groups=False).predict(X)
        for rows in (X.index, y.argsort())
    )
    np.testing.assert_allclose(first, second, atol=1e-5)


@pytest.mark.parametrize("table", TABLES)
def test_reordering_the_columns(table):
    frame, expected = original(table)
    assert_same(answer(frame[frame.columns[::-1]]), expected)


@pytest.mark.parametrize("unit", [1e-6, 2.54, 1e9])
@pytest.mark.parametrize("table", TABLES)
def test_another_unit_of_y(table, unit):
    frame, expected = original(table)
    found = answer(frame.assign(y=frame["y"] * unit))
    found[found.columns[2:]] /= unit
    assert_same(found, expected)


@pytest.mark.parametrize("name", ["plant", "site", "month", "zz"])
@pytest.mark.parametrize("table", [trial, large_trial])
def test_respelling_a_name(table, name):
    frame, expected = original(table)
    found = answer(frame.rename(columns={"variety": name}))
    assert_same(found.rename(index={name: "variety"}).sort_index(), expected)


def blocks(frame):
    return find_blocks(Sample.of(frame.drop(columns="y"), frame["y"], standardize=True))


@pytest.mark.parametrize("table", [staff, passengers])
def test_no_sorting_makes_a_series(table):
    rng = np.random.default_rng(1)
    for _ in range(25):
        frame = table(rng)
        keys = list(rng.permutation(frame.columns)[: rng.integers(1, 5)])
        assert not blocks(frame.sort_values(keys, kind="stable")).in_order, keys


def test_counts_written_out_in_any_order_are_no_series():
    counts = passengers(np.random.default_rng(0)).value_counts().reset_index()
    assert not blocks(counts.loc[counts.index.repeat(counts.pop("count"))]).in_order


@pytest.mark.parametrize("clock", ["date", "counter", "calendar", "a growing number"])
def test_a_shuffled_series_is_found_along_its_clock(clock):
    rng = np.random.default_rng(2)
    frame, t = weather(rng, 240).drop(columns="day"), np.arange(240)
    times = {
        "date": {"a": pd.date_range("2001-01-01", periods=240, freq="MS")},
        "counter": {"a": 1950 + t / 4},
        "calendar": {"a": 1990 + t // 12, "b": 1 + t % 12},
        "a growing number": {"a": rng.exponential(size=240).cumsum()},
    }[clock]
    found = blocks(frame.assign(**times).sample(frac=1, random_state=0))
    assert found.in_order and "along 'a'" in found.notes[0]


def test_a_series_sorted_by_a_label_is_still_found_in_the_file():
    rng = np.random.default_rng(3)
    frame = weather(rng, 300).drop(columns="day").assign(station=np.repeat(["n", "s"], 150))
    assert "in the file" in blocks(frame).notes[0]


def test_a_series_whose_only_clock_is_a_growing_total_is_found_beside_noisy_columns():
    rng = np.random.default_rng(4)
    a, b, noise = lfilter([0.5], [1, -0.9], rng.normal(size=(3, 500)))
    frame = pd.DataFrame({"a": a, "b": b}) + 0.5 * rng.normal(size=(500, 2))
    assert blocks(frame.assign(people=rng.gamma(2, size=500).cumsum(), y=a + noise)).in_order


def test_cells_that_list_y_nearly_in_order_are_no_series():
    frame = staff(np.random.default_rng(5), 120).drop(columns="years")
    frame["near"] = frame["y"] + np.random.default_rng(6).normal(0, 0.5, 120)
    assert not blocks(frame.sort_values(["rank", "field", "near"]).drop(columns="near")).in_order


def test_a_number_along_which_y_climbs_is_no_name_of_groups():
    rng = np.random.default_rng(7)
    year, x = np.arange(390) % 13, rng.normal(size=390)
    jolts = rng.normal(size=13)[year] + x + rng.normal(size=390)
    frame = pd.DataFrame({"a": 70 + year, "x": x}).iloc[(order := rng.permutation(390))]
    assert blocks(frame.assign(y=jolts[order])).owner == 0
    assert blocks(frame.assign(y=(jolts + 0.8 * year)[order])).owner is None
