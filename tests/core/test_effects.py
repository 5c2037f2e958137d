"""Effects with intervals, the three ways of not being relevant, and interactions."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rodeo_core import PooledRodeo, effects, interactions
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.evidence.partialling import Partialling, Slopes
from rodeo_core._tables.evidence.scores import size_limits


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def normal(rng, n, names):
    return pd.DataFrame(rng.normal(size=(n, len(names))), columns=[*names])


def holds(row, truth):
    """Within its interval, made half as wide again so that no seed is lucky or unlucky."""
    return abs(row["change"] - truth) < 0.75 * (row["change_high"] - row["change_low"])


@pytest.mark.parametrize("size", [1, 5])
def test_partialling_out_is_generalised_least_squares(rng, size):
    x, of_row = rng.normal(size=(200, 4)) @ np.triu(np.ones((4, 4))), np.arange(200) // size
    errors = rng.normal(size=200) + (size > 1) * rng.normal(size=200)[of_row]
    y, table = x @ [1, 2, 3, 4] + errors, Partialling(x, np.arange(4), Blocks(of_row), errors)
    root = table.whiten(np.eye(200))
    inverse = np.linalg.inv(root.T @ root)
    assert inverse[0, 5] == pytest.approx(0, abs=1e-9)
    assert inverse[0, 1] / inverse[0, 0] == pytest.approx(0.5 * (size > 1), abs=0.2)
    design = root @ np.column_stack([x, np.ones(200)])
    slopes, squares = np.linalg.lstsq(design, root @ y)[:2]
    error = np.sqrt(np.linalg.inv(design.T @ design)[2, 2] * squares[0] / 195)
    found = Slopes(table.without([2]), x[:, [2]], y).interval(np.ones(1))
    assert found.value == pytest.approx(slopes[2], rel=1e-4)
    assert 0.99 < (found.high - found.value) / (1.96 * error) < 1.3


@pytest.mark.parametrize(("count", "truth"), [(1, 2.0), (3, 3.0), (20, 6.0)])
def test_the_limits_of_a_sum_of_squares_hold_the_truth(rng, count, truth):
    seen = stats.ncx2.rvs(count, truth**2, size=400, random_state=rng)
    low, _, high = np.transpose([size_limits(squares, np.ones(count)) for squares in seen])
    assert np.mean(high >= truth) > 0.93 and np.mean(low <= truth) > 0.95


def test_every_column_gets_an_interval_about_as_narrow_as_least_squares(rng):
    X = normal(rng, 150, "abcd")
    found = effects(PooledRodeo().fit(X, 2 * X.a - 0.2 * X.b + rng.normal(size=150)))
    spans = (found["to"] - found["from"]).astype(float)
    for name, slope in zip("abcd", [2, -0.2, 0, 0], strict=True):
        assert holds(found.loc[name], slope * spans[name])
    assert ((found["change_high"] - found["change_low"]) / spans).mean() < 1.4 * 3.92 / 150**0.5


def test_an_effect_on_a_log_scale_is_in_the_units_of_y(rng):
    X = normal(rng, 600, "ab")
    model = PooledRodeo().fit(X, np.exp(X.a + 0.5 * X.b + 0.5 * rng.normal(size=600)))
    row = effects(model, ["a"]).iloc[0]
    assert "log scale" in model.notes_[0]
    assert holds(row, (np.exp(row["to"]) - np.exp(row["from"])) * np.exp(0.25))


def test_not_relevant_is_negligible_or_undecided_or_inseparable(rng):
    X = normal(rng, 2000, ["cause", "idle", "faint"])
    X["twin"] = X.cause + 0.05 * rng.normal(size=2000)
    X["echo"] = X.cause + rng.normal(size=2000)
    y = X.cause + 0.2 * X.faint + rng.normal(size=2000)
    many = PooledRodeo().fit(X.drop(columns="twin"), y).relevance()
    assert many["negligible"].to_dict() == {"cause": 0, "faint": 0, "idle": 1, "echo": 1}
    assert (
        "stands in for cause" in many["reason"]["echo"] and "stands" not in many["reason"]["idle"]
    )
    few = PooledRodeo().fit(X[:60], y[:60]).relevance()
    assert not few["negligible"].any() and few["finding"]["idle"] == "too few rows to tell"
    assert re.search(r"up to \d+% of the variance", few["reason"]["idle"])
    loser = "twin" if few["verdict"]["twin"] != "relevant" else "cause"
    assert few["finding"][loser] == "cannot be separated"


def test_a_slight_change_of_spread_is_found_and_a_yes_no_response_has_none(rng):
    X = normal(rng, 700, "abc")
    table = PooledRodeo().fit(X, X.a + np.exp(0.2 * X.b) * rng.normal(size=700)).relevance()
    assert table["reason"]["b"] == "changes the spread or shape"
    X = normal(rng, 4000, "abc")
    table = PooledRodeo().fit(X, rng.random(4000) < 1 / (1 + np.exp(5 - 1.2 * X.a))).relevance()
    assert table["verdict"].tolist().count("relevant") == 1 and table.index[0] == "a"
    assert not table["reason"].str.contains("spread").any() and not table["negligible"].any()


def test_all_rows_count(rng):
    X = normal(rng, 40_000, "ab")
    table = PooledRodeo().fit(X, X.a + 0.03 * X.b + rng.normal(size=40_000)).relevance(n_points=1)
    assert table["verdict"]["b"] == "relevant" and "a little" in table["reason"]["b"]


def test_the_same_rows_in_another_order_give_the_same_answer(rng):
    X = normal(rng, 54, "a").assign(level=[*"pqr"] * 18)
    y = (X.a + 2 * (X.level == "q") + rng.normal(size=54)).round()
    models = [
        PooledRodeo().fit(X.iloc[rows], y.iloc[rows])
        for rows in (np.arange(54), rng.permutation(54))
    ]
    pd.testing.assert_frame_equal(*map(effects, models), rtol=1e-4)
    pd.testing.assert_series_equal(*(model.relevance()["z"] for model in models), rtol=1e-4)


def test_an_interaction_is_named_and_an_additive_pair_is_not(rng):
    X = normal(rng, 240, "a").assign(
        dose=[0.5, 1, 2] * 80, drink=rng.choice(["juice", "pill"], 240)
    )
    y = np.sin(X.a) + 3 * X.dose + 2 * (X.drink == "juice") * (X.dose < 2) + rng.normal(size=240)
    found = interactions(PooledRodeo().fit(X, y))
    assert list(found.index) == [("drink", "dose")]
    assert re.search(
        r"pill to juice.*\+[12]\.\d.*dose is 1 or less.*dose is 2", found["phrase"].iloc[0]
    )


def test_a_date_is_told_as_trend_and_season(rng):
    months = pd.date_range("2010", periods=120, freq="MS")
    y = (
        np.arange(120) / 20
        + 3 * np.cos(2 * np.pi * (months.month - 7) / 12)
        + rng.normal(size=120) / 2
    )
    row = effects(PooledRodeo().fit(pd.DataFrame({"month": months}), np.asarray(y))).iloc[0]
    assert row["shape"] == "rises" and holds(row, 96 / 20)
    assert re.search(
        "higher in (June|July|August) than in (December|January|February)", row["season"]
    )
